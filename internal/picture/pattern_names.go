package picture

import (
	"image"
	"math"
	"slices"
	"strings"
	"unicode"
)

const fullCode = math.MaxUint16

// patternNames gives the beginnings of words that a name must have. The first match counts.
var patternNames = []struct {
	words   string
	pattern Pattern
}{
	{"disable", Pattern{}},
	{"off", Pattern{}},
	{"none", Pattern{}},
	{"normal", Pattern{}},
	{"no pattern", Pattern{}},
	{"no test", Pattern{}},
	{"pn", Pattern{Kind: PN9}},
	{"random", Pattern{Kind: Noise}},
	{"noise", Pattern{Kind: Noise}},
	{"fade", Pattern{Kind: FadeToGrey}},
	{"grey bar", Pattern{Kind: FadeToGrey}},
	{"color square", Pattern{Kind: ColourSquares}},
	{"hor bar", Pattern{Kind: HorizontalBars}},
	{"bar", Pattern{Kind: ColourBars}},
	{"16x16", Pattern{Kind: Cells, Size: image.Pt(16, 16)}},
	{"2x2 red", Pattern{Kind: Cells, Size: image.Pt(2, 2), Variant: 1}},
	{"1x1 red", Pattern{Kind: Cells, Size: image.Pt(1, 1), Variant: 1}},
	{"2x2", Pattern{Kind: Cells, Size: image.Pt(2, 2)}},
	{"1x1", Pattern{Kind: Cells, Size: image.Pt(1, 1)}},
	{"hor line", Pattern{Kind: Cells, Size: image.Pt(0, 1)}},
	{"vert line", Pattern{Kind: Cells, Size: image.Pt(1, 0)}},
	{"ten cross", Pattern{Kind: Cross, Size: image.Pt(10, 10)}},
	{"two cross", Pattern{Kind: Cross, Size: image.Pt(2, 2)}},
	{"cross", Pattern{Kind: Cross, Size: image.Pt(1, 1)}},
	{"ramp", Pattern{Kind: GreyRamp}},
	{"gradient", Pattern{Kind: GreyRamp}},
	{"black", Pattern{Kind: Solid}},
	{"white", Pattern{Kind: Solid, Colour: [4]uint16{fullCode, fullCode, fullCode, fullCode}}},
	{"red", Pattern{Kind: Solid, Colour: [4]uint16{0: fullCode}}},
	{"green", Pattern{Kind: Solid, Colour: [4]uint16{1: fullCode, 3: fullCode}}},
	{"blue", Pattern{Kind: Solid, Colour: [4]uint16{2: fullCode}}},
	{"solid", Pattern{Kind: Solid, Colour: [4]uint16{fullCode, fullCode, fullCode, fullCode}}},
}

var spellings = strings.NewReplacer("colour", "color ", "color", "color ", "gray", "grey")

// NamedPattern returns the pattern for an item of a driver's menu. An unknown item is
// no pattern at index 0, and elsewhere a board of chequers of its own.
func NamedPattern(name string, index int) Pattern {
	words := strings.FieldsFunc(spellings.Replace(strings.ToLower(name)), func(r rune) bool {
		return !unicode.IsLetter(r) && !unicode.IsDigit(r)
	})
	lacks := func(start string) bool {
		return !slices.ContainsFunc(words, func(word string) bool { return strings.HasPrefix(word, start) })
	}
	for _, known := range patternNames {
		if !slices.ContainsFunc(strings.Fields(known.words), lacks) {
			known.pattern.Dim = slices.Contains(words, "75") || slices.Contains(words, "csc")
			known.pattern.Moving = slices.Contains(words, "rolling")
			return known.pattern
		}
	}
	if index == 0 {
		return Pattern{}
	}
	return Pattern{Kind: Chequers, Variant: index}
}
