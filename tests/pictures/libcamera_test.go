package pictures

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/vsubdev/vsubdev/tests/bench"
)

func (f frame) brightness() (sum float64) {
	for _, level := range f.data {
		sum += float64(level)
	}
	return sum / float64(len(f.data))
}

func TestAutoExposureSettles(t *testing.T) {
	for _, start := range []int{500, 1600} {
		r := bench.New(t).Run("", imx219+fmt.Sprintf(`
			control "$sensor" exposure=%d
			cam -c1 --capture=60 -s width=632,height=480,pixelformat=BGR888 --file=frames >&2
			v4l2-ctl -d "$(media-ctl -e "$sensor")" -C exposure
		`, start))
		exposure, _ := strconv.Atoi(strings.TrimSpace(strings.TrimPrefix(r.Stdout, "exposure:")))
		if exposure < 1100 || exposure > 1550 {
			t.Errorf("from %d, auto-exposure ends at %d, and the nominal exposure is 1300\n%v", start, exposure, r)
		}
		var levels []float64
		frames := loadAll(t, r, "frames", rgb24, 632, 480)
		for _, f := range frames {
			levels = append(levels, f.brightness())
		}
		// libcamera is content with any of three neighbouring steps, and may alternate.
		last := levels[len(levels)-12:]
		if low, high := slices.Min(last), slices.Max(last); high/low > 1.12 || low <= levels[0] && levels[0] <= high {
			t.Errorf("from an exposure of %d, the brightness does not move and settle: %.0f", start, levels)
		}
		if red := frames[len(frames)-1].at(0.15, 0.685); red[0] < 1.5*red[1] || red[0] < 1.5*red[2] {
			t.Errorf("the chart's red patch comes out as %.0f", red)
		}
	}
}

const partBoard = `
version: 1
device: {driver: j721e-csi2rx}
entities:
  - {name: %[1]s 1-0010, use: %[1]s, scene: map.png}
  - {name: Receiver, kind: csi2rx}
  - {name: Capture, kind: capture}
links:
  - {from: %[1]s 1-0010, to: Receiver, immutable: true}
  - {from: Receiver, to: Capture, immutable: true}
`

// aboutIntervals is what v4l2-compliance 1.30 holds against every sub-device with frame
// intervals: it admits a TRY enumeration for one size only, and misses the TRY interval
// that it never asks for.
var aboutIntervals = regexp.MustCompile(`v4l2-test-subdevs.cpp\((68|198|270|302)\)|v4l2-compliance.cpp\(139[36]\)|FRAME_INTERVAL: FAIL`)

// aboutEvents is what it holds against a driver that has controls and no events.
var aboutEvents = regexp.MustCompile(`subscribe event for control|DQEVENT: FAIL`)

func TestBundledSensors(t *testing.T) {
	for _, c := range []struct {
		name, code, fourCC string
		width, height      int
		encoding           encoding
		// controls give the scene's own levels.
		controls string
		period   float64
		sees     part
		stream   string
	}{
		{
			"imx477", "SRGGB10_1X10", "RG10", 1332, 990, bayer("RGGB", 10, 64),
			"exposure=960,analogue_gain=853", 6664 * 1050 / 840e6, // 1600 lines of 24000 pixels are six times that
			part{696.0 / 4056, 528.0 / 3040, 3360.0 / 4056, 2508.0 / 3040, markA}, "width=1328,height=990,pixelformat=BGR888",
		},
		{
			"ov5647", "SBGGR10_1X10", "BG10", 640, 480, bayer("BGGR", 10, 16),
			"exposure=375,analogue_gain=64", 1852 * 504 / 58.333e6,
			part{16.0 / 2592, 0, 2576.0 / 2592, 1920.0 / 1944, markA}, "width=632,height=480,pixelformat=BGR888",
		},
		{
			"ov5693", "SBGGR10_1X10", "BG10", 1296, 972, bayer("BGGR", 10, 16),
			"exposure=690,analogue_gain=24,horizontal_flip=1", 2688 * 1038 / 167.68e6,
			part{1, 0, 0, 1, markA}, "width=1288,height=972,pixelformat=BGR888",
		},
		{
			"ov5640", "UYVY8_1X16", "UYVY", 320, 240, uyvy,
			"vertical_flip=1,vertical_blanking=1260", 1.5 / 30,
			part{0, 1, 1, 0, markA}, "width=320,height=240,pixelformat=UYVY",
		},
	} {
		t.Run(c.name, func(t *testing.T) {
			b := bench.New(t)
			writeMap(t, b, "map.png", 320, 240, markA)
			b.WriteFile("board.yaml", fmt.Sprintf(partBoard, c.name))
			r := b.Run("-p board.yaml", timed+fmt.Sprintf(`
				sensor='%[1]s 1-0010'
				media-ctl -V "'$sensor':0 [fmt:%[2]s/%[3]dx%[4]d], 'Receiver':0 [fmt:%[2]s/%[3]dx%[4]d]"
				shape Capture %[3]d %[4]d %[5]s,quantization=lim-range
				control "$sensor" %[6]s
				timing direct Capture
				cam -c1 --capture=3 -s %[7]s --file=cam >&2
			`, c.name, c.code, c.width, c.height, c.fourCC, c.controls, c.stream))
			load(t, r, "direct", c.encoding, c.width, c.height).is(t, c.sees)
			checkPeriod(t, r, "direct", c.period)
			checkCam(t, r, c.stream)

			r = b.Run("-p board.yaml", "v4l2-compliance -m /dev/media0", bench.MayFail)
			complaints := bench.Complaints(r.Stdout)
			if c.name == "ov5693" {
				complaints = slices.DeleteFunc(complaints, aboutEvents.MatchString)
			}
			if c.name == "ov5640" || c.name == "ov5693" {
				complaints = slices.DeleteFunc(complaints, aboutIntervals.MatchString)
			}
			if len(complaints) > 0 || !strings.Contains(r.Stdout, "Grand Total") {
				t.Errorf("v4l2-compliance: %q\n%v", complaints, r)
			}
		})
	}
}

// checkCam finds the map, upright, in what libcamera made of it.
func checkCam(t *testing.T, r bench.Result, stream string) {
	t.Helper()
	var width, height int
	var format string
	if _, err := fmt.Sscanf(stream, "width=%d,height=%d,pixelformat=%s", &width, &height, &format); err != nil {
		t.Fatal(err)
	}
	f := load(t, r, "cam", map[string]encoding{"BGR888": rgb24, "UYVY": uyvy}[format], width, height)
	first, last := f.at(0.1, 0.1), f.at(0.9, 0.9)
	if right := f.at(0.9, 0.1); right[0] < first[0]+30 || last[1] < right[1]+30 || math.Abs(right[1]-first[1]) > 5 {
		t.Errorf("cam's picture has %.0f at the top left, %.0f at the top right and %.0f at the bottom right", first, right, last)
	}
}
