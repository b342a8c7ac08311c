package pisp

import (
	"errors"
	"image"
	"math"

	"github.com/vsubdev/vsubdev/devices/isp"
	"github.com/vsubdev/vsubdev/devices/pixfmt"
)

// meter measures the front end's statistics.
type meter struct {
	pipeline isp.Pipeline
	// gains stretch what the black level has left of each channel.
	gains isp.Bayer
	// step is 2 while the frame is decimated, and 1 otherwise. Windows and counts
	// are those of the decimated frame.
	step int

	zones   [colourSide * colourSide]isp.Zone
	weights [exposureSide * exposureSide]uint8
	figure  [1]float64
}

func (m *meter) measure(s *statistics, c *feConfig, frame pixfmt.Frame) error {
	if s == nil {
		return errors.New("the statistics buffer is too small")
	}
	if err := m.load(c, frame); err != nil {
		return err
	}
	if c.enables.has(feColour) {
		m.measureColour(s, c)
	}
	if c.enables.has(feExposure) {
		m.measureExposure(s, c)
	}
	if c.enables.has(feFocus) {
		m.measureFocus(s, c)
	}
	return nil
}

func (m *meter) load(c *feConfig, frame pixfmt.Frame) error {
	if c.enables.has(feStatsCrop) {
		crop := c.statsCrop
		crop.x, crop.y = crop.x&^1, crop.y&^1
		r := crop.rectangle().Intersect(c.input.bounds())
		frame.Data[0] = frame.Data[0][r.Min.Y*int(frame.Planes[0].Stride)+2*r.Min.X:]
		frame.Width, frame.Height = uint32(r.Dx()), uint32(r.Dy())
	}
	if m.step = 1; c.enables.has(feDecimate) {
		m.step = 2
	}
	// Black is the sample that the first block takes to the second's black level.
	adjust, correct := c.adjust.when(c.enables.has(feAdjust)), c.correct.when(c.enables.has(feCorrect))
	undo := func(black, level2 float64) float64 {
		return black + (level2-level(adjust.output))/adjust.stretch(black)
	}
	a, b := adjust.levels(), correct.levels()
	black := isp.Bayer{R: undo(a.R, b.R), Gr: undo(a.Gr, b.Gr), Gb: undo(a.Gb, b.Gb), B: undo(a.B, b.B)}
	m.gains = times(each(a, adjust.stretch), each(b, correct.stretch))
	return m.pipeline.Load(frame, black)
}

func (m *meter) grid(first window, columns, rows int) isp.Grid {
	r := first.rectangle()
	return isp.Grid{Origin: r.Min.Mul(m.step), Zone: r.Size().Mul(m.step), Columns: columns, Rows: rows}
}

// sums returns the sums of a zone's red, mean green and blue samples, and its cells.
func (m *meter) sums(s isp.Sums) (rgb [3]float64, cells uint32) {
	area := m.step * m.step
	sum := times(s.Bayer, times(m.gains, isp.Uniform(fullScale/float64(area))))
	return [3]float64{sum.R, (sum.Gr + sum.Gb) / 2, sum.B}, uint32(s.Cells / area)
}

func shifted(sum float64, shift uint8) uint32 {
	return uint32(min(uint64(sum)>>shift, math.MaxUint32))
}

func (m *meter) measureColour(s *statistics, c *feConfig) {
	limits, unstretch := &c.colour, each(m.gains, func(gain float64) float64 { return 1 / gain })
	low := times(blackLevel{r: limits.r.low, gr: limits.g.low, gb: limits.g.low, b: limits.b.low}.levels(), unstretch)
	high := times(blackLevel{r: limits.r.high, gr: limits.g.high, gb: limits.g.high, b: limits.b.high}.levels(), unstretch)
	fill := func(to []colourSums, g isp.Grid) {
		m.pipeline.Zones(m.zones[:len(to)], g, low, high)
		for i := range to {
			rgb, cells := m.sums(m.zones[i].Within)
			to[i] = colourSums{shifted(rgb[0], limits.shift), shifted(rgb[1], limits.shift), shifted(rgb[2], limits.shift), cells}
		}
	}
	fill(s.colour[:], m.grid(limits.zone, colourSide, colourSide))
	for i, zone := range c.floating {
		fill(s.floatingColour[i:i+1], m.grid(zone, 1, 1))
	}
}

func (m *meter) measureExposure(s *statistics, c *feConfig) {
	weight := [3]float64{0, 1, 0}
	if c.enables.has(feLuma) {
		weight = [3]float64{float64(c.luma.r) / one, float64(c.luma.g) / one, float64(c.luma.b) / one}
	}
	luma := func(zone isp.Zone) (sum float64, cells uint32) {
		rgb, cells := m.sums(zone.All)
		return rgb[0]*weight[0] + rgb[1]*weight[1] + rgb[2]*weight[2], cells
	}

	e := &c.exposure
	for i := range m.weights {
		m.weights[i] = e.weights[i/2] >> (i % 2 * 4) & 15
	}
	m.pipeline.Histogram(s.histogram[:], isp.Histogram{
		Grid: m.grid(e.zone, exposureSide, exposureSide), Weights: m.weights[:], Step: m.step,
		Mix: [3]float64{weight[0] * m.gains.R, weight[1] * (m.gains.Gr + m.gains.Gb) / 2, weight[2] * m.gains.B},
	})
	m.pipeline.Zones(m.zones[:exposureRows], m.grid(e.row, 1, exposureRows), isp.Bayer{}, isp.Uniform(1))
	for i := range s.rows {
		sum, _ := luma(m.zones[i])
		s.rows[i] = shifted(sum, e.rowShift)
	}
	for i, zone := range c.floating {
		m.pipeline.Zones(m.zones[:1], m.grid(zone, 1, 1), isp.Bayer{}, isp.Uniform(1))
		sum, cells := luma(m.zones[0])
		s.floatingLuma[i] = lumaSum{sum: uint64(sum) >> e.floatingShift, cells: cells}
	}
}

// measureFocus sums the squares of the differences between neighbouring greens.
func (m *meter) measureFocus(s *statistics, c *feConfig) {
	figure := func(zone window, moved image.Point) uint64 {
		g := m.grid(zone, 1, 1)
		g.Origin = g.Origin.Add(moved.Mul(m.step))
		m.pipeline.Focus(m.figure[:], g)
		scale := min(m.gains.Gr, 16) * fullScale
		return uint64(m.figure[0] * scale * scale * float64(zone.width/2) * float64(zone.height/2) / 2)
	}
	f := &c.focus
	pitch := f.zone.rectangle().Size().Add(image.Pt(int(f.gapX), int(f.gapY)))
	for i := range s.focus {
		s.focus[i] = figure(f.zone, image.Pt(i%focusSide*pitch.X, i/focusSide*pitch.Y))
	}
	for i, zone := range c.floating {
		s.floatingFocus[i] = figure(zone, image.Point{})
	}
}
