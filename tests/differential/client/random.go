package main

import (
	"encoding/binary"
	"math"
	"math/rand/v2"
)

// dice draws values that are mostly valid and now and then far from it.
type dice struct{ *rand.Rand }

func (d dice) chance(percent int) bool { return d.IntN(100) < percent }

func pick[T any](d dice, from ...T) T {
	if len(from) == 0 {
		var none T
		return none
	}
	return from[d.IntN(len(from))]
}

// wild returns a number at one of the edges where code goes wrong, or any.
func (d dice) wild() uint32 {
	if d.chance(25) {
		return d.Uint32()
	}
	return pick[uint32](d, 0, 1, 2, 3, 31, 32, 63, 64, 255, 256, 257, 0xffff, 0x10000, 0x10001,
		math.MaxInt32-1, math.MaxInt32, 1<<31, 1<<31+1, math.MaxUint32-1, math.MaxUint32)
}

type number interface{ ~uint16 | ~uint32 | ~int32 }

// mostly returns valid, but sometimes a wild number.
func mostly[T number](d dice, valid T) T {
	if d.chance(5) {
		return T(d.wild())
	}
	return valid
}

// below mostly returns a number below limit, and sometimes limit or a wild one.
func below[T number](d dice, limit T) T {
	if limit == 0 || d.chance(4) {
		return limit
	}
	return mostly(d, T(d.Uint32N(uint32(limit))))
}

func (d dice) garbage(b []byte) {
	var word [8]byte
	for len(b) > 0 {
		binary.NativeEndian.PutUint64(word[:], d.Uint64())
		b = b[copy(b, word[:]):]
	}
}

// A choice is something to do, and its share of the draws.
type choice struct {
	weight int
	do     func(*recorder, *file)
}

func (d dice) choose(from []choice) choice {
	total := 0
	for _, c := range from {
		total += c.weight
	}
	for i, left := 0, d.IntN(total); ; i++ {
		if left -= from[i].weight; left < 0 {
			return from[i]
		}
	}
}
