package picture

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

	return func(line []colour, row int, blueLine bool) {
		y := int(g.y.centre(row))
		solid := colour{level(p.Colour[0]), level(p.Colour[1]), level(p.Colour[2])}
		if blueLine {
			solid.g = level(p.Colour[3])
		}
		for i := range line {
			x := max(0, min(int(g.x.centre(i)), width-1))
			switch p.Kind {
			case ColourBars:
				line[i] = bars[x*len(bars)/width]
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
