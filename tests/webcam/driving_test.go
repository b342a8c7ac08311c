package webcam

import (
	"strings"
	"testing"

	"github.com/vsubdev/vsubdev/tests/bench"
)

// listed prints each pixel format, size and rate that a node lists. streams wants a frame
// in each of the pixel formats and sizes.
const listed = `
listed() {
	v4l2-ctl --list-formats-ext | awk -F"[ '()]+" '
		/\[[0-9]+\]/ { format = $2 }
		/Size:/ { printf "%s%s %s", separator, format, $3; separator = "\n" }
		/Interval:/ { printf " %g", $4 }
		END { print "" }'
}
streams() {
	listed | while read -r format size _; do
		rm -f frame
		v4l2-ctl -v width=${size%x*},height=${size#*x},pixelformat=$format --stream-mmap --stream-count 1 --stream-to frame
		test -s frame
		v4l2-ctl -V | grep -q "Height *: ${size/x/\/}"
	done
}
`

// A sensor with a mode that the receiver cannot take, and a code that leads nowhere.
const sensorBoard = `version: 1
device: {media_node: MEDIA}
entities:
  - name: Sensor
    kind: sensor
    codes: [SGRBG8_1X8, UYVY8_1X16, RGB565_1X16]
    modes:
      - {size: 66x50, intervals: [1/30, 1/15]}
      - {size: 130x98, intervals: [1/10]}
      - {size: 1024x768, intervals: [1/5]}
  - {name: Receiver, kind: csi2rx, size: {max: 800x600}}
  - {name: Bus, kind: plain, pads: [sink, source]}
  - name: Debayer
    kind: processor
    pads:
      - {flags: sink, codes: [SGRBG8_1X8, UYVY8_1X16]}
      - {flags: source, codes: [SGRBG8_1X8, UYVY8_1X16, RGB888_1X24], trim: 2x2}
  - {name: Capture, kind: capture, drives_source: true, formats: [RGB24, UYVY, RGB565]}
links:
  - {from: Sensor, to: Receiver}
  - {from: Receiver, to: Bus}
  - {from: Bus, to: Debayer}
  - {from: Debayer, to: Capture}
`

func TestNodeDrivesItsSensor(t *testing.T) {
	t.Parallel()
	b := bench.New(t)
	b.WriteFile("board.yaml", strings.Replace(sensorBoard, "MEDIA", "true", 1))
	r := b.Run("-p board.yaml --unpaced", listed+`
		sensor() { media-ctl --get-v4l2 '"Sensor":0' | grep -o '[0-9]*x[0-9]*@[0-9/]*'; }
		listed; streams
		v4l2-ctl -v width=1000,height=700; sensor
		v4l2-ctl -v width=60,height=40 --set-parm 14 >/dev/null; sensor
		v4l2-ctl --get-parm | grep -o '15.000 (15/1)'
		media-ctl -V '"Sensor":0 [fmt:UYVY8_1X16/130x98]'
		v4l2-ctl -V | grep -o '128/96'
		v4l2-ctl --stream-mmap --stream-count 1 --stream-to frame; stat -c %s frame`)
	r.WantOutput(t, "RGB3 64x48 30 15", "RGB3 128x96 10", "UYVY 64x48 30 15", "UYVY 128x96 10",
		"130x98@1/10", "66x50@1/15", "15.000 (15/1)", "128/96", "24576")
}

func TestBoardWithoutAMediaNode(t *testing.T) {
	t.Parallel()
	b := bench.New(t)
	b.WriteFile("board.yaml", strings.Replace(sensorBoard, "MEDIA", "false", 1))
	r := b.Run("-p board.yaml --unpaced", `
		shopt -s nullglob
		echo /dev/media* /dev/video*
		v4l2-ctl --stream-user --stream-count 1 --stream-to frame; test -s frame
		vsubdevd status >/dev/null
		vsubdevd unplug /dev/video0; echo gone /dev/v[4i]*
		vsubdevd plug; echo /dev/media* /dev/video*`)
	r.WantOutput(t, "/dev/video0", "gone", "/dev/video0")
}

