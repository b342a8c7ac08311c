package hardware

import (
	"cmp"
	"slices"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/uapi"
)

// State is the configuration of a real sub-device.
type State struct {
	// Routes is nil exactly if the sub-device has no routing.
	Routes []devices.Route
	// Streams has those of the sink pads first, which is the order of propagation.
	Streams []Stream

	// The rest is read for the ACTIVE state only.
	Timings, Signal *uapi.DVTimings
	Unlocked        bool
	Standard        uapi.StdID
	// EDID is that of pad 0.
	EDID []byte
}

// Stream is the configuration of one stream on one pad.
type Stream struct {
	At     devices.Stream
	IsSink bool
	// Format and Interval are nil if the pad has none.
	Format   *uapi.MbusFramefmt
	Interval *uapi.Fract
	Rects    map[uapi.SelectionTarget]uapi.Rect
}

// targets lists the selection targets of sub-devices.
var targets = []uapi.SelectionTarget{
	uapi.V4L2_SEL_TGT_CROP, uapi.V4L2_SEL_TGT_CROP_DEFAULT, uapi.V4L2_SEL_TGT_CROP_BOUNDS, uapi.V4L2_SEL_TGT_NATIVE_SIZE,
	uapi.V4L2_SEL_TGT_COMPOSE, uapi.V4L2_SEL_TGT_COMPOSE_DEFAULT, uapi.V4L2_SEL_TGT_COMPOSE_BOUNDS,
}

// Stream returns a stream's configuration, which is blank if there is none.
func (s *State) Stream(at devices.Stream) Stream {
	if i := slices.IndexFunc(s.Streams, func(s Stream) bool { return s.At == at }); i >= 0 {
		return s.Streams[i]
	}
	return Stream{At: at}
}

// Rect returns a rectangle, or nil if the pad lacks the target.
func (s Stream) Rect(target uapi.SelectionTarget) *uapi.Rect {
	if r, ok := s.Rects[target]; ok {
		return &r
	}
	return nil
}

// State reads the configuration of a sub-device that has these pads.
func (f *File) State(which uapi.Which, pads []uapi.PadFlags) *State {
	s := &State{}
	layout := devices.NewState(which, len(pads))
	if f.Caps&uapi.V4L2_SUBDEV_CLIENT_CAP_STREAMS != 0 {
		if routes, ok := f.Routes(which); ok {
			s.Routes = routes
			layout.SetRoutes(routes)
		}
	}
	for at := range layout.Streams() {
		if int(at.Pad) < len(pads) {
			s.Streams = append(s.Streams, f.stream(which, at, pads[at.Pad]))
		}
	}
	slices.SortFunc(s.Streams, func(a, b Stream) int {
		return cmp.Or(cmp.Compare(pads[a.At.Pad]&uapi.MEDIA_PAD_FL_SOURCE, pads[b.At.Pad]&uapi.MEDIA_PAD_FL_SOURCE),
			cmp.Compare(a.At.Pad, b.At.Pad), cmp.Compare(a.At.ID, b.At.ID))
	})
	if which != Active {
		return s
	}
	if s.Timings = f.Timings(); s.Timings != nil {
		s.Signal, s.Unlocked = f.Signal()
		s.EDID, _ = f.EDID(0)
	}
	s.Standard = f.Standard()
	return s
}

func (f *File) stream(which uapi.Which, at devices.Stream, flags uapi.PadFlags) Stream {
	s := Stream{At: at, IsSink: flags&uapi.MEDIA_PAD_FL_SINK != 0, Rects: map[uapi.SelectionTarget]uapi.Rect{}}
	if format, ok := f.Format(which, at); ok {
		s.Format = &format
	}
	if interval, ok := f.Interval(which, at); ok {
		s.Interval = &interval
	}
	for _, target := range targets {
		if r, ok := f.Selection(which, at, target); ok {
			s.Rects[target] = r
		}
	}
	return s
}
