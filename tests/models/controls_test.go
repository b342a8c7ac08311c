package models

import (
	"slices"
	"testing"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/internal/media/board"
	"github.com/vsubdev/vsubdev/internal/v4l2/v4l2test"
	"github.com/vsubdev/vsubdev/uapi"
)

// The points of the control API that no tool's output shows.

func idOf(t *testing.T, e *board.Entity, name string) uapi.ControlID {
	t.Helper()
	c, err := e.Controls.Named(name)
	if err != nil {
		t.Fatal(err)
	}
	return c.ID()
}

func set(t *testing.T, f *v4l2test.File, id uapi.ControlID, value int32) {
	t.Helper()
	if errno := v4l2test.Do(f, uapi.VIDIOC_S_CTRL, &uapi.Control{ID: id, Value: value}); errno != 0 {
		t.Fatalf("setting %v: %v", id, errno)
	}
}

func TestAFailedSetChangesNoControl(t *testing.T) {
	e := find(t, load(t, shapes), "Every control")
	f := open(t, e)
	before := readHardware(f).Values
	for _, c := range []struct {
		second string
		value  int32
		errno  unix.Errno
	}{{"choice", 1, unix.EINVAL}, {"choice", 9, unix.ERANGE}, {"temperature", 0, unix.EACCES}, {"table", 0, unix.EFAULT}} {
		// TRY names the control at fault; a set says with count that nothing changed.
		for request, index := range map[uapi.Request]uint32{uapi.VIDIOC_TRY_EXT_CTRLS: 1, uapi.VIDIOC_S_EXT_CTRLS: 2} {
			items := []uapi.ExtControl{{ID: idOf(t, e, "stepped")}, {ID: idOf(t, e, c.second)}}
			items[0].SetValue(8)
			items[1].SetValue(c.value)
			batch := uapi.ExtControls{Count: 2, Controls: v4l2test.Lend(f, items)}
			if errno := v4l2test.Do(f, request, &batch); errno != c.errno || batch.ErrorIdx != index {
				t.Errorf("%v with %s=%d: %v at %d, want %v at %d", request, c.second, c.value, errno, batch.ErrorIdx, c.errno, index)
			}
		}
	}
	if after := readHardware(f).Values; !slices.Equal(before, after) {
		t.Errorf("values went from %v to %v", before, after)
	}
}

type heard struct {
	id                uapi.ControlID
	changes           uapi.ControlChanges
	value             int32
	sequence, pending uint32
}

func subscribe(t *testing.T, f *v4l2test.File, id uapi.ControlID, flags uapi.SubscriptionFlags) {
	t.Helper()
	if errno := v4l2test.Do(f, uapi.VIDIOC_SUBSCRIBE_EVENT, &uapi.EventSubscription{Type: uapi.V4L2_EVENT_CTRL, ID: uint32(id), Flags: flags}); errno != 0 {
		t.Fatal(errno)
	}
}

func expectEvents(t *testing.T, f *v4l2test.File, want ...heard) {
	t.Helper()
	if ready := f.Ready(unix.POLLPRI)&unix.POLLPRI != 0; ready != (len(want) > 0) {
		t.Errorf("POLLPRI is %v with %d events due", ready, len(want))
	}
	var got []heard
	for event := (uapi.Event{}); v4l2test.Do(f, uapi.VIDIOC_DQEVENT, &event) == 0; {
		got = append(got, heard{uapi.ControlID(event.ID), event.Ctrl().Changes, event.Ctrl().Value(), event.Sequence, event.Pending})
	}
	if !slices.Equal(got, want) {
		t.Errorf("events are %+v, want %+v", got, want)
	}
}

const (
	valueChanged = uapi.V4L2_EVENT_CTRL_CH_VALUE
	flagsChanged = uapi.V4L2_EVENT_CTRL_CH_FLAGS
	rangeChanged = uapi.V4L2_EVENT_CTRL_CH_RANGE
)

func TestControlEvents(t *testing.T) {
	const exposure, vblank, gain = uapi.V4L2_CID_EXPOSURE, uapi.V4L2_CID_VBLANK, uapi.V4L2_CID_ANALOGUE_GAIN
	e := find(t, load(t, "imx219"), "imx219 1-0010")
	listener, writer := open(t, e), open(t, e)

	subscribe(t, listener, exposure, uapi.V4L2_EVENT_SUB_FL_SEND_INITIAL)
	subscribe(t, listener, gain, uapi.V4L2_EVENT_SUB_FL_ALLOW_FEEDBACK)
	expectEvents(t, listener, heard{exposure, valueChanged | flagsChanged, 1600, 0, 0})

	// Its own change reaches a file only if it asked, and no change reaches nobody.
	set(t, listener, exposure, 1500)
	set(t, writer, exposure, 1500)
	set(t, listener, gain, 5)
	expectEvents(t, listener, heard{gain, valueChanged, 5, 1, 0})

	// Events of one control merge, and the sequence shows the loss.
	set(t, writer, vblank, 32)
	set(t, writer, gain, 6)
	set(t, writer, exposure, 100)
	expectEvents(t, listener, heard{gain, valueChanged, 6, 3, 1}, heard{exposure, valueChanged | rangeChanged, 100, 4, 0})
	expectEvents(t, writer)
}

func TestAutoClusterEvents(t *testing.T) {
	e := find(t, load(t, shapes), "Every control")
	f := open(t, e)
	subscribe(t, f, uapi.V4L2_CID_EXPOSURE_ABSOLUTE, 0)
	set(t, f, uapi.V4L2_CID_EXPOSURE_AUTO, uapi.V4L2_EXPOSURE_MANUAL)
	expectEvents(t, f, heard{uapi.V4L2_CID_EXPOSURE_ABSOLUTE, flagsChanged, 100, 0, 0})
}

func TestSubscriptionsAreLimited(t *testing.T) {
	f := open(t, find(t, load(t, "mux"), "Receiver"))
	subscription := uapi.EventSubscription{Type: uapi.V4L2_EVENT_FRAME_SYNC}
	var errno unix.Errno
	for ; errno == 0 && subscription.ID < 1e5; subscription.ID++ {
		errno = v4l2test.Do(f, uapi.VIDIOC_SUBSCRIBE_EVENT, &subscription)
	}
	if errno != unix.ENOMEM || subscription.ID != 4097 {
		t.Errorf("subscription %d gave %v", subscription.ID, errno)
	}
}
