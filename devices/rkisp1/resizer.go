package rkisp1

import (
	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/uapi"
)

// A resizer's pads.
const (
	resizerSink = iota
	resizerSource
)

// resizer crops on its sink pad, and scales to the size and the chroma of its source pad.
type resizer struct {
	SelfPath bool `yaml:"self_path" doc:"The resizer of the self path, which takes only YUV and scales to at most 1920x1920."`

	sinkCodes, sourceCodes []uapi.BusCode
	sizes                  devices.SizeLimits
}

func buildResizer(_ devices.Entity, r *resizer) (*devices.Model, error) {
	r.sinkCodes, r.sourceCodes = []uapi.BusCode{yuv422}, []uapi.BusCode{yuv422, yuv420}
	r.sizes = devices.SizeLimits{Min: uapi.Area{Width: 32, Height: 16}, Max: uapi.Area{Width: 1920, Height: 1920}}
	if !r.SelfPath {
		r.sinkCodes, r.sizes.Max = outputCodes, inputSizes.Max
		// The source pad lists them in the order of the video node's formats.
		for _, depth := range []int{8, 0, 4} {
			codes := bayerCodes[depth:]
			r.sourceCodes = append(r.sourceCodes, codes[0], codes[3], codes[2], codes[1])
		}
	}
	const connected = uapi.MEDIA_PAD_FL_MUST_CONNECT
	return &devices.Model{
		Function: uapi.MEDIA_ENT_F_PROC_VIDEO_SCALER,
		Pads:     []uapi.PadFlags{uapi.MEDIA_PAD_FL_SINK | connected, uapi.MEDIA_PAD_FL_SOURCE | connected},
		Formats:  r, Enumeration: r, Selections: r,
	}, nil
}

func (*resizer) InitState(s *devices.State) {
	*pad(s, resizerSink) = devices.StreamState{Format: initialYUV, Crop: devices.Frame(initialYUV)}
	pad(s, resizerSource).Format = initialYUV
}

func (r *resizer) SetFormat(s *devices.State, at devices.Stream, want uapi.MbusFramefmt) error {
	sink, source := pad(s, resizerSink), &pad(s, resizerSource).Format
	size := devices.Size(*source)
	if at.Pad == resizerSink {
		sink.Format = sinkFormat(want, r.sinkCodes)
		*source = sink.Format
		setResizerCrop(sink, sink.Crop)
	} else {
		size = r.sizes.Clamp(devices.Size(want))
		if !isBayer(sink.Format.Code) && (want.Code == yuv422 || want.Code == yuv420) {
			source.Code = want.Code
		}
	}
	source.Width, source.Height = size.Width, size.Height
	return nil
}

// setResizerCrop leaves raw frames whole.
func setResizerCrop(sink *devices.StreamState, want uapi.Rect) {
	if sink.Crop = devices.Frame(sink.Format); !isBayer(sink.Format.Code) {
		sink.Crop = fitCrop(want, sink.Crop)
	}
}

func (r *resizer) Code(_ *devices.State, at devices.Stream, index int) (uapi.BusCode, bool) {
	if at.Pad == resizerSink {
		return nth(r.sinkCodes, index)
	}
	return nth(r.sourceCodes, index)
}

func (*resizer) FrameSize(*devices.State, devices.Stream, uapi.BusCode, int) (smallest, largest uapi.Area, ok bool) {
	return uapi.Area{}, uapi.Area{}, false
}

// HasFrameSizes implements devices.PartialEnumerator.
func (*resizer) HasFrameSizes(uint32) bool { return false }

func (*resizer) Selection(s *devices.State, at devices.Stream, target uapi.SelectionTarget) (uapi.Rect, bool) {
	r, ok := cropOf(s.At(at), target)
	return r, ok && at.Pad == resizerSink
}

func (*resizer) SetSelection(s *devices.State, at devices.Stream, _ uapi.SelectionTarget, want uapi.Rect, _ uapi.SelectionFlags) error {
	setResizerCrop(s.At(at), want)
	return nil
}
