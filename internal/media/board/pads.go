package board

import (
	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/uapi"
)

// ErrStreaming refuses a change that would alter a running stream.
var ErrStreaming = devices.Refuse(unix.EBUSY, "the entity is streaming")

var (
	errNoPad          = devices.Refuse(unix.EINVAL, "no such pad")
	errNoStream       = devices.Refuse(unix.EINVAL, "the pad has no such stream")
	errNoFormats      = devices.Refuse(unix.ENOTTY, "the entity has no pad formats")
	errNoSelections   = devices.Refuse(unix.ENOTTY, "the entity has no selections")
	errNoIntervals    = devices.Refuse(unix.ENOTTY, "the entity has no frame intervals")
	errNoTarget       = devices.Refuse(unix.EINVAL, "the pad does not have this selection target")
	errTargetReadOnly = devices.Refuse(unix.EINVAL, "only crop and compose rectangles can be set")
	errNoInterval     = devices.Refuse(unix.EINVAL, "the stream has no frame interval")
)

// CheckPad refuses a pad that does not exist. The kernel grants pad 0 to an
// entity that has none.
func (e *Entity) CheckPad(pad uint32) error {
	if pad > 0 && int(pad) >= len(e.Pads) {
		return errNoPad
	}
	return nil
}

// CheckStream refuses a stream that s does not have. A nil s stands for a
// "which" that is neither TRY nor ACTIVE.
func (e *Entity) CheckStream(s *devices.State, at devices.Stream) error {
	switch {
	case s == nil:
		return errWhich
	case int(at.Pad) >= len(e.Pads):
		return errNoPad
	case s.At(at) == nil:
		return errNoStream
	}
	return nil
}

var errWhich = devices.Refuse(unix.EINVAL, "\"which\" is neither TRY nor ACTIVE")

// modify lets a model change s, and takes the changes back if it fails or panics.
func (e *Entity) modify(s *devices.State, change func() error) error {
	if s.IsActive() && e.Streaming() && !e.Model.SetsWhileStreaming {
		return ErrStreaming
	}
	e.backup.CopyFrom(s)
	done := false
	defer func() {
		if !done {
			s.CopyFrom(&e.backup)
		}
	}()
	err := change()
	done = err == nil
	return err
}

// Format returns the format of a stream.
func (e *Entity) Format(s *devices.State, at devices.Stream) (uapi.MbusFramefmt, error) {
	if e.Model.Formats == nil && e.Video == nil {
		return uapi.MbusFramefmt{}, errNoFormats
	}
	if err := e.CheckStream(s, at); err != nil {
		return uapi.MbusFramefmt{}, err
	}
	if e.Video != nil {
		return e.Video.Bus(0), nil
	}
	if reporter, ok := e.Model.Formats.(devices.FormatReporter); ok {
		return reporter.Format(s, at)
	}
	return s.At(at).Format, nil
}

// SetFormat returns the format that the model chose.
func (e *Entity) SetFormat(s *devices.State, at devices.Stream, want uapi.MbusFramefmt) (uapi.MbusFramefmt, error) {
	if _, err := e.Format(s, at); err != nil {
		return want, err
	}
	want.Reserved = [len(want.Reserved)]uint16{}
	if e.Video != nil { // only a profile gives its pad a format
		e.Video.start(e.Video.Matching(want))
	} else if err := e.modify(s, func() error { return e.Model.Formats.SetFormat(s, at, want) }); err != nil {
		return want, err
	}
	return e.Format(s, at)
}

// Selection returns a rectangle of a stream.
func (e *Entity) Selection(s *devices.State, at devices.Stream, target uapi.SelectionTarget) (uapi.Rect, error) {
	if e.Model.Selections == nil {
		return uapi.Rect{}, errNoSelections
	}
	if err := e.CheckStream(s, at); err != nil {
		return uapi.Rect{}, err
	}
	r, ok := e.Model.Selections.Selection(s, at, target)
	if !ok {
		return r, errNoTarget
	}
	return r, nil
}

// SetSelection returns the rectangle that the model chose.
func (e *Entity) SetSelection(s *devices.State, at devices.Stream, target uapi.SelectionTarget, want uapi.Rect, flags uapi.SelectionFlags) (uapi.Rect, error) {
	if _, err := e.Selection(s, at, target); err != nil {
		return want, err
	}
	if target != uapi.V4L2_SEL_TGT_CROP && target != uapi.V4L2_SEL_TGT_COMPOSE {
		return want, errTargetReadOnly
	}
	if err := e.modify(s, func() error { return e.Model.Selections.SetSelection(s, at, target, want, flags) }); err != nil {
		return want, err
	}
	return e.Selection(s, at, target)
}

// Interval returns the frame interval of a stream.
func (e *Entity) Interval(s *devices.State, at devices.Stream) (uapi.Fract, error) {
	if e.Model.Intervals == nil {
		return uapi.Fract{}, errNoIntervals
	}
	if err := e.CheckStream(s, at); err != nil {
		return uapi.Fract{}, err
	}
	interval := s.At(at).Interval
	if interval == (uapi.Fract{}) {
		return interval, errNoInterval
	}
	return interval, nil
}

// SetInterval returns the frame interval that the model chose.
func (e *Entity) SetInterval(s *devices.State, at devices.Stream, want uapi.Fract) (uapi.Fract, error) {
	if _, err := e.Interval(s, at); err != nil {
		return want, err
	}
	if err := e.modify(s, func() error { return e.Model.Intervals.SetInterval(s, at, want) }); err != nil {
		return want, err
	}
	return e.Interval(s, at)
}
