// Package isp is the software pixel pipeline behind every modelled image signal processor.
// A vendor's model translates its parameter buffers into a Colour and some Grids, and the
// measurements back into its statistics buffer.
//
// A job is one call of Load, then any number of calls of Develop, Zones, Histogram and Focus:
//
//	unpack → black level ─┬→ gains → demosaic → matrix → gamma → adjust → crop → scale → pack
//	                      └→ zone sums, histograms, focus figures
//
// Levels are shares of full scale, from 0 to 1, and coordinates are pixels of the loaded
// frame. Any of them may come straight from a client: rectangles are clipped and numbers
// clamped. Once a Pipeline has seen a size, it allocates nothing.
package isp

import (
	"fmt"
	"image"

	"github.com/vsubdev/vsubdev/devices/pixfmt"
)

// maxSide bounds a frame's width and height.
const maxSide = 1 << 14

// Pipeline holds one frame. The zero value is ready for use, by one goroutine at a time.
type Pipeline struct {
	format   *pixfmt.Format
	encoding pixfmt.Encoding
	bounds   image.Rectangle
	// samples has the lines of the frame, each with a margin at both ends. A raw sample
	// has 16 bits. An RGB or YUV frame has three lines for each of its own, on the scale of white.
	samples []uint16
	stride  int

	bytes pixfmt.Channels
	developer
	scaler
}

// margin is at least one group of pixels of any format, and one vector.
const margin = 32

// Load takes in a Bayer, grey, RGB or YUV frame, and keeps no reference to its memory.
// From raw samples it subtracts the black level; to stretch what is left is up to the gains.
func (p *Pipeline) Load(f pixfmt.Frame, black Bayer) error {
	p.format, p.bounds = nil, image.Rectangle{}
	if err := check(&f); err != nil {
		return fmt.Errorf("isp input: %w", err)
	}
	p.format, p.encoding, p.bounds = f.Format, f.Encoding, image.Rect(0, 0, int(f.Width), int(f.Height))
	p.stride = padded(p.bounds.Dx()) + 2*margin
	if p.isRaw() {
		p.loadRaw(&f, black)
	} else {
		p.loadChannels(&f)
	}
	return nil
}

func check(f *pixfmt.Frame) error {
	if max(f.Width, f.Height) > maxSide {
		return fmt.Errorf("%dx%d has a side above %d", f.Width, f.Height, maxSide)
	}
	if err := f.Check(); err != nil {
		return err
	}
	if f.Format.Class > pixfmt.YUV {
		return fmt.Errorf("%v is not a format of pictures", f.Format.Pixel)
	}
	return nil
}

func (p *Pipeline) isRaw() bool {
	return p.format != nil && (p.format.Class == pixfmt.Bayer || p.format.Class == pixfmt.Grey)
}

// line returns the samples of a line from column x on, which may lie in the margin.
func (p *Pipeline) line(x, y int) []uint16 { return p.samples[y*p.stride+margin+x : (y+1)*p.stride] }

func (p *Pipeline) loadRaw(f *pixfmt.Frame, black Bayer) {
	width, height := p.bounds.Dx(), p.bounds.Dy()
	p.samples = resize(p.samples, p.stride*height)
	group, _ := f.Format.Group()
	levels := p.cell(black, 1<<16)
	for y := range height {
		line := p.line(0, y)
		f.Format.Unpack(line[:(width+group-1)/group*group], f.Line(y))
		kernels.subtract(line[:padded(width)], uint(16-f.Format.Bits), levels[y&1])
		// Mirrored neighbours have the colours that the demosaic expects.
		p.line(-1, y)[0], line[width] = line[reflect(-1, width)], line[reflect(width, width)]
	}
}

func (p *Pipeline) loadChannels(f *pixfmt.Frame) {
	width, height := p.bounds.Dx(), p.bounds.Dy()
	p.samples = resize(p.samples, 3*p.stride*height)
	across, _ := f.Format.Subsampling()
	for c, count := range [3]int{width, (width + across - 1) / across, (width + across - 1) / across} {
		p.bytes[c] = resize(p.bytes[c], count)
	}
	for y := range height {
		f.Read(0, y, p.bytes)
		for c, codes := range p.bytes {
			line, shift := p.line(0, 3*y+c)[:width], min(c, across-1)
			for x := range line {
				line[x] = uint16(codes[x>>shift]) * (white / 255)
			}
		}
	}
}

// reflect mirrors an index that lies one beyond either end of a length.
func reflect(i, length int) int {
	switch {
	case i < 0:
		return min(1, length-1)
	case i >= length:
		return max(0, length-2)
	}
	return i
}

// resize returns a slice of n elements with any content, in s's memory if it is enough.
func resize[T any](s []T, n int) []T {
	if cap(s) < n {
		return make([]T, n)
	}
	return s[:n]
}

// clamp takes NaN to low.
func clamp(v, low, high float64) float64 {
	if v > low {
		return min(v, high)
	}
	return low
}
