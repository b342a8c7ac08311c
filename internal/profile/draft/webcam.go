package draft

import (
	"slices"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/devices/pixfmt"
	"github.com/vsubdev/vsubdev/uapi"
)

// Webcam is the kind "webcam".
type Webcam struct {
	Format *devices.Format `yaml:"format"`
	Modes  []WebcamModes   `yaml:"modes"`
}

// WebcamModes are the sizes of one code that have the same intervals.
type WebcamModes struct {
	Code      uapi.BusCode `yaml:"code"`
	Sizes     []uapi.Area  `yaml:"sizes"`
	Intervals []uapi.Fract `yaml:"intervals"`
}

// Add appends a size, unless the code has it already.
func (w *Webcam) Add(code uapi.BusCode, size uapi.Area, intervals []uapi.Fract) {
	if slices.ContainsFunc(w.Modes, func(m WebcamModes) bool { return m.Code == code && slices.Contains(m.Sizes, size) }) {
		return
	}
	if n := len(w.Modes); n == 0 || w.Modes[n-1].Code != code || !slices.Equal(w.Modes[n-1].Intervals, intervals) {
		w.Modes = append(w.Modes, WebcamModes{Code: code, Intervals: intervals})
	}
	last := &w.Modes[len(w.Modes)-1]
	last.Sizes = append(last.Sizes, size)
}

// WithOwnCodes gives each of a node's formats, which frames can be made in, a bus code that no
// other has, so that a webcam can have other sizes in each.
func WithOwnCodes(formats []PixelFormat) []PixelFormat {
	var taken []uapi.BusCode
	formats = slices.Clone(formats)
	for i, offer := range formats {
		f, _ := pixfmt.Lookup(offer.PixelFormat)
		free := slices.DeleteFunc(slices.Concat(f.Codes, uapi.BusCodes()), func(code uapi.BusCode) bool { return slices.Contains(taken, code) })
		formats[i].Codes = []uapi.BusCode{append(free, f.Codes[0])[0]}
		taken = append(taken, formats[i].Codes[0])
	}
	return formats
}

// WebcamMetadata is the kind "webcam-metadata".
type WebcamMetadata struct{}

// Vim2m is the kind "vim2m".
type Vim2m struct{}

// Kind implements Settings.
func (*Webcam) Kind() string { return "webcam" }

// Kind implements Settings.
func (*WebcamMetadata) Kind() string { return "webcam-metadata" }

// Kind implements Settings.
func (*Vim2m) Kind() string { return "vim2m" }
