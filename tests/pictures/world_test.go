package pictures

import (
	"bytes"
	"math"
	"strings"
	"testing"

	"github.com/vsubdev/vsubdev/tests/bench"
)

// colours returns the mean of red, green and blue above black in 8-bit RGGB.
func (f frame) colours() (c rgb) {
	for i, code := range f.data {
		channel := i%2 + i/f.width%2
		c[channel] += (float64(code) - 16) / float64(len(f.data)) * [3]float64{4, 2, 4}[channel]
	}
	return c
}

func TestSceneChangesLightDistanceAndPicture(t *testing.T) {
	b := bench.New(t)
	writeMap(t, b, "map.png", 82, 62, markA)
	r := b.Run("--unpaced", imx219+`
		mode SRGGB8_1X8 640 480 RGGB; control "$sensor" exposure=1000
		grab usual "$capture"
		vsubdevd scene --brightness 0.25; grab dim "$capture"
		vsubdevd scene "$sensor" --kelvin 3200; grab warm "$capture"
		vsubdevd scene --brightness 1 --kelvin 5000; grab again "$capture"
		vsubdevd scene 'dw9714 1-000c' --best-focus 600; grab far "$capture"
		control 'dw9714 1-000c' focus_absolute=600; grab focused "$capture"
		vsubdevd scene map.png --kelvin 2800; vsubdevd scene | sed "s|$PWD/||"
		vsubdevd scene --kelvin 5000; mode SRGGB8_1X8 1640 1232 RGGB; expose; grab map "$capture"
		vsubdevd reset; vsubdevd scene /dev/v4l-subdev0`)
	r.WantOutput(t,
		"imx219 1-0010: map.png, brightness 1, 2800 K, best focus 600 of 0 to 1023",
		"imx219 1-0010: the chart, brightness 1, 5000 K, best focus 0 of 0 to 1023")
	raw := func(name string) frame { return load(t, r, name, bayer("RGGB", 8, 16), 640, 480) }
	usual, dim, warm := raw("usual").colours(), raw("dim").colours(), raw("warm").colours()
	// Between 5000 K and 3200 K, the part's colour_response rises by 1.35 and falls by 0.71.
	for i, want := range [3]float64{1.35, 1, 0.71} {
		if math.Abs(dim[i]/usual[i]-0.25) > 0.01 || math.Abs(warm[i]/dim[i]-want) > 0.03 {
			t.Errorf("channel %d is %.1f, %.1f in a quarter of the light, and then %.1f at 3200 K", i, usual[i], dim[i], warm[i])
		}
	}
	if !bytes.Equal(raw("again").data, raw("usual").data) || !bytes.Equal(raw("focused").data, raw("usual").data) {
		t.Error("the usual light, or the lens at the new distance, does not bring the first frame back")
	}
	if far, sharp := raw("far").sharpness(), raw("usual").sharpness(); far > sharp/2 {
		t.Errorf("at another distance the sharpness is %.0f, after %.0f", far, sharp)
	}
	load(t, r, "map", bayer("RGGB", 8, 16), 1640, 1232).is(t, part{0, 0, 1, 1, markA})
}

func TestSceneRefusesAndChangesNothing(t *testing.T) {
	refusals := map[string]string{
		"--brightness -1":                      "--brightness: -1 is outside",
		"--kelvin NaN":                         "--kelvin: NaN is outside",
		"--brightness 2 --best-focus 1024":     "outside the travel",
		"--brightness 2 30102000.ticsi2rx":     "sees no scene",
		"--brightness 2 missing.png":           `no entity or node "missing.png"`,
		"--brightness 2 media0 missing.png":    "no such file",
		"--brightness 2 media1 --best-focus 3": "has no lens",
		"--brightness 2 ''":                    "an argument is empty",
	}
	script := ""
	for args := range refusals {
		script += "if vsubdevd scene " + args + "; then exit 1; fi\n"
	}
	r := bench.New(t).Run("-p imx219 -p hdmi", script+"vsubdevd scene --json | grep -c '\"brightness\": 1,'")
	r.WantOutput(t, "2")
	for args, want := range refusals {
		if !strings.Contains(r.Stderr, want) {
			t.Errorf("scene %s does not say %q\n%v", args, want, r)
		}
	}
}
