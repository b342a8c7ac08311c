package webcam

import (
	"regexp"
	"strings"
	"testing"

	"github.com/vsubdev/vsubdev/tests/bench"
)

var complaint = regexp.MustCompile(`(?m)^.*(fail:|warn:|: FAIL).*$`)

func wantCompliance(t *testing.T, r bench.Result) {
	t.Helper()
	if found := complaint.FindAllString(r.Stdout, -1); found != nil || r.Status != 0 || !strings.Contains(r.Stdout, "test MMAP (select, REQBUFS): OK\n") {
		t.Errorf("%s\n%v", strings.Join(found, "\n"), r)
	}
}

// These streams are unpaced, since the tool warns of the gaps that a busy machine
// makes it leave.
func TestStreamingComplies(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct{ board, script string }{
		"webcam":       {"webcam", "v4l2-compliance -d /dev/video0 -s5 -e /dev/video2"},
		"MJPEG":        {"webcam", "v4l2-ctl -v pixelformat=MJPG; v4l2-compliance -d /dev/video0 -s5"},
		"hdmi-capture": {"hdmi-capture", "vsubdevd signal /dev/v4l-subdev0 640x480p59.94; v4l2-ctl --set-dv-bt-timings query; v4l2-compliance -d /dev/video0 -s3"},
		"inputs":       {"inputs.yaml", "v4l2-compliance -d /dev/video0 -s3 -a"},
		"vivid":        {"vivid", "v4l2-compliance -m /dev/media0 -s5 -e /dev/video3"},
		"vim2m":        {"vim2m", "v4l2-compliance -m /dev/media0 -s5"},
	} {
		t.Run(name, func(t *testing.T) {
			b := bench.New(t)
			b.WriteFile("inputs.yaml", inputsBoard)
			r := b.Run("--unpaced -p "+c.board+" -p "+c.board, c.script, bench.MayFail)
			wantCompliance(t, r)
		})
	}
}
