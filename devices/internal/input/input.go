// Package input holds the pad formats of a video input, whose size follows the
// timings or the standard that it is set to.
package input

import (
	"slices"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/uapi"
)

// Config holds the settings that all video inputs have.
type Config struct {
	Codes      []uapi.BusCode  `yaml:"codes" doc:"The media bus codes; the first is the default."`
	Colorspace uapi.Colorspace `yaml:"colorspace" doc:"The colour space of the format."`
	Pads       []uapi.PadFlags `yaml:"pads" doc:"Each pad's flags; the default is one source pad. A sink pad is a connector."`
	Scene      devices.Path    `yaml:"scene" doc:"A picture or a video that the signal carries in place of the chart."`
}

// Formats implements devices.Formatter and devices.Enumerator.
type Formats struct {
	Config
	Entity devices.Entity
	// Frame returns the size and field order that the input is set to.
	Frame func() (uapi.Area, uapi.Field)
}

// Model starts the model of an input, with defaults for the settings not given.
func (f *Formats) Model(function uapi.EntityFunction, defaults Config) *devices.Model {
	if len(f.Codes) == 0 {
		f.Codes = defaults.Codes
	}
	if f.Colorspace == 0 {
		f.Colorspace = defaults.Colorspace
	}
	if len(f.Pads) == 0 {
		f.Pads = []uapi.PadFlags{uapi.MEDIA_PAD_FL_SOURCE}
	}
	return &devices.Model{
		Function: function, Pads: f.Pads, Formats: f, Enumeration: f, Picture: &devices.Picture{Scene: f.Scene},
		Events: []uapi.EventType{uapi.V4L2_EVENT_SOURCE_CHANGE},
	}
}

func (f *Formats) format(code uapi.BusCode) uapi.MbusFramefmt {
	if !slices.Contains(f.Codes, code) {
		code = f.Codes[0]
	}
	size, field := f.Frame()
	return uapi.MbusFramefmt{Width: size.Width, Height: size.Height, Code: code, Field: field, Colorspace: f.Colorspace}
}

// Update brings the ACTIVE formats in line with Frame.
func (f *Formats) Update() { f.InitState(f.Entity.Active()) }

// InitState implements devices.Formatter. It keeps a code that is set.
func (f *Formats) InitState(s *devices.State) {
	for _, stream := range s.Streams() {
		stream.Format = f.format(stream.Format.Code)
	}
}

// SetFormat implements devices.Formatter. Only the code can be chosen.
func (f *Formats) SetFormat(s *devices.State, at devices.Stream, want uapi.MbusFramefmt) error {
	s.At(at).Format = f.format(want.Code)
	return nil
}

// Code implements devices.Enumerator.
func (f *Formats) Code(s *devices.State, at devices.Stream, index int) (uapi.BusCode, bool) {
	return (&devices.FormatRules{Codes: f.Codes}).Code(s, at, index)
}

// FrameSize implements devices.Enumerator.
func (f *Formats) FrameSize(_ *devices.State, _ devices.Stream, code uapi.BusCode, index int) (smallest, largest uapi.Area, ok bool) {
	size, _ := f.Frame()
	return size, size, index == 0 && slices.Contains(f.Codes, code)
}
