package importing

import (
	"testing"

	"github.com/vsubdev/vsubdev/tests/bench"
)

func TestRealBoardsStreamAsTheyStart(t *testing.T) {
	t.Parallel()
	for board, c := range map[string]struct {
		script string
		want   []string
	}{
		// The second way is the one that the profile's comment gives.
		"rpi5": {`frame rp1-cfe-csi2-ch0
			eval "$(vsubdevd profiles rpi5 | sed -n 's/^#   //p')"
			frame rp1-cfe-fe-image0`, []string{"2592000", "4147200"}},
		"serdes": {`for n in 0 1 2 3; do frame "Capture $n"; done`, []string{"4380480", "4380480", "4380480", "4380480"}},
		"rkisp1": {`frame rkisp1_mainpath
			media-ctl -V '"rkisp1_resizer_selfpath":1 [fmt:YUYV8_2X8/320x180]'
			v4l2-ctl -d $(media-ctl -e rkisp1_selfpath) -v width=320,height=180
			frame rkisp1_selfpath`, []string{"4147200", "115200"}},
	} {
		t.Run(board, func(t *testing.T) { bench.New(t).Run("-p "+board, frame+c.script).WantOutput(t, c.want...) })
	}
}
