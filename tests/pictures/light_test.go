package pictures

import (
	"bytes"
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/vsubdev/vsubdev/tests/bench"
	"github.com/vsubdev/vsubdev/uapi"
)

func TestBrightnessFollowsControlsAfterTheirDelays(t *testing.T) {
	b := bench.New(t)
	b.BuildC("step", "testdata/step.c")
	writeMap(t, b, "map.png", 82, 62, markA)
	const setAt, black = 2, 64
	cases := []struct {
		id     uapi.ControlID
		value  int
		delay  int
		factor float64
	}{
		{uapi.V4L2_CID_EXPOSURE, 100, 2, 0.25},
		{uapi.V4L2_CID_ANALOGUE_GAIN, 192, 1, 4}, // 256 / (256 - 192)
		{uapi.V4L2_CID_DIGITAL_GAIN, 384, 1, 1.5},
	}
	script := imx219 + "mode SRGGB10_1X10 640 480 RG10\n"
	for i, c := range cases {
		script += fmt.Sprintf(`
			control "$sensor" exposure=400,analogue_gain=0,digital_gain=256
			step /dev/video0 /dev/v4l-subdev0 %d %d %d 7 >frames%d`, c.id, c.value, setAt, i)
	}
	r := b.Run("--unpaced --scene map.png", script)
	for i, c := range cases {
		frames := loadAll(t, r, fmt.Sprint("frames", i), bayer("RGGB", 10, black), 640, 480)
		for n, f := range frames {
			want := 1.0
			if n >= setAt+c.delay {
				want = c.factor
			}
			if got := (f.mean() - black) / (frames[0].mean() - black); math.Abs(got/want-1) > 0.01 {
				t.Errorf("control %#x was set in frame %d, and frame %d is %.3f times as bright, want %v", uint32(c.id), setAt, n, got, want)
			}
		}
	}
}

// sharpness sums the squares of the steps between neighbours of one colour.
func (f frame) sharpness() (sum float64) {
	for y := range f.height {
		for x := range f.width - 2 {
			step := f.code(x+2, y) - f.code(x, y)
			sum += step * step
		}
	}
	return sum
}

func TestLensPositionChangesSharpness(t *testing.T) {
	b := bench.New(t)
	b.Host(`vsubdevd profiles imx219 | sed 's/kind: lens/&\n    best_focus: 400/' >board.yaml`)
	positions := []int{0, 300, 400, 500, 1023}
	script := imx219 + "mode SRGGB8_1X8 640 480 RGGB; grab start \"$capture\"\n"
	for _, p := range positions {
		script += fmt.Sprintf("control 'dw9714 1-000c' focus_absolute=%d; grab at%[1]d \"$capture\"\n", p)
	}
	measure := func(args string) (start float64, s []float64) {
		r := b.Run("--unpaced "+args, script)
		for _, p := range positions {
			s = append(s, load(t, r, fmt.Sprint("at", p), bayer("RGGB", 8, 16), 640, 480).sharpness())
		}
		return load(t, r, "start", bayer("RGGB", 8, 16), 640, 480).sharpness(), s
	}
	sharpest, s := measure("-p imx219")
	if sharpest != s[0] || s[0] < 2*s[1] || s[1] <= s[2] || s[2] <= s[3] || s[3] <= s[4] {
		t.Errorf("the bundled board starts with a sharpness of %.0f, and has %.0f at %v", sharpest, s, positions)
	}
	if _, s = measure("-p board.yaml"); s[2] != sharpest || s[0] >= s[1] || s[1] >= s[2] || s[3] >= s[2] || s[4] >= s[3] {
		t.Errorf("with the best focus at 400, the sharpness is %.0f at %v", s, positions)
	}
}

func TestChartMovesAndRepeats(t *testing.T) {
	b := bench.New(t)
	for profile, setup := range map[string]string{"imx219": "mode SRGGB8_1X8 640 480 RGGB", "vimc": `
		capture='Raw Capture 0'
		media-ctl -V "'Sensor A':0 [fmt:SRGGB8_1X8/640x480]"
		shape "$capture" 640 480 RGGB`,
	} {
		var runs [2][]frame
		for i := range runs {
			r := b.Run("--unpaced -p "+profile, imx219+setup+"\ngrab frames \"$capture\" 6")
			runs[i] = loadAll(t, r, "frames", bayer("RGGB", 8, 0), 640, 480)
		}
		for n, f := range runs[0] {
			if !bytes.Equal(f.data, runs[1][n].data) {
				t.Errorf("%s: frame %d differs from one run to the next", profile, n)
			}
			if n > 0 && bytes.Equal(f.data, runs[0][n-1].data) {
				t.Errorf("%s: nothing has moved in frame %d", profile, n)
			}
		}
	}
}

func TestUnreadableSceneIsRefusedByName(t *testing.T) {
	b := bench.New(t)
	writeMap(t, b, "map.png", 64, 64, markA)
	b.WriteFile("notes.png", "no picture")
	b.WriteFile("board.yaml", "version: 1\nentities:\n  - name: Sensor\n    kind: sensor\n    scene: notes.png\n")
	b.Host("head -c 90 map.png >cut.png")
	for args, want := range map[string][]string{
		"--scene missing.png":               {`"missing.png"`, "no such file"},
		"--scene notes.png":                 {`"notes.png"`, "not a PNG or JPEG"},
		"--scene cut.png":                   {`"cut.png"`, "unreadable png"},
		"-p mux --scene 'Sensor C=map.png'": {`"Sensor C" is none of`, `"Sensor B"`},
		"-p board.yaml":                     {"board.yaml:5", `notes.png"`, "not a PNG or JPEG"},
	} {
		r := b.Host("vsubdevd run "+args+" -- echo started", bench.MayFail)
		for _, words := range want {
			if r.Status != 125 || r.Stdout != "" || !strings.Contains(r.Stderr, words) {
				t.Errorf("%s: want status 125 and %s\n%v", args, words, r)
			}
		}
	}
}
