package isp

import (
	"fmt"
	"strings"
	"testing"

	"github.com/vsubdev/vsubdev/internal/profile"
	"github.com/vsubdev/vsubdev/tests/bench"
)

// For frames of this size libcamera takes the sensor's smaller mode, and crops a sixth of it.
const ipu3Stream = "width=640,height=480"

var ipu3Frames = stream{width: 640, height: 480, stride: 640, field: 100}

func TestIPU3Streams(t *testing.T) {
	r := bench.New(t, bench.Backports).Run("-p ipu3", `
		cam --camera 1 --capture=40 --file='#.bin' --stream `+ipu3Stream+` \
			--stream width=320,height=240 --stream role=raw,width=1296,height=972 >&2
		for stream in 0 1 2; do mv "$(ls cam0-stream$stream-* | tail -1)" $stream; done
		rm cam0-*
	`)
	ipu3Frames.pictures(t, r.File(t, "0"))[0].wantChart(t)
	stream{width: 320, height: 240, stride: 320, field: ipu3Frames.field}.pictures(t, r.File(t, "1"))[0].wantChart(t)

	// 25 samples of 10 bits fill 32 bytes, and the first green of a group is its second sample.
	const stride = 1664
	raw := r.File(t, "2")
	if len(raw) != stride*972 {
		t.Fatalf("the raw frame has %d bytes", len(raw))
	}
	green := func(group, line int) int {
		b := raw[line*stride+32*group:]
		return int(b[1])>>2 | int(b[2])&15<<6
	}
	if white, black := green(14, 620), green(26, 620); black < 64 || white < 3*black {
		t.Errorf("the raw frame has %d in the white patch and %d in the black one", white, black)
	}
}

func recordIPU3(t *testing.T, b *bench.Bench, board string, options ...bench.Option) recording {
	t.Helper()
	r := b.Run("-p "+board, recordingFunctions+"record --stream "+ipu3Stream+dimTheLight, append(options, bench.Backports)...)
	return newRecording(t, ipu3Frames, r.Text(t, "cam.log"), r.Text(t, "marks"), r.File(t, "frames.bin"))
}

func TestIPU3FollowsTheLight(t *testing.T) { recordIPU3(t, bench.New(t), "ipu3").wantSettled(t) }

// Without its algorithm the IPA asks for no exposure at all, so the sensor's least is made a usable one.
func TestIPU3WithoutAlgorithms(t *testing.T) {
	board, err := profile.Source("ipu3")
	if err != nil {
		t.Fatal(err)
	}
	b := bench.New(t)
	b.WriteFile("board.yaml", strings.Replace(board, "use: ov5693", "use: ov5693\n    controls: {exposure: {min: 600}, analogue_gain: {min: 16, default: 16}}", 1))
	tuning := b.WriteFile("tuning.yaml", "version: 1\nalgorithms:\n  - BlackLevelCorrection:\n  - ToneMapping:\n")
	recordIPU3(t, b, "board.yaml", bench.Env("LIBCAMERA_IPU3_TUNING_FILE="+tuning)).wantUncorrected(t)
}

// The IPA moves the lens by 30 for each frame, and takes the next statistics for those of
// the new position. Every frame that is on its way by then makes it stop one step late,
// so the sensor is slowed, and a busy machine is allowed three steps.
func TestIPU3Focuses(t *testing.T) {
	const early, late = 35, 120
	r := bench.New(t, bench.Backports).Run("-p ipu3", recordingFunctions+fmt.Sprintf(`
		lens() { v4l2-ctl -d "$(media-ctl -e 'dw9714 4-000c')" -C focus_absolute | cut -d' ' -f2; }
		record --stream %s
		await 45
		v4l2-ctl -d "$(media-ctl -e 'ov5693 4-0036')" -c vertical_blanking=2000
		for best in 660 210; do
			vsubdevd scene --best-focus $best >&2
			await 5
			mark
			for try in $(seq 15); do
				was=$(lens); await 12; is=$(lens)
				if [ $is = $was ] && [ $is -ge $((best - %d)) ] && [ $is -le $((best + %d)) ]; then break; fi
			done
			mark
			echo $((is - best))
		done
		await 1
		finish
	`, ipu3Stream, early, late))
	errors, marks, frames := numbers(r.Stdout), numbers(r.Text(t, "marks")), ipu3Frames.pictures(t, r.File(t, "frames.bin"))
	t.Logf("the lens ends %v from the best positions", errors)
	for i := range 2 {
		blurred, found := frames[int(marks[2*i])-1].sharpness(), frames[int(marks[2*i+1])-1].sharpness()
		if errors[i] < -early || errors[i] > late || found < 1.2*blurred {
			t.Errorf("search %d ends %v from the best position, and takes the sharpness from %.5f to %.5f", i, errors[i], blurred, found)
		}
	}
}

// The handler sets no colour space on any stream, whatever the hardware says, and the
// tool holds that against every case. These are the cases with five requests.
func TestIPU3UnderLibcamerasCompliance(t *testing.T) {
	r := bench.New(t, bench.Backports).Run("-p ipu3", `
		lc-compliance --camera "$(cam --list | sed -n 's/^1: .*(\(.*\))$/\1/p')" --filter '*_5'`, bench.MayFail)
	failures := strings.Count(r.Stdout, ": Failure\n")
	if failures != strings.Count(r.Stdout, "Colorspace not set for") || !strings.Contains(r.Stdout, " test suites ran.") {
		t.Errorf("there is a failure besides the handler's own:\n%s", r.Stdout)
	}
	if streams := strings.Count(r.Stdout+r.Stderr, "configuring streams"); streams < 12 {
		t.Errorf("only %d cases have captured: %v", streams, r)
	}
}
