package isp

import (
	"encoding/binary"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/vsubdev/vsubdev/tests/bench"
)

// The sensors get one small mode each, since the machine is emulated. The IMX219's
// shows the whole chart, and the IMX708's its middle, where a blur is still wide.
// Their frames last for seconds, which cost nothing unpaced: libcamera gives up on a
// front end that is silent for five frames.
var piFiles = map[string]string{
	"imx219.yaml": `version: 1
use: imx219
format: SRGGB10_1X10/384x288 colorspace:raw
modes: [{size: 384x288, crop: "(8,8)/3280x2464", line_length: 32000, frame_length: 60000, min_vblank: 59712}]
nominal_exposure: 140
`,
	"imx708.yaml": `version: 1
use: imx708
format: SRGGB10_1X10/384x216 colorspace:raw
modes: [{size: 384x216, pixel_rate: 566400000, line_length: 65000, frame_length: 65000, min_vblank: 64784}]
nominal_exposure: 137
`,
	"manual.yaml":    "frames: [{15: {ExposureTimeMode: 1, AnalogueGainMode: 1, AwbEnable: false}}]",
	"autofocus.yaml": "frames: [{0: {AfMode: 2}}]",

	"streams.sh": `cam -c1 -C8 -s role=viewfinder,width=320,height=240,pixelformat=YUV420 -s role=viewfinder,width=128,height=96,pixelformat=BGR888 \
		-s role=raw,pixelformat=SRGGB16 -F'#.bin'; rm ./*-00000[0-6].bin`,
	"auto.sh":   piRecording + "record " + piViewfinder + dimTheLight,
	"manual.sh": piRecording + "record --script ../manual.yaml " + piViewfinder + dimTheLight,
	"focus.sh": piRecording + fmt.Sprintf(`
		# focused waits until the autofocus has come to rest so many times.
		focused() {
			limit=$(($(recorded) + 1000))
			while [ "$(grep AfState cam.log | uniq | grep -c '= 2')" -lt $1 ]; do [ "$(recorded)" -lt $limit ]; await 1; done
			await 5
			mark
		}
		vsubdevd scene --best-focus %d >&2
		record --script ../autofocus.yaml -s role=viewfinder,width=128,height=72,pixelformat=NV12
		focused 1
		vsubdevd scene --best-focus %d >&2
		focused 2
		finish`, piFocus[0], piFocus[1]),
}

const piViewfinder = "-s role=viewfinder,width=256,height=192,pixelformat=NV12"

// piFocus holds the lens positions that are sharp, one after the other.
var piFocus = [2]int{540, 660}

func TestLibcameraOnRaspberryPi5(t *testing.T) {
	t.Parallel()
	b := bench.New(t, bench.NoDaemon)
	for name, text := range piFiles {
		b.WriteFile(name, text)
	}
	r := b.ARMCamera(`
		try() { mkdir $1; (cd $1; vsubdevd run --unpaced -p rpi5 --sensor ../$2.yaml -- sh -eu ../$1.sh); }
		try streams imx219; try auto imx219; try manual imx219; try focus imx708`, bench.Deadline(30*time.Minute))

	recorded := func(t *testing.T, dir string) recording {
		t.Helper()
		s := stream{width: 256, height: 192, stride: 256, field: 120}
		return newRecording(t, s, r.Text(t, dir+"/cam.log"), r.Text(t, dir+"/marks"), r.File(t, dir+"/frames.bin"))
	}
	t.Run("three streams", func(t *testing.T) { wantPiStreams(t, r) })
	t.Run("loops close", func(t *testing.T) { recorded(t, "auto").wantSettled(t) })
	t.Run("loops off", func(t *testing.T) { recorded(t, "manual").wantUncorrected(t) })
	t.Run("autofocus", func(t *testing.T) { wantPiFocus(t, r) })
}

func wantPiStreams(t *testing.T, r bench.Result) {
	t.Helper()
	frame := func(index, size int) []byte {
		names, _ := filepath.Glob(filepath.Join(r.Dir, fmt.Sprintf("streams/cam0-stream%d-*.bin", index)))
		if len(names) == 0 {
			t.Fatalf("stream %d has no frame\n%v", index, r)
		}
		data := r.File(t, "streams/"+filepath.Base(names[len(names)-1]))
		if len(data) != size {
			t.Fatalf("stream %d has a frame of %d bytes, want %d", index, len(data), size)
		}
		return data
	}
	large := stream{width: 320, height: 240, stride: 384, planar: true, field: 120}
	large.pictures(t, frame(0, 384*240*3/2))[0].wantChart(t)

	// The middle of the red patch, which is 16.3 of the chart's 120 units left of the centre and 6.5 below it.
	if rgb := frame(1, 128*96*3)[3*(54*128+46):]; rgb[0] < 100 || rgb[1] > rgb[0]-50 || rgb[2] > rgb[0]-50 {
		t.Errorf("in RGB the red patch is %v", rgb[:3])
	}
	raw := frame(2, 384*288*2)[2*(164*384+140):]
	if red, blue := binary.LittleEndian.Uint16(raw), binary.LittleEndian.Uint16(raw[2*385:]); blue < 4096 || red-4096 < 2*(blue-4096) {
		t.Errorf("in the raw frame the red patch has a red of %d and a blue of %d", red, blue)
	}
}

func wantPiFocus(t *testing.T, r bench.Result) {
	t.Helper()
	requests, marks := parseCamLog(r.Text(t, "focus/cam.log")), numbers(r.Text(t, "focus/marks"))
	pictures := stream{width: 128, height: 72, stride: 128}.pictures(t, r.File(t, "focus/frames.bin"))
	for i, mark := range marks[:len(piFocus)] {
		m := requests[int(mark)-2]
		// The tuning has 32 steps of the lens to a dioptre, from 445.
		if position := 445 + 32*m["LensPosition"][0]; math.Abs(position-float64(piFocus[i])) > 16 {
			t.Errorf("the lens is at %.0f, want %d", position, piFocus[i])
		}
		// Only embedded data tells the temperature.
		if got := m["SensorTemperature"]; len(got) != 1 || got[0] != 30 {
			t.Errorf("the sensor's temperature is %v", got)
		}
	}
	rescan := int(marks[0]) + slices.IndexFunc(requests[int(marks[0]):], func(m metadata) bool { return slices.Equal(m["AfState"], []float64{1}) })
	if blurred, sharp := pictures[rescan-1].sharpness(), pictures[int(marks[1])-2].sharpness(); sharp < 1.2*blurred {
		t.Errorf("the sharpness has gone from %g to %g", blurred, sharp)
	}
}

// piRecording looks at the log less often, since each look costs the emulated machine a frame's time.
const piRecording = recordingFunctions + "sleep() { command sleep 2; }\n"
