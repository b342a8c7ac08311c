// Package sensor registers the kind "sensor": an image sensor with modes, or one
// that takes any size.
package sensor

import (
	"math"
	"slices"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/uapi"
)

func init() { devices.Register("sensor", build) }

type sensor struct {
	*config
	entity devices.Entity
	controls
}

func build(e devices.Entity, c *config) (*devices.Model, error) {
	if err := c.complete(); err != nil {
		return nil, err
	}
	s := &sensor{config: c, entity: e}
	m := s.nearestMode(c.Format.Code, devices.Size(uapi.MbusFramefmt(c.Format)))
	if m != nil {
		if m.Size != devices.Size(uapi.MbusFramefmt(c.Format)) {
			return nil, devices.BadSetting("format", "no mode has this size; the nearest is %v", m.Size)
		}
	} else {
		m = c.timedSize(devices.Size(uapi.MbusFramefmt(c.Format)))
	}
	if m != nil {
		s.addControls(m)
	}
	s.watchFlips()
	picture, err := s.picture(m)
	if err != nil {
		return nil, err
	}

	model := &devices.Model{
		Function: uapi.MEDIA_ENT_F_CAM_SENSOR, Pads: c.Pads, Routing: c.routing(),
		Formats: s, Enumeration: s, Picture: picture,
	}
	if s.hasSelections() {
		model.Selections = s
	}
	if len(c.Intervals) > 0 || slices.ContainsFunc(c.Modes, func(m mode) bool { return len(m.Intervals) > 0 }) {
		model.Intervals = s
	}
	return model, nil
}

// nearestMode measures as the kernel's v4l2_find_nearest_size does. It returns
// nil for a sensor without modes.
func (s *sensor) nearestMode(code uapi.BusCode, size uapi.Area) *mode {
	apart := func(a, b uint32) int64 { return int64(max(a, b) - min(a, b)) }
	var best *mode
	least := int64(math.MaxInt64)
	for i, m := range s.Modes {
		if d := apart(m.Size.Width, size.Width) + apart(m.Size.Height, size.Height); d < least && slices.Contains(m.Codes, code) {
			best, least = &s.Modes[i], d
		}
	}
	return best
}

// unflipped finds the profile's code for one that a client names. Where flips
// change the Bayer order, every order stands for the same code.
func (s *sensor) unflipped(code uapi.BusCode) uapi.BusCode {
	if slices.Contains(s.Codes, code) {
		return code
	}
	if s.flipsOrder() {
		for _, other := range [...]uapi.BusCode{code.Flipped(true, false), code.Flipped(false, true), code.Flipped(true, true)} {
			if slices.Contains(s.Codes, other) {
				return other
			}
		}
	}
	return s.Format.Code
}

func (s *sensor) InitState(state *devices.State) {
	if at := state.At(s.image); at != nil {
		at.Crop = s.ActiveArea
		s.store(state, uapi.MbusFramefmt(s.Format))
	}
}

func (s *sensor) SetFormat(state *devices.State, at devices.Stream, want uapi.MbusFramefmt) error {
	if at == s.image {
		s.store(state, want)
	}
	return nil
}

func (s *sensor) store(state *devices.State, want uapi.MbusFramefmt) {
	out, code := state.At(s.image), s.unflipped(want.Code)
	m := s.nearestMode(code, devices.Size(want))
	if m == nil {
		out.Format = s.Adjust(want)
		m = s.timedSize(devices.Size(out.Format))
	} else {
		out.Format = uapi.MbusFramefmt(s.Format)
		out.Format.Width, out.Format.Height, out.Crop = m.Size.Width, m.Size.Height, m.Crop
	}
	out.Format.Code = s.flipped(code)
	out.Interval = nearestInterval(s.intervals(code, devices.Size(out.Format)), out.Interval)
	s.derive(state)
	if m != nil && state.IsActive() {
		s.enterMode(m)
	}
}

func (s *sensor) Code(state *devices.State, at devices.Stream, index int) (uapi.BusCode, bool) {
	if at != s.image {
		return state.At(at).Format.Code, index == 0
	}
	code, ok := s.FormatRules.Code(state, at, index)
	return s.flipped(code), ok
}

func (s *sensor) FrameSize(state *devices.State, at devices.Stream, code uapi.BusCode, index int) (smallest, largest uapi.Area, ok bool) {
	if at != s.image {
		format := state.At(at).Format
		return devices.Size(format), devices.Size(format), index == 0 && code == format.Code
	}
	base := s.unflipped(code)
	if s.flipped(base) != code {
		return smallest, largest, false
	}
	if len(s.Modes) == 0 {
		return s.FormatRules.FrameSize(state, at, base, index)
	}
	for _, m := range s.Modes {
		if slices.Contains(m.Codes, base) {
			if index == 0 {
				return m.Size, m.Size, true
			}
			index--
		}
	}
	return smallest, largest, false
}
