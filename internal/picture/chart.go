package picture

import (
	"hash/crc32"
	"image"
	"math"
	"unicode/utf8"
)

// The chart is 120 by 90 units with its origin in the middle, and is fitted into the field.
// The card at its centre stands alone in the 1080p crop of an 8-megapixel sensor.
const (
	chartWidth, chartHeight = 120, 90

	starX, starY, starRadius = 18.5, 3.5, 9.0
	orbitRadius, ballRadius  = 11.2, 1.5
	orbitFrames              = 120
)

// patches are memory colours, primaries and greys, six to a row.
var patches = [24]uint32{
	0x76503f, 0xc89882, 0x5f7ea3, 0x586e3e, 0x8482b6, 0x62c0ae,
	0xdc7d2a, 0x4a5aac, 0xc45560, 0x5f3a6e, 0xa0be3c, 0xe6a42c,
	0x2c3c98, 0x44964a, 0xb2323a, 0xecc81c, 0xbc5296, 0x0888a8,
	0xf4f4f4, 0xc8c8c8, 0xa0a0a0, 0x787878, 0x555555, 0x333333,
}

var ink, paper = neutral(0.012), neutral(0.9)

// Chart returns the built-in scene. The label is written on it and chooses the colour of
// its banner, so that sources can be told apart.
func Chart(label string) *Scene {
	var s []shape
	for i := -12.0; i <= 12; i++ {
		s = append(s, rectangle(10*i-0.1, -120, 0.2, 240, neutral(0.62)), rectangle(-120, 10*i-0.1, 240, 0.2, neutral(0.62)))
	}
	s = append(s, card(label)...)
	s = append(s, surround()...)
	return &Scene{shapes: s}
}

func card(label string) []shape {
	banner := rainbow(float32(crc32.ChecksumIEEE([]byte(label))%360) / 360).scale(0.4)
	s := []shape{
		rectangle(-33, -18.5, 66, 37, neutral(0.7)),
		rectangle(-33, -18.5, 66, 7.5, banner),
		rectangle(-31.6, -8.8, 36.6, 24.6, neutral(0.02)),
	}
	height := min(3.6, 60/advance/float64(utf8.RuneCountInString(label)))
	s = append(s, text(label, -30.5, -14.75-height/2, height, paper)...)

	for i, hex := range patches {
		s = append(s, rectangle(-31+float64(i%6)*6, -8.2+float64(i/6)*6, 5.4, 5.4, srgb(hex)))
	}
	const reach = orbitRadius + 1
	return append(s, shaded(starX-reach, starY-reach, 2*reach, 2*reach, star))
}

// star shades a Siemens star, and the track of the ball around it.
func star(x, y, pixel float32) (colour, float32) {
	const spokes = 24
	x, y = x-starX, y-starY
	r := hypot(x, y)
	if r > starRadius+pixel {
		return neutral(0.25), inside(max(r-orbitRadius, orbitRadius-r)-0.1, pixel)
	}
	turn := float32(math.Atan2(float64(y), float64(x))) / (2 * math.Pi)
	width := spokes * pixel / (2 * math.Pi * max(r, pixel))
	return ink.mix(paper, stripes(spokes*turn, width)), inside(r-starRadius, pixel)
}

