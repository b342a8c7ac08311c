package transport

import (
	"sync/atomic"
	"time"
)

// stallTime is the longest that one client's memory can hold up the others.
const stallTime = 5 * time.Millisecond

// A watchdog detaches a call that is stuck looking into its caller. That is
// nearly always quick, too quick to pay for Detach, but the caller's memory may
// be paged in from anywhere, even through this very loop.
type watchdog struct {
	loop    *loop
	timer   *time.Timer
	armed   atomic.Bool
	watched atomic.Pointer[call]
}

func (w *watchdog) init(l *loop) {
	w.loop = l
	w.timer = time.AfterFunc(time.Hour, w.fire)
	w.timer.Stop()
}

// enter reports whether c is now watched, in which case leave must follow.
// The timer is left running in between calls, since setting it wakes a thread.
func (w *watchdog) enter(c *call) bool {
	if c.detached {
		return false
	}
	w.watched.Store(c)
	if !w.armed.Swap(true) {
		w.timer.Reset(stallTime)
	}
	return true
}

func (w *watchdog) leave(c *call) {
	if !w.watched.CompareAndSwap(c, nil) {
		// fire has taken the call, and is done with it once the lock is free.
		w.loop.mu.Lock()
		defer w.loop.mu.Unlock()
	}
}

func (w *watchdog) fire() {
	w.armed.Store(false)
	w.loop.mu.Lock()
	defer w.loop.mu.Unlock()
	if c := w.watched.Swap(nil); c != nil {
		c.detachLocked()
	}
}
