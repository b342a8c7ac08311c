package frames

import (
	"cmp"
	"slices"
	"time"

	"github.com/vsubdev/vsubdev/uapi"
)

const (
	// defaultPeriod is that of a source that tells nothing, and the pace of vimc.
	defaultPeriod = time.Second / 60
	minPeriod     = time.Millisecond
	maxPeriod     = time.Hour
)

func bounded(seconds float64) time.Duration {
	return time.Duration(max(minPeriod.Seconds(), min(seconds, maxPeriod.Seconds()))*float64(time.Second) + 0.5)
}

// findPace looks for a stated period in the source, and then towards the node.
func (s *source) findPace(imaging place, way []place) {
	// A source that offers no intervals to choose from only reports what its blanking gives.
	if s.own = signalPeriod(imaging); !slices.Contains(imaging.Entity.Model.Lacks, uapi.VIDIOC_SUBDEV_ENUM_FRAME_INTERVAL) {
		s.own = cmp.Or(s.own, intervalAt(imaging))
	}
	for _, p := range slices.Backward(way) {
		s.later = cmp.Or(s.later, intervalAt(p))
	}
}

func intervalAt(p place) float64 {
	f, err := p.Entity.Interval(p.Entity.Active(), p.At)
	if err != nil || f.Denominator == 0 {
		return 0
	}
	return float64(f.Numerator) / float64(f.Denominator)
}

// signalPeriod returns the seconds between the buffers of a video input, or 0.
func signalPeriod(p place) float64 {
	var seconds float64
	switch m := p.Entity.Model; {
	case m.Timings != nil:
		seconds = timingsPeriod(m.Timings.Timings().BT)
	case m.Standards == nil:
	case m.Standards.Standard()&uapi.V4L2_STD_525_60 != 0:
		seconds = 1001.0 / 30000
	default:
		seconds = 1.0 / 25
	}
	if p.format().Field == uapi.V4L2_FIELD_ALTERNATE {
		return seconds / 2
	}
	return seconds
}

func timingsPeriod(bt uapi.BTTimings) float64 {
	clock := float64(bt.Pixelclock.Get())
	if clock == 0 {
		return 0
	}
	if bt.Flags&uapi.V4L2_DV_FL_REDUCED_FPS != 0 && bt.Flags&uapi.V4L2_DV_FL_CAN_REDUCE_FPS != 0 {
		clock *= 1000.0 / 1001
	}
	lines := bt.Height + bt.Vfrontporch + bt.Vsync + bt.Vbackporch
	if bt.Interlaced != 0 {
		lines += bt.IlVfrontporch + bt.IlVsync + bt.IlVbackporch
	}
	return float64(bt.Width+bt.Hfrontporch+bt.Hsync+bt.Hbackporch) * float64(lines) / clock
}

// lineTime is in seconds, and 0 without a pixel rate.
func (s *source) lineTime(r registers) float64 {
	rate := s.pixelRate.value()
	if rate <= 0 {
		return 0
	}
	return (float64(s.pixels.Width) + float64(r.hblank)) / float64(rate)
}

func (s *source) period(sequence uint32) time.Duration {
	r, height := s.inEffect(sequence), float64(s.pixels.Height)
	lines, usual := height+float64(r.vblank), height+float64(s.vblank.limits().Default)
	switch line := s.lineTime(r); {
	case s.own > 0 && usual > 0:
		// An interval holds at the default blanking, and more blanking stretches it.
		return bounded(s.own * lines / usual)
	case line > 0 && s.vblank.exists():
		return bounded(line * lines)
	case s.later > 0:
		return bounded(s.later)
	}
	return defaultPeriod
}
