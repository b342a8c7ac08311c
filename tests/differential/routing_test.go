package differential

import (
	"fmt"
	"strings"
	"testing"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/tests/bench"
	"github.com/vsubdev/vsubdev/tests/differential/tape"
)

const changes = "SUBDEV_S_ROUTING SUBDEV_S_FMT SUBDEV_S_SELECTION SUBDEV_S_CROP SUBDEV_S_FRAME_INTERVAL"

var byStream = []demand{
	{tape.Subdev, 0, changes + ` SUBDEV_G_ROUTING SUBDEV_G_FMT SUBDEV_G_SELECTION SUBDEV_G_CROP SUBDEV_G_FRAME_INTERVAL
		SUBDEV_ENUM_MBUS_CODE SUBDEV_ENUM_FRAME_SIZE SUBDEV_QUERYCAP SUBDEV_G_CLIENT_CAP SUBDEV_S_CLIENT_CAP`},
	{tape.Subdev, unix.EINVAL, changes},
	{tape.Subdev, unix.E2BIG, "SUBDEV_S_ROUTING"},
	{tape.Subdev, unix.ENOTTY, "SUBDEV_S_ROUTING"},
	{tape.Video, 0, "STREAMON"},
}

// recordRouting makes random calls on sub-devices that the kernel's routing helpers serve.
func recordRouting(t *testing.T, b *bench.Bench, p Plan, parameters string) *Recording {
	t.Helper()
	r := newRecording(t, b, p)
	b.Guest(fmt.Sprintf("modprobe streams-rig %s\n%s record /dev/media0 %s -seed %d -calls %d -routing", parameters, client, r.tape, p.Seed, p.Calls),
		bench.ModuleStage("streams"))
	return r
}

func TestRouting(t *testing.T) {
	t.Parallel()
	b, profile := bench.New(t), source(t, "tests/differential/testdata/streams.yaml")
	r := recordRouting(t, b, Plan{Seed: *seed, Calls: 30_000}, "")
	b.WriteFile("streams.yaml", profile)
	report := r.RunOnHost(t, "-p ./streams.yaml")
	report.Check(t)
	checkCoverage(t, report, 10, byStream, []demand{{tape.Video, unix.EINVAL, "STREAMON"}, {tape.Video, unix.EPIPE, "STREAMON"}})

	for _, rule := range []string{"sink_mixing", "source_mixing", "sink_multiplexing", "source_multiplexing", "duplication"} {
		b.WriteFile("changed.yaml", strings.ReplaceAll(profile, rule+": false", rule+": true"))
		if len(r.First(15_000).RunOnHost(t, "-p ./changed.yaml").Differences) == 0 {
			t.Errorf("without the rule %s, no call differs", rule)
		}
	}
}

func TestReadOnlyRouting(t *testing.T) {
	t.Parallel()
	b := bench.New(t)
	b.WriteFile("streams.yaml", source(t, "tests/differential/testdata/streams.yaml"))
	report := recordRouting(t, b, Plan{Seed: *seed + 1, Calls: 10_000}, "read_only=1").RunOnHost(t, "-p ./streams.yaml --read-only")
	report.Check(t)
	checkCoverage(t, report, 1, byStream, []demand{{tape.Subdev, unix.EPERM, changes}})
}
