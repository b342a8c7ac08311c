package subdev_test

import (
	"testing"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/uapi"
)

func TestKernelReturnsNoTimingsWithERANGE(t *testing.T) {
	c := newKernelClient(t, "{name: A, kind: hdmi}")
	signal := kernelCall(c, 0, uapi.VIDIOC_QUERY_DV_TIMINGS, uapi.DVTimings{})
	signal.BT.Width = 4096
	c.entity.Model.Timings.SetSignal(&signal)

	sent := uapi.DVTimings{Type: 7}
	if got := kernelCall(c, unix.ERANGE, uapi.VIDIOC_QUERY_DV_TIMINGS, sent); got != sent {
		t.Errorf("the argument became %+v", got)
	}
}
