package pixfmt

import (
	"encoding/binary"
	"math"
)

// PiSPCompressed codes a group of eight samples in two words, one for the even
// samples and one for the odd. The low two bits of a word choose how coarsely its
// four samples are quantized. The first three modes store the lesser of the inner
// two, and the others as differences; the last stores all four as they are.
const pispGroup = 8

const (
	pispLastMode = 3
	// pispLevels is the number of levels of the last mode.
	pispLevels = 176
	// From pispHigh up, mode 2 needs no differences.
	pispHigh = 384
)

// pispQuantizers have a step of 1<<shift up to the knee, and of twice that above it.
var pispQuantizers = [...]pispQuantizer{
	{shift: 4, knee: 320, last: 4095},
	{shift: 6, knee: 1024, last: 1023},
	{shift: 7, knee: 512, last: 511},
	{shift: 8, knee: 94, last: pispLevels - 1},
}

type pispQuantizer struct{ shift, knee, last uint32 }

func (z pispQuantizer) quantize(sample uint16) uint32 {
	s := uint32(sample)
	return min((s+1<<(z.shift&15)>>1)>>(z.shift&15), (s+1<<(z.shift&15))>>(z.shift&15+1)+z.knee/2, z.last)
}

func (z pispQuantizer) restore(q uint32) uint16 {
	return uint16(min(max(q, 2*q-min(z.knee, 2*q))<<(z.shift&15), math.MaxUint16))
}

// pispBase returns what an outer sample is counted from, given its inner neighbour.
func pispBase(mode, inner uint32) uint32 {
	base := max(inner, 64) - 64
	if mode == 2 {
		return min(base, pispHigh)
	}
	return base
}

func packPiSP(line []byte, codes []uint16) {
	for ; len(codes) >= pispGroup && len(line) >= pispGroup; codes, line = codes[pispGroup:], line[pispGroup:] {
		binary.LittleEndian.PutUint32(line, pispEncode(codes[0], codes[2], codes[4], codes[6]))
		binary.LittleEndian.PutUint32(line[4:], pispEncode(codes[1], codes[3], codes[5], codes[7]))
	}
}

// pispEncode takes the finest mode that the samples fit.
func pispEncode(a, b, c, d uint16) uint32 {
	// Below these the lesser inner sample fits the nine bits of modes 0 and 1.
	const mode0Below, mode1Below = 32*(512-160) - 16, 64*512 - 32
	var mode uint32
	switch least := min(b, c); {
	case least >= mode1Below:
		mode = 2
	case least >= mode0Below:
		mode = 1
	}
	for ; ; mode++ {
		z := pispQuantizers[mode%4]
		q0, q1, q2, q3 := z.quantize(a), z.quantize(b), z.quantize(c), z.quantize(d)
		if mode == pispLastMode {
			pair := func(a, b uint32) uint32 { return 16*pispLevels*(a>>4) + 16*b + a&15 }
			return mode | pair(q0, q1)<<2 | pair(q2, q3)<<17
		}
		first, second := min(q1, q2), q2-q1+64
		if mode == 2 && first >= pispHigh {
			first, second = q1, q2-pispHigh
		}
		// A difference below 0 wraps, and so does not fit either.
		if left, right := q0-pispBase(mode, q1), q3-pispBase(mode, q2); second|left|right < 128 {
			return mode | first<<2 | second<<11 | left<<18 | right<<25
		}
	}
}

func unpackPiSP(codes []uint16, line []byte) {
	for ; len(codes) >= pispGroup && len(line) >= pispGroup; codes, line = codes[pispGroup:], line[pispGroup:] {
		codes[0], codes[2], codes[4], codes[6] = pispDecode(binary.LittleEndian.Uint32(line))
		codes[1], codes[3], codes[5], codes[7] = pispDecode(binary.LittleEndian.Uint32(line[4:]))
	}
}

func pispDecode(word uint32) (a, b, c, d uint16) {
	var q0, q1, q2, q3 uint32
	mode := word & 3
	if mode == pispLastMode {
		pair := func(field uint32) (a, b uint32) { return field/(16*pispLevels)<<4 | field&15, field >> 4 % pispLevels }
		q0, q1 = pair(word >> 2 & 0x7fff)
		q2, q3 = pair(word >> 17)
	} else {
		first, second := word>>2&511, word>>11&127
		if q1, q2 = first+64-min(second, 64), first+max(second, 64)-64; mode == 2 && first >= pispHigh {
			q1, q2 = first, second+pispHigh
		}
		q0, q3 = pispBase(mode, q1)+word>>18&127, pispBase(mode, q2)+word>>25
	}
	z := pispQuantizers[mode]
	return z.restore(q0), z.restore(q1), z.restore(q2), z.restore(q3)
}
