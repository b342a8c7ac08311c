package picture

import (
	"encoding/binary"
	"image"
	"strings"

	"github.com/vsubdev/vsubdev/devices/pixfmt"
)

// channels returns how many samples a pixel has before it is packed.
func channels(f *pixfmt.Format) int {
	if f.Class == pixfmt.RGB || f.Class == pixfmt.YUV {
		return 3
	}
	return 1
}

// cell returns the colours of the even and odd pixels on a line of a Bayer format.
func cell(f *pixfmt.Format, y int) string { return f.Order[y&1*2:][:2] }

func blueLine(f *pixfmt.Format, y int) bool {
	return f.Class == pixfmt.Bayer && strings.Contains(cell(f, y), "B")
}

// sense keeps of each colour what the format measures, for a line that starts at a point.
func sense(f *pixfmt.Format, samples []uint16, line []colour, at image.Point) {
	switch f.Class {
	case pixfmt.Bayer:
		samples = samples[:len(line)]
		for first := range 2 {
			switch cell(f, at.Y)[(at.X+first)&1] {
			case 'R':
				for x := first; x < len(line); x += 2 {
					samples[x] = sample(line[x].r)
				}
			case 'G':
				for x := first; x < len(line); x += 2 {
					samples[x] = sample(line[x].g)
				}
			default:
				for x := first; x < len(line); x += 2 {
					samples[x] = sample(line[x].b)
				}
			}
		}
	case pixfmt.Grey:
		for x, c := range line {
			samples[x] = sample(c.luminance())
		}
	default:
		for x, c := range line {
			*(*[3]uint16)(samples[3*x:]) = [3]uint16{sample(c.r), sample(c.g), sample(c.b)}
		}
	}
}

// pack stores whole groups of pixels in a raw or RGB format.
func pack(f *pixfmt.Format, dst []byte, codes []uint16) {
	switch f.Packing {
	case pixfmt.WordPerSample:
		for ; len(codes) >= 4 && len(dst) >= 8; codes, dst = codes[4:], dst[8:] {
			binary.LittleEndian.PutUint64(dst, uint64(codes[0])|uint64(codes[1])<<16|uint64(codes[2])<<32|uint64(codes[3])<<48)
		}
		for i, c := range codes {
			binary.LittleEndian.PutUint16(dst[2*i:], c)
		}
	case pixfmt.CSI2Packed:
		packCSI2(dst, codes, f.Bits)
	case pixfmt.BytePerChannel:
		packChannels(dst, codes, f.Order)
	case pixfmt.RGB565Little, pixfmt.RGB565Big:
		for ; len(codes) >= 3; codes, dst = codes[3:], dst[2:] {
			word := codes[0]>>3<<11 | codes[1]>>2<<5 | codes[2]>>3
			if f.Packing == pixfmt.RGB565Big {
				word = word<<8 | word>>8
			}
			binary.LittleEndian.PutUint16(dst, word)
		}
	default:
		dst = dst[:len(codes)]
		for i, c := range codes {
			dst[i] = byte(c)
		}
	}
}

func packCSI2(dst []byte, codes []uint16, bits int) {
	switch bits {
	case 10:
		for ; len(codes) >= 4 && len(dst) >= 5; codes, dst = codes[4:], dst[5:] {
			a, b, c, d := codes[0], codes[1], codes[2], codes[3]
			dst[0], dst[1], dst[2], dst[3] = byte(a>>2), byte(b>>2), byte(c>>2), byte(d>>2)
			dst[4] = byte(a&3 | b&3<<2 | c&3<<4 | d<<6)
		}
	case 12:
		for ; len(codes) >= 2 && len(dst) >= 3; codes, dst = codes[2:], dst[3:] {
			a, b := codes[0], codes[1]
			dst[0], dst[1], dst[2] = byte(a>>4), byte(b>>4), byte(a&15|b<<4)
		}
	case 14:
		for ; len(codes) >= 4 && len(dst) >= 7; codes, dst = codes[4:], dst[7:] {
			var low uint32
			for i, c := range codes[:4] {
				dst[i] = byte(c >> 6)
				low |= uint32(c&63) << (6 * i)
			}
			dst[4], dst[5], dst[6] = byte(low), byte(low>>8), byte(low>>16)
		}
	}
}

func packChannels(dst []byte, codes []uint16, order string) {
	r, g, b := strings.IndexByte(order, 'R'), strings.IndexByte(order, 'G'), strings.IndexByte(order, 'B')
	alpha := strings.IndexByte(order, 'A')
	for ; len(codes) >= 3; codes, dst = codes[3:], dst[len(order):] {
		dst[r], dst[g], dst[b] = byte(codes[0]), byte(codes[1]), byte(codes[2])
		if alpha >= 0 {
			dst[alpha] = 0xff
		}
	}
}

// metadataPadding fills the bytes of a packed metadata line that carry no data, as MIPI
// CCS has it.
const metadataPadding = 0x55

// PackMetadata fills a frame of a metadata format: data at the start of the first line, as
// far as it fits, and zero data after it.
func PackMetadata(l pixfmt.Layout, frame, data []byte) {
	units, bytes := l.Format.Group()
	stride := int(l.Planes[0].Stride)
	for i := range frame {
		frame[i] = metadataPadding
	}
	for y := range int(l.Height) {
		for x := range int(l.Width) {
			var value byte
			if y == 0 && x < len(data) {
				value = data[x]
			}
			frame[y*stride+x/units*bytes+x%units*(l.Format.Bits/8)] = value
		}
	}
}
