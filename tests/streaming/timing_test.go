package streaming

import (
	"regexp"
	"strconv"
	"testing"
	"time"

	"github.com/vsubdev/vsubdev/tests/bench"
)

type stamp struct {
	sequence int
	time     time.Duration
}

var verboseFrame = regexp.MustCompile(`seq: +(\d+) .*ts: (\d+\.\d+) .*ts-monotonic`)

// stamps reads what v4l2-ctl --verbose says of each frame.
func stamps(t testing.TB, r bench.Result, file string) []stamp {
	t.Helper()
	var all []stamp
	for _, m := range verboseFrame.FindAllStringSubmatch(r.Text(t, file), -1) {
		sequence, _ := strconv.Atoi(m[1])
		at, _ := time.ParseDuration(m[2] + "s")
		all = append(all, stamp{sequence, at})
	}
	if len(all) == 0 {
		t.Fatalf("%s tells of no frame:\n%s", file, r.File(t, file))
	}
	return all
}

// A busy machine can stretch a period, but nothing shortens one.
func TestTimestampsFollowTheBlanking(t *testing.T) {
	t.Parallel()
	r := newSmall(t, "").Run("-p board.yaml", `
		v4l2-ctl --verbose --stream-mmap=32 --stream-count 30 >10ms 2>&1
		v4l2-ctl -d $(media-ctl -e Sensor) -c vertical_blanking=152
		v4l2-ctl --verbose --stream-mmap=32 --stream-count 30 >20ms 2>&1
	`)
	for _, file := range []string{"10ms", "20ms"} {
		period, _ := time.ParseDuration(file)
		frames, shortest := stamps(t, r, file), time.Hour
		for i, f := range frames {
			if f.sequence != i {
				t.Errorf("%s: frame %d has sequence %d, although a buffer was queued", file, i, f.sequence)
			}
			if i > 0 {
				shortest = min(shortest, f.time-frames[i-1].time)
			}
		}
		if (shortest - period).Abs() > time.Microsecond {
			t.Errorf("the shortest period is %v, want %v", shortest, period)
		}
	}
}

func TestASlowClientLosesFramesUnlessUnpaced(t *testing.T) {
	t.Parallel()
	b := newSmall(t, "")
	const script = "v4l2-ctl --verbose --stream-mmap=2 --stream-sleep count=2,sleep=300,mode=1 --stream-count 8 >frames 2>&1"
	if last := stamps(t, b.Run("-p board.yaml", script), "frames")[7]; last.sequence <= 7 {
		t.Errorf("paced, the eighth frame has sequence %d", last.sequence)
	}
	if last := stamps(t, b.Run("--unpaced -p board.yaml", script), "frames")[7]; last.sequence != 7 {
		t.Errorf("unpaced, the eighth frame has sequence %d", last.sequence)
	}
}

func TestFrameSyncEvents(t *testing.T) {
	t.Parallel()
	r := newSmall(t, "frame_sync: true").Run("-p board.yaml", shellFunctions+`
		hold /dev/video0
		for node in /dev/video0 $(media-ctl -e Receiver); do
			v4l2-ctl -d $node --wait-for-event frame_sync | grep -o 'frame_sync [1-9]' | cut -d' ' -f1
		done
	`)
	r.WantOutput(t, "frame_sync", "frame_sync")
}
