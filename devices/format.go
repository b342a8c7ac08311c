package devices

import (
	"encoding"
	"fmt"
	"strings"

	"github.com/vsubdev/vsubdev/uapi"
)

// Format is a pad format in a profile, written as media-ctl writes it:
// "SRGGB10_1X10/1920x1080 field:none colorspace:raw".
type Format uapi.MbusFramefmt

// UnmarshalText reads a format. The field is "none" unless it is given.
func (f *Format) UnmarshalText(text []byte) error {
	words := strings.Fields(string(text))
	if len(words) == 0 || !strings.Contains(words[0], "/") {
		return fmt.Errorf("%q is not a format; write CODE/WIDTHxHEIGHT, as in SRGGB10_1X10/1920x1080", text)
	}
	*f = Format{Field: uapi.V4L2_FIELD_NONE}
	code, size, _ := strings.Cut(strings.TrimPrefix(words[0], "fmt:"), "/")
	if err := f.Code.UnmarshalText([]byte(code)); err != nil {
		return err
	}
	var area uapi.Area
	if err := area.UnmarshalText([]byte(size)); err != nil {
		return err
	}
	f.Width, f.Height = area.Width, area.Height

	properties := map[string]encoding.TextUnmarshaler{
		"field": &f.Field, "colorspace": &f.Colorspace, "xfer": &f.XferFunc,
		"ycbcr": &f.YCbCrEnc, "quantization": &f.Quantization,
	}
	for _, word := range words[1:] {
		key, value, _ := strings.Cut(word, ":")
		property, ok := properties[strings.ToLower(key)]
		if !ok {
			return fmt.Errorf("%q starts with none of field:, colorspace:, xfer:, ycbcr: and quantization: as its key", word)
		}
		if err := property.UnmarshalText([]byte(value)); err != nil {
			return err
		}
	}
	return nil
}

// String writes the format as UnmarshalText reads it, leaving out defaults.
func (f Format) String() string {
	var b strings.Builder
	fmt.Fprintf(&b, "%v/%dx%d", f.Code, f.Width, f.Height)
	property := func(key string, value fmt.Stringer, given bool) {
		if given {
			fmt.Fprintf(&b, " %s:%v", key, value)
		}
	}
	property("field", f.Field, f.Field != uapi.V4L2_FIELD_NONE)
	property("colorspace", f.Colorspace, f.Colorspace != 0)
	property("xfer", f.XferFunc, f.XferFunc != 0)
	property("ycbcr", f.YCbCrEnc, f.YCbCrEnc != 0)
	property("quantization", f.Quantization, f.Quantization != 0)
	return b.String()
}
