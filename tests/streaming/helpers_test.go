package streaming

import (
	"bytes"
	"strings"
	"testing"

	"github.com/vsubdev/vsubdev/tests/bench"
)

// smallBoard streams 64x48 YUYV as it is, at about 100 frames a second.
const smallBoard = `version: 1
entities:
  - name: Sensor
    kind: sensor
    codes: [YUYV8_1X16, SRGGB10_1X10]
    modes: [64x48, 32x24]
    line_length: 100
    frame_length: 100
    pixel_rate: 1000000
    controls:
      horizontal_flip: {flags: modify-layout}
  - {name: Receiver, kind: csi2rx, format: YUYV8_1X16/64x48}
  - {name: Capture, kind: capture, SETTINGS}
links:
  - {from: Sensor, to: Receiver}
  - {from: Receiver, to: Capture}
`

const smallFrame = 64 * 48 * 2

// newSmall makes a bench with smallBoard in board.yaml. The settings are the
// capture entity's.
func newSmall(t *testing.T, settings string) *bench.Bench {
	t.Helper()
	b := bench.New(t)
	b.WriteFile("board.yaml", strings.Replace(smallBoard, "SETTINGS", settings, 1))
	return b
}

// shellFunctions come before a script that needs them.
//
// attempt prints why a stream does not start, or "streams". hold starts one in
// the background, as process $holder. refusal prints the error of a command.
const shellFunctions = `
attempt() {
	v4l2-ctl -d $1 --stream-user --stream-count 1 --stream-to attempt.raw 2>&1 |
		sed -n 's/.*STREAMON returned -1 (\(.*\))/\1/p' | grep . || { test -s attempt.raw && echo streams; }
}
hold() {
	rm -f held.raw
	v4l2-ctl -d $1 --stream-user --stream-to held.raw 2>/dev/null &
	holder=$!
	until test -s held.raw; do kill -0 $holder; sleep 0.02; done
}
refusal() {
	case $("$@" 2>&1 && echo success) in
	*busy* | *'(16)'*) echo Device or resource busy ;;
	*success) echo accepted ;;
	*) echo another error ;;
	esac
}
`

func wantLog(t *testing.T, r bench.Result, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(r.Log, part) {
			t.Errorf("the log lacks %q:\n%s", part, r.Log)
		}
	}
}

// wantPictures checks that data is count frames, none of them flat.
func wantPictures(t *testing.T, name string, data []byte, count, size int) {
	t.Helper()
	if len(data) != count*size {
		t.Fatalf("%s has %d bytes, want %d frames of %d", name, len(data), count, size)
	}
	for i := range count {
		// 12 bytes hold whole pixels of each format that is tested.
		if frame := data[i*size:][:size]; bytes.Equal(frame[12:], frame[:size-12]) {
			t.Errorf("frame %d of %s is flat", i, name)
		}
	}
}
