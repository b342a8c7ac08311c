package importer

import (
	"fmt"
	"path"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/vsubdev/vsubdev/internal/profile"
	"github.com/vsubdev/vsubdev/internal/profile/draft"
	"github.com/vsubdev/vsubdev/internal/text/textfile"
)

// reported imports a whole text. The profile must load.
func reported(t *testing.T, text string, o Options) (yaml, warnings string) {
	t.Helper()
	r, err := Read(text, o)
	if err != nil {
		t.Fatal(err)
	}
	b, all := r.Profile()
	if _, err := profile.Parse("imported", b.YAML()); err != nil {
		t.Fatalf("%v\n%s", err, b.YAML())
	}
	return b.YAML(), strings.Join(all, "\n")
}

func wantParts(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if unwanted, not := strings.CutPrefix(part, "!"); strings.Contains(text, unwanted) == not {
			t.Errorf("want %q in\n%s", part, text)
		}
	}
}

func TestEveryRuleOfEveryDriverBuilds(t *testing.T) {
	drivers, err := profile.Drivers()
	if err != nil || len(drivers) == 0 {
		t.Fatal(len(drivers), err)
	}
	for _, d := range drivers {
		patterns := append(append([]string{}, d.Names...), d.Signs...)
		for _, r := range d.Rules {
			e := &draft.Entity{Name: "e", Keys: r.Keys.Without("drives_source")}
			if r.Role == "sensor" {
				e.Settings = &draft.Sensor{}
			} else if !r.Keys.Has("kind") {
				e.Settings = &draft.Capture{}
			}
			if _, err := Build(e); err != nil {
				t.Errorf("%s, %s%s: %v", d.Names[0], r.Name, r.Role, err)
			}
			patterns = append(patterns, r.Name)
		}
		for _, pattern := range patterns {
			if _, err := path.Match(pattern, ""); err != nil {
				t.Errorf("%s, %q: %v", d.Names[0], pattern, err)
			}
		}
	}
}

func withHeader(driver, topology string) string {
	return "Media device information\ndriver          " + driver + "\n" + topology
}

func TestKnownDrivers(t *testing.T) {
	usb := withHeader("uvcvideo", fixture(t, "usb.txt"))
	yaml, _ := reported(t, usb, Options{})
	wantParts(t, yaml, "kind: webcam\n", "kind: webcam-metadata", "drives_source: true", "usb: {", "Added from what is known of uvcvideo")
	yaml, _ = reported(t, usb, Options{AsDumped: true})
	wantParts(t, yaml, "!webcam", "!usb:", "!Added")

	// A kernel whose entity has other pads gets the guess.
	other := strings.ReplaceAll(fixture(t, "reports/vendor-isp.log"), "rkisp-isp-subdev", "rkisp1_isp")
	yaml, _ = reported(t, other, Options{})
	wantParts(t, yaml, "driver: rkisp1", "the rkisp1-isp has other pads", "kind: processor", "raw_colour: cast")
}

func TestDumpsOfOtherDevicesJoin(t *testing.T) {
	first, second := fixture(t, "header.txt"), withHeader("other", fixture(t, "reports/at-rest.log"))
	second = strings.ReplaceAll(second, "v4l-subdev", "v4l-subdev1")
	yaml, warnings := reported(t, first+second+first, Options{})
	wantParts(t, yaml, "\nwith:\n", "driver: other")
	wantParts(t, warnings, "--dump 3 imports it", "!--dump 2")
	if yaml, warnings = reported(t, first+first, Options{All: true}); warnings != "" {
		t.Error(warnings)
	}
	wantParts(t, yaml, "\nwith:\n")
}

func TestTheMediaNodeKeepsItsName(t *testing.T) {
	dump := fixture(t, "isp.txt")
	for text, want := range map[string]string{
		"$ media-ctl -p -d /dev/media2\n" + dump:                           "media_alias: 2",
		"** media-ctl -d 3 -p **\n" + dump:                                 "media_alias: 3",
		"=== /dev/media4 ===\n" + dump:                                     "media_alias: 4",
		dump + "\nmedia-ctl -d5 -r\nmedia-ctl --device='/dev/media5' -l x": "media_alias: 5",
		"media-ctl -d /dev/mediaN -p\n" + dump + "\nmedia-ctl -d 6 -r":     "media_alias: 6",
		"media-ctl -p\n" + dump + "\nmedia-ctl -d 7 -r":                    "!media_alias",
		dump + "\nmedia-ctl -d 1 -r\nmedia-ctl -d 2 -r":                    "!media_alias",
		"I have /dev/media1 too.\nmedia-ctl -d platform:csi2 -p\n" + dump:  "!media_alias",
	} {
		yaml, _ := reported(t, text, Options{})
		wantParts(t, yaml, want)
	}
}

