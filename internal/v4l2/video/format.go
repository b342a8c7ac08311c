package video

import (
	"cmp"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/internal/media/board"
	"github.com/vsubdev/vsubdev/internal/v4l2"
	"github.com/vsubdev/vsubdev/uapi"
)

var (
	errType      = devices.Refuse(unix.EINVAL, "the buffer type is not the node's")
	errOtherType = devices.Refuse(unix.EBUSY, "the node has buffers of its other type")
	errNoFormat  = devices.Refuse(unix.EINVAL, "no such format")
	errFormatSet = devices.Refuse(unix.EBUSY, "the node has buffers for its current format")
)

func (f *file) checkType(kind uapi.BufType) error {
	if kind != f.node.video.Type {
		return errType
	}
	return nil
}

// chooseType is vb2_queue_change_type.
func (f *file) chooseType(kind uapi.BufType) error {
	v := f.node.video
	if v.Choose(kind); kind != v.Type && v.OfType(kind) != nil {
		return errOtherType
	}
	f.queue.Type = v.Type
	return nil
}

func (f *file) enumFormat(_ *v4l2.Call, a *uapi.Fmtdesc) error {
	v := f.node.video.OfType(a.Type)
	if v == nil {
		return errType
	}
	if !v.NeedsMediaController() {
		a.MbusCode = 0
	}
	offer := v.Enumerate(a.MbusCode, a.Index)
	if offer == nil {
		return errNoFormat
	}
	describeFormat(a, offer)
	return nil
}

func describeFormat(a *uapi.Fmtdesc, offer *devices.Offer) {
	info, _ := offer.Pixel.Info()
	*a = uapi.Fmtdesc{Index: a.Index, Type: a.Type, MbusCode: a.MbusCode, Pixelformat: offer.Pixel, Flags: info.Flags}
	v4l2.PutString(a.Description[:], cmp.Or(info.Description, offer.Description, offer.Pixel.FourCC()))
}

func (f *file) enumFrameSizes(_ *v4l2.Call, a *uapi.Frmsizeenum) error {
	p := cmp.Or(f.node.video.OfType(uapi.V4L2_BUF_TYPE_VIDEO_CAPTURE), f.node.video)
	if p.IsMetadata() {
		return v4l2.ErrUnsupported
	}
	offer := p.Offer(a.PixelFormat)
	if offer == nil {
		return errNoFormat
	}
	s, ok := p.Formats.FrameSize(offer.Format, int(a.Index))
	if !ok {
		return errNoFormat
	}
	if s.Min == s.Max {
		a.Type, *a.Discrete() = uapi.V4L2_FRMSIZE_TYPE_DISCRETE, s.Min
		return nil
	}
	a.Type = uapi.V4L2_FRMSIZE_TYPE_STEPWISE
	if s.Step == (uapi.Area{Width: 1, Height: 1}) {
		a.Type = uapi.V4L2_FRMSIZE_TYPE_CONTINUOUS
	}
	a.Stepwise = uapi.FrmsizeStepwise{
		MinWidth: s.Min.Width, MaxWidth: s.Max.Width, StepWidth: s.Step.Width,
		MinHeight: s.Min.Height, MaxHeight: s.Max.Height, StepHeight: s.Step.Height,
	}
	return nil
}

func (f *file) getFormat(_ *v4l2.Call, a *uapi.Format) error {
	v := f.node.video.OfType(a.Type)
	if v == nil {
		return errType
	}
	encode(a, v.Current)
	return nil
}

func (f *file) tryFormat(_ *v4l2.Call, a *uapi.Format) error {
	v := f.node.video.OfType(a.Type)
	if v == nil {
		return errType
	}
	encode(a, v.Try(v4l2.DecodeFormat(a)))
	return nil
}

func (f *file) setFormat(_ *v4l2.Call, a *uapi.Format) error {
	v := f.node.video.OfType(a.Type)
	if v == nil {
		return errType
	}
	if f.queue.Busy() {
		return errFormatSet
	}
	v.Current = v.Try(v4l2.DecodeFormat(a))
	encode(a, v.Current)
	return nil
}

func encode(a *uapi.Format, f board.VideoFormat) {
	clear(a.Fmt[:])
	first := f.Planes[0]
	switch a.Type {
	case uapi.V4L2_BUF_TYPE_META_CAPTURE, uapi.V4L2_BUF_TYPE_META_OUTPUT:
		*a.Meta() = uapi.MetaFormat{
			Dataformat: f.Format.Pixel, Buffersize: first.Size, Width: f.Width, Height: f.Height, Bytesperline: first.Stride,
		}
	case uapi.V4L2_BUF_TYPE_VIDEO_CAPTURE_MPLANE, uapi.V4L2_BUF_TYPE_VIDEO_OUTPUT_MPLANE:
		p := a.PixMp()
		*p = uapi.PixFormatMplane{
			Pixelformat: f.Format.Pixel, Width: f.Width, Height: f.Height, Field: f.Field, NumPlanes: uint8(len(f.Planes)),
			Colorspace: f.Colorspace, YCbCrEnc: uint8(f.YCbCrEnc), Quantization: uint8(f.Quantization), XferFunc: uint8(f.XferFunc),
		}
		for i, plane := range f.Planes {
			p.PlaneFmt[i] = uapi.PlanePixFormat{Sizeimage: plane.Size, Bytesperline: plane.Stride}
		}
	default:
		*a.Pix() = uapi.PixFormat{
			Pixelformat: f.Format.Pixel, Width: f.Width, Height: f.Height, Field: f.Field,
			Bytesperline: first.Stride, Sizeimage: first.Size, Priv: uapi.V4L2_PIX_FMT_PRIV_MAGIC,
			Colorspace: f.Colorspace, YCbCrEnc: uint32(f.YCbCrEnc), Quantization: uint32(f.Quantization), XferFunc: uint32(f.XferFunc),
		}
	}
}
