package uapi

import (
	"fmt"
	"slices"
	"strings"
)

// BusCode is the format of the samples on a media bus.
type BusCode uint32

// BusFamily is the kind of data that a bus code carries.
type BusFamily uint8

// Families of bus codes.
const (
	FamilyOther BusFamily = iota
	FamilyBayer
	FamilyMono
	FamilyYUV
	FamilyRGB
	FamilyMeta
	FamilyJPEG
)

var busFamilyNames = nameTable[BusFamily]{
	names: []named[BusFamily]{
		{FamilyOther, "other"}, {FamilyBayer, "bayer"}, {FamilyMono, "mono"}, {FamilyYUV, "yuv"},
		{FamilyRGB, "rgb"}, {FamilyMeta, "meta"}, {FamilyJPEG, "jpeg"},
	},
}

// String returns a name such as "bayer", or the number if it has none.
func (b BusFamily) String() string { return busFamilyNames.format(b) }

// BayerOrder is the colours of the top left 2x2 pixels, row by row.
type BayerOrder uint8

// Bayer orders.
const (
	NotBayer BayerOrder = iota
	BayerBGGR
	BayerGBRG
	BayerGRBG
	BayerRGGB
)

var bayerOrderNames = nameTable[BayerOrder]{
	names: []named[BayerOrder]{
		{NotBayer, "none"}, {BayerBGGR, "BGGR"}, {BayerGBRG, "GBRG"}, {BayerGRBG, "GRBG"}, {BayerRGGB, "RGGB"},
	},
}

// String returns a name such as "RGGB", or the number if it has none.
func (b BayerOrder) String() string { return bayerOrderNames.format(b) }

// BusCodeInfo describes a bus code.
type BusCodeInfo struct {
	Code   BusCode
	Name   string
	Family BusFamily
	// Bits is the width of the widest component as it is sent: 8 for the
	// A-law and DPCM codes, 0 for the fixed ones.
	Bits int
	// BitsPerPixel is what one pixel takes on the bus, padding included.
	BitsPerPixel int
	Order        BayerOrder
	// Serial says that the code is of the form that CSI-2 and other serial
	// buses use: no pixel is padded, or split over clock cycles.
	Serial bool
}

// BusCodes returns every bus code in ascending order.
func BusCodes() []BusCode {
	return collect(busCodes, func(i BusCodeInfo) BusCode { return i.Code })
}

// Info describes the code, and reports whether the kernel defines it.
func (b BusCode) Info() (BusCodeInfo, bool) {
	i := slices.IndexFunc(busCodes, func(i BusCodeInfo) bool { return i.Code == b })
	if i < 0 {
		return BusCodeInfo{}, false
	}
	return busCodes[i], true
}

// Flipped returns the code of a Bayer image that is read out mirrored (h) or
// upside down (v). It returns b if b is not Bayer, or if the kernel has no code
// for the new order, as with the SBGGR10_2X8 ones.
func (b BusCode) Flipped(h, v bool) BusCode {
	info, _ := b.Info()
	if info.Order == NotBayer {
		return b
	}
	// Counted from BayerBGGR, bit 0 of an order is blue's column and bit 1 its row.
	blue := info.Order - BayerBGGR
	if h {
		blue ^= 1
	}
	if v {
		blue ^= 2
	}
	const prefix = len("SBGGR")
	for _, other := range busCodes {
		if other.Order == BayerBGGR+blue && other.Name[prefix:] == info.Name[prefix:] {
			return other.Code
		}
	}
	return b
}

var busCodeNames = nameTable[BusCode]{
	what:     "media bus code",
	prefixes: []string{"MEDIA_BUS_FMT_", "V4L2_MBUS_FMT_"},
	example:  "SRGGB10_1X10",
	names:    collect(busCodes, func(i BusCodeInfo) named[BusCode] { return named[BusCode]{i.Code, i.Name} }),
}

// String returns a name such as "SRGGB10_1X10", or the number if it has none.
func (b BusCode) String() string { return busCodeNames.format(b) }

// Names returns the names that String uses.
func (BusCode) Names() []string { return busCodeNames.list() }

// MarshalText returns String as bytes.
func (b BusCode) MarshalText() ([]byte, error) { return []byte(b.String()), nil }

// UnmarshalText reads a name or a number.
func (b *BusCode) UnmarshalText(text []byte) error {
	// Data sheets and CSI-2 name raw formats by their depth alone.
	if bits, raw := strings.CutPrefix(fold(strings.TrimSpace(string(text))), "RAW"); raw {
		depth := fmt.Sprintf("%[1]s_1X%[1]s", strings.TrimLeft(bits, "_ "))
		if slices.Contains(busCodeNames.list(), "SRGGB"+depth) {
			return fmt.Errorf("%q does not give the Bayer order; did you mean SRGGB%[2]s, SGRBG%[2]s, SGBRG%[2]s or SBGGR%[2]s, or without colour Y%[2]s?", text, depth)
		}
	}
	return busCodeNames.parse(b, text)
}
