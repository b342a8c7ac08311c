package transport

import "time"

// stallTime is the longest that one call can hold up the others.
const stallTime = 5 * time.Millisecond

// A watchdog detaches a call that keeps the loop for too long. Most calls that can
// block, on a real driver or on the caller's memory, are too quick to pay for
// detaching every time. Yet that memory may be paged in through this very loop.
type watchdog struct {
	// timer is left running between calls, since setting it wakes a thread.
	timer *time.Timer
	armed bool
	call  *call // that has the loop, or nil
	since time.Time
}

// watch puts the call under the watchdog until it finishes.
func (c *call) watch() {
	l := c.conn.loop
	l.mu.Lock()
	defer l.mu.Unlock()
	if c.detached {
		return
	}
	w := &l.watchdog
	w.call, w.since = c, time.Now()
	if !w.armed {
		w.armed = true
		w.timer.Reset(stallTime)
	}
}

func (l *loop) checkStall() {
	l.mu.Lock()
	defer l.mu.Unlock()
	w := &l.watchdog
	if w.call != nil {
		if left := stallTime - time.Since(w.since); left > 0 {
			w.timer.Reset(left)
			return
		}
		w.call.detachLocked()
	}
	w.armed = false
}