func surround() []shape {
	s := text("vsubdev", -32.4, -39, 6.4, ink)
	s = append(s,
		stroke(27, -32.5, 27, -39, 0.5, ink), stroke(27, -39, 24.4, -36.2, 0.5, ink), stroke(27, -39, 29.6, -36.2, 0.5, ink),
		shaded(-33, -28, 66, 6, func(x, _, _ float32) (colour, float32) { return rainbow((x + 33) / 66), 1 }),
		// Lines that get finer to the right, from 0.25 to 4 pairs a unit.
		shaded(-33, 33, 66, 7, func(x, _, pixel float32) (colour, float32) {
			const rate = 4 * math.Ln2 / 66
			frequency := 0.25 * float32(math.Exp(float64(rate*(x+33))))
			return ink.mix(paper, stripes(frequency/rate, frequency*pixel)), 1
		}),
		shaded(40, -18.5, 16, 16, func(x, y, pixel float32) (colour, float32) {
			a, b := stripes((x-40)/4, pixel/4), stripes((y+18.5)/4, pixel/4)
			return ink.mix(paper, a+b-2*a*b), 1
		}),
		// A square turned by five degrees, for measuring sharpness on its edges.
		shaded(40, 2.5, 16, 16, func(x, y, pixel float32) (colour, float32) {
			const sin, cos = 0.08716, 0.99619
			u, v := (x-48)*cos+(y-10.5)*sin, (y-10.5)*cos-(x-48)*sin
			return paper.mix(ink, inside(max(u, -u, v, -v)-5, pixel)), 1
		}),
	)
	for i := range uint32(11) {
		s = append(s, rectangle(-33+6*float64(i), 22, 6, 8, srgb(0x010101*((255*i+5)/10))))
	}
	for i, c := range []struct {
		name string
		fill uint32
	}{{"R", 0xe02828}, {"G", 0x20a838}, {"B", 0x2850e0}} {
		y := 13 * float64(i-1)
		s = append(s, disc(-48, y, 5.5, srgb(c.fill)))
		s = append(s, text(c.name, -49.4, y-2.2, 4.4, paper)...)
	}
	for i, hex := range []uint32{0xff0000, 0x00ff00, 0x0000ff, 0xffff00} {
		x, y := -58+108*float64(i%2), -43+78*float64(i/2)
		s = append(s, rectangle(x, y, 8, 8, ink), rectangle(x+0.6, y+0.6, 6.8, 6.8, srgb(hex)))
	}
	return s
}

func chartGrid(v *View) grid {
	width, height := float64(v.Field.X), float64(v.Field.Y)
	return v.grid(width/2, height/2, min(width/chartWidth, height/chartHeight))
}

func chartPainter(shapes []shape, v *View) painter {
	g := chartGrid(v)
	return func(line []colour, row int, _ bool) {
		// The wall darkens downwards: a flat one would give auto-exposure a histogram
		// with a single spike to hunt around.
		y := g.y.centre(row)
		wall := neutral(0.58).mix(neutral(0.30), unit(float32(y/chartHeight+0.5)))
		for i := range line {
			line[i] = wall
		}
		for i := range shapes {
			if s := &shapes[i]; y+g.y.step > s.top && y-g.y.step < s.bottom {
				s.paint(line, g, row)
			}
		}
	}
}

// ball is the chart's moving part, in the frame's pixels. It is laid over the plate while
// that is developed, so that the plate never changes.
type ball struct {
	box                image.Rectangle
	x, y, stepX, stepY float32 // the centre, and the chart's units to a pixel
	softness           float32
	light              colour
}

func (p *plate) placeBall(sequence uint32) ball {
	v := &p.View
	if !v.Pattern.Moving && (v.Pattern.Kind != NoPattern || v.Scene.shapes == nil) {
		return ball{}
	}
	g := chartGrid(v)
	blur := max(0, p.Blur) * g.x.step / v.grid(0, 0, 1).x.step
	softness := max(g.x.step, g.y.step) + 2*blur
	sin, cos := math.Sincos(2 * math.Pi * float64(sequence%orbitFrames) / orbitFrames)
	locate := func(a axis, at float64, flip bool, origin int) (centre float64, low, high int) {
		centre = (at - a.start) / a.step
		if flip {
			centre = float64(a.pixels) - centre
		}
		centre += float64(origin)
		reach := (ballRadius + softness/2) / a.step
		return centre, int(math.Floor(centre - reach)), int(math.Ceil(centre + reach))
	}
	x, left, right := locate(g.x, starX+orbitRadius*sin, v.HFlip, v.Dest.Min.X)
	y, top, bottom := locate(g.y, starY-orbitRadius*cos, v.VFlip, v.Dest.Min.Y)
	light := [1]colour{srgb(0xff8a1e)}
	p.cast.apply(light[:])
	v.Tint.apply(light[:])
	return ball{
		box: image.Rect(left, top, right, bottom).Intersect(v.Dest),
		x:   float32(x), y: float32(y), stepX: float32(g.x.step), stepY: float32(g.y.step),
		softness: float32(softness), light: light[0],
	}
}

// at returns the ball's colour, and how much of a pixel it covers.
func (b *ball) at(x, y int) (colour, float32) {
	distance := hypot((float32(x)+0.5-b.x)*b.stepX, (float32(y)+0.5-b.y)*b.stepY)
	return b.light, inside(distance-ballRadius, b.softness)
}
