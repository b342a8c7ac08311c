package sensor

import (
	"cmp"
	"math"
	"slices"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/uapi"
)

// intervals lists those of one format; none if the sensor lacks the format.
func (s *sensor) intervals(code uapi.BusCode, size uapi.Area) []uapi.Fract {
	switch m := s.nearestMode(code, size); {
	case m == nil && s.Size.Clamp(size) == size:
		return s.Intervals
	case m != nil && m.Size == size:
		return m.Intervals
	}
	return nil
}

// nearestInterval returns the default for an interval that means nothing.
func nearestInterval(list []uapi.Fract, want uapi.Fract) uapi.Fract {
	switch {
	case len(list) == 0:
		return uapi.Fract{}
	case want.Numerator == 0 || want.Denominator == 0:
		return list[0]
	}
	seconds := func(f uapi.Fract) float64 { return float64(f.Numerator) / float64(f.Denominator) }
	return slices.MinFunc(list, func(a, b uapi.Fract) int {
		return cmp.Compare(math.Abs(seconds(a)-seconds(want)), math.Abs(seconds(b)-seconds(want)))
	})
}

func (s *sensor) Interval(_ *devices.State, at devices.Stream, code uapi.BusCode, size uapi.Area, index int) (uapi.Fract, bool) {
	base := s.unflipped(code)
	list := s.intervals(base, size)
	if at != s.image || s.flipped(base) != code || index >= len(list) {
		return uapi.Fract{}, false
	}
	return list[index], true
}

func (s *sensor) SetInterval(state *devices.State, at devices.Stream, want uapi.Fract) error {
	stream := state.At(at)
	list := s.intervals(s.unflipped(stream.Format.Code), devices.Size(stream.Format))
	stream.Interval = cmp.Or(nearestInterval(list, want), stream.Interval)
	return nil
}

// measureInterval keeps the interval of a sensor that only reports its rate. A TRY
// state has no blanking, and so no interval.
func (s *sensor) measureInterval(state *devices.State) {
	if !s.MeasuredInterval || !state.IsActive() {
		return
	}
	if m := s.modeOf(state); m != nil {
		pixels := max(int64(m.LineLength)*s.frameLength(m), 1)
		state.At(s.image).Interval = uapi.Fract{Numerator: 1, Denominator: uint32(min((m.PixelRate+pixels/2)/pixels, math.MaxUint32))}
	}
}
