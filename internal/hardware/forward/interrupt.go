package forward

import (
	"errors"
	"runtime"
	"sync"
	"time"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/cuse/chardev"
	"github.com/vsubdev/vsubdev/internal/v4l2"
)

const (
	// interruptSignal is a real-time signal that Go catches and discards.
	interruptSignal = unix.Signal(62)
	// resendTime spaces the signals, of which one may come just before the driver sleeps.
	resendTime = 10 * time.Millisecond
)

var signalInterrupts = sync.OnceValue(func() bool { return clearRestart(interruptSignal) })

// interruptibly does work in a real driver, again for as long as signals of the daemon's
// own interrupt it. Once the client has a signal the working thread gets one too, so that
// it is for the driver to say whether its sleep can end.
func interruptibly(call chardev.Call, work func() error) error {
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	t := &thread{id: unix.Gettid()}
	defer t.finish()
	call.OnInterrupt(t.interrupt)
	for {
		if err := work(); !errors.Is(err, unix.EINTR) {
			return err
		}
		select {
		case <-call.Interrupted():
			return v4l2.ErrInterrupted
		default:
		}
	}
}

// A thread is one that works in a real driver.
type thread struct {
	mu sync.Mutex
	id int // 0 once it has finished
}

func (t *thread) interrupt() {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.id != 0 && signalInterrupts() {
		_ = unix.Tgkill(unix.Getpid(), t.id, interruptSignal)
		time.AfterFunc(resendTime, t.interrupt)
	}
}

func (t *thread) finish() {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.id = 0
}
