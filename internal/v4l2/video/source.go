package video

import (
	"math"
	"slices"
	"time"

	"github.com/vsubdev/vsubdev/internal/media/drive"
	"github.com/vsubdev/vsubdev/internal/v4l2"
	"github.com/vsubdev/vsubdev/internal/v4l2/frames"
	"github.com/vsubdev/vsubdev/uapi"
)

// sourceHandlers come first on a node that drives its source.
var sourceHandlers = v4l2.Handlers[*file]{}

func init() {
	h := sourceHandlers
	v4l2.On(h, uapi.VIDIOC_ENUM_FMT, (*file).enumSourceFormat)
	v4l2.On(h, uapi.VIDIOC_ENUM_FRAMESIZES, (*file).enumSourceSize)
	v4l2.On(h, uapi.VIDIOC_ENUM_FRAMEINTERVALS, (*file).enumInterval)
	v4l2.On(h, uapi.VIDIOC_TRY_FMT, (*file).trySourceFormat)
	v4l2.On(h, uapi.VIDIOC_S_FMT, (*file).setSourceFormat)
	v4l2.On(h, uapi.VIDIOC_G_PARM, (*file).getParameters)
	v4l2.On(h, uapi.VIDIOC_S_PARM, (*file).setParameters)
}

func (f *file) chain() *drive.Chain { return drive.To(f.Entity) }

// followSource keeps the node in a format that can stream, for as long as no
// buffers depend on it.
func (f *file) followSource() {
	if !f.queue.Busy() {
		f.chain().Follow()
	}
}

func (f *file) modesOf(pixel uapi.PixelFormat) []drive.Mode {
	return slices.DeleteFunc(f.chain().Modes(), func(m drive.Mode) bool { return m.Pixel != pixel })
}

func (f *file) enumSourceFormat(_ *v4l2.Call, a *uapi.Fmtdesc) error {
	if err := f.checkType(a.Type); err != nil {
		return err
	}
	firsts := slices.CompactFunc(f.chain().Modes(), func(a, b drive.Mode) bool { return a.Pixel == b.Pixel })
	if int(a.Index) >= len(firsts) {
		return errNoFormat
	}
	a.MbusCode = 0
	describeFormat(a, f.node.video.Offer(firsts[a.Index].Pixel))
	return nil
}

func (f *file) enumSourceSize(_ *v4l2.Call, a *uapi.Frmsizeenum) error {
	modes := f.modesOf(a.PixelFormat)
	if int(a.Index) >= len(modes) {
		return errNoFormat
	}
	a.Type, *a.Discrete() = uapi.V4L2_FRMSIZE_TYPE_DISCRETE, modes[a.Index].Size
	return nil
}

func (f *file) enumInterval(_ *v4l2.Call, a *uapi.Frmivalenum) error {
	chain := f.chain()
	if _, settable := chain.Interval(); !settable {
		return v4l2.ErrUnsupported
	}
	for _, m := range f.modesOf(a.PixelFormat) {
		if intervals := chain.Intervals(m); m.Size == (uapi.Area{Width: a.Width, Height: a.Height}) && int(a.Index) < len(intervals) {
			a.Type, *a.Discrete() = uapi.V4L2_FRMIVAL_TYPE_DISCRETE, intervals[a.Index]
			return nil
		}
	}
	return errNoFormat
}

func (f *file) trySourceFormat(_ *v4l2.Call, a *uapi.Format) error {
	if err := f.checkType(a.Type); err != nil {
		return err
	}
	format, err := f.chain().Try(v4l2.DecodeFormat(a))
	if err == nil {
		encode(a, format)
	}
	return err
}

func (f *file) setSourceFormat(c *v4l2.Call, a *uapi.Format) error {
	if err := f.checkType(a.Type); err != nil {
		return err
	}
	if f.queue.Busy() {
		return errFormatSet
	}
	if err := f.chain().Set(v4l2.DecodeFormat(a)); err != nil {
		return err
	}
	return f.getFormat(c, a)
}

func (f *file) getParameters(_ *v4l2.Call, a *uapi.Streamparm) error {
	if err := f.checkType(a.Type); err != nil {
		return err
	}
	clear(a.Parm[:])
	p := a.Capture()
	if f.queue.Readable {
		p.Readbuffers = 1
	}
	if interval, settable := f.chain().Interval(); settable {
		p.Capability, p.Timeperframe = uapi.V4L2_CAP_TIMEPERFRAME, interval
	} else if period, fed := frames.Period(f.Entity); fed {
		p.Timeperframe = fraction(period)
	}
	return nil
}

func (f *file) setParameters(c *v4l2.Call, a *uapi.Streamparm) error {
	chain := f.chain()
	if _, settable := chain.Interval(); !settable {
		return v4l2.ErrUnsupported
	}
	if err := f.checkType(a.Type); err != nil {
		return err
	}
	if err := chain.SetInterval(a.Capture().Timeperframe); err != nil {
		return err
	}
	return f.getParameters(c, a)
}

// fraction gives a period as a driver would: 1/60 or 1001/30000 if it is one of
// those, and otherwise to a hundredth of a frame a second.
func fraction(period time.Duration) uapi.Fract {
	rate := 1 / period.Seconds()
	whole := func(n float64) bool { return n > 0.5 && math.Abs(n-math.Round(n)) < n*1e-6 }
	switch {
	case whole(rate):
		return uapi.Fract{Numerator: 1, Denominator: uint32(math.Round(rate))}
	case whole(rate * 1.001):
		return uapi.Fract{Numerator: 1001, Denominator: uint32(math.Round(rate*1.001)) * 1000}
	case rate < 1:
		return uapi.Fract{Numerator: uint32(period.Milliseconds()), Denominator: 1000}
	}
	return uapi.Fract{Numerator: 100, Denominator: uint32(math.Round(rate * 100))}
}
