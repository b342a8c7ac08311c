package video

import (
	"slices"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/internal/media/board"
	"github.com/vsubdev/vsubdev/internal/media/pipeline"
	"github.com/vsubdev/vsubdev/uapi"
)

// script gives the frames that reach the receiver one outcome after another.
type script struct {
	start    error
	outcomes []pipeline.Outcome
	stalled  chan struct{}
}

func (s *script) StartStream(*board.Entity) error { return s.start }

func (*script) Delay(*board.Entity) time.Duration { return 0 }

func (s *script) Frame(e *board.Entity) (outcome pipeline.Outcome) {
	if e.Name == "Receiver" && len(s.outcomes) > 0 {
		if outcome, s.outcomes = s.outcomes[0], s.outcomes[1:]; outcome == pipeline.Stall {
			close(s.stalled)
		}
	}
	return outcome
}

func TestFaults(t *testing.T) {
	for _, unpaced := range []bool{false, true} {
		faults := &script{start: unix.ETIMEDOUT, outcomes: []pipeline.Outcome{pipeline.Deliver, pipeline.Drop, pipeline.Corrupt, pipeline.Stall}, stalled: make(chan struct{})}
		r := newRig(t, fastSensor, Options{Faults: faults, Unpaced: unpaced})
		c := r.open(t)
		c.start(unix.ETIMEDOUT, 4)
		if r.source.Streaming() {
			t.Fatal("a stream that did not start holds its source")
		}

		faults.start = nil
		c.start(0, 4)
		first, second := c.dequeue(0), c.dequeue(0)
		if first.Sequence != 0 || first.Flags&uapi.V4L2_BUF_FLAG_ERROR != 0 || second.Sequence != 2 || second.Flags&uapi.V4L2_BUF_FLAG_ERROR == 0 {
			t.Errorf("want frame 0, then frame 2 with an error; got %+v and %+v", first, second)
		}
		<-faults.stalled
		r.locked(func() {
			s := r.Streams()
			if len(s) != 1 || s[0].Delivered != 2 || s[0].Lost != 2 || !slices.Equal(s[0].Path, []*board.Entity{r.source, r.receiver}) {
				t.Errorf("the streams are %+v", s)
			}
		})

		call(c, 0, uapi.VIDIOC_STREAMOFF, capture)
		c.start(0, 1)
		if again := c.dequeue(0); again.Sequence != 0 {
			t.Errorf("after a stall, a new stream starts at frame %d", again.Sequence)
		}
	}
}

func TestUnpluggingASubdeviceFailsItsStream(t *testing.T) {
	r := newRig(t, fastSensor, Options{})
	c := r.open(t)
	c.start(0, 0)
	c.onBlock = func() { r.locked(func() { r.Unplug(r.source) }) }
	c.dequeue(unix.EIO)
	call(c, 0, uapi.VIDIOC_STREAMOFF, capture)
	c.start(0, 1)
	c.dequeue(0)
}

func TestUnpluggingANodeEndsItsFiles(t *testing.T) {
	for _, block := range []func(*client){
		func(c *client) { c.dequeue(unix.ENODEV) },
		func(c *client) { call(c, unix.ENODEV, uapi.VIDIOC_DQEVENT, uapi.Event{}) },
	} {
		r := newRig(t, fastSensor, Options{})
		old := r.open(t)
		call(old, 0, uapi.VIDIOC_S_PRIORITY, uapi.V4L2_PRIORITY_RECORD)
		old.start(0, 0)
		old.onBlock = func() { r.locked(func() { r.Unplug(nil) }) }
		block(old)
		call(old, unix.ENODEV, uapi.VIDIOC_QUERYCAP, uapi.Capability{})

		later := r.open(t)
		later.start(0, 1)
		later.dequeue(0)
	}
}

func TestANodeInheritsEvents(t *testing.T) {
	r := newRig(t, "kind: hdmi, timings: 1280x720p60", Options{})
	c := r.open(t)
	call(c, 0, uapi.VIDIOC_SUBSCRIBE_EVENT, uapi.EventSubscription{Type: uapi.V4L2_EVENT_SOURCE_CHANGE})
	r.locked(func() { r.source.Model.Timings.SetSignal(nil) })
	if c.file.Poll(c, unix.POLLPRI) != unix.POLLPRI {
		t.Fatal("no event is pending")
	}
	if e := call(c, 0, uapi.VIDIOC_DQEVENT, uapi.Event{}); e.Type != uapi.V4L2_EVENT_SOURCE_CHANGE {
		t.Errorf("the event is %v", e.Type)
	}
}
