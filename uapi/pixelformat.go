package uapi

import (
	"slices"
	"strings"
)

// PixelFormat is the four-character code of a format of data in memory.
type PixelFormat uint32

// PixelFormatInfo describes a pixel or metadata format.
type PixelFormatInfo struct {
	Format PixelFormat
	Name   string
	// Description and Flags are what the kernel puts in a Fmtdesc.
	Description string
	Flags       uint32
}

// PixelFormats returns every format, those of images first.
func PixelFormats() []PixelFormat {
	return collect(pixelFormats, func(i PixelFormatInfo) PixelFormat { return i.Format })
}

// Info describes the format, and reports whether the kernel defines it.
func (p PixelFormat) Info() (PixelFormatInfo, bool) {
	i := slices.IndexFunc(pixelFormats, func(i PixelFormatInfo) bool { return i.Format == p })
	if i < 0 {
		return PixelFormatInfo{}, false
	}
	return pixelFormats[i], true
}

// FourCC returns the four characters as v4l2-ctl shows them: "pRAA", or
// "Y16 -BE" for a big-endian variant. One that cannot be printed becomes a dot.
func (p PixelFormat) FourCC() string {
	const bigEndian = 1 << 31
	chars := []byte{byte(p), byte(p >> 8), byte(p >> 16), byte(p &^ bigEndian >> 24)}
	for i, c := range chars {
		if c < ' ' || c > '~' {
			chars[i] = '.'
		}
	}
	if p&bigEndian != 0 {
		return string(chars) + "-BE"
	}
	return string(chars)
}

var pixelFormatNames = nameTable[PixelFormat]{
	what:     "pixel format",
	prefixes: []string{"V4L2_PIX_FMT_", "V4L2_META_FMT_", "V4L2_SDR_FMT_", "V4L2_TCH_FMT_"},
	example:  "SRGGB10P",
	names:    collect(pixelFormats, func(i PixelFormatInfo) named[PixelFormat] { return named[PixelFormat]{i.Format, i.Name} }),
}

// String returns a name such as "SRGGB10P", or the number if it has none.
func (p PixelFormat) String() string { return pixelFormatNames.format(p) }

// Names returns the names that String uses.
func (PixelFormat) Names() []string { return pixelFormatNames.list() }

// MarshalText returns String as bytes.
func (p PixelFormat) MarshalText() ([]byte, error) { return []byte(p.String()), nil }

// UnmarshalText reads a name, a number, or the FourCC of a known format. Letter
// case counts in a FourCC, as it alone tells some apart.
func (p *PixelFormat) UnmarshalText(text []byte) error {
	err := pixelFormatNames.parse(p, text)
	if err == nil {
		return nil
	}
	for _, info := range pixelFormats {
		if strings.TrimSpace(info.Format.FourCC()) == strings.TrimSpace(string(text)) {
			*p = info.Format
			return nil
		}
	}
	return err
}
