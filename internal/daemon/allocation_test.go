//go:build !race

package daemon

import (
	"testing"

	"github.com/vsubdev/vsubdev/internal/v4l2/v4l2test"
	"github.com/vsubdev/vsubdev/uapi"
)

// The race detector makes sync.Pool drop what it is given.
func TestIdleInstrumentsDoNotAllocate(t *testing.T) {
	d := start(t, "faults: {entity: Sensor, control: analogue_gain, errno: EIO}")
	reader, err := d.Trace.Open()
	must(t, err)
	reader.Close()
	f, format, control := open(t, d, sensor), uapi.SubdevFormat{}, uapi.Control{ID: uapi.V4L2_CID_EXPOSURE}
	allocations := testing.AllocsPerRun(100, func() {
		if v4l2test.Do(f, uapi.VIDIOC_SUBDEV_G_FMT, &format) != 0 || v4l2test.Do(f, uapi.VIDIOC_S_CTRL, &control) != 0 {
			t.Fatal("a call failed")
		}
	})
	if allocations > 0 {
		t.Errorf("%v allocations", allocations)
	}
}