func TestWebcamListsWhatStreams(t *testing.T) {
	t.Parallel()
	r := bench.New(t).Run("-p webcam --unpaced", listed+`
		v4l2-ctl -V | grep -oE "640/480|'YUYV'"
		listed | grep 1280x720
		streams
		v4l2-ctl --set-parm 10 >/dev/null
		v4l2-ctl -v width=1200,height=700 --get-parm | grep -o '30/1'`)
	r.WantOutput(t, "640/480", "'YUYV'", "YUYV 1280x720 10 5", "MJPG 1280x720 30 25 20 15 10 5", "30/1")
}

func TestHDMICapture(t *testing.T) {
	t.Parallel()
	r := bench.New(t).Run("-p hdmi-capture --unpaced", listed+streaming+`
		status() { v4l2-ctl --list-inputs | sed -n 's/.*Status *: //p'; }
		listed; status
		v4l2-ctl --set-edid type=hdmi >/dev/null
		v4l2-ctl --get-edid >video.edid; v4l2-ctl -d /dev/v4l-subdev0 --get-edid | cmp - video.edid
		grep -c '^00 ff ff ff ff ff ff 00' video.edid

		vsubdevd signal 'HDMI Bridge' none; status
		v4l2-ctl --wait-for-event source_change >event &
		while kill -0 $! 2>/dev/null; do
			vsubdevd signal 'HDMI Bridge' none; vsubdevd signal 'HDMI Bridge' 1280x720p50
		done
		grep -o 'source_change: pad/input=0' event
		v4l2-ctl --set-dv-bt-timings query >/dev/null
		listed; v4l2-ctl --get-parm | grep -o '50/1'
		ffmpeg -v error -i /dev/video0 -frames:v 1 frame.png
		ffprobe -v error -of csv -show_entries stream=width,height frame.png

		v4l2-ctl --stream-mmap --stream-sleep count=1,sleep=-1 2>/dev/null &
		streaming /dev/video0
		v4l2-ctl --set-dv-bt-timings index=0 2>&1 | grep -o busy`)
	r.WantOutput(t, "UYVY 1920x1080", "RGB3 1920x1080", "0x00000000 (ok)", "1", "0x00000002 (no signal)",
		"source_change: pad/input=0", "UYVY 1280x720", "RGB3 1280x720", "50/1", "stream,1280,720", "busy")
}

// Three inputs: two behind routes, and one behind a link of its own.
const inputsBoard = `version: 1
entities:
  - {name: Composite, kind: decoder}
  - {name: HDMI, kind: hdmi, timings: 640x480p59.94}
  - {name: Camera, kind: webcam, modes: {code: UYVY8_1X16, sizes: 160x120}}
  - {name: Switch, kind: bridge, sinks: 2, routes: [0/0 -> 2/0]}
  - {name: Capture, kind: capture, drives_source: true, inherit_controls: true, formats: [UYVY]}
links:
  - {from: Composite, to: "Switch:0", immutable: true}
  - {from: HDMI, to: "Switch:1", immutable: true}
  - {from: Switch, to: Capture}
  - {from: Camera, to: Capture, enabled: false}
`

func TestInputsAndStandards(t *testing.T) {
	t.Parallel()
	b := bench.New(t)
	b.WriteFile("board.yaml", inputsBoard)
	r := b.Run("-p board.yaml --unpaced", `
		frame() { v4l2-ctl --stream-mmap --stream-count 1 --stream-to frame; echo $(v4l2-ctl -I | grep -o '(.*') $(stat -c %s frame); }
		frame
		v4l2-ctl --set-standard ntsc -V --get-parm | grep -oE '720/480|30000/1001'
		for input in 1 2; do v4l2-ctl -i $input >/dev/null; frame; done
		v4l2-ctl --get-standard --verbose 2>&1 | grep -o 'No data available'
		v4l2-ctl -i 3 2>&1 | grep -o 'Invalid argument'
		v4l2-ctl -i 0 >/dev/null; frame`)
	r.WantOutput(t, "(Composite: ok) 829440", "720/480", "30000/1001", "(HDMI: ok) 614400", "(Camera: ok) 38400",
		"No data available", "Invalid argument", "(Composite: ok) 829440")
}
