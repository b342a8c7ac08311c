//go:build !race

package models

import (
	"testing"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/internal/v4l2/v4l2test"
	"github.com/vsubdev/vsubdev/uapi"
)

// The race detector makes sync.Pool drop what it is given, so this test is
// for builds without it.
func TestCommonIoctlsDoNotAllocate(t *testing.T) {
	f := open(t, find(t, load(t, "imx219"), "imx219 1-0010"))
	format := uapi.SubdevFormat{Which: active}
	selection := uapi.SubdevSelection{Which: active}
	control := uapi.Control{ID: uapi.V4L2_CID_VBLANK, Value: 100}
	query := uapi.QueryExtCtrl{ID: uapi.V4L2_CID_EXPOSURE}
	items := []uapi.ExtControl{{ID: uapi.V4L2_CID_EXPOSURE}, {ID: uapi.V4L2_CID_ANALOGUE_GAIN}}
	var batch uapi.ExtControls
	extended := func(request uapi.Request) func() unix.Errno {
		return func() unix.Errno {
			items[0].SetValue(items[0].Value() ^ 64)
			batch = uapi.ExtControls{Count: 2, Controls: v4l2test.Lend(f, items)}
			return v4l2test.Do(f, request, &batch)
		}
	}
	for name, call := range map[string]func() unix.Errno{
		"G_FMT":          func() unix.Errno { return v4l2test.Do(f, uapi.VIDIOC_SUBDEV_G_FMT, &format) },
		"S_FMT":          func() unix.Errno { return v4l2test.Do(f, uapi.VIDIOC_SUBDEV_S_FMT, &format) },
		"G_SELECTION":    func() unix.Errno { return v4l2test.Do(f, uapi.VIDIOC_SUBDEV_G_SELECTION, &selection) },
		"QUERY_EXT_CTRL": func() unix.Errno { return v4l2test.Do(f, uapi.VIDIOC_QUERY_EXT_CTRL, &query) },
		"G_CTRL":         func() unix.Errno { return v4l2test.Do(f, uapi.VIDIOC_G_CTRL, &control) },
		"S_CTRL": func() unix.Errno {
			control.Value ^= 1
			return v4l2test.Do(f, uapi.VIDIOC_S_CTRL, &control)
		},
		"G_EXT_CTRLS": extended(uapi.VIDIOC_G_EXT_CTRLS),
		"S_EXT_CTRLS": extended(uapi.VIDIOC_S_EXT_CTRLS),
	} {
		allocations := testing.AllocsPerRun(100, func() {
			if errno := call(); errno != 0 {
				t.Fatalf("%s: %v", name, errno)
			}
		})
		if allocations > 0 {
			t.Errorf("%s allocates %v times", name, allocations)
		}
	}
}
