package hardware

import (
	"encoding/json"
	"regexp"
	"strings"
	"testing"

	"github.com/vsubdev/vsubdev/tests/bench"
)

var (
	// harmless matches the requests that read, or change only their own open file.
	harmless = regexp.MustCompile(`_(G_|ENUM|QUERY|TRY_)|DEVICE_INFO|_SUBSCRIBE|DQEVENT|TIMINGS_CAP|S_CLIENT_CAP`)
	canTry   = regexp.MustCompile(`^VIDIOC_SUBDEV_S_(FMT|SELECTION|ROUTING)$`)
)

// checkOnlyReads judges what a vsubdevd did to the daemon that stood in for the
// hardware, by that daemon's trace.
func checkOnlyReads(t *testing.T, r bench.Result) {
	t.Helper()
	tries, videos, subdevs := 0, 0, false
	for line := range strings.Lines(r.Text(t, "trace")) {
		var call struct {
			Type, Process, Ioctl string
			Arg                  json.RawMessage
		}
		if err := json.Unmarshal([]byte(line), &call); err != nil {
			t.Fatalf("%v: %s", err, line)
		}
		subdevs = subdevs || strings.HasPrefix(call.Ioctl, "VIDIOC_SUBDEV_")
		switch {
		case call.Type != "ioctl" || call.Process != "vsubdevd":
		case call.Ioctl == "VIDIOC_QUERYCAP":
			videos++
		case harmless.MatchString(call.Ioctl):
		case canTry.MatchString(call.Ioctl) && strings.Contains(string(call.Arg), `"which":"try"`):
			tries++
		default:
			t.Fatalf("a write reached the hardware: %s", line)
		}
	}
	// Only sub-devices have a TRY state, and a webcam has none of them.
	if tries == 0 && (subdevs || videos == 0) {
		t.Error("the trace has no TRY call of vsubdevd's")
	}
}
