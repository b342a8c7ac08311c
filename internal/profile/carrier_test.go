package profile

import (
	"strings"
	"testing"
)

func TestEveryPartStandsForABoard(t *testing.T) {
	for _, part := range Parts() {
		for _, name := range []string{part, strings.ToUpper(part), "parts/" + part} {
			p, err := Load(name)
			if err != nil {
				t.Error(err)
			} else if got := facts(p.Board); !strings.Contains(got, " "+part+" ") {
				t.Errorf("-p %s has no such entity:\n%s", name, got)
			}
		}
	}
}

func TestAPartInAFileGetsACarrierThatSuitsIt(t *testing.T) {
	for part, want := range map[string][]string{
		"kind: sensor\ncodes: UYVY8_2X8": {"mine 1-0010 sensor", "1/0 UYVY8_2X8/1920x1080"},
		"kind: lens":                     {"imx219 1-0010 sensor", "mine 1-0020 lens"},
		"kind: bridge":                   {"imx219 1-0010 sensor", "mine 1-0020 bridge"},
	} {
		got := facts(loadFile(t, "mine.yaml", "version: 1\n"+part))
		for _, text := range want {
			if !strings.Contains(got, text) {
				t.Errorf("%q: no %q in\n%s", part, text, got)
			}
		}
	}
}

func TestHintsLeadSomewhere(t *testing.T) {
	if _, err := Load("ov5460"); err == nil || !strings.HasSuffix(err.Error(), `did you mean "ov5640"?`) {
		t.Errorf("a mistyped part: %v", err)
	}
	_, err := Parse("board.yaml", head+"- {name: A, kind: sensor, codes: raw10}")
	if err == nil || !strings.Contains(err.Error(), "SRGGB10_1X10, SGRBG10_1X10, SGBRG10_1X10 or SBGGR10_1X10") {
		t.Errorf("RAW10: %v", err)
	}
}
