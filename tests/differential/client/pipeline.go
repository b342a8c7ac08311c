package main

import (
	"slices"

	"github.com/vsubdev/vsubdev/tests/differential/tape"
	"github.com/vsubdev/vsubdev/uapi"
)

// prepareStreams shrinks every format, and returns the nodes to concentrate on.
func (r *recorder) prepareStreams() []*node {
	videos := slices.DeleteFunc(slices.Clone(r.nodes), func(n *node) bool { return n.Class != tape.Video })
	first, second := pick(r.dice, videos...), pick(r.dice, videos...)
	r.restart(r.fileOf(first))
	return []*node{first, first, first, first, second, pick(r.dice, r.nodes...), pick(r.dice, r.nodes...)}
}

// restart makes the whole board agree as far as running streams allow, mostly
// spoils one setting again, and starts a stream.
func (r *recorder) restart(f *file) {
	r.careful = true
	ioctl(r, f, uapi.VIDIOC_STREAMOFF, func(a *uapi.BufType) { *a = capture })
	ioctl(r, f, uapi.VIDIOC_REQBUFS, func(a *uapi.Requestbuffers) { a.Type, a.Memory = capture, f.memory })
	r.propagate(r.chooseLink())
	r.careful = false
	for r.chance(30) {
		switch other := r.fileOf(pick(r.dice, r.nodes...)); other.Class {
		case tape.Media:
			ioctl(r, other, uapi.MEDIA_IOC_SETUP_LINK, func(a *uapi.MediaLinkDesc) { r.link(other, a) })
		case tape.Subdev:
			r.nudge(other)
		case tape.Video:
			ioctl(r, other, uapi.VIDIOC_S_FMT, func(a *uapi.Format) { r.format(other, a, false) })
		}
	}
	r.careful = true
	f = r.fileOf(f.node)
	r.requestBuffers(f)
	ioctl(r, f, uapi.VIDIOC_STREAMON, func(a *uapi.BufType) { *a = capture })
	r.careful = false
}

// chooseLink enables one of the links that can change, and returns its source.
func (r *recorder) chooseLink() uapi.MediaPadDesc {
	media := r.fileOf(r.nodes[0])
	mutable := slices.DeleteFunc(slices.Clone(r.links), func(l uapi.MediaLinkDesc) bool { return l.Flags&uapi.MEDIA_LNK_FL_IMMUTABLE != 0 })
	chosen := r.IntN(len(mutable))
	for i, l := range mutable {
		if l.Flags = 0; i == chosen {
			l.Flags = uapi.MEDIA_LNK_FL_ENABLED
		}
		ioctl(r, media, uapi.MEDIA_IOC_SETUP_LINK, func(a *uapi.MediaLinkDesc) { *a = l })
	}
	return mutable[chosen].Source
}

// propagate carries one format from the sensors along every link, in the order
// of vimc's entities, which is that of the flow.
func (r *recorder) propagate(chosen uapi.MediaPadDesc) {
	want := uapi.MbusFramefmt{Width: r.streamSide(), Height: r.streamSide(), Colorspace: uapi.V4L2_COLORSPACE_SRGB}
	if r.chance(30) {
		r.colours(&want)
	}
	for _, l := range r.links {
		source, sink := r.entity(l.Source.Entity), r.entity(l.Sink.Entity)
		if len(source.pads) == 1 && sink.Class == tape.Subdev {
			want.Code = pick(r.dice, sink.codes[:len(sink.codes)/len(sink.pads)]...)
			r.activeFormat(source, l.Source.Index, uapi.VIDIOC_SUBDEV_S_FMT, want)
		}
		bus := r.activeFormat(source, l.Source.Index, uapi.VIDIOC_SUBDEV_G_FMT, want)
		switch {
		case sink.Class == tape.Video:
			r.captureAs(r.fileOf(sink), bus)
		case l.Flags&uapi.MEDIA_LNK_FL_IMMUTABLE != 0 || l.Source == chosen:
			r.activeFormat(sink, l.Sink.Index, uapi.VIDIOC_SUBDEV_S_FMT, bus)
		}
	}
}

func (r *recorder) activeFormat(n *node, pad uint16, request uapi.Request, want uapi.MbusFramefmt) uapi.MbusFramefmt {
	got, _ := ioctl(r, r.fileOf(n), request, func(a *uapi.SubdevFormat) {
		a.Which, a.Pad, a.Format = uapi.V4L2_SUBDEV_FORMAT_ACTIVE, uint32(pad), want
	})
	return got.Format
}

func (r *recorder) captureAs(f *file, bus uapi.MbusFramefmt) {
	offer, _ := ioctl(r, f, uapi.VIDIOC_ENUM_FMT, func(a *uapi.Fmtdesc) { a.Type, a.MbusCode = capture, bus.Code })
	ioctl(r, f, uapi.VIDIOC_S_FMT, func(a *uapi.Format) {
		a.Type = capture
		*a.Pix() = uapi.PixFormat{
			Width: bus.Width, Height: bus.Height, Pixelformat: offer.Pixelformat, Colorspace: bus.Colorspace, Priv: uapi.V4L2_PIX_FMT_PRIV_MAGIC,
			YCbCrEnc: uint32(bus.YCbCrEnc), Quantization: uint32(bus.Quantization), XferFunc: uint32(bus.XferFunc),
		}
	})
}

// nudge changes one part of an active format, which link validation may mind.
func (r *recorder) nudge(f *file) {
	pad := uint16(r.pad(f))
	r.careful = true
	defer func() { r.careful = false }()
	format := r.activeFormat(f.node, pad, uapi.VIDIOC_SUBDEV_G_FMT, uapi.MbusFramefmt{})
	switch r.IntN(4) {
	case 0:
		format.Height = r.streamSide()
	case 1:
		format.Field = r.field(false)
	case 2:
		r.colours(&format)
	case 3:
		if code := r.code(f); streamable(code) {
			format.Code = code
		}
	}
	r.activeFormat(f.node, pad, uapi.VIDIOC_SUBDEV_S_FMT, format)
}
