package daemon

import (
	"slices"
	"strings"
	"testing"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/internal/inspect/fault"
	"github.com/vsubdev/vsubdev/internal/profile"
	"github.com/vsubdev/vsubdev/internal/v4l2/v4l2test"
	"github.com/vsubdev/vsubdev/uapi"
)

const testBoard = `version: 1
entities:
  - {name: Sensor, use: imx219}
  - {name: Capture, kind: capture, inherit_controls: true}
links:
  - {from: Sensor, to: Capture}
`

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func start(t testing.TB, faults string) *Daemon {
	t.Helper()
	p, err := profile.Parse("board.yaml", testBoard+faults)
	must(t, err)
	d, err := Start(&v4l2test.Host{}, []*Board{{Board: p.Board, Faults: p.Faults}}, Options{})
	must(t, err)
	return d
}

// The places of the test board's nodes.
const (
	media = iota
	sensor
	capture
)

func open(t testing.TB, d *Daemon, node int) *v4l2test.File {
	t.Helper()
	f, errno := v4l2test.Open(d.Boards[0].Nodes[node].device)
	if errno != 0 {
		t.Fatal(errno)
	}
	t.Cleanup(f.Close)
	return f
}

func set(f *v4l2test.File, id uapi.ControlID) unix.Errno {
	return v4l2test.Do(f, uapi.VIDIOC_S_CTRL, &uapi.Control{ID: id, Value: 50})
}

func TestFaultsApplyInOrderAndAgainAfterAReset(t *testing.T) {
	d := start(t, `faults:
  - {entity: Sensor, control: exposure, errno: EIO, after: 1, times: 2}
  - {entity: Sensor, control: exposure, errno: EBUSY, after: 1, times: 1}
  - {ioctl: MEDIA_IOC_DEVICE_INFO, errno: ENOMEM}`)
	for _, node := range []int{sensor, capture} {
		f := open(t, d, node)
		var got []unix.Errno
		for range 5 {
			got = append(got, set(f, uapi.V4L2_CID_ANALOGUE_GAIN), set(f, uapi.V4L2_CID_EXPOSURE))
		}
		if want := []unix.Errno{0, 0, 0, unix.EIO, 0, unix.EIO, 0, unix.EBUSY, 0, 0}; !slices.Equal(got, want) {
			t.Errorf("node %d gives %d, want %d", node, got, want)
		}
		must(t, d.Reset())
	}
	if errno := v4l2test.Do(open(t, d, media), uapi.MEDIA_IOC_DEVICE_INFO, &uapi.MediaDeviceInfo{}); errno != unix.ENOMEM {
		t.Errorf("the media node gives %v", errno)
	}
}

func TestAFaultyFaultIsReportedAtItsLine(t *testing.T) {
	_, err := profile.Parse("board.yaml", testBoard+"faults:\n  - entity: Sensor\n    errno: EOI")
	if err == nil || !strings.HasPrefix(err.Error(), "board.yaml:9:") || !strings.Contains(err.Error(), `"EIO"`) {
		t.Errorf("got %v", err)
	}
}

func TestAFailedBatchChangesNothing(t *testing.T) {
	d := start(t, "faults: {entity: Sensor, control: exposure, errno: EIO}")
	f, items := open(t, d, sensor), []uapi.ExtControl{{ID: uapi.V4L2_CID_ANALOGUE_GAIN}, {ID: uapi.V4L2_CID_EXPOSURE}}
	items[0].SetValue(9)
	batch := uapi.ExtControls{Count: 2, Controls: v4l2test.Lend(f, items)}
	if errno := v4l2test.Do(f, uapi.VIDIOC_S_EXT_CTRLS, &batch); errno != unix.EIO || batch.ErrorIdx != batch.Count {
		t.Errorf("got %v at %d", errno, batch.ErrorIdx)
	}
	batch.Controls = v4l2test.Lend(f, items)
	if errno := v4l2test.Do(f, uapi.VIDIOC_G_EXT_CTRLS, &batch); errno != 0 || items[0].Value() != 0 {
		t.Errorf("read back %d, %v", items[0].Value(), errno)
	}
}

func TestAFaultOfAWholeSensorFailsItsStart(t *testing.T) {
	d := start(t, "")
	_, err := d.AddFault(fault.Spec{Entity: "Sensor", Errno: "ETIMEDOUT"})
	must(t, err)
	f, kind := open(t, d, capture), uapi.V4L2_BUF_TYPE_VIDEO_CAPTURE
	v4l2test.Do(f, uapi.VIDIOC_REQBUFS, &uapi.Requestbuffers{Count: 1, Type: kind, Memory: uapi.V4L2_MEMORY_USERPTR})
	if errno := v4l2test.Do(f, uapi.VIDIOC_STREAMON, &kind); errno != unix.ETIMEDOUT {
		t.Errorf("got %v", errno)
	}
}
