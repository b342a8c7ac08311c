package main

import (
	"strings"

	"github.com/vsubdev/vsubdev/uapi"
)

var subdevCalls = []choice{
	asks[uapi.SubdevCapability](2, nil, uapi.VIDIOC_SUBDEV_QUERYCAP),
	asks(4, (*recorder).clientCapabilities, uapi.VIDIOC_SUBDEV_G_CLIENT_CAP, uapi.VIDIOC_SUBDEV_S_CLIENT_CAP),

	asks(8, (*recorder).codeIndex, uapi.VIDIOC_SUBDEV_ENUM_MBUS_CODE),
	asks(8, func(r *recorder, f *file, a *uapi.SubdevFrameSizeEnum) {
		a.Which, a.Pad, a.Index, a.Code = r.which(), r.pad(f), below[uint32](r.dice, 1), r.code(f)
	}, uapi.VIDIOC_SUBDEV_ENUM_FRAME_SIZE),
	asks(1, func(r *recorder, f *file, a *uapi.SubdevFrameIntervalEnum) {
		a.Which, a.Pad, a.Index, a.Code = r.which(), r.pad(f), below[uint32](r.dice, 1), r.code(f)
	}, uapi.VIDIOC_SUBDEV_ENUM_FRAME_INTERVAL),
	asks(2, func(r *recorder, f *file, a *uapi.SubdevFrameInterval) {
		a.Which, a.Pad = r.which(), r.pad(f)
	}, uapi.VIDIOC_SUBDEV_G_FRAME_INTERVAL, uapi.VIDIOC_SUBDEV_S_FRAME_INTERVAL),

	asks(36, (*recorder).padFormat, uapi.VIDIOC_SUBDEV_G_FMT, uapi.VIDIOC_SUBDEV_S_FMT),

	asks(2, func(r *recorder, _ *file, a *uapi.SubdevRouting) {
		const most = 256
		a.Which, a.LenRoutes, a.NumRoutes = r.which(), below[uint32](r.dice, 4), below[uint32](r.dice, 4)
		_, a.Routes = lay[uapi.SubdevRoute](r, "Routes", room(a.LenRoutes, most))
	}, uapi.VIDIOC_SUBDEV_G_ROUTING, uapi.VIDIOC_SUBDEV_S_ROUTING),
	asks(2, func(r *recorder, f *file, a *uapi.EDID) {
		const most, blockSize = 256, 128
		a.Pad, a.StartBlock, a.Blocks = r.pad(f), below[uint32](r.dice, 2), below[uint32](r.dice, 3)
		_, a.EDID = lay[byte](r, "EDID", room(a.Blocks, most)*blockSize)
	}, uapi.VIDIOC_SUBDEV_G_EDID, uapi.VIDIOC_SUBDEV_S_EDID),
	asks[uapi.DVTimings](1, nil, uapi.VIDIOC_SUBDEV_G_DV_TIMINGS, uapi.VIDIOC_SUBDEV_S_DV_TIMINGS, uapi.VIDIOC_SUBDEV_QUERY_DV_TIMINGS),
	asks[uapi.EnumDVTimings](1, nil, uapi.VIDIOC_SUBDEV_ENUM_DV_TIMINGS),
	asks[uapi.DVTimingsCap](1, nil, uapi.VIDIOC_SUBDEV_DV_TIMINGS_CAP),
	asks[uapi.StdID](1, nil, uapi.VIDIOC_SUBDEV_G_STD, uapi.VIDIOC_SUBDEV_S_STD, uapi.VIDIOC_SUBDEV_QUERYSTD),
	asks[uapi.Standard](1, nil, uapi.VIDIOC_SUBDEV_ENUMSTD),
	{1, func(r *recorder, f *file) { r.send(f, uapi.VIDIOC_LOG_STATUS, r.Uint64()) }},
}

var selectionCalls = []choice{
	asks(20, (*recorder).selection, uapi.VIDIOC_SUBDEV_G_SELECTION, uapi.VIDIOC_SUBDEV_S_SELECTION),
	asks(8, func(r *recorder, f *file, a *uapi.SubdevCrop) {
		a.Which, a.Pad, a.Rect = r.which(), r.croppingPad(f), r.rectangle()
	}, uapi.VIDIOC_SUBDEV_G_CROP, uapi.VIDIOC_SUBDEV_S_CROP),
}

func (r *recorder) clientCapabilities(_ *file, a *uapi.SubdevClientCapability) {
	a.Capabilities ^= uapi.ClientCaps(r.IntN(4))
}

