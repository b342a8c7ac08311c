package profile

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/internal/media/board"
)

const head = "version: 1\nentities:\n"

var faults = []struct{ text, want string }{
	{"", `1:1: this is no profile`},
	{"entities: []", `1:1: "version: 1" is missing`},
	{"version: 2\nfuture: true", `1:10: version "2" is not known`},
	{"version: 1\nentites: []", `2:1: unknown key "entites"; did you mean "entities"?`},
	{"version: 1\nentities: [", `2:11: not valid YAML`},
	{head + "- {name: A, kind: sensr}", `3:19: unknown kind "sensr"; did you mean "sensor"?`},
	{head + "- {name: A, use: imx291}", `3:18: there is no bundled part "imx291"; did you mean "imx219"?`},
	{head + "- {name: A, kind: ｌｅｎｓ}", `did you mean "lens"?`},
	{head + "- {name: A}", `3:4: the entity needs "kind"`},
	{head + "- {kind: lens}", `3:4: the entity needs a "name"`},
	{head + "- {name: A, kind: lens}\n- {name: A, kind: lens}", `4:4: "A" is taken`},
	{head + "- {name: \"A\\nB\", kind: lens}", `3:4: "A\nB" holds a control character`},
	{head + "- name: A\n  kind: sensor\n  codes: [SRGGB10_1X1]", `5:11: unknown media bus code "SRGGB10_1X1": want a name such as SRGGB10_1X10, or a number; did you mean "SRGGB10_1X10"?`},
	{head + "- name: A\n  kind: sensor\n  pixelrate: 5", `5:3: unknown key "pixelrate"; did you mean "pixel_rate"?`},
	{head + "- name: A\n  kind: sensor\n  pixel_rate: fast", `5:15: "fast" is not a number`},
	{head + "- name: A\n  kind: sensor\n  native_size: 640x480\n  modes:\n  - 320x240\n  - {size: 320x240, crop: \"(400,0)/320x240\"}",
		`8:21: entity "A": modes.1.crop: (400,0)/320x240 is not within the active area (0,0)/640x480`},
	{head + "- name: A\n  kind: lens\n  controls:\n    exposur: {max: 5}", `6:5: entity "A": controls.exposur: "exposur" is no standard control (a private one needs a type or an id); did you mean "exposure"?`},
	{head + "- name: A\n  kind: lens\n  controls:\n    gain: {min: 9, max: 5}", `6:5: entity "A": controls.gain: min 9 is above max 5`},
	{head + "- {name: A, kind: bridge, routes: [1/0 -> 0/0]}", `3:27: entity "A": routes: route 1/0 -> 0/0: pad 1 is not a sink pad`},
	{head + "- {name: Sensor, kind: sensor}\n- {name: C, kind: capture}\nlinks:\n- {from: Sensr, to: C}", `6:4: from: there is no entity "Sensr"; did you mean "Sensor"?`},
	{head + "- {name: S, kind: sensor}\n- {name: C, kind: capture}\nlinks:\n- {from: \"S:1\", to: C}", `6:4: from: "S" has no source pad 1; its source pads are [0]`},
	{head + "- {name: A, kind: lens}\nwith: [vimk]", `4:8: there is no bundled profile "vimk"; did you mean "vimc"?`},
	{head + "- {name: A, kind: lens}\nwith: [{entities: [{name: B}]}]", `4:21: the entity needs "kind"`},
	{head + "- {name: A, kind: lens}\nwith: [{with: vimc}]", `4:9: this profile has a "with" of its own`},
	{head + strings.Repeat("[", 100_000), `nested deeper than the limit of 32 levels`},
	{"version: 1\nanchors:\n- &a0 [x, x, x, x, x, x, x, x]\n" + aliasBomb(), `above the limit of 500000 values`},
	{head + strings.Repeat("- {}\n", MaxEntities+1), `2049 entities are above the limit of 2048`},
}

func aliasBomb() (text string) {
	for i := range 20 {
		text += fmt.Sprintf("- &a%d [%s]\n", i+1, strings.Repeat(fmt.Sprintf("*a%d, ", i), 8)+"x")
	}
	return text
}

func TestErrorsNameThePlaceAndTheRemedy(t *testing.T) {
	for _, c := range faults {
		if _, err := Parse("board.yaml", c.text); err == nil || !strings.HasPrefix(err.Error(), "board.yaml:") || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%.200q\n got %v\nwant %s", c.text, err, c.want)
		}
	}
}

