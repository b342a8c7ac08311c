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
	target pixfmt.Frame
	bounds image.Rectangle
	matrix yuvMatrix
	frame  []byte
	drawn  bool

	plates []*plate
	used   int // plates in the last frame
	line   []colour
	codes  [2][]uint16
	run    pixfmt.Channels
}

// NewRenderer returns a renderer for a layout of any class but Metadata.
func NewRenderer(layout pixfmt.Layout, encoding pixfmt.Encoding) *Renderer {
	r := &Renderer{
		bounds: image.Rect(0, 0, int(layout.Width), int(layout.Height)),
		matrix: newYUVMatrix(encoding),
		frame:  make([]byte, layout.Size()),
		line:   make([]colour, layout.Width),
	}
	r.target = layout.Frame(r.frame)
	pixels, _ := layout.Format.Group()
	for i := range r.run {
		r.run[i] = make([]byte, int(layout.Width)+pixels)
	}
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
			r.plates = append(r.plates, &plate{format: r.target.Format})
		}
		changed = r.plates[used].update(l, r.line) || changed
		used++
	}
	changed = changed || used != r.used
	r.used, r.drawn = used, true

	for _, p := range r.plates[:used] {
		before := p.ball.box
		p.ball = p.placeBall(sequence)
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
	f := r.target.Format
	pixels, bytes := f.Group()
	columns, lines := f.Subsampling()
	left, right := area.Min.X/pixels*pixels, (area.Max.X+pixels-1)/pixels*pixels
	upper, lower := r.codes[0][:(right-left)*channels(f)], r.codes[1][:(right-left)*channels(f)]
	luma, cb, cr := r.run[0][:right-left], r.run[1][:(right-left)/columns], r.run[2][:(right-left)/columns]
	if lines == 1 {
		lower = upper
	}
	for y := area.Min.Y / lines * lines; y < area.Max.Y; y += lines {
		r.compose(upper, left, y)
		switch f.Class {
		case pixfmt.YUV:
			if lines == 2 {
				next := min(y+1, r.bounds.Max.Y-1)
				r.compose(lower, left, next)
				r.matrix.luma(luma, lower)
				r.target.Write(left, next, pixfmt.Channels{luma})
			}
			r.matrix.luma(luma, upper)
			r.matrix.chroma(cb, cr, upper, lower, columns)
			r.target.Write(left, y, pixfmt.Channels{luma, cb, cr})
		case pixfmt.RGB:
			r.target.Write(left, y, separate(r.run, upper))
		default:
			f.Pack(r.target.Line(y)[left/pixels*bytes:], upper)
		}
	}
}

func (r *Renderer) compose(codes []uint16, left, y int) {
	// Only the edge of the last group of pixels can lie beyond a layer that fills the frame.
	covered := 0
	if r.used > 0 && r.plates[0].View.Dest == r.bounds {
		covered = min(len(codes), (r.bounds.Max.X-left)*channels(r.target.Format))
	}
	clear(codes[covered:])
	for _, p := range r.plates[:r.used] {
		p.develop(codes, left, y)
	}
}
