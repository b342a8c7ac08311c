package rkisp1

import (
	"image"
	"math"

	"github.com/vsubdev/vsubdev/devices/isp"
)

// The hardware balances and clips each pixel before it counts. Here that is done to the
// means of patches, of which a window has this many each way.
const patchesPerSide = 40

// meterYCbCr is how the measurements convert colours.
var meterYCbCr = isp.Matrix{
	{16.0 / 64, 32.0 / 64, 7.0 / 64, 16.0 / 255},
	{-9.0 / 64, -19.0 / 64, 28.0 / 64, 128.0 / 255},
	{28.0 / 64, -24.0 / 64, -4.0 / 64, 128.0 / 255},
}

// meter measures the loaded frame after its gains and its colour matrix.
type meter struct {
	chip
	pipeline *isp.Pipeline
	// origin is the corner of the input's crop rectangle, from which windows count.
	origin  image.Point
	balance isp.Matrix
	patches [patchesPerSide * patchesPerSide]isp.Zone
}

func (m *meter) measure(s *statistics, r *registers, colour *isp.Colour) {
	g := colour.Gains
	m.balance = isp.Matrix{{0: g.R}, {1: (g.Gr + g.Gb) / 2}, {2: g.B}}.Then(colour.Matrix)
	if c := config[awbMeasConfig](r, blockAWBMeas); c != nil {
		m.whites(s, c)
	}
	if c := config[aecConfig](r, blockAECMeas); c != nil {
		m.exposure(s, c)
	}
	if c := config[afcConfig](r, blockAFCMeas); c != nil {
		m.focus(s, c)
	}
	if c := config[hstConfig](r, blockHSTMeas); c != nil && c.Mode >= histogramRGB && c.Mode <= histogramY {
		m.histogram(s, c)
	}
}

// sum divides a window into patches, of which it returns those that it has filled.
func (m *meter) sum(area image.Rectangle, perSide int) []isp.Zone {
	perSide = max(1, min(perSide, area.Dx()/2, area.Dy()/2))
	patches := m.patches[:perSide*perSide]
	m.pipeline.Zones(patches, isp.GridOver(area.Add(m.origin), perSide, perSide), isp.Uniform(0), isp.Uniform(1))
	return patches
}

func (m *meter) rgb(patch *isp.Zone) [3]float64 {
	mean := patch.All.Mean()
	rgb := m.balance.Apply([3]float64{mean.R, (mean.Gr + mean.Gb) / 2, mean.B})
	for i, level := range rgb {
		rgb[i] = max(0, min(level, 1))
	}
	return rgb
}

func code(level float64) uint8 { return uint8(max(0, min(level, 1))*255 + 0.5) }

// whites averages what may be grey.
func (m *meter) whites(s *statistics, c *awbMeasConfig) {
	var sums [3]float64
	cells := 0
	for _, patch := range m.sum(c.Window.rectangle(), patchesPerSide) {
		if levels, white := c.judge(m.rgb(&patch)); white {
			cells += patch.All.Cells
			for i, level := range levels {
				sums[i] += level * float64(patch.All.Cells)
			}
		}
	}
	for i, sum := range sums {
		s.WhiteMean[i] = code(sum / float64(max(cells, 1)))
	}
	s.WhitePixels = 4 * uint32(cells)
	s.Measured |= measuredAWB
}

// judge returns a colour in the order of statistics.WhiteMean, and whether it counts.
func (c *awbMeasConfig) judge(rgb [3]float64) (levels [3]float64, white bool) {
	if c.Mode == awbRGB {
		// Here three of the fields are upper limits.
		return [3]float64{rgb[1], rgb[2], rgb[0]}, code(rgb[0]) < c.RefCr && code(rgb[1]) < c.MinY && code(rgb[2]) < c.RefCb
	}
	levels = meterYCbCr.Apply(rgb)
	y, cb, cr := code(levels[0]), code(levels[1]), code(levels[2])
	distance := math.Abs(float64(cb)-float64(c.RefCb)) + math.Abs(float64(cr)-float64(c.RefCr))
	return levels, y > c.MinY && (c.CompareMaxY == 0 || y < c.MaxY) && min(cb, cr) > c.MinC && distance < float64(c.MaxCSum)
}

func (m *meter) exposure(s *statistics, c *aecConfig) {
	side := m.side
	grid := isp.GridOver(c.Window.rectangle(), side, side)
	for i := range side * side {
		corner := grid.Origin.Add(image.Pt(i%side*grid.Zone.X, i/side*grid.Zone.Y))
		s.Exposure[i] = code(m.luma(image.Rectangle{Min: corner, Max: corner.Add(grid.Zone)}, c.Mode == aecMeanOfRGB))
	}
	s.Measured |= measuredExposure
}

func (m *meter) luma(area image.Rectangle, meanOfRGB bool) float64 {
	sum, cells := 0.0, 0
	for _, patch := range m.sum(area, patchesPerSide/m.side) {
		rgb := m.rgb(&patch)
		luma := meterYCbCr.Apply(rgb)[0]
		if meanOfRGB {
			luma = (rgb[0] + rgb[1] + rgb[2]) * 85 / 256
		}
		sum, cells = sum+luma*float64(patch.All.Cells), cells+patch.All.Cells
	}
	return sum / float64(max(cells, 1))
}

// focus sums over the pixels of each window, in codes of 8 bits. The low bits of Shift
// scale the sharpness down, and those from 16 on the luminance.
func (m *meter) focus(s *statistics, c *afcConfig) {
	for i, w := range c.Windows[:min(int(c.Count), len(c.Windows))] {
		var figure [1]float64
		area := w.rectangle()
		m.pipeline.Focus(figure[:], isp.GridOver(area.Add(m.origin), 1, 1))
		luma, pixels := m.luma(area, true), 4*float64(m.sum(area, 1)[0].All.Cells)
		s.Focus[i].Sharpness = uint32(min(uint64(figure[0]*255*255*pixels)>>(c.Shift&7), math.MaxUint32))
		s.Focus[i].Luminance = uint32(min(uint64(luma*255*pixels)>>(c.Shift>>16&7), 1<<24-1))
	}
	s.Measured |= measuredFocus
}

// histogram counts in sixteenths: a weight of 16 is one pixel. The hardware looks at one
// pixel in Predivider each way, and the pipeline at one cell of 2x2 in Step.
func (m *meter) histogram(s *statistics, c *hstConfig) {
	weights := c.Weights
	for i := range weights {
		weights[i] &= 0x1f
	}
	divider := max(1, int(c.Predivider&0x7f))
	h := isp.Histogram{Grid: isp.GridOver(c.Window.rectangle().Add(m.origin), m.side, m.side), Weights: weights[:], Step: (divider + 1) / 2}
	rows := m.balance[:]
	switch c.Mode {
	case histogramR, histogramG, histogramB:
		rows = rows[c.Mode-histogramR:][:1]
	case histogramY:
		luma := m.balance.Then(isp.Matrix{{0.299, 0.587, 0.114}})
		rows = luma[:1]
	}
	for _, row := range rows {
		h.Mix, h.Offset = [3]float64(row[:3]), row[3]
		m.pipeline.Histogram(s.Histogram[:m.bins], h)
	}
	for i, count := range s.Histogram[:m.bins] {
		s.Histogram[i] = uint32(min(int(count)*4*h.Step*h.Step/(divider*divider), 1<<20-1))
	}
	s.Measured |= measuredHistogram
}
