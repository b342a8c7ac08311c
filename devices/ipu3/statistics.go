package ipu3

import (
	"image"
	"math"

	"github.com/vsubdev/vsubdev/devices/isp"
)

// stride is the number of cells that a row of white balance statistics takes.
func (g grid) stride() int { return (int(g.columns) + 3) &^ 3 }

// cellAt returns a cell's place in the scaled picture.
func (g grid) cellAt(column, row int) image.Rectangle {
	size := image.Pt(1<<(g.cell&7), 1<<(g.cell>>3&7))
	corner := image.Pt(int(g.left&gridStartMask)+column*size.X, int(g.top&gridStartMask)+row*size.Y)
	return image.Rectangle{Min: corner, Max: corner.Add(size)}
}

// zone returns a cell as a grid of its own, since the downscaler gives the cells
// of a grid different sizes in the input.
func (w *worker) zone(g grid, column, row int) isp.Grid {
	r := w.geometry.inInput(g.cellAt(column, row))
	return isp.Grid{Origin: r.Min, Zone: r.Size(), Columns: 1, Rows: 1}
}

// measure returns false for a buffer that is too short.
func (w *worker) measure(s *statistics) bool {
	if s == nil {
		return false
	}
	s.awbConfig, s.focusGrid = w.settings.awb, w.settings.focus
	if s.awbConfig.enabled() {
		s.awbEnabled = 1
		w.measureColours(s)
	}
	if s.focusGrid.enabled() {
		s.focusEnabled = 1
		w.measureFocus(s)
	}
	return true
}

func (w *worker) measureColours(s *statistics) {
	c := s.awbConfig
	limits := channels{gr: c.limitGr & fullScale, r: c.limitR & fullScale, b: c.limitB & fullScale, gb: c.limitGb & fullScale}.scaled(0, fullScale)
	code := func(share float64) uint8 { return uint8(min(share*math.MaxUint8+0.5, math.MaxUint8)) }
	for row := range int(c.grid.rows) {
		for column := range int(c.grid.columns) {
			zone := w.colourZone[:]
			w.pipeline.Zones(zone, w.zone(c.grid, column, row), isp.Bayer{}, limits)
			all, counted := zone[0].All, zone[0].Within
			if all.Cells == 0 {
				continue
			}
			saturated := 1 - float64(counted.Cells)/float64(all.Cells)
			if c.limitB&awbIncludeSaturated != 0 {
				counted = all
			}
			mean := counted.Mean()
			s.awb[row*c.grid.stride()+column] = awbCell{
				gr: code(mean.Gr), r: code(mean.R), b: code(mean.B), gb: code(mean.Gb), saturated: code(saturated),
			}
		}
	}
}

// measureFocus gives both filters the response of one: the difference of neighbouring greens.
func (w *worker) measureFocus(s *statistics) {
	g := s.focusGrid
	for row := range int(g.rows) {
		for column := range int(g.columns) {
			figure := w.focusZone[:]
			w.pipeline.Focus(figure, w.zone(g, column, row))
			response := uint16(min(math.Sqrt(figure[0]), 1) * math.MaxUint16)
			s.focus[row*int(g.columns)+column] = focusCell{y1: response, y2: response}
		}
	}
}
