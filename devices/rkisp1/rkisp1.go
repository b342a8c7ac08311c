// Package rkisp1 models the image signal processor of Rockchip's RK3399 and its kin, as the
// rkisp1 driver of Linux 6.12 shows it. It registers the kinds "rkisp1-isp" and "rkisp1-resizer".
package rkisp1

import (
	"cmp"
	"slices"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/uapi"
)

func init() {
	devices.Register("rkisp1-isp", buildISP)
	devices.Register("rkisp1-resizer", buildResizer)
}

// chip is what tells one hardware revision from another.
type chip struct {
	// side is how many zones the windows of the exposure and the histogram have each way.
	side, bins int
	// lacks holds the blocks that have no effect on it.
	lacks []blockType
}

// chips is by the media device's hw_revision. No document says where the PX30's 34 gamma levels lie.
var chips = map[uint32]chip{
	10: {side: 5, bins: 16, lacks: []blockType{blockCompandBLS}},
	12: {side: 9, bins: 32, lacks: []blockType{blockCompandBLS, blockGOC}},
	14: {side: 5, bins: 16, lacks: []blockType{blockBLS}},
}

// The codes of YUV 4:2:2 and 4:2:0 between the entities.
const (
	yuv422 = uapi.MEDIA_BUS_FMT_YUYV8_2X8
	yuv420 = uapi.MEDIA_BUS_FMT_YUYV8_1_5X8
)

var (
	bayerCodes = []uapi.BusCode{
		uapi.MEDIA_BUS_FMT_SRGGB10_1X10, uapi.MEDIA_BUS_FMT_SBGGR10_1X10, uapi.MEDIA_BUS_FMT_SGBRG10_1X10, uapi.MEDIA_BUS_FMT_SGRBG10_1X10,
		uapi.MEDIA_BUS_FMT_SRGGB12_1X12, uapi.MEDIA_BUS_FMT_SBGGR12_1X12, uapi.MEDIA_BUS_FMT_SGBRG12_1X12, uapi.MEDIA_BUS_FMT_SGRBG12_1X12,
		uapi.MEDIA_BUS_FMT_SRGGB8_1X8, uapi.MEDIA_BUS_FMT_SBGGR8_1X8, uapi.MEDIA_BUS_FMT_SGBRG8_1X8, uapi.MEDIA_BUS_FMT_SGRBG8_1X8,
	}
	// The first code of each list replaces one that is not in it.
	inputCodes = append(slices.Clip(bayerCodes),
		uapi.MEDIA_BUS_FMT_YUYV8_1X16, uapi.MEDIA_BUS_FMT_YVYU8_1X16, uapi.MEDIA_BUS_FMT_UYVY8_1X16, uapi.MEDIA_BUS_FMT_VYUY8_1X16)
	outputCodes = append([]uapi.BusCode{yuv422}, bayerCodes...)

	inputSizes = devices.SizeLimits{Min: uapi.Area{Width: 32, Height: 32}, Max: uapi.Area{Width: 4416, Height: 3312}}

	// initialYUV is where every video pad starts, but for the ISP's input.
	initialYUV = uapi.MbusFramefmt{
		Width: 800, Height: 600, Code: yuv422, Field: uapi.V4L2_FIELD_NONE, Colorspace: uapi.V4L2_COLORSPACE_SRGB,
		XferFunc: uapi.V4L2_XFER_FUNC_SRGB, YCbCrEnc: uapi.V4L2_YCBCR_ENC_601, Quantization: uapi.V4L2_QUANTIZATION_LIM_RANGE,
	}
)

func isBayer(code uapi.BusCode) bool { return slices.Contains(bayerCodes, code) }

func pad(s *devices.State, index uint32) *devices.StreamState {
	return s.At(devices.Stream{Pad: index})
}

func oneOf(codes []uapi.BusCode, want uapi.BusCode) uapi.BusCode {
	return codes[max(0, slices.Index(codes, want))]
}

func nth(codes []uapi.BusCode, index int) (uapi.BusCode, bool) {
	if index >= len(codes) {
		return 0, false
	}
	return codes[index], true
}

// sinkFormat is what the ISP and the resizers make of a format on their sink pads. They
// take any colours, and spell out those that are left to default.
func sinkFormat(want uapi.MbusFramefmt, codes []uapi.BusCode) uapi.MbusFramefmt {
	size := inputSizes.Clamp(devices.Size(want))
	f := uapi.MbusFramefmt{
		Width: size.Width, Height: size.Height, Code: oneOf(codes, want.Code), Field: uapi.V4L2_FIELD_NONE,
		Colorspace: cmp.Or(want.Colorspace, uapi.V4L2_COLORSPACE_RAW),
		YCbCrEnc:   uapi.V4L2_YCBCR_ENC_601, Quantization: uapi.V4L2_QUANTIZATION_FULL_RANGE,
	}
	if !isBayer(f.Code) {
		f.Colorspace = cmp.Or(want.Colorspace, uapi.V4L2_COLORSPACE_SRGB)
		f.YCbCrEnc = cmp.Or(want.YCbCrEnc, defaultEncodings[f.Colorspace], f.YCbCrEnc)
		if f.Colorspace != uapi.V4L2_COLORSPACE_JPEG {
			f.Quantization = uapi.V4L2_QUANTIZATION_LIM_RANGE
		}
		f.Quantization = cmp.Or(want.Quantization, f.Quantization)
	}
	f.XferFunc = cmp.Or(want.XferFunc, defaultCurves[f.Colorspace], uapi.V4L2_XFER_FUNC_709)
	return f
}

// The colour spaces whose defaults are not BT.601's encoding and BT.709's curve.
var (
	defaultEncodings = map[uapi.Colorspace]uapi.YCbCrEncoding{
		uapi.V4L2_COLORSPACE_REC709: uapi.V4L2_YCBCR_ENC_709, uapi.V4L2_COLORSPACE_DCI_P3: uapi.V4L2_YCBCR_ENC_709,
		uapi.V4L2_COLORSPACE_BT2020: uapi.V4L2_YCBCR_ENC_BT2020, uapi.V4L2_COLORSPACE_SMPTE240M: uapi.V4L2_YCBCR_ENC_SMPTE240M,
	}
	defaultCurves = map[uapi.Colorspace]uapi.XferFunc{
		uapi.V4L2_COLORSPACE_SRGB: uapi.V4L2_XFER_FUNC_SRGB, uapi.V4L2_COLORSPACE_JPEG: uapi.V4L2_XFER_FUNC_SRGB,
		uapi.V4L2_COLORSPACE_RAW: uapi.V4L2_XFER_FUNC_NONE, uapi.V4L2_COLORSPACE_OPRGB: uapi.V4L2_XFER_FUNC_OPRGB,
		uapi.V4L2_COLORSPACE_SMPTE240M: uapi.V4L2_XFER_FUNC_SMPTE240M, uapi.V4L2_COLORSPACE_DCI_P3: uapi.V4L2_XFER_FUNC_DCI_P3,
	}
)

// fitCrop rounds the left edge and the width up to even numbers before it moves the
// rectangle into its bounds, which may make them odd again.
func fitCrop(want, bounds uapi.Rect) uapi.Rect {
	want.Left, want.Width = (want.Left+1)&^1, (want.Width+1)&^1
	return devices.Fit(want, bounds, devices.SizeLimits{Min: inputSizes.Min}, 0)
}
