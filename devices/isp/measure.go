package isp

import (
	"image"
	"math"
)

// Grid is zones of one size, side by side. They are counted row by row. A zone holds the
// 2x2 cells of the frame whose first sample lies in it.
type Grid struct {
	// Origin is the top left corner, and Zone the size of each.
	Origin, Zone  image.Point
	Columns, Rows int
}

// maxZones bounds a grid's columns and rows.
const maxZones = 1 << 10

// GridOver divides an area. What the division leaves over is left out, at the right and
// the bottom.
func GridOver(area image.Rectangle, columns, rows int) Grid {
	return Grid{area.Min, image.Pt(area.Dx()/max(columns, 1), area.Dy()/max(rows, 1)), columns, rows}
}

func (g Grid) count() int { return max(0, min(g.Columns, maxZones)) * max(0, min(g.Rows, maxZones)) }

// cells returns the cells of a zone that lie in the frame. Only raw frames have any.
func (p *Pipeline) cells(g Grid, zone int) image.Rectangle {
	if zone >= g.count() || !p.isRaw() {
		return image.Rectangle{}
	}
	edge := func(origin, size, index, length int) int {
		at := max(-maxSide, min(origin, maxSide)) + max(0, min(size, 2*maxSide))*index
		return max(0, min((at+1)/2, length/2))
	}
	columns := min(g.Columns, maxZones)
	x, y, size := zone%columns, zone/columns, p.bounds.Size()
	return image.Rect(
		edge(g.Origin.X, g.Zone.X, x, size.X), edge(g.Origin.Y, g.Zone.Y, y, size.Y),
		edge(g.Origin.X, g.Zone.X, x+1, size.X), edge(g.Origin.Y, g.Zone.Y, y+1, size.Y))
}

// cellLines returns the two lines of a row of cells.
func (p *Pipeline) cellLines(cells image.Rectangle, row int) (upper, lower []uint16) {
	return p.line(2*cells.Min.X, 2*row)[:2*cells.Dx()], p.line(2*cells.Min.X, 2*row+1)[:2*cells.Dx()]
}

// Sums adds up the levels of some cells.
type Sums struct {
	Bayer
	Cells int
}

// Mean is 0 for no cells.
func (s Sums) Mean() Bayer {
	n := float64(max(s.Cells, 1))
	return Bayer{s.R / n, s.Gr / n, s.Gb / n, s.B / n}
}

// Zone is the sums of all the cells of a zone, and of those whose samples are all within limits.
type Zone struct{ All, Within Sums }

// tally is Sums in whole numbers and in the frame's order.
type tally struct {
	sums  [4]uint64
	cells int
}

func (p *Pipeline) levels(t tally) Sums {
	level := func(place int) float64 { return float64(t.sums[place]) / (1 << 16) }
	r, gr, gb, b := p.places()
	return Sums{Bayer{level(r), level(gr), level(gb), level(b)}, t.cells}
}

// Zones sums the levels in each zone of a grid, after the black level and before the gains.
// Low and high are the limits of Zone.Within, and count as within.
func (p *Pipeline) Zones(zones []Zone, g Grid, low, high Bayer) {
	clear(zones)
	if !p.isRaw() {
		return
	}
	lows, highs := p.cell(low, 1<<16), p.cell(high, 1<<16)
	for i := range zones {
		cells := p.cells(g, i)
		var all, within tally
		for row := cells.Min.Y; row < cells.Max.Y; row++ {
			upper, lower := p.cellLines(cells, row)
			sumCells(&all, &within, upper, lower, &lows, &highs)
		}
		zones[i] = Zone{p.levels(all), p.levels(within)}
	}
}