func (r *recorder) codeIndex(f *file, a *uapi.SubdevMbusCodeEnum) {
	a.Which, a.Pad, a.Index = r.which(), r.pad(f), below(r.dice, uint32(len(f.codes)))
}

func (r *recorder) which() uapi.Which { return below(r.dice, uapi.V4L2_SUBDEV_FORMAT_ACTIVE+1) }

func (r *recorder) pad(f *file) uint32 { return below(r.dice, uint32(len(f.pads))) }

func (r *recorder) croppingPad(f *file) uint32 { return pick(r.dice, 0, r.pad(f)) }

func (r *recorder) code(f *file) uapi.BusCode {
	if r.chance(15) {
		return pick(r.dice, pick(r.dice, busCodes...), uapi.BusCode(r.wild()))
	}
	return pick(r.dice, f.codes...)
}

var busCodes = uapi.BusCodes()

// side returns a width or a height, often at one of vimc's limits.
func (r *recorder) side() uint32 {
	if r.chance(25) {
		return pick[uint32](r.dice, 16, 480, 640, 2160, 4096) + r.Uint32N(5) - 2
	}
	return mostly(r.dice, r.Uint32N(pick[uint32](r.dice, 64, 800, 5000)))
}

// streamSide returns a width or a height for frames that an emulated vimc draws
// quickly. There are so few that formats set by chance can agree.
func (r *recorder) streamSide() uint32 { return pick[uint32](r.dice, 32, 32, 33, maxStreamSide) }

const maxStreamSide = 48

// streamable leaves out the compressed Bayer codes, for which vimc's sensor
// draws past the end of its frame, and 0, which it takes for BGR.
func streamable(code uapi.BusCode) bool {
	name := code.String()
	return code != 0 && !strings.Contains(name, "ALAW8") && !strings.Contains(name, "DPCM8")
}

// field returns garbage only for a format that no stream will meet.
func (r *recorder) field(tried bool) uapi.Field {
	switch {
	case r.chance(60):
		return pick(r.dice, uapi.V4L2_FIELD_ANY, uapi.V4L2_FIELD_NONE)
	case tried:
		return below(r.dice, uapi.V4L2_FIELD_INTERLACED_BT+1)
	}
	return uapi.Field(r.Uint32N(uint32(uapi.V4L2_FIELD_INTERLACED_BT + 1)))
}

func (r *recorder) colours(f *uapi.MbusFramefmt) {
	f.Colorspace = pick(r.dice, uapi.V4L2_COLORSPACE_SRGB, below(r.dice, uapi.V4L2_COLORSPACE_DCI_P3+1))
	f.YCbCrEnc = pick(r.dice, 0, below(r.dice, uapi.V4L2_YCBCR_ENC_SMPTE240M+1), below(r.dice, uapi.V4L2_HSV_ENC_180))
	f.Quantization = pick(r.dice, 0, below(r.dice, uapi.V4L2_QUANTIZATION_LIM_RANGE+1))
	f.XferFunc = pick(r.dice, 0, below(r.dice, uapi.V4L2_XFER_FUNC_SMPTE2084+1))
}

func (r *recorder) padFormat(f *file, a *uapi.SubdevFormat) {
	a.Which, a.Pad = r.which(), r.pad(f)
	tried, format := a.Which != uapi.V4L2_SUBDEV_FORMAT_ACTIVE, &a.Format
	format.Width, format.Height, format.Code, format.Field = r.side(), r.side(), r.code(f), r.field(tried)
	r.colours(format)
	if r.streams && !tried {
		format.Width, format.Height = r.streamSide(), r.streamSide()
		for !streamable(format.Code) {
			format.Code = r.code(f)
		}
	}
}

func (r *recorder) rectangle() uapi.Rect {
	corner := func() int32 { return pick(r.dice, 0, int32(r.side()), int32(r.side())-20) }
	return uapi.Rect{Left: corner(), Top: corner(), Width: r.side(), Height: r.side()}
}

func (r *recorder) selection(f *file, a *uapi.SubdevSelection) {
	a.Which, a.Pad, a.R = r.which(), r.croppingPad(f), r.rectangle()
	a.Flags ^= uapi.SelectionFlags(r.IntN(8))
	if a.Target = uapi.V4L2_SEL_TGT_CROP; r.chance(40) {
		a.Target = pick(r.dice, uapi.V4L2_SEL_TGT_CROP, uapi.V4L2_SEL_TGT_COMPOSE) + below[uapi.SelectionTarget](r.dice, 4)
	}
}
