package picture

import "math"

// shape is a piece of the chart, in the chart's units.
type shape struct {
	left, top, right, bottom float64
	fill                     colour
	// shade, if set, replaces fill. It gives the colour at a point and how much of the
	// pixel that covers; pixel is the pixel's size.
	shade func(x, y, pixel float32) (colour, float32)
}

func rectangle(left, top, width, height float64, fill colour) shape {
	return shape{left: left, top: top, right: left + width, bottom: top + height, fill: fill}
}

// shaded is a rectangle whose colour varies.
func shaded(left, top, width, height float64, shade func(x, y, pixel float32) (colour, float32)) shape {
	s := rectangle(left, top, width, height, colour{})
	s.shade = shade
	return s
}

// inside returns how much of a pixel is covered, at a distance outside an edge.
func inside(distance, pixel float32) float32 { return unit(0.5 - distance/pixel) }

func hypot(x, y float32) float32 { return float32(math.Sqrt(float64(x*x + y*y))) }

// stroke is a line with round ends.
func stroke(x0, y0, x1, y1, radius float64, fill colour) shape {
	ax, ay, dx, dy := float32(x0), float32(y0), float32(x1-x0), float32(y1-y0)
	length := max(dx*dx+dy*dy, 1e-9)
	room := 1.5 * radius
	return shaded(min(x0, x1)-room, min(y0, y1)-room, math.Abs(x1-x0)+2*room, math.Abs(y1-y0)+2*room,
		func(x, y, pixel float32) (colour, float32) {
			along := unit(((x-ax)*dx + (y-ay)*dy) / length)
			return fill, inside(hypot(x-ax-along*dx, y-ay-along*dy)-float32(radius), pixel)
		})
}

func disc(x, y, radius float64, fill colour) shape { return stroke(x, y, x, y, radius, fill) }

// stripes returns how much of a pixel is on the light half of a square wave of period 1,
// when the pixel spans width of it. Stripes too fine to resolve come out grey.
func stripes(phase, width float32) float32 {
	integral := func(t float32) float32 {
		whole := float32(math.Floor(float64(t)))
		return whole/2 + min(t-whole, 0.5)
	}
	phase -= float32(math.Floor(float64(phase)))
	width = max(width, 1e-3)
	sharp := (integral(phase+width/2) - integral(phase-width/2)) / width
	return sharp + (0.5-sharp)*unit(4*width-1.5)
}

// paint draws the shape's part of one line.
func (s *shape) paint(line []colour, g grid, row int) {
	height := g.y.overlap(row, s.top, s.bottom)
	if height == 0 {
		return
	}
	first, end := g.x.span(s.left, s.right)
	y, pixel := float32(g.y.centre(row)), float32(max(g.x.step, g.y.step))
	for i := first; i < end; i++ {
		c, cover := s.fill, height
		if i == first || i == end-1 {
			cover *= g.x.overlap(i, s.left, s.right)
		}
		if s.shade != nil {
			var share float32
			c, share = s.shade(float32(g.x.centre(i)), y, pixel)
			cover *= share
		}
		if cover > 0.9999 {
			line[i] = c
		} else if cover > 0 {
			line[i] = line[i].mix(c, cover)
		}
	}
}
