// Package sensor registers the kind "sensor": an image sensor with modes, or one
// that takes any size.
package sensor

import (
	"cmp"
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
		Lacks: c.lackedIoctls(), SetsWhileStreaming: c.SetsWhileStreaming,
	}
	if s.hasSelections() {
		model.Selections = s
	}
	if c.MeasuredInterval || len(c.Intervals) > 0 || slices.ContainsFunc(c.Modes, func(m mode) bool { return len(m.Intervals) > 0 }) {
		model.Intervals = s
	}
	return s.withEmbeddedData(model), nil
}

// nearestMode measures as the kernel's v4l2_find_nearest_size does. It returns
// nil for a sensor without modes.
func (s *sensor) nearestMode(code uapi.BusCode, size uapi.Area) *mode {
	apart := func(a, b uint32) int64 { return int64(max(a, b) - min(a, b)) }
	var best *mode
	least := int64(math.MaxInt64)
	for i, m := range s.Modes {
		if d := apart(m.Size.Width, size.Width) + apart(m.Size.Height, size.Height); (d < least || d == least && d > 0 && s.LastModeWins) && slices.Contains(m.Codes, code) {
			best, least = &s.Modes[i], d
		}
	}
	return best
}

// ownCode finds the profile's code for one that a client names. Where flips
// change the Bayer order, every order stands for the same code.
func (s *sensor) ownCode(code uapi.BusCode) (uapi.BusCode, bool) {
	if slices.Contains(s.Codes, code) {
		return code, true
	}
	if s.flipsOrder() {
		for _, other := range [...]uapi.BusCode{code.Flipped(true, false), code.Flipped(false, true), code.Flipped(true, true)} {
			if slices.Contains(s.Codes, other) {
				return other, true
			}
		}
	}
	return s.Format.Code, false
}

// unflipped is ownCode, with the default for a code that the sensor lacks.
func (s *sensor) unflipped(code uapi.BusCode) uapi.BusCode {
	own, _ := s.ownCode(code)
	return own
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
	out, code := state.At(s.image), s.codeFor(state, want.Code)
	old, before := *out, s.modeOf(state)
	m := s.nearestMode(code, devices.Size(want))
	switch {
	case m == nil:
		out.Format = s.Adjust(s.rounded(want))
		m = s.timedSize(devices.Size(out.Format))
		out.Crop = s.cropFor(devices.Size(out.Format), out.Crop)
	case s.followsCrop(*m):
		size := s.binned(sizeOf(out.Crop), devices.Size(want))
		m = s.windowMode(*s.nearestMode(code, size), size)
		out.Format = s.formatOf(m)
	default:
		out.Format, out.Crop = s.formatOf(m), m.Crop
	}
	out.Format.Code = s.flipped(code)
	s.colour(state, want)
	out.Interval = nearestInterval(s.intervals(code, devices.Size(out.Format)), out.Interval)
	s.derive(state)
	if s.OnFormat.Blanking == resetIfNew && devices.Size(old.Format) == devices.Size(out.Format) && old.Format.Code == out.Format.Code {
		out.Crop = old.Crop
	} else if m != nil && state.IsActive() {
		s.enterMode(m, before)
	}
	s.measureInterval(state)
}

// codeFor returns the profile's code for one that a client asks for.
func (s *sensor) codeFor(state *devices.State, want uapi.BusCode) uapi.BusCode {
	code, known := s.ownCode(want)
	switch {
	case known:
		return code
	case s.UnknownCode == firstCode:
		return s.Codes[0]
	case s.UnknownCode == currentCode:
		return s.unflipped(state.At(s.image).Format.Code)
	}
	return s.Format.Code
}

func (s *sensor) rounded(want uapi.MbusFramefmt) uapi.MbusFramefmt {
	if s.RoundUp {
		want.Width = uint32(min(roundUp(int64(want.Width), s.Size.Step.Width), math.MaxUint32))
		want.Height = uint32(min(roundUp(int64(want.Height), s.Size.Step.Height), math.MaxUint32))
	}
	return want
}

func (s *sensor) formatOf(m *mode) uapi.MbusFramefmt {
	f := uapi.MbusFramefmt(s.Format)
	f.Width, f.Height, f.Colorspace = m.Size.Width, m.Size.Height, cmp.Or(m.Colorspace, f.Colorspace)
	return f
}

// colour applies the key colours to the format that has just been stored.
func (s *sensor) colour(state *devices.State, want uapi.MbusFramefmt) {
	from := uapi.MbusFramefmt(s.Format)
	switch {
	case s.Colours == keptColours, s.Colours == keptColoursInTry && !state.IsActive():
		from = want
	case s.Colours == "" || len(s.Modes) > 0:
		return
	}
	f := &state.At(s.image).Format
	f.Colorspace, f.YCbCrEnc, f.Quantization, f.XferFunc = from.Colorspace, from.YCbCrEnc, from.Quantization, from.XferFunc
}

// modeOf returns the timing of a state's format. It is nil before the first
// format, and for a sensor without timing.
func (s *sensor) modeOf(state *devices.State) *mode {
	format := state.At(s.image).Format
	size := devices.Size(format)
	if format == (uapi.MbusFramefmt{}) {
		return nil
	}
	nearest := s.nearestMode(s.unflipped(format.Code), size)
	switch {
	case nearest == nil:
		return s.timedSize(size)
	case nearest.Size == size:
		return nearest
	}
	// A free crop has any size, and so can the state of a profile.
	return s.windowMode(*nearest, size)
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
	if len(s.ListedSizes) > 0 {
		size := s.ListedSizes[min(index, len(s.ListedSizes)-1)]
		return size, size, index < len(s.ListedSizes) && slices.Contains(s.Codes, base)
	}
	if len(s.Modes) == 0 {
		return s.FormatRules.FrameSize(state, at, base, index)
	}
	if s.FreeCrop != nil && s.FreeCrop.BinsAny && !slices.ContainsFunc(s.Modes, func(m mode) bool { return !s.followsCrop(m) }) {
		crop := state.At(at).Crop
		size := uapi.Area{Width: crop.Width >> index, Height: crop.Height >> index}
		return size, size, index < 2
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
