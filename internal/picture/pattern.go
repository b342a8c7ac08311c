package picture

import "image"

// PatternKind names a test pattern.
type PatternKind int

// The test patterns.
const (
	NoPattern  PatternKind = iota
	ColourBars             // white, yellow, cyan, green, magenta, red, blue, black
	FadeToGrey             // the bars, fading to mid-grey from top to bottom
	Solid
	PN9
	Chequers // a different board for each Variant
	HorizontalBars
	ColourSquares
	Cells // of Size, in turn white and black, or red and green if Variant is 1
	Cross // black on white, with lines of Size
	GreyRamp
	Noise
)

// Pattern is a test pattern. It fills the view's field.
type Pattern struct {
	Kind PatternKind
	// Colour is that of Solid: red, green on red lines, blue, and green on blue lines,
	// in the top bits.
	Colour [4]uint16
	// Bits is how many bits of the PN9 sequence each pixel takes.
	Bits    int
	Variant int
	// Size is in pixels of the field. Cells with a side of 0 are lines.
	Size image.Point
	// Dim lowers the bars to 75%.
	Dim bool
	// Moving lays the chart's ball over the pattern.
	Moving bool
}

var bars = [8]colour{{1, 1, 1}, {1, 1, 0}, {0, 1, 1}, {0, 1, 0}, {1, 0, 1}, {1, 0, 0}, {0, 0, 1}, {0, 0, 0}}

const pn9Length = 511

// pn9Words returns the 16 bits that start at each place in the sequence x^9 + x^5 + 1,
// which begins with nine ones.
func pn9Words() *[pn9Length]uint16 {
	var bits [pn9Length + 16]uint16
	for i := range bits {
		bits[i] = 1
		if i >= 9 {
			bits[i] = bits[i-9] ^ bits[i-5]
		}
	}
	var words [pn9Length]uint16
	for i := range words {
		for _, bit := range bits[i : i+16] {
			words[i] = words[i]<<1 | bit
		}
	}
	return &words
}

// painter takes the nearest pixel of the pattern, so that its codes stay exact.
func (p Pattern) painter(v *View) painter {
	g, width, height := v.grid(0, 0, 1), v.Field.X, v.Field.Y
	level := func(code uint16) float32 { return float32(code) / 0xffff }
	words := pn9Words()
	variant := int(uint16(p.Variant))
	cell := max(1, height/(4+variant%29))
	amplitude := float32(1)
	if p.Dim {
		amplitude = 0.75
	}
	cells := [2]colour{neutral(1), neutral(0)}
	if variant == 1 {
		cells = [2]colour{{r: 1}, {g: 1}}
	}
	count := func(at, size int) int {
		if size == 0 {
			return 0
		}
		return at / size
	}
	onCross := func(at, length, size int) bool { return uint(at-(length-size)/2) < uint(size) }

	return func(line []colour, row int, blueLine bool) {
		y := max(0, min(int(g.y.centre(row)), height-1))
		solid := colour{level(p.Colour[0]), level(p.Colour[1]), level(p.Colour[2])}
		if blueLine {
			solid.g = level(p.Colour[3])
		}
		for i := range line {
			x := max(0, min(int(g.x.centre(i)), width-1))
			switch p.Kind {
			case ColourBars:
				line[i] = bars[x*len(bars)/width].scale(amplitude)
			case HorizontalBars:
				line[i] = bars[y*len(bars)/height].scale(amplitude)
			case ColourSquares:
				line[i] = bars[(x*len(bars)/width+y*len(bars)/height)%len(bars)].scale(amplitude)
			case Cells:
				line[i] = cells[(count(x, p.Size.X)+count(y, p.Size.Y))&1]
			case Cross:
				if line[i] = neutral(1); onCross(x, width, p.Size.X) || onCross(y, height, p.Size.Y) {
					line[i] = neutral(0)
				}
			case GreyRamp:
				line[i] = neutral(float32(x) / float32(max(1, width-1)))
			case Noise:
				line[i] = neutral(level(scramble(uint32(y*width + x))))
			case FadeToGrey:
				line[i] = bars[x*len(bars)/width].mix(neutral(0.5), float32(y)/float32(max(1, height-1)))
			case Solid:
				line[i] = solid
			case PN9:
				line[i] = neutral(level(words[uint((y*width+x)*p.Bits)%pn9Length]))
			default:
				line[i] = bars[variant%7].scale(float32((x/cell + y/cell + 1) & 1))
			}
		}
	}
}

// scramble hashes a pixel's number, so that noise is the same every time.
func scramble(n uint32) uint16 {
	for range 3 {
		n = (n ^ n>>15 + 1) * 0x9e3779b1
	}
	return uint16(n >> 16)
}