func sumCells(all, within *tally, upper, lower []uint16, low, high *[2]pair) {
	// Each word holds two samples, 32 bits apart. A subtraction that borrows from the
	// guard bit above a sample shows that it is beyond its limit.
	const guards = 1<<16 | 1<<48
	spread := func(a, b uint16) uint64 { return uint64(a) | uint64(b)<<32 }
	lowU, lowL := guards-spread(low[0][0], low[0][1]), guards-spread(low[1][0], low[1][1])
	highU, highL := guards+spread(high[0][0], high[0][1]), guards+spread(high[1][0], high[1][1])
	var sumU, sumL uint64
	outside := tally{}
	lower = lower[:len(upper)]
	for x := 1; x < len(upper); x += 2 {
		u, l := spread(upper[x-1], upper[x]), spread(lower[x-1], lower[x])
		sumU, sumL = sumU+u, sumL+l
		if (u+lowU)&(highU-u)&(l+lowL)&(highL-l)&guards != guards {
			outside.add(u, l, 1)
		}
	}
	all.add(sumU, sumL, len(upper)/2)
	within.add(sumU-outside.sums[0]-outside.sums[1]<<32, sumL-outside.sums[2]-outside.sums[3]<<32, len(upper)/2-outside.cells)
}

func (t *tally) add(upper, lower uint64, cells int) {
	t.sums[0] += upper & math.MaxUint32
	t.sums[1] += upper >> 32
	t.sums[2] += lower & math.MaxUint32
	t.sums[3] += lower >> 32
	t.cells += cells
}

// Histogram says what to count.
type Histogram struct {
	Grid Grid
	// Weights has what a cell of each zone counts for. Without it, each counts for 1.
	Weights []uint8
	// Mix makes a cell's level from its red, mean green and blue. Gains belong in it.
	Mix [3]float64
	// Offset is added to that.
	Offset float64
	// Step above 1 counts only every so many cells, across and down.
	Step int
}

// Histogram adds the cells of a grid to bins, which divide the levels from 0 to 1 evenly.
// Levels beyond those count in the first or last bin.
func (p *Pipeline) Histogram(bins []uint32, h Histogram) {
	if len(bins) == 0 || !p.isRaw() {
		return
	}
	var mix [4]int64
	scale := func(v float64) int64 { return int64(clamp(v, -256, 256) * float64(min(len(bins), 1<<16)<<16)) }
	r, gr, gb, b := p.places()
	mix[r], mix[gr], mix[gb], mix[b] = scale(h.Mix[0]), scale(h.Mix[1]/2), scale(h.Mix[1]/2), scale(h.Mix[2])
	offset := scale(h.Offset) << 16
	step, last := max(1, min(h.Step, maxSide)), int64(len(bins)-1)
	for zone := range h.Grid.count() {
		weight := uint32(1)
		if h.Weights != nil {
			if zone >= len(h.Weights) {
				return
			}
			weight = uint32(h.Weights[zone])
		}
		// The step runs through the whole frame, and does not start again in each zone.
		cells := p.cells(h.Grid, zone)
		first := cells.Min.Add(image.Pt(step-1, step-1)).Div(step).Mul(step)
		for row := first.Y; row < cells.Max.Y && weight > 0; row += step {
			upper, lower := p.cellLines(cells, row)
			for x := 2*(first.X-cells.Min.X) + 1; x < len(upper); x += 2 * step {
				level := offset + int64(upper[x-1])*mix[0] + int64(upper[x])*mix[1] + int64(lower[x-1])*mix[2] + int64(lower[x])*mix[3]
				bins[max(0, min(level>>32, last))] += weight
			}
		}
	}
}

// Focus measures the detail in each zone of a grid: the mean square of the difference
// between a cell's green and that of the cells to its right and below. It falls with blur.
func (p *Pipeline) Focus(figures []float64, g Grid) {
	clear(figures)
	if !p.isRaw() {
		return
	}
	_, green, _, _ := p.places()
	withNeighbours := image.Rectangle{Max: p.bounds.Max.Div(2).Sub(image.Pt(1, 1))}
	for i := range figures {
		cells := p.cells(g, i).Intersect(withNeighbours)
		var sum int64
		for row := cells.Min.Y; row < cells.Max.Y; row++ {
			x, y := 2*cells.Min.X+green%2, 2*row+green/2
			here, right, below := p.line(x, y)[:2*cells.Dx()], p.line(x+2, y), p.line(x, y+2)
			right, below = right[:len(here)], below[:len(here)]
			for x := 0; x < len(here); x += 2 {
				across, down := int64(right[x])-int64(here[x]), int64(below[x])-int64(here[x])
				sum += across*across + down*down
			}
		}
		figures[i] = float64(sum) / (1 << 32) / float64(max(1, 2*cells.Dx()*cells.Dy()))
	}
}
