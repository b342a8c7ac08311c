package isp

import (
	"errors"
	"fmt"
	"image"

	"github.com/vsubdev/vsubdev/devices/pixfmt"
)

// Output is a picture to make of the loaded frame.
type Output struct {
	// Frame has an RGB or YUV format, or V4L2_PIX_FMT_GREY, which gets the luma.
	Frame pixfmt.Frame
	// Crop is the part of the loaded frame that is scaled to fill it. Empty is all.
	Crop         image.Rectangle
	HFlip, VFlip bool
}

// Develop fills an output from the loaded frame.
func (p *Pipeline) Develop(out Output, c *Colour) error {
	if p.format == nil {
		return errors.New("isp: no frame is loaded")
	}
	if err := check(&out.Frame); err != nil {
		return fmt.Errorf("isp output: %w", err)
	}
	f := out.Frame.Format
	if f.Class == pixfmt.Bayer || f.Bits != 8 {
		return fmt.Errorf("isp output: cannot develop to %v", f.Pixel)
	}
	if out.Crop = out.Crop.Intersect(p.bounds); out.Crop.Empty() {
		out.Crop = p.bounds
	}
	last := c.Adjust
	if p.format.Class == pixfmt.YUV {
		last = FromYUV(p.encoding).Then(last)
	}
	if f.Class != pixfmt.RGB {
		last = last.Then(ToYUV(out.Frame.Encoding))
	}
	p.prepare(out.Crop, c, last)
	p.scale(&out)
	return nil
}

// developer turns lines of the loaded frame into the channels of an output, at the
// loaded frame's scale.
type developer struct {
	crop         image.Rectangle
	gains        [2]pair
	matrix, last [3]weights
	gamma        curve

	// The lines that the next line will need again are kept, each at its number modulo
	// the count.
	gained    [4]kept[[]uint16]
	developed [2]kept[[3][]uint16]
	rgb       [3][]uint16
	linear    [3][]uint16
}

// kept is a line, and its number or -1.
type kept[T any] struct {
	y    int
	line T
}

func (p *Pipeline) prepare(crop image.Rectangle, c *Colour, last Matrix) {
	p.crop, p.last = crop, last.fixed()
	if p.isRaw() {
		p.gains, p.matrix = p.cell(c.Gains, mixed), c.Matrix.fixed()
		p.gamma.fill(c.Gamma)
	}
	width := padded(crop.Dx())
	for i := range p.gained {
		p.gained[i].y, p.gained[i].line = -1, resize(p.gained[i].line, width+vector)
	}
	for c := range 3 {
		p.rgb[c], p.linear[c] = resize(p.rgb[c], width), resize(p.linear[c], width)
		for i := range p.developed {
			p.developed[i].y, p.developed[i].line[c] = -1, resize(p.developed[i].line[c], width)
		}
	}
}

// developLine returns the cropped channels of a line, on the scale of mixed.
func (p *Pipeline) developLine(y int) *[3][]uint16 {
	k := &p.developed[y%len(p.developed)]
	if k.y == y {
		return &k.line
	}
	k.y = y
	var in [3][]uint16
	if p.isRaw() {
		in = p.colourLine(y)
	} else {
		for c := range in {
			in[c] = p.line(p.crop.Min.X, 3*y+c)
		}
	}
	for c, line := range k.line {
		kernels.mix(line, in[0], in[1], in[2], p.last[c])
	}
	return &k.line
}

// colourLine takes a raw line as far as the gamma curve.
func (p *Pipeline) colourLine(y int) [3][]uint16 {
	in := p.rgb
	if p.format.Class == pixfmt.Grey {
		grey := p.gainLine(y)[1:]
		in = [3][]uint16{grey, grey, grey}
	} else {
		red, _, _, _ := p.places()
		own, other, first := in[0], in[2], (red^p.crop.Min.X)&1
		if y&1 != red/2 {
			own, other, first = other, own, first^1
		}
		kernels.demosaic(own, in[1], other, p.gainLine(y-1), p.gainLine(y), p.gainLine(y+1), first)
	}
	for c, line := range p.linear {
		kernels.mix(line, in[0], in[1], in[2], p.matrix[c])
		p.gamma.apply(line)
	}
	return p.linear
}

// gainLine returns a raw line after its gains, from the column before the crop on.
func (p *Pipeline) gainLine(y int) []uint16 {
	y = reflect(y, p.bounds.Dy())
	k := &p.gained[y%len(p.gained)]
	if k.y != y {
		k.y = y
		x, gains := p.crop.Min.X-1, p.gains[y&1]
		kernels.gain(k.line, p.line(x, y), pair{gains[x&1], gains[x&1^1]})
	}
	return k.line
}

func (t *curve) apply(line []uint16) {
	const mask = uint16(len(t) - 1)
	for ; len(line) >= 8; line = line[8:] {
		s := (*[8]uint16)(line)
		s[0], s[1], s[2], s[3] = t[s[0]&mask], t[s[1]&mask], t[s[2]&mask], t[s[3]&mask]
		s[4], s[5], s[6], s[7] = t[s[4]&mask], t[s[5]&mask], t[s[6]&mask], t[s[7]&mask]
	}
}
