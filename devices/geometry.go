package devices

import "github.com/vsubdev/vsubdev/uapi"

// SizeLimits is a range of frame sizes.
type SizeLimits struct {
	Min  uapi.Area `yaml:"min" doc:"The smallest size."`
	Max  uapi.Area `yaml:"max" doc:"The largest size."`
	Step uapi.Area `yaml:"step" doc:"Widths and heights are multiples of this."`
}

// Clamp returns the largest valid size that is not above size, or the smallest.
func (l SizeLimits) Clamp(size uapi.Area) uapi.Area {
	return uapi.Area{
		Width:  round(size.Width, l.Min.Width, l.Max.Width, l.Step.Width, uapi.V4L2_SEL_FLAG_LE),
		Height: round(size.Height, l.Min.Height, l.Max.Height, l.Step.Height, uapi.V4L2_SEL_FLAG_LE),
	}
}

// Fit returns the rectangle closest to want that lies within bounds and whose
// size obeys limits; a zero Max there sets no limit. V4L2_SEL_FLAG_GE and LE
// choose the direction of rounding. They are hints, as in kernel drivers: where
// they cannot be met, the closest rectangle is returned all the same.
func Fit(want, bounds uapi.Rect, limits SizeLimits, flags uapi.SelectionFlags) uapi.Rect {
	axis := func(start int32, length uint32, origin int32, room, least, most, step uint32) (int32, uint32) {
		if most == 0 || most > room {
			most = room
		}
		length = round(length, min(least, most), most, step, flags)
		last := int64(origin) + int64(room) - int64(length)
		return int32(max(int64(origin), min(int64(start), last))), length
	}
	var r uapi.Rect
	r.Left, r.Width = axis(want.Left, want.Width, bounds.Left, bounds.Width, limits.Min.Width, limits.Max.Width, limits.Step.Width)
	r.Top, r.Height = axis(want.Top, want.Height, bounds.Top, bounds.Height, limits.Min.Height, limits.Max.Height, limits.Step.Height)
	return r
}

// round moves value to a multiple of step between least and most. Where the
// range holds no multiple, it settles for most.
func round(value, least, most, step uint32, flags uapi.SelectionFlags) uint32 {
	s := uint64(max(step, 1))
	low, high := (uint64(least)+s-1)/s*s, uint64(most)/s*s
	if low > high {
		return most
	}
	v := uint64(value)
	switch flags & (uapi.V4L2_SEL_FLAG_GE | uapi.V4L2_SEL_FLAG_LE) {
	case uapi.V4L2_SEL_FLAG_GE:
		v += s - 1
	case uapi.V4L2_SEL_FLAG_LE:
	default:
		v += (s - 1) / 2
	}
	return uint32(max(low, min(v/s*s, high)))
}

// Frame returns the rectangle that covers a whole frame of format f.
func Frame(f uapi.MbusFramefmt) uapi.Rect {
	return uapi.Rect{Width: f.Width, Height: f.Height}
}

// Size returns the frame size of format f.
func Size(f uapi.MbusFramefmt) uapi.Area { return uapi.Area{Width: f.Width, Height: f.Height} }