// facts is what a board starts with.
func facts(b *board.Board) string {
	var out strings.Builder
	fmt.Fprintf(&out, "%+v\n", b.Info)
	for _, e := range b.Entities {
		fmt.Fprintln(&out, e.ID, e.Name, e.Kind, e.Model.Function, e.Model.Pads, e.Active().Routes())
		for at, s := range e.Active().Streams() {
			if e.IsSubdev() {
				fmt.Fprintln(&out, " ", at, devices.Format(s.Format), s.Crop, s.Compose, s.Interval)
			}
		}
		for _, c := range e.Controls.All() {
			fmt.Fprintln(&out, " ", c.Key(), c.Range(), c.Text())
		}
	}
	for _, l := range b.Links {
		fmt.Fprintln(&out, l.Source.Entity.ID, l.Source.Index, l.Sink.Entity.ID, l.Sink.Index, l.Flags)
	}
	return out.String()
}

func loadFile(t *testing.T, files ...string) *board.Board {
	t.Helper()
	dir := t.TempDir()
	for i := 0; i < len(files); i += 2 {
		if err := os.WriteFile(filepath.Join(dir, files[i]), []byte(files[i+1]), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	p, err := Load(filepath.Join(dir, files[0]))
	if err != nil {
		t.Fatal(err)
	}
	return p.Board
}

func TestFilesAsPeopleSaveThem(t *testing.T) {
	const clean = head + "- name: Kamera ü\n  kind: sensor\n  codes: [SRGGB10_1X10]\n  pixel_rate: 182400000\n  controls:\n    analogue_gain: {max: 99}\n"
	var little, big []byte
	for _, unit := range utf16.Encode([]rune("\ufeff" + clean)) {
		little, big = append(little, byte(unit), byte(unit>>8)), append(big, byte(unit>>8), byte(unit))
	}
	want := facts(loadFile(t, "a.yaml", clean))
	for name, text := range map[string]string{
		"BOM": "\ufeff" + clean, "CRLF": strings.ReplaceAll(clean, "\n", "\r\n"), "UTF-16LE": string(little), "UTF-16BE": string(big),
		"no-break spaces": strings.ReplaceAll(clean, " ", "\u00a0"),
		"document marks":  "---\n" + clean + "...\n",
		"spellings": strings.NewReplacer("kind: sensor", "Kind: Sensor", "SRGGB10_1X10", "media_bus_fmt_srggb10_1x10",
			"pixel_rate: 182400000", "pixel-rate: 182.4e6", "analogue_gain", "Analogue Gain").Replace(clean),
	} {
		if got := facts(loadFile(t, "a.yaml", text)); got != want {
			t.Errorf("%s reads as\n%s\nwant\n%s", name, got, want)
		}
	}
}

func TestAnEntityOverridesItsPart(t *testing.T) {
	got := facts(loadFile(t,
		"board.yaml", head+"- {name: S, use: ./mine.yaml, controls: {analogue_gain: {default: 9}, test_pattern: null}}",
		"mine.yaml", "version: 1\nuse: imx219\nmin_vblank: 40"))
	for _, want := range []string{"analogue_gain {0 232 1 9} [9]", "vertical_blanking {40 "} {
		if !strings.Contains(got, want) {
			t.Errorf("no %q in\n%s", want, got)
		}
	}
	if strings.Contains(got, "test_pattern") {
		t.Errorf("test_pattern is still in\n%s", got)
	}
}

func TestEveryPartLoads(t *testing.T) {
	for _, part := range Parts() {
		if _, err := Parse("board.yaml", head+"- {name: A, use: "+part+"}"); err != nil {
			t.Error(err)
		}
	}
}

// FuzzParse wants a board, or an error with a position.
func FuzzParse(f *testing.F) {
	for _, name := range Boards() {
		text, _ := Source(name)
		f.Add(text)
	}
	for _, c := range faults {
		f.Add(c.text[:min(len(c.text), 500)])
	}
	f.Fuzz(func(t *testing.T, text string) {
		p, err := Parse(filepath.Join(t.TempDir(), "board.yaml"), text)
		if located := (*Error)(nil); err != nil && !errors.As(err, &located) {
			t.Fatalf("an error without a position: %v", err)
		} else if err == nil {
			before := facts(p.Board)
			if p.Board.Reset(); facts(p.Board) != before {
				t.Fatalf("reset changed\n%s\ninto\n%s", before, facts(p.Board))
			}
		}
	})
}
