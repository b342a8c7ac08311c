package rkisp1

import (
	"math"

	"github.com/vsubdev/vsubdev/devices/isp"
	"github.com/vsubdev/vsubdev/devices/pixfmt"
)

const (
	// fullScale is that of the 12 bits that samples have within the ISP.
	fullScale = 1 << 12
	gainOne   = 1 << 8
	// factorOne is 1 in the colour matrix, the contrast and the saturation.
	factorOne = 1 << 7
)

// signed reads the low bits of a register as two's complement.
func signed(value uint16, bits int) float64 { return float64(int16(value<<(16-bits)) >> (16 - bits)) }

// black returns the fixed levels. Our sensors send no dark lines to measure others on.
func (r *registers) black() isp.Bayer {
	if c := config[compandBLSConfig](r, blockCompandBLS); c != nil {
		level := func(v uint32) float64 { return float64(v&(1<<20-1)) / (1 << 20) }
		return isp.Bayer{R: level(c.R), Gr: level(c.Gr), Gb: level(c.Gb), B: level(c.B)}
	}
	c := config[blsConfig](r, blockBLS)
	if c == nil || c.Auto != 0 {
		return isp.Bayer{}
	}
	level := func(v int16) float64 { return signed(uint16(v), 13) / fullScale }
	return isp.Bayer{R: level(c.R), Gr: level(c.Gr), Gb: level(c.Gb), B: level(c.B)}
}

// gammaPoints is where the levels of the logarithmic curve lie, in steps of 64.
var gammaPoints = [...]float64{0, 1, 2, 3, 4, 6, 8, 10, 12, 16, 20, 24, 32, 40, 48, 56, 64}

// colour keeps the gamma curve in the memory of curve.
func (r *registers) colour(curve *[len(gammaPoints)]isp.Point) isp.Colour {
	colour := isp.Neutral()
	if c := config[awbGainConfig](r, blockAWBGain); c != nil {
		gain := func(v uint16) float64 { return float64(v&0x3ff) / gainOne }
		colour.Gains = isp.Bayer{R: gain(c.R), Gr: gain(c.Gr), Gb: gain(c.Gb), B: gain(c.B)}
	}
	if c := config[ctkConfig](r, blockCTK); c != nil {
		for i, row := range c.Coefficients {
			for j, coefficient := range row {
				colour.Matrix[i][j] = signed(coefficient, 11) / factorOne
			}
			colour.Matrix[i][3] = signed(c.Offsets[i], 12) / fullScale
		}
	}
	if c := config[gocConfig](r, blockGOC); c != nil {
		for i, in := range gammaPoints {
			if c.Mode&gocEquidistant != 0 {
				in = 4 * float64(i)
			}
			curve[i] = isp.Point{In: in / 64, Out: float64(c.Levels[i]&0x3ff) / 0x3ff}
		}
		colour.Gamma = curve[:]
	}
	if c := config[cprocConfig](r, blockCPROC); c != nil {
		colour.Adjust = c.matrix()
	}
	return colour
}

// matrix scales the luma, and scales and turns the chroma.
func (c *cprocConfig) matrix() isp.Matrix {
	const middle = 128.0 / 255
	sin, cos := math.Sincos(float64(c.Hue) / 128 * math.Pi / 2)
	contrast, saturation := float64(c.Contrast)/factorOne, float64(c.Saturation)/factorOne
	keep, turn := saturation*cos, saturation*sin
	yuv := pixfmt.Encoding{FullRange: true}
	return isp.ToYUV(yuv).Then(isp.Matrix{
		{contrast, 0, 0, float64(c.Brightness) / 255},
		{0, keep, turn, middle * (1 - keep - turn)},
		{0, -turn, keep, middle * (1 - keep + turn)},
	}).Then(isp.FromYUV(yuv))
}
