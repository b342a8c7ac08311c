package fault

import (
	"slices"
	"time"

	"github.com/vsubdev/vsubdev/internal/media/board"
	"github.com/vsubdev/vsubdev/internal/media/pipeline"
	"github.com/vsubdev/vsubdev/internal/v4l2"
	"github.com/vsubdev/vsubdev/uapi"
)

// maxInterrupted bounds the threads that one fault remembers. Killed ones never
// come back.
const maxInterrupted = 256

// For returns the faults of the target's node.
func (s *Set) For(target Target) v4l2.Injector { return &injector{s, target} }

type injector struct {
	set *Set
	Target
}

// Inject applies the faults in order, up to the first that fails the call.
func (n *injector) Inject(c *v4l2.Call, gone <-chan struct{}) error {
	for _, f := range n.set.all() {
		item, matches := n.match(f.Rule, c)
		var err error
		if matches {
			err = n.set.apply(f, c, gone, true)
		} else if n.delaysStart(f.Rule, c) {
			err = n.set.apply(f, c, gone, false)
		}
		if err != nil {
			blame(c, item)
			return err
		}
	}
	return nil
}

// match also returns the place of the rule's control in the call, or -1.
func (n *injector) match(r *Rule, c *v4l2.Call) (item int, matches bool) {
	request := c.Op.Request
	switch {
	case r.Board != n.Board || r.NeedsStream() || r.request != 0 && r.request != request:
		return -1, false
	case r.control == nil:
		return -1, r.Entity == n.Entity
	case n.Entity == nil || r.request == 0 && !slices.Contains(controlRequests[:2], request):
		return -1, false
	case r.Entity != n.Entity && !r.Entity.IsSubdev():
		return -1, false
	}
	// A video node can show the controls of its sub-devices, and they fail there too.
	if request == uapi.VIDIOC_S_CTRL || request == uapi.VIDIOC_G_CTRL {
		return -1, n.Entity.Controls.Find(v4l2.Arg[uapi.Control](c).ID) == r.control
	}
	item = slices.IndexFunc(v4l2.Array[uapi.ExtControl](c, 0), func(item uapi.ExtControl) bool {
		return n.Entity.Controls.Find(item.ID) == r.control
	})
	return item, item >= 0
}

// blame sets error_idx. A client takes the controls before it to have been set,
// unless it equals count.
func blame(c *v4l2.Call, item int) {
	request := c.Op.Request
	if request != uapi.VIDIOC_S_EXT_CTRLS && request != uapi.VIDIOC_G_EXT_CTRLS && request != uapi.VIDIOC_TRY_EXT_CTRLS {
		return
	}
	head := v4l2.Arg[uapi.ExtControls](c)
	if head.ErrorIdx = head.Count; item == 0 || item > 0 && request == uapi.VIDIOC_TRY_EXT_CTRLS {
		head.ErrorIdx = uint32(item)
	}
}

// delaysStart tells whether c starts a stream through a sub-device that r slows.
func (n *injector) delaysStart(r *Rule, c *v4l2.Call) bool {
	if c.Op.Request != uapi.VIDIOC_STREAMON || r.delay == 0 || r.Board != n.Board || !r.failsStart() || n.Entity.IsSubdev() {
		return false
	}
	return slices.Contains(pathTo(n.Entity), r.Entity)
}

func pathTo(video *board.Entity) []*board.Entity {
	video.Board.Lock()
	defer video.Board.Unlock()
	if p, err := pipeline.Plan(video); err == nil {
		return p.Path
	}
	return nil
}

// apply spends the fault's delay on a call that is due. Unless own is set it
// leaves the count and the errno to StartStream.
func (s *Set) apply(f *fault, c *v4l2.Call, gone <-chan struct{}, own bool) error {
	thread := c.Caller().TID
	end, due := s.begin(f, thread, own)
	if !due {
		return nil
	}
	if f.delay > 0 {
		timer := time.NewTimer(time.Until(end))
		defer timer.Stop()
		select {
		case <-timer.C:
		case <-f.removed:
			return nil
		case <-gone:
			return v4l2.ErrUnplugged
		case <-c.Interrupted():
			s.suspend(f, thread, end)
			return v4l2.ErrInterrupted
		}
	}
	if own {
		return f.refusal
	}
	return nil
}

// begin returns when the delay of a call ends. A call that is repeated after a
// signal is the same call: it is not counted again, and waits only for the rest.
func (s *Set) begin(f *fault, thread int, own bool) (end time.Time, due bool) {
	s.mu.Lock()
	end, resumed := f.interrupted[thread]
	delete(f.interrupted, thread)
	due = f.due()
	s.mu.Unlock()
	if resumed {
		return end, true
	}
	if own {
		due = s.count(f)
	}
	return time.Now().Add(f.delay), due
}

func (s *Set) suspend(f *fault, thread int, end time.Time) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if len(f.interrupted) >= maxInterrupted {
		clear(f.interrupted)
	}
	f.interrupted[thread] = end
}
