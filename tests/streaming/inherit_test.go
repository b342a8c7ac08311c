package streaming

import (
	"testing"

	"github.com/vsubdev/vsubdev/tests/bench"
)

const inheritingBoard = `version: 1
entities:
  - {name: First, kind: sensor, ancillary: Lens, controls: {brightness: {max: 100, default: 10}}}
  - {name: Second, kind: sensor, controls: {brightness: {max: 100, default: 20}, contrast: {max: 100, default: 30}}}
  - {name: Lens, kind: lens}
  - {name: Bridge, kind: bridge, sinks: 2}
  - {name: Inheriting, kind: capture, inherit_controls: true}
  - {name: Plain, kind: capture}
links:
  - {from: First, to: "Bridge:0"}
  - {from: Second, to: "Bridge:1"}
  - {from: Bridge, to: Inheriting}
  - {from: Bridge, to: Plain}
`

func TestAVideoNodeShowsItsSubdevicesControls(t *testing.T) {
	t.Parallel()
	b := bench.New(t)
	b.WriteFile("board.yaml", inheritingBoard)
	r := b.Run("-p board.yaml", `
		first=$(media-ctl -e First)
		v4l2-ctl -C brightness -C contrast
		v4l2-ctl -c brightness=55,focus_absolute=66
		v4l2-ctl -d $first -C brightness
		v4l2-ctl -d $(media-ctl -e Second) -C brightness
		v4l2-ctl -d $(media-ctl -e Lens) -C focus_absolute
		v4l2-ctl -d /dev/video1 -l | wc -l

		# Nothing tells when the waiter has subscribed.
		v4l2-ctl --wait-for-event ctrl=brightness >event &
		while kill -0 $! 2>/dev/null; do v4l2-ctl -d $first -c brightness=$((RANDOM % 100)); done
		grep -o 'ctrl: brightness' event
	`)
	r.WantOutput(t, "brightness: 10", "contrast: 30", "brightness: 55", "brightness: 20", "focus_absolute: 66", "0", "ctrl: brightness")
}
