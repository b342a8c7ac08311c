package controls

import (
	"errors"
	"testing"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/internal/media/events"
	"github.com/vsubdev/vsubdev/uapi"
)

const (
	gain   = uapi.V4L2_CID_GAIN
	mirror = uapi.V4L2_CID_HFLIP
	mains  = uapi.V4L2_CID_POWER_LINE_FREQUENCY
)

func newSet(t *testing.T) *Set {
	t.Helper()
	s := &Set{}
	b, err := NewBuilder(s, nil)
	if err != nil {
		t.Fatal(err)
	}
	b.AddControl(devices.ControlSpec{ID: gain, Range: devices.Range{Min: 10, Max: 100, Step: 10, Default: 20}})
	b.AddControl(devices.ControlSpec{ID: mirror, Flags: uapi.V4L2_CTRL_FLAG_MODIFY_LAYOUT})
	b.AddControl(devices.ControlSpec{ID: mains, Skip: []int64{1}})
	if err := errors.Join(b.Complete(), b.Start()); err != nil {
		t.Fatal(err)
	}
	s.Remember()
	return s
}

func TestValuesAreRoundedOrRefused(t *testing.T) {
	for _, c := range []struct {
		id        uapi.ControlID
		ask, want int32
		err       error
	}{
		{gain, 34, 30, nil}, {gain, 35, 40, nil}, {gain, -5, 10, nil}, {gain, 999, 100, nil},
		{mirror, 7, 1, nil},
		{mains, 2, 2, nil}, {mains, 1, 0, unix.EINVAL}, {mains, 9, 0, unix.ERANGE},
	} {
		s := newSet(t)
		err := s.Put(&uapi.Control{ID: c.id, Value: c.ask}, nil)
		if got := s.Find(c.id).Value(); !errors.Is(err, c.err) || got != int64(c.want) {
			t.Errorf("%+v: got %d, %v", c, got, err)
		}
	}
}

func TestLayoutControlsAreGrabbed(t *testing.T) {
	s := newSet(t)
	s.GrabLayout(true)
	flip, other := s.Put(&uapi.Control{ID: mirror, Value: 1}, nil), s.Put(&uapi.Control{ID: gain, Value: 50}, nil)
	if !errors.Is(flip, unix.EBUSY) || other != nil {
		t.Errorf("got %v and %v", flip, other)
	}
}

func TestANewRangeMovesTheValueUntilAReset(t *testing.T) {
	s := newSet(t)
	c := s.Find(gain)
	if c.SetRange(devices.Range{Min: 50, Max: 60, Step: 1, Default: 55}); c.Value() != 50 {
		t.Errorf("got %d", c.Value())
	}
	if s.Reset(); c.Value() != 20 || c.Range().Max != 100 {
		t.Errorf("got %d in %v", c.Value(), c.Range())
	}
}

func TestAChangeReachesEverySubscriberButItsCause(t *testing.T) {
	s, cause, other := newSet(t), events.NewQueue(func() {}), events.NewQueue(func() {})
	request := uapi.EventSubscription{Type: uapi.V4L2_EVENT_CTRL, ID: uint32(gain)}
	if err := errors.Join(s.Subscribe(cause, &request), s.Subscribe(other, &request), s.Put(&uapi.Control{ID: gain, Value: 50}, cause)); err != nil {
		t.Fatal(err)
	}
	var event uapi.Event
	if cause.Pending() || !other.Dequeue(&event) || event.ID != uint32(gain) || other.Pending() {
		t.Errorf("got %+v; the cause has an event: %v", event, cause.Pending())
	}
}

type noPayloads struct{}

func (noPayloads) Payload(int) []byte { return nil }

func TestLimitsAreValuesOnLaterKernels(t *testing.T) {
	s := newSet(t)
	greatest := func() (int32, error) {
		items := []uapi.ExtControl{{ID: gain}}
		err := s.GetBatch(Batch{Head: &uapi.ExtControls{Which: uapi.V4L2_CTRL_WHICH_MAX_VAL, Count: 1}, Items: items, Payloads: noPayloads{}})
		return items[0].Value(), err
	}
	if _, err := greatest(); !errors.Is(err, unix.EINVAL) {
		t.Errorf("before: %v", err)
	}
	s.OfferMinMax()
	if got, err := greatest(); got != 100 || err != nil {
		t.Errorf("after: %d, %v", got, err)
	}
}
