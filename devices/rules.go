package devices

import (
	"cmp"
	"slices"
	"sync"

	"github.com/vsubdev/vsubdev/uapi"
)

// MaxDimension is the greatest width or height of a format.
const MaxDimension = 65535

// Path is a file name in a profile. The loader makes a relative one start at the
// folder of the file that it stands in.
type Path string

// FormatRules describes a pad that takes any size within limits. Embedded in a
// model's settings, it adds the keys format, codes, more_codes, size and fields.
type FormatRules struct {
	Format    Format         `yaml:"format" doc:"The format at start, which also supplies whatever a client asks for in vain."`
	Codes     []uapi.BusCode `yaml:"codes" doc:"The media bus codes, in the order of enumeration."`
	MoreCodes []uapi.BusCode `yaml:"more_codes" doc:"Codes besides the default ones, or those of a part."`
	Size      SizeLimits     `yaml:"size" doc:"The range of frame sizes."`
	Fields    []uapi.Field   `yaml:"fields" doc:"The field orders that are accepted besides that of format."`
}

// Complete fills what the profile left out from defaults, and checks the result.
// Errors name settings below prefix.
func (r *FormatRules) Complete(defaults FormatRules, prefix string) error {
	given := r.Format != Format{}
	r.Format = cmp.Or(r.Format, defaults.Format)
	r.Size = SizeLimits{
		Min:  cmp.Or(r.Size.Min, defaults.Size.Min, uapi.Area{Width: 1, Height: 1}),
		Max:  cmp.Or(r.Size.Max, defaults.Size.Max, uapi.Area{Width: 16384, Height: 16384}),
		Step: cmp.Or(r.Size.Step, defaults.Size.Step, uapi.Area{Width: 1, Height: 1}),
	}
	if len(r.Codes) == 0 {
		r.Codes = defaults.Codes
		if given && !slices.Contains(r.Codes, r.Format.Code) {
			r.Codes = append(slices.Clip(r.Codes), r.Format.Code)
		}
	}
	for _, code := range r.MoreCodes {
		if !slices.Contains(r.Codes, code) {
			r.Codes = append(slices.Clip(r.Codes), code)
		}
	}
	if r.Fields == nil {
		r.Fields = defaults.Fields
	}

	switch s := r.Size; {
	case s.Min.Width == 0 || s.Min.Height == 0 || max(s.Max.Width, s.Max.Height) > MaxDimension:
		return BadSetting(prefix+"size", "widths and heights run from 1 to %d", MaxDimension)
	case s.Min.Width > s.Max.Width || s.Min.Height > s.Max.Height:
		return BadSetting(prefix+"size", "min %v is above max %v", s.Min, s.Max)
	case len(r.Codes) == 0:
		return BadSetting(prefix+"codes", "at least one media bus code is needed")
	}
	valid := r.Adjust(uapi.MbusFramefmt(r.Format))
	if !slices.Contains(r.Codes, valid.Code) {
		valid.Code = r.Codes[0]
	}
	if given && (valid.Code != r.Format.Code || Size(valid) != Size(uapi.MbusFramefmt(r.Format))) {
		return BadSetting(prefix+"format", "%v is outside codes and size; the nearest valid format is %v", r.Format, Format(valid))
	}
	r.Format = Format(valid)
	return nil
}

// Adjust returns the valid format nearest to want. Colour settings pass through
// where they mean something.
func (r *FormatRules) Adjust(want uapi.MbusFramefmt) uapi.MbusFramefmt {
	size := r.Size.Clamp(Size(want))
	f := uapi.MbusFramefmt{Width: size.Width, Height: size.Height, Code: r.Format.Code, Field: r.Format.Field}
	if slices.Contains(r.Codes, want.Code) {
		f.Code = want.Code
	}
	if slices.Contains(r.Fields, want.Field) {
		f.Field = want.Field
	}
	c := VideoFormatOf(want).Valid()
	f.Colorspace, f.YCbCrEnc, f.Quantization, f.XferFunc = c.Colorspace, c.YCbCrEnc, c.Quantization, c.XferFunc
	return f
}

// Code implements Enumerator.
func (r *FormatRules) Code(_ *State, _ Stream, index int) (uapi.BusCode, bool) {
	if index >= len(r.Codes) {
		return 0, false
	}
	return r.Codes[index], true
}

// FrameSize implements Enumerator.
func (r *FormatRules) FrameSize(_ *State, _ Stream, code uapi.BusCode, index int) (smallest, largest uapi.Area, ok bool) {
	return r.Size.Min, r.Size.Max, index == 0 && slices.Contains(r.Codes, code)
}

// SerialCodes returns the media bus codes that a CSI-2 bus can carry.
func SerialCodes() []uapi.BusCode { return slices.Clone(serialCodes()) }

var serialCodes = sync.OnceValue(func() []uapi.BusCode {
	return slices.DeleteFunc(uapi.BusCodes(), func(code uapi.BusCode) bool {
		info, _ := code.Info()
		// No receiver takes pixels of more than 16 bits unless its profile says so.
		return !info.Serial || info.Bits > 16 && info.Family != uapi.FamilyMeta
	})
})
