package stage

import (
	"os"
	"os/signal"
	"slices"
	"sync"
	"syscall"
	"time"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/internal/procfs"
)

// passedOn are the signals that the daemon hands to COMMAND.
var passedOn = []syscall.Signal{
	unix.SIGHUP, unix.SIGINT, unix.SIGQUIT, unix.SIGTERM, unix.SIGUSR1, unix.SIGUSR2,
	unix.SIGALRM, unix.SIGWINCH, unix.SIGTSTP, unix.SIGCONT,
}

const signalBacklog = 64

// catch leaves ignored signals ignored, as COMMAND is to inherit them from nohup.
func catch(caught chan<- os.Signal, signals []syscall.Signal) {
	ignored := procfs.Signals(os.Getpid(), "SigIgn")
	for _, s := range signals {
		if !ignored.Has(s) {
			signal.Notify(caught, s)
		}
	}
}

const (
	// marker is the highest signal, which the kernel delivers after all others.
	marker = syscall.Signal(64)
	// witnessTime is how long after the stage the daemon may get the same signal.
	witnessTime = 2 * time.Second
)

// witness tells a signal that was sent to the daemon alone from one that was
// sent to its process group, as a terminal's are, and which COMMAND has had
// already. Go does not say who sent a signal; but the stage is in that group too.
type witness struct {
	marked chan struct{}

	mu   sync.Mutex
	seen map[syscall.Signal]time.Time
}

func newWitness() *witness {
	w := &witness{marked: make(chan struct{}, 1), seen: map[syscall.Signal]time.Time{}}
	// The stage must never stop, since filtered calls wait for it.
	caught := make(chan os.Signal, signalBacklog)
	catch(caught, slices.Concat(passedOn, []syscall.Signal{unix.SIGTTIN, unix.SIGTTOU}))
	signal.Notify(caught, marker)
	go func() {
		for s := range caught {
			if s != marker {
				w.note(s.(syscall.Signal))
				continue
			}
			select {
			case w.marked <- struct{}{}:
			default:
			}
		}
	}()
	return w
}

func (w *witness) note(s syscall.Signal) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.seen[s] = time.Now()
}

// forget drops the signals that came before there was a COMMAND to get them.
func (w *witness) forget() {
	w.mu.Lock()
	defer w.mu.Unlock()
	clear(w.seen)
}

// saw tells whether the stage has had the signal that the daemon just got.
func (w *witness) saw(s syscall.Signal) bool {
	_ = unix.Kill(os.Getpid(), marker)
	select {
	case <-w.marked:
	case <-time.After(witnessTime):
	}
	// Another thread may have taken the signal and be waiting for a core.
	for range 5 {
		if w.take(s) {
			return true
		}
		time.Sleep(time.Millisecond)
	}
	return w.take(s)
}

func (w *witness) take(s syscall.Signal) bool {
	w.mu.Lock()
	defer w.mu.Unlock()
	when, seen := w.seen[s]
	delete(w.seen, s)
	return seen && time.Since(when) < witnessTime
}
