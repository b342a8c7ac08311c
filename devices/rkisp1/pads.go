package rkisp1

import (
	"cmp"
	"slices"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/uapi"
)

// The ISP's pads.
const (
	padInput = iota
	padParameters
	padOutput
	padStatistics
)

// ispPads has the formats and rectangles of the ISP. As in the driver, a format reaches
// the pad after it only as a limit: a crop rectangle never grows by itself.
type ispPads struct{}

type ispConfig struct {
	Revision uint32 `yaml:"revision" doc:"The board's hw_revision: 10 for the RK3399, which is the default, 12 for the PX30 or 14 for the i.MX8M Plus."`
}

func buildISP(e devices.Entity, c *ispConfig) (*devices.Model, error) {
	chip, known := chips[cmp.Or(c.Revision, 10)]
	if !known {
		return nil, devices.BadSetting("revision", "%d is none of 10, 12 and 14", c.Revision)
	}
	const sink, source = uapi.MEDIA_PAD_FL_SINK, uapi.MEDIA_PAD_FL_SOURCE
	return &devices.Model{
		Function: uapi.MEDIA_ENT_F_PROC_VIDEO_PIXEL_FORMATTER,
		Pads:     []uapi.PadFlags{sink | uapi.MEDIA_PAD_FL_MUST_CONNECT, sink, source, source},
		Formats:  ispPads{}, Enumeration: ispPads{}, Selections: ispPads{},
		Events: []uapi.EventType{uapi.V4L2_EVENT_FRAME_SYNC},
		Engine: &devices.Engine{
			NewWorker:       func() devices.Worker { return newWorker(e, chip) },
			CheckParameters: checkParameters, NameBlocks: nameBlocks,
		},
	}, nil
}

func (ispPads) InitState(s *devices.State) {
	all := devices.Frame(initialYUV)
	raw := sinkFormat(uapi.MbusFramefmt{Width: all.Width, Height: all.Height}, inputCodes)
	*pad(s, padInput) = devices.StreamState{Format: raw, Crop: all}
	*pad(s, padOutput) = devices.StreamState{Format: initialYUV, Crop: all}
	// The driver says 0x0, which v4l2-compliance fails.
	metadata := uapi.MbusFramefmt{Width: 1, Height: 1, Code: uapi.MEDIA_BUS_FMT_METADATA_FIXED, Field: uapi.V4L2_FIELD_NONE}
	pad(s, padParameters).Format, pad(s, padStatistics).Format = metadata, metadata
}

func (ispPads) SetFormat(s *devices.State, at devices.Stream, want uapi.MbusFramefmt) error {
	switch at.Pad {
	case padInput:
		pad(s, padInput).Format = sinkFormat(want, inputCodes)
		refit(s)
	case padOutput:
		setOutput(s, want)
	}
	return nil
}

// refit brings each rectangle within the one before it.
func refit(s *devices.State) {
	in, out := pad(s, padInput), pad(s, padOutput)
	in.Crop = fitCrop(in.Crop, devices.Frame(in.Format))
	out.Crop = fitCrop(out.Crop, in.Crop)
	setOutput(s, out.Format)
}

func setOutput(s *devices.State, want uapi.MbusFramefmt) {
	out := pad(s, padOutput)
	f := pad(s, padInput).Format
	fromBayer, code := isBayer(f.Code), oneOf(outputCodes, want.Code)
	if fromBayer || !isBayer(code) {
		f.Code = code
	}
	f.Width, f.Height = out.Crop.Width, out.Crop.Height
	if fromBayer && !isBayer(f.Code) {
		f.Quantization = uapi.V4L2_QUANTIZATION_LIM_RANGE
	}
	if want.Flags&uapi.V4L2_MBUS_FRAMEFMT_SET_CSC != 0 && !isBayer(f.Code) {
		f.Quantization = cmp.Or(want.Quantization, f.Quantization)
		if fromBayer {
			f.Colorspace, f.XferFunc = cmp.Or(want.Colorspace, f.Colorspace), cmp.Or(want.XferFunc, f.XferFunc)
			f.YCbCrEnc = cmp.Or(want.YCbCrEnc, f.YCbCrEnc)
		}
	}
	out.Format = f
}

func codesOf(index uint32) []uapi.BusCode {
	switch index {
	case padInput:
		return inputCodes
	case padOutput:
		return outputCodes
	default:
		return []uapi.BusCode{uapi.MEDIA_BUS_FMT_METADATA_FIXED}
	}
}

func (ispPads) Code(_ *devices.State, at devices.Stream, index int) (uapi.BusCode, bool) {
	return nth(codesOf(at.Pad), index)
}

// CodeFlags implements devices.CodeFlagger.
func (ispPads) CodeFlags(at devices.Stream, code uapi.BusCode) uint32 {
	if at.Pad == padOutput && code == yuv422 {
		return uapi.V4L2_SUBDEV_MBUS_CODE_CSC_QUANTIZATION
	}
	return 0
}

func (ispPads) FrameSize(_ *devices.State, at devices.Stream, code uapi.BusCode, index int) (smallest, largest uapi.Area, ok bool) {
	return inputSizes.Min, inputSizes.Max, index == 0 && slices.Contains(codesOf(at.Pad), code)
}

// HasFrameSizes implements devices.PartialEnumerator.
func (ispPads) HasFrameSizes(pad uint32) bool { return isVideo(pad) }

func isVideo(pad uint32) bool { return pad == padInput || pad == padOutput }

func (ispPads) Selection(s *devices.State, at devices.Stream, target uapi.SelectionTarget) (uapi.Rect, bool) {
	if at.Pad == padOutput && target == uapi.V4L2_SEL_TGT_CROP_BOUNDS {
		return pad(s, padInput).Crop, true
	}
	r, ok := cropOf(s.At(at), target)
	return r, ok && isVideo(at.Pad)
}

func cropOf(state *devices.StreamState, target uapi.SelectionTarget) (uapi.Rect, bool) {
	if target == uapi.V4L2_SEL_TGT_CROP_BOUNDS {
		return devices.Frame(state.Format), true
	}
	return state.Crop, target == uapi.V4L2_SEL_TGT_CROP
}

func (ispPads) SetSelection(s *devices.State, at devices.Stream, _ uapi.SelectionTarget, want uapi.Rect, _ uapi.SelectionFlags) error {
	s.At(at).Crop = want
	refit(s)
	return nil
}
