package pisp

import (
	"image"

	"github.com/vsubdev/vsubdev/devices/isp"
)

// This is what the kernel's pisp_common.h gives both ends, but for images.

// fullScale is the range of a sample, which has 16 bits throughout.
const fullScale = 1 << 16

// one is 1.0 in gains and matrices.
const one = 1 << 10

// blocks is a set of processing blocks, as bits.
type blocks uint32

func (b blocks) has(all blocks) bool { return b&all == all }

// names appends the name of each block that has one. They are listed by bit.
func (b blocks) names(to, names []string) []string {
	for bit, name := range names {
		if name != "" && b.has(1<<bit) {
			to = append(to, name)
		}
	}
	return to
}

// blackLevel is struct pisp_bla_config. The block moves each channel's black to
// that of the output, and leaves white where it is.
type blackLevel struct {
	r, gr, gb, b, output uint16
	_                    uint16
}

// when returns the block, or one that changes nothing.
func (l blackLevel) when(enabled bool) blackLevel {
	if !enabled {
		return blackLevel{}
	}
	return l
}

func (l blackLevel) levels() isp.Bayer {
	return isp.Bayer{R: level(l.r), Gr: level(l.gr), Gb: level(l.gb), B: level(l.b)}
}

// stretch returns the gain that follows the subtraction of a channel's black.
func (l blackLevel) stretch(black float64) float64 { return (1 - level(l.output)) / (1 - black) }

func level(sample uint16) float64 { return float64(sample) / fullScale }

// each applies f to each channel.
func each(b isp.Bayer, f func(float64) float64) isp.Bayer {
	return isp.Bayer{R: f(b.R), Gr: f(b.Gr), Gb: f(b.Gb), B: f(b.B)}
}

func times(a, b isp.Bayer) isp.Bayer {
	return isp.Bayer{R: a.R * b.R, Gr: a.Gr * b.Gr, Gb: a.Gb * b.Gb, B: a.B * b.B}
}

// compression is struct pisp_compress_config, and pisp_decompress_config.
type compression struct {
	// offset is subtracted before the samples are coded.
	offset uint16
	_      uint16
}

// window is a rectangle, as crops and statistics have it.
type window struct{ x, y, width, height uint16 }

func (w window) rectangle() image.Rectangle {
	return image.Rect(0, 0, int(w.width), int(w.height)).Add(image.Pt(int(w.x), int(w.y)))
}
