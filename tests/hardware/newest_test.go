package hardware

import (
	"testing"

	"github.com/vsubdev/vsubdev/tests/bench"
)

// Debian builds no test driver that has sub-devices, so the hardware is vivid, whose
// controls have every type.
func TestInFrontOfTheNewestKernel(t *testing.T) {
	t.Parallel()
	newBench(t).Guest(library+`
		[[ $(uname -r) != 6.* ]]
		modprobe vivid node_types=0x1
		controls() { "$@" -d /dev/video0 -L | grep -E '^ *(brightness|integer_64_bits|rect|area) '; }
		controls v4l2-ctl >real
		grep -q has-min-max real
		grep -q rect real

		vsubdevd snapshot /dev/media0 >board.yaml
		grep -q "kernel: $(uname -r | cut -d. -f1,2)" board.yaml
		controls vsubdevd run -p board.yaml -- v4l2-ctl >copy
		diff <(grep -v rect real) <(grep -v rect copy)
		diff <(v4l2-ctl -C rect) <(vsubdevd run -p board.yaml -- v4l2-ctl -C rect)

		start run --mirror /dev/media0
		v4l2-ctl -c brightness=11
		has 'brightness: 11' ours v4l2-ctl -C brightness
		has has-min-max ours v4l2-ctl -l
		kill $OURS; wait $OURS || true

		start run --forward /dev/media0 --read-only
		controls v4l2-ctl | diff - <(controls ours v4l2-ctl)
		diff <(media-ctl -p) <(ours media-ctl -p)
	`, bench.Kernel("backports"))
}
