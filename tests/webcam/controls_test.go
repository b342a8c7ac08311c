package webcam

import (
	"fmt"
	"image"
	"math"
	"strings"
	"testing"

	"github.com/vsubdev/vsubdev/tests/bench"
)

var small = image.Pt(320, 240)

// shot saves a frame with some controls set.
const shot = `
shot() {
	vsubdevd reset
	v4l2-ctl -v width=320,height=240 ${2:+-c $2} --stream-mmap --stream-count ${3:-1} --stream-to $1.raw
}
`

func level(p image.Image) float64 { return mean(p, p.Bounds())[1] }

func warmth(p image.Image) float64 {
	c := mean(p, p.Bounds())
	return c[0] - c[2]
}

// overPixels averages a figure of each pixel, given its left neighbour too.
func overPixels(p image.Image, figure func(left, here [3]float64) float64) (sum float64) {
	for y := range small.Y {
		for x := 1; x < small.X; x++ {
			sum += figure(mean(p, image.Rect(x-1, y, x, y+1)), mean(p, image.Rect(x, y, x+1, y+1)))
		}
	}
	return sum / float64(small.X*small.Y)
}

func detail(p image.Image) float64 {
	return overPixels(p, func(left, here [3]float64) float64 { return (here[1] - left[1]) * (here[1] - left[1]) })
}

func colourfulness(p image.Image) float64 {
	return overPixels(p, func(_, c [3]float64) float64 { return max(c[0], c[1], c[2]) - min(c[0], c[1], c[2]) })
}

func TestControlsActOnThePicture(t *testing.T) {
	t.Parallel()
	const more, less = 1, -1
	cases := []struct {
		controls  string
		figure    func(image.Image) float64
		direction float64
	}{
		{"brightness=32", level, more},
		{"contrast=16", detail, less},
		{"saturation=16", colourfulness, less},
		{"gamma=200", level, more},
		{"gain=16", level, more},
		{"backlight_compensation=2", level, more},
		{"sharpness=0", detail, less},
		{"sharpness=6", detail, more},
		{"white_balance_automatic=0,white_balance_temperature=6500", warmth, more},
		{"white_balance_automatic=0,white_balance_temperature=2800", warmth, less},
		{"auto_exposure=1,exposure_time_absolute=40", level, less},
		{"focus_automatic_continuous=0,focus_absolute=250", detail, less},
	}
	// Each of these gives another picture than the one before.
	views := []string{"hue=120", "zoom_absolute=200", "zoom_absolute=200,pan_absolute=18000", "zoom_absolute=200,pan_absolute=18000,tilt_absolute=18000"}
	script := shot + "shot usual\n"
	for i, c := range cases {
		script += fmt.Sprintf("shot %d %s\n", i, c.controls)
	}
	for i, controls := range views {
		script += fmt.Sprintf("shot view%d %s\n", i, controls)
	}
	r := bench.New(t).Run("-p webcam --unpaced", script+`
		shot flicker power_line_frequency=0 2
		shot steady power_line_frequency=2 2
		vsubdevd reset
		v4l2-ctl -c auto_exposure=1,exposure_time_absolute=40,focus_automatic_continuous=0,focus_absolute=250
		v4l2-ctl -c white_balance_automatic=0,white_balance_temperature=2800
		v4l2-ctl -c auto_exposure=3,focus_automatic_continuous=1,white_balance_automatic=1
		v4l2-ctl -v width=320,height=240 --stream-mmap --stream-count 1 --stream-to automatic.raw`)
	frame := func(name string) image.Image { return fromYUYV(t, r.File(t, name+".raw"), small) }

	usual := frame("usual")
	for i, c := range cases {
		before, after := c.figure(usual), c.figure(frame(fmt.Sprint(i)))
		if (after-before)*c.direction < max(5, before/20) {
			t.Errorf("%s takes its figure from %.1f to %.1f", c.controls, before, after)
		}
	}
	before := usual
	for i, controls := range views {
		after := frame(fmt.Sprint("view", i))
		if agreement(before, after) > 0.9 || agreement(usual, after) > 0.9 {
			t.Errorf("%s changes little", controls)
		}
		before = after
	}
	if flicker, steady := level(frame("flicker")), level(frame("steady")); math.Abs(flicker-level(usual)) < 2 || math.Abs(steady-level(usual)) > 0.5 {
		t.Errorf("the level is %.1f, then %.1f without the flicker filter and %.1f with it", level(usual), flicker, steady)
	}
	if r.Text(t, "automatic.raw") != r.Text(t, "usual.raw") {
		t.Error("the automatic modes do not undo the manual settings")
	}
}

func TestAutomaticModesLockTheirControls(t *testing.T) {
	t.Parallel()
	r := bench.New(t).Run("-p webcam", `
		inactive() { echo inactive: $(v4l2-ctl -l | awk '/inactive/ { print $1 }'); }
		try() { v4l2-ctl -c $1 2>&1 | grep -o -m1 'Permission denied' || echo accepted; }
		inactive
		try exposure_time_absolute=10
		try auto_exposure=1,exposure_time_absolute=10
		inactive
		try exposure_time_absolute=20,auto_exposure=3
		v4l2-ctl -C exposure_time_absolute
		v4l2-ctl -l | grep -c 'slider\|update' || true`)
	r.WantOutput(t,
		"inactive: white_balance_temperature exposure_time_absolute focus_absolute", "Permission denied", "accepted",
		"inactive: white_balance_temperature focus_absolute", "Permission denied", "exposure_time_absolute: 10", "0")
}

func TestLongExposureSlowsTheFramesOnlyIfAllowed(t *testing.T) {
	t.Parallel()
	r := bench.New(t).Run("-p webcam", `
		for dynamic in 0 1; do
			v4l2-ctl -v width=160,height=120 -c auto_exposure=1,exposure_time_absolute=1000,exposure_dynamic_framerate=$dynamic
			v4l2-ctl --stream-mmap --stream-to /dev/null 2>/dev/null &
			until vsubdevd status --json | jq -e '.boards[0].streams[0]' >stream; do sleep 0.05; done
			kill $!; wait $! || true
			jq -r '.fps | round' stream
		done`)
	if got := strings.Fields(r.Stdout); fmt.Sprint(got) != "[30 10]" {
		t.Errorf("the rates are %v\n%v", got, r)
	}
}
