// Package processor registers the kind "processor": an entity that crops,
// scales, composes or converts. Its pads say which of those steps it has.
package processor

import (
	"slices"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/uapi"
)

func init() { devices.Register("processor", build) }

// processor keeps both rectangles of every pad in the state. One that the pad
// does not support covers the step before it, so each step can refer to the last.
type processor struct {
	*config
}

func build(_ devices.Entity, c *config) (*devices.Model, error) {
	if err := c.complete(); err != nil {
		return nil, err
	}
	p := processor{c}
	model := &devices.Model{Function: c.function(), Formats: p, Enumeration: p, Picture: c.picture()}
	for _, pad := range c.Pads {
		if model.Pads = append(model.Pads, pad.Flags); pad.Crop || pad.Compose {
			model.Selections = p
		}
	}
	if c.FrameSync {
		model.Events = []uapi.EventType{uapi.V4L2_EVENT_FRAME_SYNC}
	}
	if c.Routes != nil {
		model.Routing = &devices.Routing{Default: c.Routes}
	}
	return model, nil
}

func (c *config) function() uapi.EntityFunction {
	switch {
	case c.composes():
		return uapi.MEDIA_ENT_F_PROC_VIDEO_COMPOSER
	case slices.ContainsFunc(c.Pads, func(p pad) bool { return p.Compose || p.Scale }):
		return uapi.MEDIA_ENT_F_PROC_VIDEO_SCALER
	case slices.ContainsFunc(c.Pads, func(p pad) bool { return p.converts && !p.isSink() && !p.Fixed }):
		return uapi.MEDIA_ENT_F_PROC_VIDEO_PIXEL_ENC_CONV
	}
	return uapi.MEDIA_ENT_F_PROC_VIDEO_PIXEL_FORMATTER
}

func (p processor) InitState(s *devices.State) {
	for at, stream := range s.Streams() {
		stream.Format = uapi.MbusFramefmt(p.Pads[at.Pad].Format)
	}
	for _, sinks := range [...]bool{true, false} {
		for at := range s.Streams() {
			if p.Pads[at.Pad].isSink() == sinks {
				p.resetFrom(s, at, stepCrop, true)
				p.follow(s, at)
			}
		}
	}
}

func (p processor) SetFormat(s *devices.State, at devices.Stream, want uapi.MbusFramefmt) error {
	pad, format := &p.Pads[at.Pad], &s.At(at).Format
	switch {
	case pad.Fixed:
	case pad.isSink():
		*format = pad.Adjust(want)
		p.resetFrom(s, at, stepCrop, true)
		for source := range p.followers(s, at) {
			p.follow(s, source)
		}
	default:
		if pad.converts && !pad.FixedCode && slices.Contains(pad.Codes, want.Code) {
			format.Code = want.Code
		}
		if pad.Scale && devices.Size(want) != devices.Size(*format) {
			size := pad.Size.Clamp(devices.Size(want))
			format.Width, format.Height = size.Width, size.Height
		}
	}
	return nil
}

// follow gives a source pad all of its sink pad's format but the size.
func (p processor) follow(s *devices.State, at devices.Stream) {
	pad := &p.Pads[at.Pad]
	if pad.isSink() || pad.Fixed {
		return
	}
	out := &s.At(at).Format
	in := s.At(p.followed(s, at)).Format
	in.Width, in.Height = out.Width, out.Height
	if pad.KeepCode {
		in.Code = out.Code
	} else if pad.FixedCode || pad.converts && !slices.Contains(pad.Codes, in.Code) {
		in.Code = pad.Format.Code
	}
	*out = in
}

func (p processor) Code(s *devices.State, at devices.Stream, index int) (uapi.BusCode, bool) {
	return p.Pads[at.Pad].Code(s, at, index)
}

func (p processor) FrameSize(s *devices.State, at devices.Stream, code uapi.BusCode, index int) (smallest, largest uapi.Area, ok bool) {
	return p.Pads[at.Pad].FrameSize(s, at, code, index)
}
