package hardware

import (
	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/internal/v4l2"
	"github.com/vsubdev/vsubdev/uapi"
)

// The calls of video nodes.

// VideoCapability answers VIDIOC_QUERYCAP.
func (f *File) VideoCapability() (a uapi.Capability, ok bool) {
	ok = ask(f, uapi.VIDIOC_QUERYCAP, &a)
	return a, ok
}

// BufferType returns the type of a video node's queue, or 0 if it is none that a
// model can have.
func BufferType(c uapi.Capability) uapi.BufType {
	for _, offer := range []struct {
		caps uapi.DeviceCaps
		kind uapi.BufType
	}{
		{uapi.V4L2_CAP_VIDEO_CAPTURE | uapi.V4L2_CAP_VIDEO_M2M, uapi.V4L2_BUF_TYPE_VIDEO_CAPTURE},
		{uapi.V4L2_CAP_VIDEO_CAPTURE_MPLANE | uapi.V4L2_CAP_VIDEO_M2M_MPLANE, uapi.V4L2_BUF_TYPE_VIDEO_CAPTURE_MPLANE},
		{uapi.V4L2_CAP_META_CAPTURE, uapi.V4L2_BUF_TYPE_META_CAPTURE},
		{uapi.V4L2_CAP_VIDEO_OUTPUT, uapi.V4L2_BUF_TYPE_VIDEO_OUTPUT},
		{uapi.V4L2_CAP_VIDEO_OUTPUT_MPLANE, uapi.V4L2_BUF_TYPE_VIDEO_OUTPUT_MPLANE},
		{uapi.V4L2_CAP_META_OUTPUT, uapi.V4L2_BUF_TYPE_META_OUTPUT},
	} {
		if c.DeviceCaps&offer.caps != 0 {
			return offer.kind
		}
	}
	return 0
}

// PixelFormats lists those that are captured from a bus code, or with 0 all.
func (f *File) PixelFormats(kind uapi.BufType, code uapi.BusCode) []uapi.PixelFormat {
	return enumerate(func(index uint32) (uapi.PixelFormat, bool) {
		a := uapi.Fmtdesc{Index: index, Type: kind, MbusCode: code}
		ok := ask(f, uapi.VIDIOC_ENUM_FMT, &a)
		return a.Pixelformat, ok
	})
}

// MetadataSize returns the buffersize of a metadata format that has no lines, or else 0.
func (f *File) MetadataSize(kind uapi.BufType, pixel uapi.PixelFormat) uint32 {
	a := uapi.Format{Type: kind}
	a.Meta().Dataformat = pixel
	if !ask(f, uapi.VIDIOC_TRY_FMT, &a) || a.Meta().Dataformat != pixel || a.Meta().Height != 0 {
		return 0
	}
	return a.Meta().Buffersize
}

// FrameSizes lists the sizes of a pixel format.
func (f *File) FrameSizes(pixel uapi.PixelFormat) []devices.SizeLimits {
	return enumerate(func(index uint32) (devices.SizeLimits, bool) {
		a := uapi.Frmsizeenum{Index: index, PixelFormat: pixel}
		ok := ask(f, uapi.VIDIOC_ENUM_FRAMESIZES, &a)
		if a.Type == uapi.V4L2_FRMSIZE_TYPE_DISCRETE {
			return devices.SizeLimits{Min: *a.Discrete(), Max: *a.Discrete()}, ok
		}
		s := a.Stepwise
		return devices.SizeLimits{
			Min: uapi.Area{Width: s.MinWidth, Height: s.MinHeight}, Max: uapi.Area{Width: s.MaxWidth, Height: s.MaxHeight},
			Step: uapi.Area{Width: s.StepWidth, Height: s.StepHeight},
		}, ok
	})
}

// FrameIntervals lists the discrete intervals of a format.
func (f *File) FrameIntervals(pixel uapi.PixelFormat, size uapi.Area) []uapi.Fract {
	return enumerate(func(index uint32) (uapi.Fract, bool) {
		a := uapi.Frmivalenum{Index: index, PixelFormat: pixel, Width: size.Width, Height: size.Height}
		ok := ask(f, uapi.VIDIOC_ENUM_FRAMEINTERVALS, &a)
		interval := *a.Discrete()
		return interval, ok && interval.Numerator != 0 && interval.Denominator != 0
	})
}

// VideoFormat returns the format that the node is set to.
func (f *File) VideoFormat(kind uapi.BufType) (devices.VideoFormat, bool) {
	a := uapi.Format{Type: kind}
	ok := ask(f, uapi.VIDIOC_G_FMT, &a)
	return v4l2.DecodeFormat(&a), ok
}

// TryVideoFormat returns what the node would make of its format with another
// size and stride.
func (f *File) TryVideoFormat(kind uapi.BufType, size uapi.Area, stride uint32) (devices.VideoFormat, bool) {
	a := uapi.Format{Type: kind}
	if !ask(f, uapi.VIDIOC_G_FMT, &a) {
		return devices.VideoFormat{}, false
	}
	switch kind {
	case uapi.V4L2_BUF_TYPE_META_CAPTURE, uapi.V4L2_BUF_TYPE_META_OUTPUT:
		a.Meta().Width, a.Meta().Height, a.Meta().Bytesperline = size.Width, size.Height, stride
	case uapi.V4L2_BUF_TYPE_VIDEO_CAPTURE_MPLANE, uapi.V4L2_BUF_TYPE_VIDEO_OUTPUT_MPLANE:
		a.PixMp().Width, a.PixMp().Height, a.PixMp().PlaneFmt[0].Bytesperline = size.Width, size.Height, stride
	default:
		a.Pix().Width, a.Pix().Height, a.Pix().Bytesperline = size.Width, size.Height, stride
	}
	ok := ask(f, uapi.VIDIOC_TRY_FMT, &a)
	return v4l2.DecodeFormat(&a), ok
}
