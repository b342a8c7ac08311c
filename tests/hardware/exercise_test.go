package hardware

import (
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/vsubdev/vsubdev/tests/bench"
)

// Package differential holds the exercise against the kernel's drivers.

func TestExerciseCopiesAUsedSensorAndPutsItBack(t *testing.T) {
	const (
		show   = "v4l2-ctl -d /dev/v4l-subdev0 -l --get-subdev-fmt 0 --get-subdev-selection target=crop\n"
		change = `
			v4l2-ctl -d /dev/v4l-subdev0 --set-subdev-fmt width=1640,height=1232,code=0x3014 >&2
			v4l2-ctl -d /dev/v4l-subdev0 -c vertical_blanking=77
		` + show
	)
	b := newBench(t)
	want := b.Run("-p imx219", `
		v4l2-ctl -d /dev/v4l-subdev0 -c horizontal_flip=1,vertical_blanking=900,analogue_gain=5
		>before `+show+`
		vsubdevd snapshot --exercise /dev/media0 >copy.yaml
		>after `+show+change)
	if diff := cmp.Diff(want.Text(t, "before"), want.Text(t, "after")); diff != "" || strings.Contains(want.Stderr, "warning") {
		t.Errorf("(-before +after):\n%s%s", diff, want.Stderr)
	}
	if diff := cmp.Diff(want.Stdout, b.Run("-p copy.yaml", change).Stdout); diff != "" {
		t.Errorf("(-sensor +copy):\n%s", diff)
	}
}

func TestExerciseRefuses(t *testing.T) {
	const exercise = "vsubdevd snapshot --exercise "
	b := newBench(t)
	b.WriteFile("read-only.yaml", "{version: 1, use: imx219, read_only: true}")
	// This driver neither grabs a control nor refuses a format in mid-stream.
	const streaming = `
		vsubdevd capture -o first.png >&2
		v4l2-ctl -d /dev/video0 --stream-mmap --verbose >log 2>&1 &
		until grep -q dqbuf log; do sleep 0.1; done
	`
	for _, c := range []struct{ board, script, want string }{
		{"ov2685", streaming + exercise + "/dev/v4l-subdev0", "the camera is in use: /dev/video0 has buffers"},
		{"imx219", exercise + "/dev/v4l-subdev1", "only a sensor can be exercised"},
		{"vimc", exercise + "/dev/media0", "there are several sensors; give one of /dev/v4l-subdev0, /dev/v4l-subdev1"},
		{"read-only.yaml", exercise + "/dev/v4l-subdev0", "the node is read-only"},
	} {
		if r := b.Run("-p "+c.board, c.script, bench.MayFail); r.Status == 0 || r.Stdout != "" || !strings.Contains(r.Stderr, c.want) {
			t.Errorf("%s: want %q\n%v", c.board, c.want, r)
		}
	}
}
