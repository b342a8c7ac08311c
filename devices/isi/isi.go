// Package isi registers the kind "isi-pipe": a pipe of NXP's Image Sensing Interface, as the
// imx8-isi driver shows it. It scales down, crops, and converts between YUV and RGB.
package isi

import (
	"cmp"
	"slices"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/uapi"
)

func init() { devices.Register("isi-pipe", build) }

const (
	padSink = iota
	padSource

	maxHeight = 8191
	// maxShrink is how far the scaler can reduce a side.
	maxShrink = 16

	yuv = uapi.MEDIA_BUS_FMT_YUV8_1X24
	rgb = uapi.MEDIA_BUS_FMT_RGB888_1X24
)

type pipe struct {
	Codes    []uapi.BusCode `yaml:"codes" doc:"The codes of the sink pad. The first replaces one that is not among them."`
	MaxWidth uint16         `yaml:"max_width" doc:"The widest input. The default is 4096, for a pipe that can borrow the next one's line buffer."`
}

func build(_ devices.Entity, p *pipe) (*devices.Model, error) {
	if len(p.Codes) == 0 {
		return nil, devices.BadSetting("codes", "the pipe needs at least one")
	}
	p.MaxWidth = cmp.Or(p.MaxWidth, 4096)
	return &devices.Model{
		Function: uapi.MEDIA_ENT_F_PROC_VIDEO_PIXEL_FORMATTER,
		Pads:     []uapi.PadFlags{uapi.MEDIA_PAD_FL_SINK, uapi.MEDIA_PAD_FL_SOURCE},
		Formats:  p, Enumeration: p, Selections: p,
	}, nil
}

func pads(s *devices.State) (sink, source *devices.StreamState) {
	return s.At(devices.Stream{Pad: padSink}), s.At(devices.Stream{Pad: padSource})
}

// outputs returns the codes that the source pad can have, and the one that a new input gives it.
func outputs(input uapi.BusCode) (codes []uapi.BusCode, usual uapi.BusCode) {
	switch info, _ := input.Info(); info.Family {
	case uapi.FamilyYUV:
		return []uapi.BusCode{yuv, rgb}, yuv
	case uapi.FamilyRGB:
		return []uapi.BusCode{yuv, rgb}, rgb
	default:
		return []uapi.BusCode{input}, input
	}
}

func (p *pipe) InitState(s *devices.State) {
	initial := uapi.MbusFramefmt{
		Width: 1920, Height: 1080, Field: uapi.V4L2_FIELD_NONE, Colorspace: uapi.V4L2_COLORSPACE_JPEG,
		YCbCrEnc: uapi.V4L2_YCBCR_ENC_601, Quantization: uapi.V4L2_QUANTIZATION_FULL_RANGE, XferFunc: uapi.V4L2_XFER_FUNC_SRGB,
	}
	_, source := pads(s)
	source.Format = initial
	p.setInput(s, initial)
}

func (p *pipe) SetFormat(s *devices.State, at devices.Stream, want uapi.MbusFramefmt) error {
	// The driver keeps any field order, which no frame would have.
	want.Field = uapi.V4L2_FIELD_NONE
	if at.Pad == padSink {
		p.setInput(s, want)
		return nil
	}
	sink, source := pads(s)
	if codes, usual := outputs(sink.Format.Code); !slices.Contains(codes, want.Code) {
		want.Code = usual
	}
	want.Width, want.Height = source.Crop.Width, source.Crop.Height
	source.Format = want
	return nil
}

func (p *pipe) setInput(s *devices.State, f uapi.MbusFramefmt) {
	f.Code = p.Codes[max(0, slices.Index(p.Codes, f.Code))]
	f.Width, f.Height = max(1, min(f.Width, uint32(p.MaxWidth))), max(1, min(f.Height, maxHeight))
	sink, source := pads(s)
	sink.Format, sink.Compose = f, devices.Frame(f)
	_, source.Format.Code = outputs(f.Code)
	crop(source, sink.Compose)
}

func crop(source *devices.StreamState, r uapi.Rect) {
	source.Crop, source.Format.Width, source.Format.Height = r, r.Width, r.Height
}

func (p *pipe) Code(s *devices.State, at devices.Stream, index int) (uapi.BusCode, bool) {
	codes := p.Codes
	if sink, _ := pads(s); at.Pad == padSource {
		codes, _ = outputs(sink.Format.Code)
	}
	if index >= len(codes) {
		return 0, false
	}
	return codes[index], true
}

func (*pipe) FrameSize(*devices.State, devices.Stream, uapi.BusCode, int) (smallest, largest uapi.Area, ok bool) {
	return uapi.Area{}, uapi.Area{}, false
}

// HasFrameSizes implements devices.PartialEnumerator.
func (*pipe) HasFrameSizes(uint32) bool { return false }

func (*pipe) Selection(s *devices.State, at devices.Stream, target uapi.SelectionTarget) (uapi.Rect, bool) {
	switch sink, source := pads(s); target {
	case uapi.V4L2_SEL_TGT_COMPOSE_BOUNDS:
		return devices.Frame(sink.Format), at.Pad == padSink
	case uapi.V4L2_SEL_TGT_COMPOSE:
		return sink.Compose, at.Pad == padSink
	case uapi.V4L2_SEL_TGT_CROP_BOUNDS:
		return sink.Compose, at.Pad == padSource
	default:
		return source.Crop, at.Pad == padSource && target == uapi.V4L2_SEL_TGT_CROP
	}
}

func (*pipe) SetSelection(s *devices.State, at devices.Stream, _ uapi.SelectionTarget, want uapi.Rect, _ uapi.SelectionFlags) error {
	sink, source := pads(s)
	if at.Pad == padSink {
		scale := func(to, from uint32) uint32 { return max(min(to, from), (from+maxShrink-1)/maxShrink) }
		sink.Compose = uapi.Rect{Width: scale(want.Width, sink.Format.Width), Height: scale(want.Height, sink.Format.Height)}
		crop(source, sink.Compose)
		return nil
	}
	// The corner stays where it is asked for, and the size gives way.
	cut := func(start int32, length, room uint32) (int32, uint32) {
		start = max(0, min(start, int32(room)-1))
		return start, max(1, min(length, room-uint32(start)))
	}
	want.Left, want.Width = cut(want.Left, want.Width, sink.Compose.Width)
	want.Top, want.Height = cut(want.Top, want.Height, sink.Compose.Height)
	crop(source, want)
	return nil
}
