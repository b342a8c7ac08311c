package instrument

import (
	"testing"

	"github.com/vsubdev/vsubdev/tests/bench"
)

// says defines `says TEXT COMMAND...`, which wants the text whatever the status.
const says = `says() { local output; output=$("${@:2}" 2>&1) || true; grep -F -- "$1" <<<"$output" || { echo "$output" >&2; return 1; }; }
`

func TestCallsThatWait(t *testing.T) {
	b := bench.New(t)
	b.BuildC("waits", "testdata/waits.c", "-pthread", "-Wno-unused-value")
	b.BothWays("-p imx219", "waits", nil)
}

func TestFramesAreDroppedAndFlagged(t *testing.T) {
	r := bench.New(t, bench.Race).Run("-p mux --unpaced", `
		vsubdevd fault add 'Sensor A' --frames drop --after 1 --times 2
		vsubdevd fault add /dev/video0 --frames corrupt --after 2 --times 1
		vsubdevd fault add 'Sensor B' --frames stall
		v4l2-ctl --stream-mmap --stream-count 4 --verbose 2>&1 |
			awk '/dqbuf/ { printf "%s%s ", $5, /error/ ? "!" : "" }'`)
	if r.Stdout != "0 3 4! 5 6 " {
		t.Errorf("frames: %q", r.Stdout)
	}
}

func TestAnEntityLeavesTheGraphAndReturns(t *testing.T) {
	bench.New(t, bench.Race).Run("-p mux -p mux", says+`
		media-ctl -d /dev/media1 -p >before
		node=$(media-ctl -d /dev/media1 -e 'Sensor A')
		says 'give one of /dev/v4l-subdev0, /dev/v4l-subdev4' vsubdevd unplug 'Sensor A'

		# v4l2-ctl names the errno of VIDIOC_DQBUF, but not of VIDIOC_QBUF, so it is kept waiting.
		vsubdevd fault add /dev/video2 --frames stall
		v4l2-ctl -d /dev/video2 --stream-mmap >capture.log 2>&1 &
		until vsubdevd status | grep -q 'streaming on /dev/video2 from Sensor A -> Bridge -> Receiver'; do kill -0 $!; done
		vsubdevd unplug 'media1:Sensor A'
		wait $! || true
		grep 'Input/output error' capture.log
		test ! -e $node -a ! -e /sys/class/video4linux/${node#/dev/}
		media-ctl -d /dev/media1 -p | grep -c 'Sensor A' | grep -x 0
		says 'Sensor B' media-ctl -d /dev/media1 -p
		says 'Sensor A' media-ctl -d /dev/media0 -p
		says "cannot start: 'Bridge':0 has no enabled link" vsubdevd status

		vsubdevd fault clear
		vsubdevd plug $node
		media-ctl -d /dev/media1 -p | diff before -
		says 'dqbuf' v4l2-ctl -d /dev/video2 --stream-mmap --stream-count 1 --verbose`)
}

func TestSetAndReset(t *testing.T) {
	b := bench.New(t)
	b.WriteFile("board.yaml", `version: 1
entities:
  - name: Sensor
    use: imx219
    controls:
      temperature: {id: 0x00981900, type: integer, min: -40, max: 125, default: 20, flags: [read-only, volatile]}
  - {name: Input, kind: hdmi}
  - {name: Capture, kind: capture}
links:
  - {from: Sensor, to: Capture}
faults:
  - {entity: Sensor, control: exposure, errno: EREMOTEIO, times: 1}
`)
	b.Run("-p board.yaml", says+`
		state() { media-ctl -p; v4l2-ctl -d /dev/v4l-subdev0 -l; v4l2-ctl -d /dev/v4l-subdev1 -l; v4l2-ctl -V; }
		state >before
		vsubdevd set Sensor temperature=-7
		says 'temperature: -7' v4l2-ctl -d /dev/v4l-subdev0 -C temperature
		vsubdevd signal Input none
		says 'Link has been severed' v4l2-ctl -d /dev/v4l-subdev1 --query-dv-timings --verbose
		says 'Remote I/O error' v4l2-ctl -d /dev/v4l-subdev0 -c exposure=10
		v4l2-ctl -d /dev/v4l-subdev0 -c exposure=10
		media-ctl -r -V '"Sensor":0 [fmt:SRGGB8_1X8/640x480]'
		v4l2-ctl -v width=320
		vsubdevd unplug Input

		vsubdevd reset
		state | diff before -
		says 'Remote I/O error' v4l2-ctl -d /dev/v4l-subdev0 -c exposure=10`)
}

// The hardware is the kernel's vimc.
func TestForwardedHardware(t *testing.T) {
	bench.New(t).Run("--forward /dev/media0 --trace calls.jsonl", says+`
		node=$(media-ctl -e 'Sensor A')
		vsubdevd fault add 'Sensor A' --control brightness --errno EREMOTEIO --after 1
		v4l2-ctl -d $node -c brightness=10
		says 'Remote I/O error' v4l2-ctl -d $node -c brightness=20
		says 'brightness: 10' v4l2-ctl -d $node -C brightness
		says 'no stream of this board' vsubdevd fault add 'Sensor A' --frames drop
		says 'is a real node' vsubdevd fault add 'Raw Capture 0' --errno EIO

		media-ctl -V '"Sensor A":0 [fmt:SBGGR8_1X8/320x240]'
		says "MISMATCH on link 'Debayer A':1 -> 'Scaler':0, stream 0: the source sends RGB888_1X24/320x240" vsubdevd status
		says 'digraph' vsubdevd graph

		v4l2-ctl -d $node --wait-for-event ctrl=brightness >event.log 2>&1 &
		until grep -q VIDIOC_SUBSCRIBE_EVENT calls.jsonl; do kill -0 $!; sleep 0.1; done
		vsubdevd unplug
		wait $! || true
		test ! -e $node
		vsubdevd reset
		says 'brightness: 10' v4l2-ctl -d $node -C brightness
		says 'VIDIOC_DQEVENT() = ENODEV' vsubdevd trace calls.jsonl
		says 'VIDIOC_S_CTRL(id=brightness value=20) = EREMOTEIO (injected by fault 1)' vsubdevd trace calls.jsonl`,
		bench.InGuest, bench.AsRoot, bench.Modules("vimc"))
}
