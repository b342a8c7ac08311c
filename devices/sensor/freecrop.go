package sensor

import (
	"cmp"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/uapi"
)

// freeCrop describes a sensor that reads any window of its array, and can bin it by two.
type freeCrop struct {
	Min      uapi.Area `yaml:"min" doc:"The smallest rectangle; the default is one step."`
	Step     uapi.Area `yaml:"step" doc:"Corners and sizes are rounded up to multiples of this; the default is 2x2."`
	BinsAny  bool      `yaml:"bins_any" doc:"Any rectangle can be binned, not only the active area, and the frame sizes that are listed follow it."`
	RateStep uint32    `yaml:"rate_step" doc:"The default blanking gives the highest multiple of this many frames a second; without it, it is that of the nearest mode."`
}

func (c *config) completeFreeCrop() error {
	f := c.FreeCrop
	if f == nil {
		return nil
	}
	f.Step = cmp.Or(f.Step, uapi.Area{Width: 2, Height: 2})
	f.Min = cmp.Or(f.Min, f.Step)
	switch {
	case len(c.Modes) == 0:
		return devices.BadSetting("free_crop", "it needs modes, which give the timing")
	case min(f.Step.Width, f.Step.Height) == 0 || max(f.Step.Width, f.Step.Height) > devices.MaxDimension:
		return devices.BadSetting("free_crop.step", "a step runs from 1 to %d", devices.MaxDimension)
	case min(f.Min.Width, f.Min.Height) < 2 || f.Min.Width > c.NativeSize.Width || f.Min.Height > c.NativeSize.Height:
		return devices.BadSetting("free_crop.min", "%v is outside 2x2 to the native size %v", f.Min, c.NativeSize)
	}
	return nil
}

func roundUp(n int64, step uint32) int64 { return (n + int64(step) - 1) / int64(step) * int64(step) }

// fit keeps the corner where it can, and cuts the rectangle off at the array's edge.
func (f *freeCrop) fit(want uapi.Rect, array uapi.Area) (r uapi.Rect) {
	axis := func(start int32, length, least, step, room uint32) (int32, uint32) {
		corner := min(roundUp(int64(max(start, 0)), step), int64(room-least))
		return int32(corner), uint32(min(max(roundUp(int64(length), step), int64(least)), int64(room)-corner))
	}
	r.Left, r.Width = axis(want.Left, want.Width, f.Min.Width, f.Step.Width, array.Width)
	r.Top, r.Height = axis(want.Top, want.Height, f.Min.Height, f.Step.Height, array.Height)
	return r
}

func sizeOf(r uapi.Rect) uapi.Area { return uapi.Area{Width: r.Width, Height: r.Height} }

// followsCrop tells a mode that stands for the free crop or its half from one that a
// board has added, which brings its own crop.
func (s *sensor) followsCrop(m mode) bool {
	whole := sizeOf(s.ActiveArea)
	return s.FreeCrop != nil && (m.Size == whole || m.Size == uapi.Area{Width: whole.Width / 2, Height: whole.Height / 2})
}

// setFreeCrop ends the binning if the rectangle's size changes.
func (s *sensor) setFreeCrop(state *devices.State, want uapi.Rect) {
	out, crop := state.At(s.image), s.FreeCrop.fit(want, s.NativeSize)
	if sizeOf(crop) != sizeOf(out.Crop) {
		out.Format.Width, out.Format.Height = crop.Width, crop.Height
		s.derive(state)
		s.measureInterval(state)
	}
	out.Crop = crop
}

// binned halves each side of the crop rectangle if the ratio asked for is nearer to two than to one.
func (s *sensor) binned(crop, want uapi.Area) uapi.Area {
	if !s.FreeCrop.BinsAny && crop != sizeOf(s.ActiveArea) {
		return crop
	}
	side := func(whole, want, step uint32) uint32 {
		if !s.FreeCrop.BinsAny {
			step = 1
		}
		if 2*int64(whole) >= 3*roundUp(int64(want), step) && whole > step {
			return whole / 2
		}
		return whole
	}
	return uapi.Area{Width: side(crop.Width, want.Width, s.FreeCrop.Step.Width), Height: side(crop.Height, want.Height, s.FreeCrop.Step.Height)}
}

// windowMode gives a size the timing of the nearest mode.
func (s *sensor) windowMode(nearest mode, size uapi.Area) *mode {
	m := &nearest
	m.FrameLength, m.Size = m.FrameLength-m.Size.Height+size.Height, size
	m.LineLength, m.MinLineLength = max(m.LineLength, size.Width), max(m.MinLineLength, size.Width)
	if s.FreeCrop != nil && s.FreeCrop.RateStep != 0 && size.Height != 0 {
		step := int64(s.FreeCrop.RateStep)
		linesASecond := m.PixelRate / int64(m.LineLength)
		if rate := linesASecond / int64(size.Height) / step * step; rate > 0 {
			m.FrameLength = uint32(min(linesASecond/rate&^1, int64(m.MaxFrameLength)))
		}
	}
	return m
}
