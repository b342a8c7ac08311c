package picture

import (
	"math"
	"sync"
)

// colour is red, green and blue from 0 to 1: linear light in a scene, code values in a
// test pattern.
type colour struct{ r, g, b float32 }

func neutral(level float32) colour { return colour{level, level, level} }

func (c colour) scale(k float32) colour { return colour{c.r * k, c.g * k, c.b * k} }

func (c colour) add(d colour) colour { return colour{c.r + d.r, c.g + d.g, c.b + d.b} }

// mix moves c towards d.
func (c colour) mix(d colour, share float32) colour { return c.scale(1 - share).add(d.scale(share)) }

func (c colour) dot(d colour) float32 { return c.r*d.r + c.g*d.g + c.b*d.b }

func (c colour) luminance() float32 { return 0.2126*c.r + 0.7152*c.g + 0.0722*c.b }

// srgb returns the light of a colour written as 0xRRGGBB.
func srgb(hex uint32) colour {
	light := lightOfSRGB()
	return colour{light[uint8(hex>>16)], light[uint8(hex>>8)], light[uint8(hex)]}
}

// rainbow returns a saturated colour; turn goes once round the hues from 0 to 1.
func rainbow(turn float32) colour {
	channel := func(offset float32) float32 {
		v := 0.5 + 0.5*float32(math.Cos(2*math.Pi*float64(turn-offset)))
		return 0.02 + 0.85*v*v
	}
	return colour{channel(0), channel(1.0 / 3), channel(2.0 / 3)}
}

// The tables are built on first use, since most runs of the program draw nothing.
var (
	lightOfSRGB = sync.OnceValue(func() *[256]float32 {
		var t [256]float32
		for i := range t {
			v := float64(i) / 255
			if v <= 0.04045 {
				t[i] = float32(v / 12.92)
			} else {
				t[i] = float32(math.Pow((v+0.055)/1.055, 2.4))
			}
		}
		return &t
	})
	srgbOfLight = sync.OnceValue(func() *[levels]float32 {
		var t [levels]float32
		for i := range t {
			v := float64(i) / (levels - 1)
			if v <= 0.0031308 {
				t[i] = float32(v * 12.92)
			} else {
				t[i] = float32(1.055*math.Pow(v, 1/2.4) - 0.055)
			}
		}
		return &t
	})
)

// unit clamps v to the range from 0 to 1, and makes NaN 0.
func unit(v float32) float32 {
	if v > 1 {
		return 1
	}
	if v > 0 {
		return v
	}
	return 0
}

// sample stores a level from 0 to 1 in 16 bits.
func sample(v float32) uint16 { return uint16(unit(v)*0xffff + 0.5) }

// Tint changes a picture's colours and keeps its greys. The zero value changes nothing.
type Tint struct {
	Saturation float64 // -1 leaves grey, 1 doubles the colour
	Hue        float64 // in turns
}

// apply scales and turns each colour about the grey of the same luminance.
func (t Tint) apply(line []colour) {
	if t == (Tint{}) {
		return
	}
	sin, cos := math.Sincos(2 * math.Pi * t.Hue)
	keep, turn := float32((1+t.Saturation)*cos), float32((1+t.Saturation)*sin/math.Sqrt(3))
	for i, c := range line {
		y := c.luminance()
		across := colour{c.b - c.g, c.r - c.b, c.g - c.r}
		line[i] = neutral(y).add(c.add(neutral(-y)).scale(keep)).add(across.scale(turn))
	}
}
