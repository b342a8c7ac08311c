package picture

import (
	"image"
	"math"
	"slices"

	"github.com/vsubdev/vsubdev/devices/pixfmt"
)

// Layer is one source's part of a frame. Its fields are in the order of what a change
// costs: a new View is drawn afresh, a new Blur is one filter pass, and a new Response is
// one table pass.
type Layer struct {
	View View
	// Blur is the radius of the defocus blur, in pixels of the field.
	Blur float64
	// Sharpen, from 0 to 1, brings out the edges of a picture that is in focus.
	Sharpen  float64
	Response Response
}

// Window is a rectangle with fractional edges.
type Window struct {
	Left, Top, Width, Height float64
}

// View says which part of which content goes where.
type View struct {
	// Scene is shown unless Pattern is set.
	Scene   *Scene
	Pattern Pattern
	// Field is the size of all that the source sees: a sensor's pixel array.
	Field image.Point
	// Window is the part of the field that fills Dest, which is in the frame.
	Window       Window
	Dest         image.Rectangle
	HFlip, VFlip bool
	Light        Light
	Tint         Tint
}

// Scale crops the view to the part of it inside from, and stretches from over to. Both
// are in the coordinates of Dest. It returns false if nothing is left.
func (v *View) Scale(from, to image.Rectangle) bool {
	kept := v.Dest.Intersect(from)
	if kept.Empty() {
		return false
	}
	narrow := func(start, length *float64, flip bool, destMin, destMax, keptMin, keptMax int) {
		step := *length / float64(destMax-destMin)
		skipped := keptMin - destMin
		if flip {
			skipped = destMax - keptMax
		}
		*start += float64(skipped) * step
		*length = float64(keptMax-keptMin) * step
	}
	narrow(&v.Window.Left, &v.Window.Width, v.HFlip, v.Dest.Min.X, v.Dest.Max.X, kept.Min.X, kept.Max.X)
	narrow(&v.Window.Top, &v.Window.Height, v.VFlip, v.Dest.Min.Y, v.Dest.Max.Y, kept.Min.Y, kept.Max.Y)

	place := func(p image.Point) image.Point {
		p = p.Sub(from.Min)
		return to.Min.Add(image.Pt((p.X*to.Dx()+from.Dx()/2)/from.Dx(), (p.Y*to.Dy()+from.Dy()/2)/from.Dy()))
	}
	v.Dest = image.Rectangle{Min: place(kept.Min), Max: place(kept.Max)}
	return !v.Dest.Empty()
}

// axis places a row of pixels in the coordinates of some content: pixel i covers from
// start + i*step to start + (i+1)*step.
type axis struct {
	start, step float64
	pixels      int
}

func (a axis) centre(i int) float64 { return a.start + (float64(i)+0.5)*a.step }

// span returns the pixels that touch the range from low to high.
func (a axis) span(low, high float64) (first, end int) {
	limit := func(v float64) int { return int(max(0, min(v, float64(a.pixels)))) }
	return limit(math.Floor((low - a.start) / a.step)), limit(math.Ceil((high - a.start) / a.step))
}

// overlap returns how much of pixel i lies between low and high.
func (a axis) overlap(i int, low, high float64) float32 {
	edge := a.start + float64(i)*a.step
	return unit(float32((min(high, edge+a.step) - max(low, edge)) / a.step))
}

// grid places a view's pixels, before any flip.
type grid struct{ x, y axis }

// grid measures the view in content whose origin is at a point of the field, and of which
// one unit is size pixels of the field.
func (v *View) grid(originX, originY, size float64) grid {
	w, h := v.Dest.Dx(), v.Dest.Dy()
	return grid{
		x: axis{(v.Window.Left - originX) / size, v.Window.Width / size / float64(w), w},
		y: axis{(v.Window.Top - originY) / size, v.Window.Height / size / float64(h), h},
	}
}

// painter fills line y of a view. blueLine tells the two greens of a Bayer cell apart.
type painter func(line []colour, y int, blueLine bool)

// plate holds a drawn layer as 16-bit samples, before exposure: three to a pixel for RGB
// and YUV formats, otherwise one.
type plate struct {
	Layer
	format      *pixfmt.Format
	sharp, soft []uint16
	samples     []uint16 // sharp or soft
	cast        cast
	table       table
	blur        blurrer
	ball        ball
}

