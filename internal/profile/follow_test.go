package profile

import (
	"strings"
	"testing"
)

func TestAReceiverWithoutAFormatStartsInItsSources(t *testing.T) {
	const sensor = "SGRBG10_1X10/800x600"
	for receiver, want := range map[string]string{
		"":                            sensor,
		"format: SRGGB8_1X8/64x48":    "SRGGB8_1X8/64x48",
		"state: {routes: 0/0 -> 1/0}": sensor,
		"state: {pads: [{pad: 0, format: Y8_1X8/8x8}]}": "Y8_1X8/8x8",
		"state: {pads: [{pad: 1, format: Y8_1X8/8x8}]}": "Y8_1X8/8x8",
	} {
		b := loadFile(t, "board.yaml", head+`
- {name: R, kind: csi2rx, `+receiver+`}
- {name: B, kind: bridge}
- {name: S, kind: sensor, codes: SGRBG10_1X10, modes: 800x600}
links: [{from: S, to: B}, {from: B, to: R}]`)
		b.Reset()
		if got, _, _ := strings.Cut(facts(b), " B bridge"); !strings.Contains(got, "1/0 "+want) {
			t.Errorf("with %q, want the receiver to send %s:\n%s", receiver, want, got)
		}
	}
}
