package pixfmt

import (
	"encoding/binary"
	"math"
	"sync"
)

// A group of IPU3Packed.
const ipu3Pixels, ipu3Bytes = 25, 32

// Pack stores codes of f.Bits bits in a line of a Bayer or grey format. Both hold whole
// groups of pixels.
func (f *Format) Pack(line []byte, codes []uint16) {
	switch f.Packing {
	case WordPerSample:
		copy(line, bytesOf(codes))
	case CSI2Packed:
		packCSI2(line, codes, f.Bits)
	case IPU3Packed:
		packIPU3(line, codes)
	case PiSPCompressed:
		packPiSP(line, codes)
	case ALaw:
		curve := aLaw()
		for i, c := range codes {
			line[i] = curve.compress[c%aLawCodes]
		}
	default:
		line = line[:len(codes)]
		for i, c := range codes {
			line[i] = byte(c)
		}
	}
}

// Unpack is the reverse of Pack.
func (f *Format) Unpack(codes []uint16, line []byte) {
	switch f.Packing {
	case WordPerSample:
		copy(bytesOf(codes), line)
	case CSI2Packed:
		unpackCSI2(codes, line, f.Bits)
	case IPU3Packed:
		unpackIPU3(codes, line)
	case PiSPCompressed:
		unpackPiSP(codes, line)
	case ALaw:
		curve := aLaw()
		for i := range codes {
			codes[i] = curve.expand[line[i]]
		}
	default:
		for i, b := range line[:len(codes)] {
			codes[i] = uint16(b)
		}
	}
}

func packCSI2(line []byte, codes []uint16, bits int) {
	switch bits {
	case 10:
		for ; len(codes) >= 4 && len(line) >= 5; codes, line = codes[4:], line[5:] {
			a, b, c, d := codes[0], codes[1], codes[2], codes[3]
			line[0], line[1], line[2], line[3] = byte(a>>2), byte(b>>2), byte(c>>2), byte(d>>2)
			line[4] = byte(a&3 | b&3<<2 | c&3<<4 | d<<6)
		}
	case 12:
		for ; len(codes) >= 2 && len(line) >= 3; codes, line = codes[2:], line[3:] {
			a, b := codes[0], codes[1]
			line[0], line[1], line[2] = byte(a>>4), byte(b>>4), byte(a&15|b<<4)
		}
	case 14:
		for ; len(codes) >= 4 && len(line) >= 7; codes, line = codes[4:], line[7:] {
			var low uint32
			for i, c := range codes[:4] {
				line[i] = byte(c >> 6)
				low |= uint32(c&63) << (6 * i)
			}
			line[4], line[5], line[6] = byte(low), byte(low>>8), byte(low>>16)
		}
	}
}

func unpackCSI2(codes []uint16, line []byte, bits int) {
	switch bits {
	case 10:
		for ; len(codes) >= 4 && len(line) >= 5; codes, line = codes[4:], line[5:] {
			low := uint16(line[4])
			codes[0], codes[1] = uint16(line[0])<<2|low&3, uint16(line[1])<<2|low>>2&3
			codes[2], codes[3] = uint16(line[2])<<2|low>>4&3, uint16(line[3])<<2|low>>6
		}
	case 12:
		for ; len(codes) >= 2 && len(line) >= 3; codes, line = codes[2:], line[3:] {
			low := uint16(line[2])
			codes[0], codes[1] = uint16(line[0])<<4|low&15, uint16(line[1])<<4|low>>4
		}
	case 14:
		for ; len(codes) >= 4 && len(line) >= 7; codes, line = codes[4:], line[7:] {
			low := binary.LittleEndian.Uint32(line[3:]) >> 8
			for i, high := range line[:4] {
				codes[i] = uint16(high)<<6 | uint16(low>>(6*i)&63)
			}
		}
	}
}

// packIPU3 writes a group as six times four samples in five bytes, and one sample in two.
func packIPU3(line []byte, codes []uint16) {
	for ; len(codes) >= ipu3Pixels && len(line) >= ipu3Bytes; codes, line = codes[ipu3Pixels:], line[ipu3Bytes:] {
		for i := range 6 {
			c, b := (*[4]uint16)(codes[4*i:]), (*[5]byte)(line[5*i:])
			bits := uint64(c[0]) | uint64(c[1])<<10 | uint64(c[2])<<20 | uint64(c[3])<<30
			binary.LittleEndian.PutUint32(b[:], uint32(bits))
			b[4] = byte(bits >> 32)
		}
		binary.LittleEndian.PutUint16(line[30:], codes[24])
	}
}

func unpackIPU3(codes []uint16, line []byte) {
	for ; len(codes) >= ipu3Pixels && len(line) >= ipu3Bytes; codes, line = codes[ipu3Pixels:], line[ipu3Bytes:] {
		for i := range 6 {
			c, b := (*[4]uint16)(codes[4*i:]), (*[5]byte)(line[5*i:])
			bits := uint64(binary.LittleEndian.Uint32(b[:])) | uint64(b[4])<<32
			c[0], c[1], c[2], c[3] = uint16(bits&1023), uint16(bits>>10&1023), uint16(bits>>20&1023), uint16(bits>>30)
		}
		codes[24] = binary.LittleEndian.Uint16(line[30:]) & 1023
	}
}

const aLawCodes = 1 << 10

// companding maps between 10 bits and 8.
type companding struct {
	compress [aLawCodes]byte
	expand   [256]uint16
}

var aLaw = sync.OnceValue(func() *companding {
	const a = 87.6
	var c companding
	for code := range c.compress {
		v := float64(code) / (aLawCodes - 1) * a
		if v > 1 {
			v = 1 + math.Log(v)
		}
		c.compress[code] = byte(v/(1+math.Log(a))*255 + 0.5)
	}
	for b := range c.expand {
		v := float64(b) / 255 * (1 + math.Log(a))
		if v > 1 {
			v = math.Exp(v - 1)
		}
		c.expand[b] = uint16(v/a*(aLawCodes-1) + 0.5)
	}
	return &c
})
