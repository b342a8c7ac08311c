package fault_test

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/internal/inspect/fault"
	"github.com/vsubdev/vsubdev/internal/media/pipeline"
	"github.com/vsubdev/vsubdev/internal/profile"
)

func sensor(t *testing.T) fault.Target {
	t.Helper()
	p, err := profile.Parse("board.yaml", "version: 1\nentities: [{name: Sensor, use: imx219}]")
	if err != nil {
		t.Fatal(err)
	}
	return fault.Target{Board: p.Board, Entity: p.Board.Entities[0]}
}

func add(t *testing.T, set *fault.Set, target fault.Target, spec fault.Spec) fault.Info {
	t.Helper()
	rule, err := spec.Check(target)
	if err != nil {
		t.Fatal(err)
	}
	info, err := set.Add(rule)
	if err != nil {
		t.Fatal(err)
	}
	return info
}

func TestABadSpecNamesItsKey(t *testing.T) {
	for key, spec := range map[string]fault.Spec{
		"errno":   {Errno: "EOI"},
		"delay":   {Delay: "soon"},
		"frames":  {Frames: "melt"},
		"ioctl":   {Ioctl: "MEDIA_IOC_SETUP_LINK", Errno: "EIO"},
		"control": {Control: "zoom", Errno: "EIO"},
	} {
		if _, err := spec.Check(sensor(t)); err == nil || !strings.HasPrefix(err.Error(), key+": ") {
			t.Errorf("%+v: got %v", spec, err)
		}
	}
}

func TestTheWorstFaultOfAFrameCounts(t *testing.T) {
	set, target := &fault.Set{}, sensor(t)
	add(t, set, target, fault.Spec{Frames: "corrupt", After: 1, Times: 3})
	add(t, set, target, fault.Spec{Frames: "drop", After: 2, Times: 1})
	var got []pipeline.Outcome
	for range 5 {
		got = append(got, set.Frame(target.Entity))
	}
	if want := []pipeline.Outcome{pipeline.Deliver, pipeline.Corrupt, pipeline.Drop, pipeline.Corrupt, pipeline.Deliver}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestAStartFailsUntilTheFaultIsRemoved(t *testing.T) {
	set, target := &fault.Set{}, sensor(t)
	info := add(t, set, target, fault.Spec{Ioctl: "VIDIOC_STREAMON", Errno: "etimedout"})
	if own, other := set.StartStream(target.Entity), set.StartStream(sensor(t).Entity); !errors.Is(own, unix.ETIMEDOUT) || other != nil {
		t.Errorf("got %v, and %v on another board", own, other)
	}
	if !set.Remove(info.ID) || set.Remove(info.ID) || set.StartStream(target.Entity) != nil {
		t.Error("the fault was not removed exactly once")
	}
}
