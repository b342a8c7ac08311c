// Package picture draws what a camera sees and stores it in V4L2's pixel formats.
// It knows nothing of boards or nodes.
package picture

import (
	"image"

	"github.com/vsubdev/vsubdev/devices/pixfmt"
)

// Renderer draws the frames of one stream. It keeps the last one, and redraws only what
// differs; the bytes depend on nothing but the arguments of the latest call.
type Renderer struct {
	layout pixfmt.Layout
	bounds image.Rectangle
	matrix yuvMatrix
	frame  []byte
	drawn  bool

	plates []*plate
	used   int // plates in the last frame
	line   []colour
	codes  [2][]uint16
}

// NewRenderer returns a renderer for a layout of any class but Metadata.
func NewRenderer(layout pixfmt.Layout, encoding Encoding) *Renderer {
	r := &Renderer{
		layout: layout,
		bounds: image.Rect(0, 0, int(layout.Width), int(layout.Height)),
		matrix: encoding.matrix(),
		frame:  make([]byte, layout.Size()),
		line:   make([]colour, layout.Width),
	}
	pixels, _ := layout.Format.Group()
	for i := range r.codes {
		r.codes[i] = make([]uint16, (int(layout.Width)+pixels)*channels(layout.Format))
	}
	return r
}

// Render returns a frame with later layers over earlier ones, and black where there is
// none. The bytes are valid until the next call, and must not be changed.
func (r *Renderer) Render(layers []Layer, sequence uint32) []byte {
	used, changed := 0, !r.drawn
	for _, l := range layers {
		if !l.View.Scale(r.bounds, r.bounds) {
			continue
		}
		if used == len(r.plates) {
			r.plates = append(r.plates, &plate{format: r.layout.Format})
		}
		changed = r.plates[used].update(l, r.line) || changed
		used++
	}
	changed = changed || used != r.used
	r.used, r.drawn = used, true

	for _, p := range r.plates[:used] {
		before := p.ball.box
		p.ball = placeBall(&p.Layer, sequence)
		if !changed {
			r.develop(before)
			r.develop(p.ball.box)
		}
	}
	if changed {
		r.develop(r.bounds)
	}
	return r.frame
}

// develop brings an area of the frame up to date, widened to whole groups of pixels.
func (r *Renderer) develop(area image.Rectangle) {
	if area.Empty() {
		return
	}
	f := r.layout.Format
	pixels, bytes := f.Group()
	left, right := area.Min.X/pixels*pixels, (area.Max.X+pixels-1)/pixels*pixels
	stride := int(r.layout.Planes[0].Stride)
	row := func(y int) []byte {
		from, to := y*stride+left/pixels*bytes, y*stride+right/pixels*bytes
		return r.frame[from:to]
	}
	a, b := r.codes[0][:(right-left)*channels(f)], r.codes[1][:(right-left)*channels(f)]

	if f.Packing == pixfmt.SemiPlanar420 {
		for y := area.Min.Y &^ 1; y < area.Max.Y; y += 2 {
			next := min(y+1, r.bounds.Max.Y-1)
			r.compose(a, left, y)
			r.compose(b, left, next)
			r.matrix.packLuma(row(y), a)
			r.matrix.packLuma(row(next), b)
			r.matrix.packChroma(row(r.bounds.Max.Y+y/2), a, b, f.Order)
		}
		return
	}
	for y := area.Min.Y; y < area.Max.Y; y++ {
		r.compose(a, left, y)
		if f.Packing == pixfmt.PackedYUV {
			r.matrix.pack422(row(y), a, f.Order)
		} else {
			pack(f, row(y), a)
		}
	}
}

func (r *Renderer) compose(codes []uint16, left, y int) {
	clear(codes)
	for _, p := range r.plates[:r.used] {
		p.develop(codes, left, y)
	}
}
