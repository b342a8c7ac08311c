package subdev_test

import (
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/vsubdev/vsubdev/internal/v4l2/v4l2test"
	"github.com/vsubdev/vsubdev/uapi"
)

const kernelCluster = `{name: A, kind: plain, controls: {
    gain: {max: 255, default: 10}, brightness: {max: 255},
    gain_automatic: {auto: {controls: [gain], volatile: true}}}}`

// kernelChange is the part of a control event that these tests look at.
type kernelChange struct {
	ID      uapi.ControlID
	Changes uapi.ControlChanges
	Flags   uapi.ControlFlags
	Value   int32
}

// setAndListen sets controls in one call, and returns the events of those controls.
func (c kernelClient) setAndListen(values ...uapi.Control) (heard []kernelChange) {
	c.t.Helper()
	items := make([]uapi.ExtControl, len(values))
	for i, v := range values {
		items[i].ID = v.ID
		items[i].SetValue(v.Value)
		kernelCall(c, 0, uapi.VIDIOC_SUBSCRIBE_EVENT,
			uapi.EventSubscription{Type: uapi.V4L2_EVENT_CTRL, ID: uint32(v.ID), Flags: uapi.V4L2_EVENT_SUB_FL_ALLOW_FEEDBACK})
	}
	kernelCall(c, 0, uapi.VIDIOC_S_EXT_CTRLS, uapi.ExtControls{Count: uint32(len(items)), Controls: v4l2test.Lend(c.File, items)})
	for e := new(uapi.Event); v4l2test.Do(c.File, uapi.VIDIOC_DQEVENT, e) == 0; {
		const mode = uapi.V4L2_CTRL_FLAG_INACTIVE | uapi.V4L2_CTRL_FLAG_VOLATILE
		heard = append(heard, kernelChange{uapi.ControlID(e.ID), e.Ctrl().Changes, e.Ctrl().Flags & mode, e.Ctrl().Value()})
	}
	return heard
}

func TestKernelSetsAClusterAtItsFirstItem(t *testing.T) {
	c := newKernelClient(t, kernelCluster)
	got := c.setAndListen(
		uapi.Control{ID: uapi.V4L2_CID_GAIN, Value: 20},
		uapi.Control{ID: uapi.V4L2_CID_BRIGHTNESS, Value: 5},
		uapi.Control{ID: uapi.V4L2_CID_AUTOGAIN, Value: 0})
	want := []kernelChange{
		{uapi.V4L2_CID_GAIN, uapi.V4L2_EVENT_CTRL_CH_VALUE, 0, 20},
		{uapi.V4L2_CID_BRIGHTNESS, uapi.V4L2_EVENT_CTRL_CH_VALUE, 0, 5},
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

func TestKernelKeepsAValueThatComesWithAChangeOfMode(t *testing.T) {
	const both = uapi.V4L2_EVENT_CTRL_CH_VALUE | uapi.V4L2_EVENT_CTRL_CH_FLAGS
	c := newKernelClient(t, kernelCluster)
	for _, step := range []struct {
		automatic, gain int32
		flags           uapi.ControlFlags
	}{
		{1, 20, uapi.V4L2_CTRL_FLAG_INACTIVE | uapi.V4L2_CTRL_FLAG_VOLATILE},
		{0, 30, 0},
	} {
		got := c.setAndListen(uapi.Control{ID: uapi.V4L2_CID_GAIN, Value: step.gain}, uapi.Control{ID: uapi.V4L2_CID_AUTOGAIN, Value: step.automatic})
		want := []kernelChange{
			{uapi.V4L2_CID_AUTOGAIN, uapi.V4L2_EVENT_CTRL_CH_VALUE, 0, step.automatic},
			{uapi.V4L2_CID_GAIN, both, step.flags, step.gain},
		}
		if diff := cmp.Diff(want, got); diff != "" {
			t.Errorf("automatic %d: %s", step.automatic, diff)
		}
	}
}
