// Package ipu3 registers the kind "ipu3-imgu": one pipe of the image processing
// unit of Intel's IPU3, a memory-to-memory ISP.
package ipu3

import (
	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/uapi"
)

func init() { devices.Register("ipu3-imgu", build) }

const (
	padInput = iota
	padParameters
	padOutput
	padViewfinder
	padStatistics
)

// pipeMode is V4L2_CID_INTEL_IPU3_MODE. It picks a firmware binary, and both give the same picture here.
const pipeMode uapi.ControlID = 0x9819c1

var (
	defaultSize = uapi.Area{Width: 1920, Height: 1080}
	// The driver has no lower limit on its sink pads; a format needs one.
	sinkSizes   = devices.SizeLimits{Min: uapi.Area{Width: 1, Height: 1}, Max: uapi.Area{Width: 5120, Height: 38404}}
	sourceSizes = devices.SizeLimits{Min: uapi.Area{Width: 2, Height: 2}, Max: uapi.Area{Width: 4480, Height: 34004}}
)

func build(e devices.Entity, _ *struct{}) (*devices.Model, error) {
	e.AddControl(devices.ControlSpec{
		ID: pipeMode, Name: "IPU3 Pipe Mode", Type: uapi.V4L2_CTRL_TYPE_MENU, Menu: []string{"Video mode", "Still mode"},
	})
	const sink, source = uapi.MEDIA_PAD_FL_SINK, uapi.MEDIA_PAD_FL_SOURCE
	return &devices.Model{
		Function: uapi.MEDIA_ENT_F_PROC_VIDEO_STATISTICS,
		Pads:     []uapi.PadFlags{sink, sink, source, source, source},
		Formats:  pads{}, Selections: pads{},
		Engine: &devices.Engine{
			NewWorker:     func() devices.Worker { return newWorker(e) },
			StartsWithAll: true,
			NameBlocks:    nameBlocks,
		},
	}, nil
}

// pads keeps the sizes of the three steps that the input pad stands for: its crop
// rectangle is the input feeder's, its compose rectangle the Bayer downscaler's
// result, and its format the part of that which reaches the outputs.
type pads struct{}

func format(size uapi.Area) uapi.MbusFramefmt {
	return uapi.MbusFramefmt{
		Width: size.Width, Height: size.Height, Code: uapi.MEDIA_BUS_FMT_FIXED,
		Field: uapi.V4L2_FIELD_NONE, Colorspace: uapi.V4L2_COLORSPACE_RAW,
	}
}

func (pads) InitState(s *devices.State) {
	for at, stream := range s.Streams() {
		if stream.Format = format(defaultSize); at.Pad == padInput {
			stream.Crop = devices.Frame(stream.Format)
			stream.Compose = stream.Crop
		}
	}
}

func (pads) SetFormat(s *devices.State, at devices.Stream, want uapi.MbusFramefmt) error {
	limits := sinkSizes
	if at.Pad >= padOutput {
		limits = sourceSizes
	}
	s.At(at).Format = format(limits.Clamp(devices.Size(want)))
	return nil
}

func rectangle(s *devices.State, at devices.Stream, target uapi.SelectionTarget) *uapi.Rect {
	switch {
	case at.Pad == padInput && target == uapi.V4L2_SEL_TGT_CROP:
		return &s.At(at).Crop
	case at.Pad == padInput && target == uapi.V4L2_SEL_TGT_COMPOSE:
		return &s.At(at).Compose
	}
	return nil
}

func (pads) Selection(s *devices.State, at devices.Stream, target uapi.SelectionTarget) (uapi.Rect, bool) {
	if r := rectangle(s, at, target); r != nil {
		return *r, true
	}
	return uapi.Rect{}, false
}

// SetSelection keeps only the size, since the hardware centres every rectangle.
func (pads) SetSelection(s *devices.State, at devices.Stream, target uapi.SelectionTarget, want uapi.Rect, _ uapi.SelectionFlags) error {
	size := sinkSizes.Clamp(uapi.Area{Width: want.Width, Height: want.Height})
	*rectangle(s, at, target) = uapi.Rect{Width: size.Width, Height: size.Height}
	return nil
}
