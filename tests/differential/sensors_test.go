package differential

import (
	"flag"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/vsubdev/vsubdev/tests/bench"
	"github.com/vsubdev/vsubdev/tests/differential/tape"
)

var sensorCalls = flag.Int("sensor-calls", 3000, "the calls on each sensor")

// used lists the sensors that are also exercised as the random calls have left them.
var used = []string{"imx219", "imx290", "ov5693"}

// judged lists those of which v4l2-compliance complains, and must say the same of part and driver.
var judged = []string{"imx219", "ov2740"}

var verdict = regexp.MustCompile(`(?m)^\s*(fail|warn): .*`)

// onRig returns a script that gives each driver two chips: one for the random calls,
// and one to exercise and then to stream. Adapters and media nodes are numbered alike.
func onRig(recordings []*Recording) string {
	var attach, work, streams strings.Builder
	for i, s := range sensors {
		first, second := fmt.Sprint("/dev/media", 2*i), fmt.Sprint("/dev/media", 2*i+1)
		fmt.Fprintf(&attach, "modprobe %s; attach %[1]s %s; attach %[1]s %[2]s\n", s.name, s.wiring)
		fmt.Fprintf(&work, "%s record %s %s -sensor -seed %d -calls %d -avoid '%s'\n", client, first, recordings[i].tape, *seed, *sensorCalls, s.avoid)
		fmt.Fprintf(&work, "vsubdevd snapshot --exercise %s >%s.yaml\n", second, s.name)
		if slices.Contains(used, s.name) {
			fmt.Fprintf(&work, "%s describe %s >%s.before; vsubdevd snapshot --exercise %[2]s >%[3]s.used; %[1]s describe %[2]s >%[3]s.after\n", client, first, s.name)
		}
		if slices.Contains(judged, s.name) {
			fmt.Fprintf(&work, "v4l2-compliance -u /dev/v4l-subdev%d >%s.verdicts || true\n", 2*i, s.name)
		}
		fmt.Fprintf(&streams, "echo %d >$rig/stream; %s streaming %s >%s.streaming\n", 2*i+1, client, second, s.name)
	}
	return `
		dmesg -n err # each chip warns that it has no regulators
		modprobe sensor-rig
		rig=/sys/module/sensor_rig/parameters
		attach() { echo "$*" >$rig/attach; }
		` + attach.String() + `
		# A driver that still has its chip powered after the probe would write to it.
		sleep 2
		` + work.String() + `
		# It leaves the crop of a new file empty, and divides by it.
		vsubdevd snapshot $(grep -l ^ov5693 /sys/class/video4linux/*/name | sed -n '$s|.*/\(.*\)/name|/dev/\1|p') >/dev/null
		` + streams.String()
}

// asOnRig undoes what parts say of their chip: that of the rig is upright, and chooses no exposure by itself.
var asOnRig = map[string]string{
	"imx258": ", controls: {camera_sensor_rotation: {default: 0}}",
	"ov9282": ", controls: {camera_sensor_rotation: {default: 0}}",
	"ov5640": ", controls: {exposure: {value: 0}, analogue_gain: {value: 0}}",
}

// boardWith puts a part on a kernel that, like the guest's, has no streams API.
func boardWith(b *bench.Bench, part string) string {
	name := strings.Trim(part, "./") + ".board"
	part += asOnRig[part]
	b.WriteFile(name, fmt.Sprintf(`{version: 1, streams: false,
  entities: [{name: sensor, use: %s}, {name: capture, kind: capture}], links: [{from: sensor, to: capture}]}`, part))
	return "-p ./" + name
}

var onEverySensor = []demand{{tape.Subdev, 0, `SUBDEV_ENUM_MBUS_CODE SUBDEV_ENUM_FRAME_SIZE SUBDEV_G_FMT SUBDEV_S_FMT
	QUERY_EXT_CTRL G_CTRL S_CTRL G_EXT_CTRLS S_EXT_CTRLS`}}

func TestSensors(t *testing.T) {
	t.Parallel()
	b := bench.New(t)
	var recordings []*Recording
	for _, s := range sensors {
		r := newRecording(t, b, Plan{Seed: *seed, Calls: *sensorCalls})
		r.tolerated, recordings = strings.Fields(s.tolerate), append(recordings, r)
	}
	guest := b.Guest(onRig(recordings), bench.ModuleStage("sensors"), bench.Deadline(30*time.Minute))

	for i, s := range sensors {
		t.Run(s.name, func(t *testing.T) {
			r := recordings[i]
			for way, part := range map[string]string{"bundled": s.name, "exercised": "./" + s.name + ".yaml"} {
				t.Run(way, func(t *testing.T) { holdPart(t, r, boardWith(b, part), way == "bundled" && *seed == 1) })
			}
			want := guest.Text(t, s.name+".streaming")
			if got := b.Run(boardWith(b, s.name), client+" streaming /dev/media0", bench.MayFail); got.Stdout != want {
				t.Errorf("in mid-stream the driver says\n%sand the part\n%v", want, got)
			}
			if slices.Contains(judged, s.name) {
				want := verdict.FindAllString(guest.Text(t, s.name+".verdicts"), -1)
				got := verdict.FindAllString(b.Run(boardWith(b, s.name), "v4l2-compliance -u /dev/v4l-subdev0", bench.MayFail).Stdout, -1)
				if want == nil || !slices.Equal(got, want) {
					t.Errorf("v4l2-compliance says of the part\n%q\nand of the driver\n%q", got, want)
				}
			}
			if slices.Contains(used, s.name) {
				if before, after := guest.Text(t, s.name+".before"), guest.Text(t, s.name+".after"); before != after {
					t.Errorf("before the exercise:\n%safter it:\n%s", before, after)
				}
				if copied := guest.Text(t, s.name+".used"); strings.Contains(copied, "Not as the device") {
					t.Errorf("the copy of the used sensor is not exact:\n%s", copied)
				}
			}
		})
	}
}

// holdPart can also demand that no accepted difference is named in vain.
func holdPart(t *testing.T, r *Recording, board string, showsAll bool) {
	report := r.RunOnHost(t, board)
	report.Check(t)
	checkCoverage(t, report, 1, onEverySensor)
	for _, name := range r.tolerated {
		if report.Accepted[name] == 0 && showsAll {
			t.Errorf("the accepted difference %q never occurs", name)
		}
	}
}
