package pisp

import (
	"github.com/vsubdev/vsubdev/devices/isp"
	"github.com/vsubdev/vsubdev/devices/pixfmt"
)

// blackLevel returns what is left of the black level in the samples as they are stored.
func (c *beConfig) blackLevel() isp.Bayer {
	black := c.black.when(c.bayer.has(bayerBlack)).levels()
	if !c.bayer.has(bayerDecompress) {
		return black
	}
	return each(black, func(l float64) float64 { return l - level(c.decompress.offset) })
}

// colour translates the blocks that both outputs share.
func (w *beWorker) colour(c *beConfig, input *pixfmt.Format) isp.Colour {
	colour := isp.Neutral()
	colour.Matrix = c.ccm.when(c.rgb.has(rgbCCM)).
		Then(c.ycbcr.when(c.rgb.has(rgbYCbCr))).
		Then(c.ycbcrInverse.when(c.rgb.has(rgbYCbCrInverse)))
	switch input.Class {
	case pixfmt.RGB:
		colour.Adjust = colour.Matrix
	case pixfmt.YUV:
		colour.Adjust = isp.ToYUV(pixfmt.Encoding{}).Then(colour.Matrix)
	default:
		colour.Gains = c.bayerGains()
	}
	if c.rgb.has(rgbGamma) {
		w.gamma = c.gammaCurve(w.gamma[:0])
		colour.Gamma = w.gamma
	}
	return colour
}

func (c *beConfig) bayerGains() isp.Bayer {
	black := c.black.when(c.bayer.has(bayerBlack))
	gains := each(black.levels(), black.stretch)
	multiply := func(r, g, b float64) { gains = times(gains, isp.Bayer{R: r, Gr: g, Gb: g, B: b}) }
	if c.bayer.has(bayerGains) {
		multiply(float64(c.gains.r)/one, float64(c.gains.g)/one, float64(c.gains.b)/one)
	}
	if c.bayer.has(bayerShading) {
		red, blue := c.shadingTint()
		multiply(red, 1, blue)
	}
	if s := c.saturation; c.rgb.has(rgbSaturation) {
		// The block gives back the powers of two that a client has taken out of the gains.
		multiply(float64(int(1)<<(s.r&3)), float64(int(1)<<(s.g&3)), float64(int(1)<<(s.b&3)))
	}
	return gains
}

// shadingTint returns what the lens shading table does to red and blue, against
// green and on average. Our lenses have no shading to correct, but a client that
// sets the table has counted on this tint in its white balance.
func (c *beConfig) shadingTint() (red, blue float64) {
	for _, point := range &c.shading {
		green := max(point.gain(1), 1.0/one)
		red, blue = red+point.gain(0)/green, blue+point.gain(2)/green
	}
	return red / float64(len(c.shading)), blue / float64(len(c.shading))
}

// gain has the ranges 0.5 to 1.5, 0 to 2, 0 to 4 and 0 to 8.
func (g shadingGains) gain(channel int) float64 {
	code, scale := float64(g>>(10*channel)&(one-1))/one, g>>30
	if scale == 0 {
		return code + 0.5
	}
	return code * float64(int(1)<<scale)
}

// gammaCurve appends the points. They lie 512 apart in the darkest quarter, then
// 1024, and 2048 in the bright half.
func (c *beConfig) gammaCurve(points []isp.Point) []isp.Point {
	for i, entry := range &c.gamma {
		in := max(512*i, 1024*(i-16), 2048*(i-32))
		points = append(points, isp.Point{In: float64(in) / fullScale, Out: level(entry.level)})
	}
	last := c.gamma[len(c.gamma)-1]
	return append(points, isp.Point{In: 1, Out: level(last.level) + level(last.rise)})
}

// when returns the matrix, or one that changes nothing.
func (m *matrix) when(enabled bool) isp.Matrix {
	out := isp.Identity()
	if !enabled {
		return out
	}
	for i, row := range m.weights {
		out[i] = [4]float64{float64(row[0]) / one, float64(row[1]) / one, float64(row[2]) / one, float64(m.offsets[i]) / one / fullScale}
	}
	return out
}
