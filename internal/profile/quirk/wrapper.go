package quirk

import (
	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/uapi"
)

var errNoFormat = devices.Refuse(unix.EINVAL, "the pad has no format")

// wrapper answers for the quirks, and leaves the rest to the model.
type wrapper struct {
	model  devices.Model
	quirks map[devices.Stream]Config
}

func (w *wrapper) InitState(s *devices.State) {
	w.model.Formats.InitState(s)
	for at, stream := range s.Streams() {
		if q := w.quirks[at]; q.Interval != nil {
			stream.Interval = *q.Interval
		}
	}
	w.hideIntervals(s)
}

func (w *wrapper) hideIntervals(s *devices.State) {
	for at, stream := range s.Streams() {
		if w.quirks[at].lacks(Interval) {
			stream.Interval = uapi.Fract{}
		}
	}
}

func (w *wrapper) Format(s *devices.State, at devices.Stream) (uapi.MbusFramefmt, error) {
	switch q := w.quirks[at]; {
	case q.lacks(Format):
		return uapi.MbusFramefmt{}, errNoFormat
	case q.Format != nil:
		return uapi.MbusFramefmt(*q.Format), nil
	}
	if reporter, ok := w.model.Formats.(devices.FormatReporter); ok {
		return reporter.Format(s, at)
	}
	return s.At(at).Format, nil
}

func (w *wrapper) SetFormat(s *devices.State, at devices.Stream, want uapi.MbusFramefmt) error {
	q := w.quirks[at]
	if q.Format != nil {
		return nil
	}
	interval := s.At(at).Interval
	err := w.model.Formats.SetFormat(s, at, want)
	if q.Interval != nil {
		s.At(at).Interval = interval
	}
	w.hideIntervals(s)
	return err
}

func (w *wrapper) Code(s *devices.State, at devices.Stream, index int) (uapi.BusCode, bool) {
	switch q := w.quirks[at]; {
	case q.lacks(Format):
		return 0, false
	case q.Format != nil:
		return q.Format.Code, index == 0
	}
	return w.model.Enumeration.Code(s, at, index)
}

func (w *wrapper) FrameSize(s *devices.State, at devices.Stream, code uapi.BusCode, index int) (smallest, largest uapi.Area, ok bool) {
	switch q := w.quirks[at]; {
	case q.lacks(Format):
		return smallest, largest, false
	case q.Format != nil:
		size := devices.Size(uapi.MbusFramefmt(*q.Format))
		return size, size, index == 0 && code == q.Format.Code
	}
	return w.model.Enumeration.FrameSize(s, at, code, index)
}

func (w *wrapper) constant(at devices.Stream, target uapi.SelectionTarget) *uapi.Rect {
	q := w.quirks[at]
	if setting := q.Rectangle(target); setting != nil {
		return *setting
	}
	return nil
}

func (w *wrapper) Selection(s *devices.State, at devices.Stream, target uapi.SelectionTarget) (uapi.Rect, bool) {
	if r := w.constant(at, target); r != nil {
		return *r, true
	}
	if w.model.Selections == nil || w.quirks[at].lacks(Feature(target.String())) {
		return uapi.Rect{}, false
	}
	return w.model.Selections.Selection(s, at, target)
}

func (w *wrapper) SetSelection(s *devices.State, at devices.Stream, target uapi.SelectionTarget, want uapi.Rect, flags uapi.SelectionFlags) error {
	if w.constant(at, target) != nil {
		return nil
	}
	return w.model.Selections.SetSelection(s, at, target, want, flags)
}

func (w *wrapper) Interval(s *devices.State, at devices.Stream, code uapi.BusCode, size uapi.Area, index int) (uapi.Fract, bool) {
	if q := w.quirks[at]; w.model.Intervals == nil || q.Interval != nil || q.lacks(Interval) {
		return uapi.Fract{}, false
	}
	return w.model.Intervals.Interval(s, at, code, size, index)
}

func (w *wrapper) SetInterval(s *devices.State, at devices.Stream, want uapi.Fract) error {
	if w.quirks[at].Interval == nil {
		return w.model.Intervals.SetInterval(s, at, want)
	}
	if want.Numerator != 0 && want.Denominator != 0 {
		s.At(at).Interval = want
	}
	return nil
}

type receiver struct {
	devices.TimingsReceiver
	wrapper *wrapper
}

func (r receiver) TimingsCap(pad uint32) (uapi.BTTimingsCap, bool) {
	if r.wrapper.quirks[devices.Stream{Pad: pad}].lacks(Timings) {
		return uapi.BTTimingsCap{}, false
	}
	return r.TimingsReceiver.TimingsCap(pad)
}
