package picture

import (
	"strings"
	"unicode"
)

// glyphs draws each character with a pen on a grid 4 wide and 6 high. A word is a run of
// points, each an x and a y digit, with y downwards.
var glyphs = map[rune]string{
	'A': "062046 1434", 'B': "0333424130000636454433", 'C': "4130100105163645", 'D': "00304145360600",
	'E': "40000646 0333", 'F': "400006 0333", 'G': "41301001051636454323", 'H': "0006 4046 0343",
	'I': "1030 2026 1636", 'J': "4045361605", 'K': "0006 400346", 'L': "000646",
	'M': "0600234046", 'N': "06004640", 'O': "103041453616050110", 'P': "06003041423303",
	'Q': "103041453616050110 2446", 'R': "06003041423303 2346", 'S': "413010010213334445361605", 'T': "0040 2026",
	'U': "000516364540", 'V': "002640", 'W': "0016233640", 'X': "0046 4006",
	'Y': "002340 2326", 'Z': "00400646",
	'0': "103041453616050110 2323", '1': "112026 1636", '2': "01103041420646", '3': "01103041423323 334445361605",
	'4': "36300444", '5': "400002324345361605", '6': "30100105163645443303", '7': "004016",
	'8': "13020110304142331304051636454433", '9': "16364541301001021343",
	'-': "1333", '_': "0646", '.': "2626", ':': "2222 2525", '/': "0640", ' ': "",
	'?': "01103041422324 2626",
}

// advance is the distance between characters, in heights.
const advance = 1.0

// text writes in capitals of a height, with the top left corner at a point.
func text(s string, left, top, height float64, fill colour) []shape {
	var shapes []shape
	at := func(point string) (x, y float64) {
		return left + float64(point[0]-'0')*height/6, top + float64(point[1]-'0')*height/6
	}
	for _, r := range s {
		glyph, ok := glyphs[unicode.ToUpper(r)]
		if !ok {
			glyph = glyphs['?']
		}
		for run := range strings.FieldsSeq(glyph) {
			for ; len(run) >= 4; run = run[2:] {
				x0, y0 := at(run)
				x1, y1 := at(run[2:])
				shapes = append(shapes, stroke(x0, y0, x1, y1, height/13, fill))
			}
		}
		left += advance * height
	}
	return shapes
}
