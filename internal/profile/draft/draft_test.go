package draft

import (
	"reflect"
	"strings"
	"testing"
	"unicode"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/internal/media/controls"
	"github.com/vsubdev/vsubdev/internal/profile"
	"github.com/vsubdev/vsubdev/uapi"
)

func TestLayout(t *testing.T) {
	camera := &Entity{
		Notes: Notes{"A guess."}, Name: "cam 1-0010", ID: 1,
		Settings: &Sensor{Modes: []Mode{{Size: uapi.Area{Width: 64, Height: 48}}, {Size: uapi.Area{Width: 32, Height: 24}, Timing: Timing{LineLength: 99}}}},
		Controls: Controls{{Key: "vertical_flip"}, {Notes: Notes{"Private."}, Key: "Knob", Config: &controls.Config{ID: 0x981901, Max: new(int64(9)), Value: []string{"3"}}}},
		State:    State{Pads: []PadState{{Crop: &uapi.Rect{Width: 64, Height: 48}}}},
	}
	node := &Entity{Name: "out: 0", ID: 3, Settings: &Capture{}}
	b := &Board{Device: Device{Driver: "toy", BusInfo: new(""), HWRevision: 30}, Entities: []*Entity{camera, node}}
	b.Connect(camera, 0, node, 0, 0)
	want := `version: 1

device:
  driver: toy
  bus_info: ""
  hw_revision: 0x1e

entities:
  # A guess.
  - name: cam 1-0010
    id: 1
    kind: sensor
    modes:
      - 64x48
      - {size: 32x24, line_length: 99}
    controls:
      vertical_flip: null
      # Private.
      Knob: {id: 0x981901, max: 9, value: 3}
    state:
      pads:
        - {pad: 0, crop: "(0,0)/64x48"}

  - {name: "out: 0", id: 3, kind: capture}

links:
  - {from: "cam 1-0010:0", to: "out: 0:0", enabled: false}
`
	if diff := cmp.Diff(want, b.YAML()); diff != "" {
		t.Error(diff)
	}
	if _, err := profile.Parse("draft", b.YAML()); err != nil {
		t.Error(err)
	}
}

func TestTextStaysText(t *testing.T) {
	syntax := rapid.SampledFrom(strings.Split(`null|~|<<|-|- |: |:0|#| #|'|"|\|\n|{|]|,|&a|*a|!|%|---|...|?| |1|2|a|.inf|0x1|1_0|é|`+"\u2028|\ufeff|\U000e0001", "|"))
	text := rapid.Map(rapid.SliceOfN(syntax, 1, 4), func(parts []string) string { return strings.Join(parts, "") })
	rapid.Check(t, func(t *rapid.T) {
		names := rapid.SliceOfN(text, 3, 3).Draw(t, "names")
		note := rapid.StringOf(rapid.RuneFrom([]rune("\n\r\u0085: x"), unicode.C)).Draw(t, "note")
		b := &Board{Notes: Notes{note}, Description: names[0] + note}
		for i, name := range names {
			b.Entities = append(b.Entities, &Entity{Notes: Notes{note}, Name: name, ID: uint32(i + 1), Settings: &Bridge{}})
		}
		b.Entities[0].Controls = Controls{{Key: names[1], Config: &controls.Config{ID: 0x981901, Menu: names}}}
		b.Connect(b.Entities[0], 1, b.Entities[1], 0, 0)
		p, err := profile.Parse("draft", b.YAML())
		if err != nil {
			t.Fatalf("%v\n%s", err, b.YAML())
		}
		for i, e := range p.Board.Entities {
			if e.Name != names[i] {
				t.Errorf("%q came back as %q", names[i], e.Name)
			}
		}
		if l := p.Board.Links[0]; l.Source.Entity.ID != 1 || l.Sink.Entity.ID != 2 || p.Description != b.Description {
			t.Errorf("misread:\n%s", b.YAML())
		}
	})
}

// keys maps the keys of a struct to the types behind them.
func keys(t reflect.Type) map[string]reflect.Type {
	for t.Kind() == reflect.Pointer || t.Kind() == reflect.Slice {
		t = t.Elem()
	}
	found := map[string]reflect.Type{}
	if t.Kind() == reflect.Struct {
		for _, f := range reflect.VisibleFields(t) {
			if key, _, _ := strings.Cut(f.Tag.Get("yaml"), ","); key != "" && key != "preset" {
				found[key] = f.Type
			}
		}
	}
	return found
}

func TestModelsKnowEveryKey(t *testing.T) {
	var compare func(path string, written, read reflect.Type)
	compare = func(path string, written, read reflect.Type) {
		for key, inner := range keys(written) {
			if known := keys(read)[key]; known == nil {
				t.Errorf("no model reads %s.%s", path, key)
			} else {
				compare(path+"."+key, inner, known)
			}
		}
	}
	models := map[string]reflect.Type{}
	for _, kind := range devices.Kinds() {
		models[kind.Name] = reflect.TypeOf(kind.NewConfig())
	}
	for _, s := range []Settings{&Sensor{}, &Processor{}, &Bridge{}, &Receiver{}, &HDMI{}, &Decoder{}, &Lens{}, &Plain{}, &Capture{}} {
		compare(s.Kind(), reflect.TypeOf(s), models[s.Kind()])
	}
}
