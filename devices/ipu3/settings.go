package ipu3

import (
	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/devices/isp"
)

// settings is what the parameter buffers so far have set.
type settings struct {
	black, gains channels
	matrix       [3][4]int16
	gamma        gamma
	awb          awbConfig
	focus        grid
}

// defaults holds what the driver sets where a client has not. Its gamma table is linear.
var defaults = settings{
	gains:  channels{16, 16, 16, 16},
	matrix: [3][4]int16{{9775, -2671, 1087}, {-1071, 8303, 815}, {-23, -7887, 16103}},
	awb: awbConfig{
		limitGr: fullScale, limitR: fullScale, limitGb: fullScale, limitB: fullScale | awbEnable | awbIncludeSaturated,
		grid: grid{columns: 16, rows: 16, cell: 3 | 3<<3},
	},
	focus: grid{columns: 16, rows: 16, cell: 3 | 3<<3, left: 10, top: 2 | gridEnable},
}

// The most cells that the hardware takes in a row of each grid.
const (
	maxAWBColumns     = 160
	maxFilterColumns  = 32
	maxShadingColumns = 146
)

// apply takes over the blocks that a buffer uses. If the driver would refuse any
// of them for a picture of this height, it changes nothing and returns false.
func (s *settings) apply(data []byte, height int) bool {
	p := devices.View[parameters](data)
	if p == nil || !p.valid(height) {
		return false
	}
	if p.uses(blockBlack) {
		s.black = p.black
	}
	if p.uses(blockNoise) {
		s.gains = p.gains
	}
	if p.uses(blockMatrix) {
		s.matrix = p.matrix
	}
	if p.uses(blockGamma) {
		s.gamma = p.gamma
	}
	if p.uses(blockAWB) {
		s.awb = p.awb
	}
	if p.uses(blockFocus) {
		s.focus = p.focus
	}
	return true
}

func (p *parameters) valid(height int) bool {
	fits := func(g grid, enabled bool, maxColumns uint8, maxCells int) bool {
		return g.columns > 0 && g.columns <= maxColumns && g.stride()*int(g.rows) <= maxCells &&
			(!enabled || g.cellAt(0, int(g.rows)).Min.Y <= height)
	}
	return !p.uses(blockDefects) &&
		(!p.uses(blockShading) || p.shading.columns > 0 && p.shading.columns <= maxShadingColumns) &&
		(!p.uses(blockAWB) || fits(p.awb.grid, p.awb.enabled(), maxAWBColumns, maxAWBCells)) &&
		(!p.uses(blockAWBFilter) || fits(p.awbFilter, p.awbFilter.enabled(), maxFilterColumns, maxFocusCells)) &&
		(!p.uses(blockFocus) || fits(p.focus, p.focus.enabled(), maxFilterColumns, maxFocusCells))
}

func (c awbConfig) enabled() bool { return c.limitB&awbEnable != 0 }

func (g grid) enabled() bool { return g.top&gridEnable != 0 }

func nameBlocks(b *devices.Buffer) (names []string) {
	p := devices.View[parameters](b.Bytes)
	for i, name := range blockNames {
		if p != nil && name != "" && p.uses(block(i)) {
			names = append(names, name)
		}
	}
	return names
}

func (c channels) scaled(offset, unit float64) isp.Bayer {
	level := func(code uint16) float64 { return offset + float64(code)/unit }
	return isp.Bayer{R: level(c.r), Gr: level(c.gr), Gb: level(c.gb), B: level(c.b)}
}

// blackLevel counts in the ten bits of the input.
func (s *settings) blackLevel() isp.Bayer { return s.black.scaled(0, 1<<10-1) }

// translate sets the pipeline's colours. It keeps the memory of their gamma curve.
func (s *settings) translate(c *isp.Colour) {
	const one = 1 << 13
	c.Gains = s.gains.scaled(1, one)
	for i, row := range s.matrix {
		for j, code := range row {
			c.Matrix[i][j] = float64(code) / one
		}
	}
	if c.Gamma = c.Gamma[:0]; s.gamma.control&gammaEnable == 0 {
		return
	}
	for i, code := range s.gamma.table {
		// The entries lie 16 apart in the darkest quarter, then 32, and 64 in the bright half.
		in := max(16*i, 32*i-2048, 64*i-8192)
		c.Gamma = append(c.Gamma, isp.Point{In: float64(in) / fullScale, Out: float64(code&fullScale) / fullScale})
	}
}
