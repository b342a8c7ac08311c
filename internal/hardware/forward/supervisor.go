package forward

import (
	"errors"
	"runtime"
	"sync"
	"time"
	"unsafe"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/cuse/chardev"
	"github.com/vsubdev/vsubdev/internal/v4l2"
)

const (
	// nudge is a real-time signal that Go catches and discards.
	nudge = unix.Signal(62)
	// patience is the longest that a real driver can hold up other clients.
	patience = 5 * time.Millisecond
)

// armNudge takes SA_RESTART from Go's handler of the signal, so that it ends a
// system call with EINTR.
var armNudge = sync.OnceValue(func() bool {
	const saRestart, maskSize, sigIgn = 0x10000000, 8, 1
	var action struct{ handler, flags, _, _ uintptr }
	_, _, errno := unix.RawSyscall6(unix.SYS_RT_SIGACTION, uintptr(nudge), 0, uintptr(unsafe.Pointer(&action)), maskSize, 0, 0)
	if errno != 0 || action.handler <= sigIgn {
		return false
	}
	action.flags &^= saRestart
	_, _, errno = unix.RawSyscall6(unix.SYS_RT_SIGACTION, uintptr(nudge), uintptr(unsafe.Pointer(&action)), 0, maskSize, 0, 0)
	return errno == 0
})

// A supervisor looks after the calls that are inside a real driver. Nearly all are
// too quick to pay for leaving the request loop. One that it finds there is
// detached, and once its client has a signal its thread gets one too, so that it
// is for the driver to say whether its sleep can end.
type supervisor struct {
	mu sync.Mutex
	// inside holds the calls by their threads.
	inside map[int]chardev.Call
	// armed stays set between calls, since to set a timer wakes a thread.
	armed bool
}

var theSupervisor = supervisor{inside: map[int]chardev.Call{}}

// run does work again for as long as signals of the daemon's own interrupt it.
func (s *supervisor) run(call chardev.Call, work func() error) error {
	for {
		if err := s.once(call, work); !errors.Is(err, unix.EINTR) {
			return err
		}
		if isInterrupted(call) {
			return v4l2.ErrInterrupted
		}
	}
}

func (s *supervisor) once(call chardev.Call, work func() error) error {
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	thread := unix.Gettid()
	s.mu.Lock()
	if s.inside[thread] = call; !s.armed {
		s.armed = true
		time.AfterFunc(patience, s.look)
	}
	s.mu.Unlock()
	defer func() {
		s.mu.Lock()
		defer s.mu.Unlock()
		delete(s.inside, thread)
	}()
	return work()
}

func (s *supervisor) look() {
	s.mu.Lock()
	defer s.mu.Unlock()
	for thread, call := range s.inside {
		// Again and again, since a signal may come just before the sleep.
		if isInterrupted(call) && armNudge() {
			_ = unix.Tgkill(unix.Getpid(), thread, nudge)
		}
	}
	if s.armed = len(s.inside) > 0; s.armed {
		time.AfterFunc(patience, s.look)
	}
}

// isInterrupted detaches the call.
func isInterrupted(call chardev.Call) bool {
	select {
	case <-call.Interrupted():
		return true
	default:
		return false
	}
}
