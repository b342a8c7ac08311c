package v4l2

import (
	"sync"

	"github.com/vsubdev/vsubdev/cuse/chardev"
)

// Waiters is a wait queue for blocked calls. The lock that guards the awaited
// condition guards it too.
type Waiters struct {
	woken chan struct{}
}

// Wake makes every blocked call look at its condition again.
func (w *Waiters) Wake() {
	if w.woken != nil {
		close(w.woken)
		w.woken = nil
	}
}

// Wait sleeps until Wake, with the lock released meanwhile. It returns
// wouldBlock instead if the file has O_NONBLOCK.
func (w *Waiters) Wait(call chardev.Call, held sync.Locker, wouldBlock error) error {
	if w.woken == nil {
		w.woken = make(chan struct{})
	}
	woken := w.woken
	held.Unlock()
	defer held.Lock()
	if call.Nonblocking() {
		return wouldBlock
	}
	select {
	case <-woken:
		return nil
	case <-call.Interrupted():
		return ErrInterrupted
	}
}