// update brings the plate in line with a layer, and reports whether that changed it.
func (p *plate) update(l Layer, line []colour) bool {
	fresh := p.samples == nil
	old := p.Layer
	p.Layer = l
	if fresh || l.View != old.View {
		p.draw(line[:l.View.Dest.Dx()])
	}
	if fresh || l.View != old.View || l.Blur != old.Blur || l.Sharpen != old.Sharpen {
		p.defocus()
	}
	if fresh || l.Response != old.Response || l.View.Pattern.Kind != old.View.Pattern.Kind || l.View.Light != old.View.Light {
		response := l.Response
		response.Gain *= p.cast.headroom
		p.table.fill(p.format, response, l.View.Pattern.Kind != NoPattern)
	}
	return fresh || l != old
}

func (p *plate) stride() int { return p.View.Dest.Dx() * channels(p.format) }

func (p *plate) draw(line []colour) {
	v := &p.View
	var paint painter
	if v.Pattern.Kind != NoPattern {
		paint, p.cast = v.Pattern.painter(v), cast{}
	} else {
		paint, p.cast = v.Scene.painter(v), v.Light.cast(p.format.Class)
	}
	stride, height := p.stride(), v.Dest.Dy()
	p.sharp = resize(p.sharp, stride*height)
	for y := range height {
		at := v.Dest.Min.Add(image.Pt(0, y))
		paint(line, mirror(y, height, v.VFlip), blueLine(p.format, at.Y))
		if v.HFlip {
			slices.Reverse(line)
		}
		p.cast.apply(line)
		v.Tint.apply(line)
		sense(p.format, p.sharp[y*stride:][:stride], line, at)
	}
}

func (p *plate) defocus() {
	p.samples = p.sharp
	v := &p.View
	if !(p.Blur > 0 || p.Sharpen > 0) || v.Pattern.Kind != NoPattern {
		return
	}
	// Only samples of one colour are mixed, and in a Bayer mosaic they lie two apart.
	across, down := channels(p.format), 1
	if p.format.Class == pixfmt.Bayer {
		across, down = 2, 2
	}
	g, radius := v.grid(0, 0, 1), p.Blur/float64(down)
	p.soft = resize(p.soft, len(p.sharp))
	p.samples = p.soft
	if p.Blur > 0 {
		p.blur.run(p.soft, p.sharp, p.stride(), newBox(radius/g.x.step, across), newBox(radius/g.y.step, down))
		return
	}
	// An unsharp mask adds what a slight blur would take away.
	p.blur.run(p.soft, p.sharp, p.stride(), newBox(1, across), newBox(1, down))
	for i, sharp := range p.sharp {
		detail := float32(sharp) - float32(p.soft[i])
		p.soft[i] = sample((float32(sharp) + float32(p.Sharpen)*detail) / 0xffff)
	}
}

// develop writes the codes of line y of the frame, from pixel left on, where the plate
// covers it.
func (p *plate) develop(codes []uint16, left, y int) {
	n := channels(p.format)
	dest := p.View.Dest
	part := image.Rect(left, y, left+len(codes)/n, y+1).Intersect(dest)
	if part.Empty() {
		return
	}
	line := p.samples[(y-dest.Min.Y)*p.stride():]
	p.table.apply(codes[(part.Min.X-left)*n:], line[(part.Min.X-dest.Min.X)*n:(part.Max.X-dest.Min.X)*n])

	part = part.Intersect(p.ball.box)
	for x := part.Min.X; x < part.Max.X; x++ {
		light, cover := p.ball.at(x, y)
		if cover == 0 {
			continue
		}
		var own [3]uint16
		sense(p.format, own[:n], []colour{light}, image.Pt(x, y))
		for c, behind := range line[(x-dest.Min.X)*n:][:n] {
			own[c] = uint16(float32(behind)*(1-cover) + float32(own[c])*cover)
		}
		p.table.apply(codes[(x-left)*n:], own[:n])
	}
}

func mirror(i, length int, flip bool) int {
	if flip {
		return length - 1 - i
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
