package main

import (
	"github.com/vsubdev/vsubdev/uapi"
)

const capture = uapi.V4L2_BUF_TYPE_VIDEO_CAPTURE

var videoCalls = []choice{
	asks[uapi.Capability](2, nil, uapi.VIDIOC_QUERYCAP),
	asks(6, func(r *recorder, _ *file, a *uapi.Priority) {
		// A file that keeps a high priority shuts all the others out.
		*a = pick(r.dice, uapi.V4L2_PRIORITY_DEFAULT, uapi.V4L2_PRIORITY_DEFAULT, below(r.dice, uapi.V4L2_PRIORITY_RECORD+1))
	}, uapi.VIDIOC_G_PRIORITY, uapi.VIDIOC_S_PRIORITY),
	asks(2, func(r *recorder, _ *file, a *uapi.Input) { a.Index = below[uint32](r.dice, 1) }, uapi.VIDIOC_ENUMINPUT),
	asks(3, func(r *recorder, _ *file, a *uint32) { *a = below[uint32](r.dice, 1) }, uapi.VIDIOC_G_INPUT, uapi.VIDIOC_S_INPUT),
	asks(10, func(r *recorder, f *file, a *uapi.Fmtdesc) {
		if a.Type, a.Index, a.MbusCode = r.bufferType(), below(r.dice, uint32(len(f.pixels))), 0; r.chance(50) {
			a.Index, a.MbusCode = below[uint32](r.dice, 1), r.code(&file{node: pick(r.dice, r.nodes...)})
		}
	}, uapi.VIDIOC_ENUM_FMT),
	asks(5, func(r *recorder, f *file, a *uapi.Frmsizeenum) {
		a.Index, a.PixelFormat = below[uint32](r.dice, 1), r.pixelFormat(f)
	}, uapi.VIDIOC_ENUM_FRAMESIZES),
	asks(16, func(r *recorder, f *file, a *uapi.Format) { r.format(f, a, true) }, uapi.VIDIOC_G_FMT, uapi.VIDIOC_TRY_FMT),
	asks(10, func(r *recorder, f *file, a *uapi.Format) { r.format(f, a, false) }, uapi.VIDIOC_S_FMT),

	// The kernel's core has a part in these even for a driver that lacks them.
	asks(3, func(r *recorder, _ *file, a *uapi.Streamparm) { a.Type = r.bufferType() }, uapi.VIDIOC_G_PARM, uapi.VIDIOC_S_PARM),
	asks(2, func(r *recorder, _ *file, a *uapi.Selection) { a.Type = r.bufferType() }, uapi.VIDIOC_G_SELECTION, uapi.VIDIOC_S_SELECTION),
	asks(1, func(r *recorder, _ *file, a *uapi.Cropcap) { a.Type = r.bufferType() }, uapi.VIDIOC_CROPCAP),
	asks(1, func(r *recorder, f *file, a *uapi.Frmivalenum) { a.PixelFormat = r.pixelFormat(f) }, uapi.VIDIOC_ENUM_FRAMEINTERVALS),
}

func (r *recorder) bufferType() uapi.BufType {
	if !r.careful && r.chance(6) {
		return below(r.dice, uapi.V4L2_BUF_TYPE_META_OUTPUT+1)
	}
	return capture
}

var pixelFormats = uapi.PixelFormats()

func (r *recorder) pixelFormat(f *file) uapi.PixelFormat {
	if r.chance(15) {
		return mostly(r.dice, pick(r.dice, pixelFormats...))
	}
	return pick(r.dice, f.pixels...)
}

func (r *recorder) format(f *file, a *uapi.Format, tried bool) {
	a.Type = r.bufferType()
	p := a.Pix()
	p.Width, p.Height, p.Pixelformat, p.Field = r.side(), r.side(), r.pixelFormat(f), r.field(tried)
	if r.streams && !tried {
		p.Width, p.Height = r.streamSide(), r.streamSide()
	}
	var bus uapi.MbusFramefmt
	r.colours(&bus)
	p.Colorspace, p.YCbCrEnc, p.Quantization, p.XferFunc = bus.Colorspace, uint32(bus.YCbCrEnc), uint32(bus.Quantization), uint32(bus.XferFunc)
	if r.chance(70) {
		p.Priv = uapi.V4L2_PIX_FMT_PRIV_MAGIC
	}
}
