package snapshot

import (
	"strconv"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/internal/hardware"
	"github.com/vsubdev/vsubdev/internal/media/board"
	"github.com/vsubdev/vsubdev/uapi"
)

// A subject is the image stream of a real sensor or of its model. A call that
// fails changes nothing, and reads as zero.
type subject interface {
	format(uapi.Which) uapi.MbusFramefmt
	setFormat(uapi.Which, uapi.MbusFramefmt)
	crop() uapi.Rect
	setCrop(uapi.Rect)
	interval() uapi.Fract
	control(uapi.ControlID) reading
	setControl(id uapi.ControlID, value int64)
}

// A reading is the range and the value of a control.
type reading struct {
	devices.Range
	value int64
}

func (r reading) exists() bool { return r != reading{} }

type realSensor struct {
	hardware.Writer
	at devices.Stream
}

func (s realSensor) format(which uapi.Which) uapi.MbusFramefmt {
	f, _ := s.Format(which, s.at)
	return f
}

func (s realSensor) setFormat(which uapi.Which, want uapi.MbusFramefmt) {
	if which == hardware.Try {
		s.TryFormat(s.at, want)
	} else {
		_ = s.SetFormat(s.at, want)
	}
}

func (s realSensor) crop() uapi.Rect {
	r, _ := s.Selection(hardware.Active, s.at, uapi.V4L2_SEL_TGT_CROP)
	return r
}

func (s realSensor) setCrop(want uapi.Rect) { _ = s.SetCrop(s.at, want) }

func (s realSensor) interval() uapi.Fract {
	f, _ := s.Interval(hardware.Active, s.at)
	return f
}

func (s realSensor) control(id uapi.ControlID) reading {
	c, _ := s.Control(id)
	r := reading{Range: c.Range}
	if len(c.Value) == 1 {
		r.value, _ = strconv.ParseInt(c.Value[0], 10, 64)
	}
	return r
}

func (s realSensor) setControl(id uapi.ControlID, value int64) { _ = s.SetControl(id, int32(value)) }

type modelSensor struct {
	*board.Entity
	at  devices.Stream
	try *devices.State
}

func (s modelSensor) state(which uapi.Which) *devices.State {
	if which == hardware.Try {
		return s.try
	}
	return s.Active()
}

func (s modelSensor) format(which uapi.Which) uapi.MbusFramefmt {
	f, _ := s.Format(s.state(which), s.at)
	return f
}

func (s modelSensor) setFormat(which uapi.Which, want uapi.MbusFramefmt) {
	_, _ = s.SetFormat(s.state(which), s.at, want)
}

func (s modelSensor) crop() uapi.Rect {
	r, _ := s.Selection(s.Active(), s.at, uapi.V4L2_SEL_TGT_CROP)
	return r
}

func (s modelSensor) setCrop(want uapi.Rect) {
	_, _ = s.SetSelection(s.Active(), s.at, uapi.V4L2_SEL_TGT_CROP, want, 0)
}

func (s modelSensor) interval() uapi.Fract {
	f, _ := s.Interval(s.Active(), s.at)
	return f
}

func (s modelSensor) control(id uapi.ControlID) reading {
	if c := s.Controls.Find(id); c != nil {
		return reading{c.Range(), c.Value()}
	}
	return reading{}
}

func (s modelSensor) setControl(id uapi.ControlID, value int64) {
	_ = s.Controls.Put(&uapi.Control{ID: id, Value: int32(value)}, nil)
}