func TestDamageChangesNoWebcam(t *testing.T) {
	text := fixture(t, "reports/webcam.log")
	want, warnings := reported(t, text, Options{})
	if warnings != "" {
		t.Error(warnings)
	}
	for kind, spoil := range damage {
		if strings.HasPrefix(kind, "wrapped") {
			spoil = replace(` (\((?:YUYV|Motion|\d+\.\d+ fps))`, "\n$1")
		}
		if got, _ := reported(t, spoil(text), Options{}); got != want {
			t.Errorf("%s: %s", kind, cmp.Diff(want, got))
		}
	}
}

func TestNothingOfANodeIsDroppedInSilence(t *testing.T) {
	for want, spoil := range map[string]func(string) string{
		"the pixel format 'H264' cannot be reproduced": replace(`MJPG`, "H264"),
		`ignored the size "Discrete 640x"`:             replace(`640x480`, "640x"),
		"ignored the interval":                         replace(`60\.000 fps`, "fast"),
		"listed twice":                                 replace(`MJPG`, "YUYV"),
		`ignored "Colorspace        : Mauve"`:          replace(`sRGB`, "Mauve"),
		"the crop rectangle (8,0)":                     replace(`crop_default, Left 0`, "crop, Left 8"),
		"video nodes do not compose":                   replace(`crop_default, Left 0`, "compose, Left 8"),
		"ignored the dv timings":                       replace(`Priority: 2`, "DV timings:\n\tActive width: 1280"),
		"ignored a second format":                      replace(`Crop Capability`, "Format Video Output:\nWidth/Height : 8/8\n$0"),
		"no entity is known to be its":                 replace(`^`, fixture(t, "isp.txt")),
	} {
		_, warnings := reported(t, spoil(fixture(t, "reports/webcam.log")), Options{})
		wantParts(t, warnings, want)
	}
}

func TestPartsOfAWebcamAreEnough(t *testing.T) {
	all, formats, _ := strings.Cut(fixture(t, "reports/webcam.log"), "$ v4l2-ctl -d 2 --list-formats-ext\n")
	yaml, _ := reported(t, all, Options{})
	wantParts(t, yaml, "Guess: the sizes", "sizes: [320x240]", "drives_source: true")
	yaml, _ = reported(t, formats, Options{})
	wantParts(t, yaml, "driver: uvcvideo", "intervals: [1/60, 100/2997]", "drives_source: true")
	yaml, _ = reported(t, "[0]: 'GREY'\nSize: Stepwise 16x16 - 800x600 with step 8/8\nInterval: Continuous 0.040s - 0.100s (10.000-25.000 fps)", Options{})
	wantParts(t, yaml, "sizes: [800x600, 640x480, 320x240]", "intervals: [1/25, 1/15, 1/10]")
}

func TestAListingDecidesThePairs(t *testing.T) {
	const listing = "gain_automatic (bool) : default=1 value=%d %s\ngain (int) : min=0 max=9 step=1 default=1 value=1 %s"
	for _, c := range []struct {
		value        int
		auto, manual string
		want         string
	}{
		{1, "flags=update", "flags=inactive, volatile", "auto: {controls: [gain], volatile: true}"},
		{0, "flags=update", "", "auto: {controls: [gain]}"},
		{1, "", "flags=inactive", "auto: {controls: [gain]}"},
		{1, "", "", "!auto:"},
		{0, "", "", "!auto:"},
	} {
		yaml, warnings := imported(t, fixture(t, "known-sensor.txt"), fmt.Sprintf(listing, c.value, c.auto, c.manual))
		wantParts(t, yaml+warnings, c.want, "analogue_gain: null", "!cannot be reproduced")
	}
}

// FuzzReport wants whatever imports to load.
func FuzzReport(f *testing.F) {
	f.Add(fixture(f, "reports/webcam.log"))
	f.Add(fixture(f, "reports/formatless.log") + fixture(f, "reports/formatless-node.log"))
	f.Add("[0]: 'GREY'\nSize: Stepwise 16x16 - 80x60 with step 8/8\nioctl: VIDIOC_ENUMINPUT\nName: a\nName: b")
	f.Fuzz(func(t *testing.T, data string) {
		if text, _, err := textfile.ReadLog(strings.NewReader(data)); err == nil {
			if _, err := Read(text, Options{}); err == nil {
				reported(t, text, Options{})
			}
		}
	})
}
