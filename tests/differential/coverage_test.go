package differential

import (
	"strings"
	"testing"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/tests/differential/tape"
)

// A demand is calls that must end in one way on one kind of node. The names
// leave out "VIDIOC_" and "MEDIA_IOC_".
type demand struct {
	class tape.Class
	errno unix.Errno
	calls string
}

// everywhere holds every call that can succeed on vimc, and the refusals that
// take a certain state.
var everywhere = []demand{
	{tape.Media, 0, "open close poll DEVICE_INFO ENUM_ENTITIES ENUM_LINKS SETUP_LINK G_TOPOLOGY"},
	{tape.Media, unix.ENOSPC, "G_TOPOLOGY"},
	{tape.Subdev, 0, `open close poll LOG_STATUS SUBDEV_QUERYCAP SUBDEV_G_CLIENT_CAP SUBDEV_S_CLIENT_CAP
		SUBDEV_ENUM_MBUS_CODE SUBDEV_ENUM_FRAME_SIZE SUBDEV_G_FMT SUBDEV_S_FMT
		SUBDEV_G_SELECTION SUBDEV_S_SELECTION SUBDEV_G_CROP SUBDEV_S_CROP
		QUERYCTRL QUERY_EXT_CTRL QUERYMENU G_CTRL S_CTRL G_EXT_CTRLS S_EXT_CTRLS TRY_EXT_CTRLS
		SUBSCRIBE_EVENT UNSUBSCRIBE_EVENT DQEVENT`},
	{tape.Subdev, unix.EBUSY, "SUBDEV_S_FMT"},
	{tape.Subdev, unix.EFAULT, "SUBDEV_S_FMT S_EXT_CTRLS"},
	{tape.Subdev, unix.ENOTTY, "SUBDEV_G_ROUTING SUBDEV_G_FRAME_INTERVAL G_EDID ENUM_DV_TIMINGS"},
	{tape.Video, 0, `open close poll QUERYCAP G_PRIORITY S_PRIORITY ENUMINPUT G_INPUT S_INPUT
		ENUM_FMT ENUM_FRAMESIZES G_FMT TRY_FMT S_FMT
		REQBUFS CREATE_BUFS REMOVE_BUFS QUERYBUF PREPARE_BUF QBUF DQBUF STREAMON STREAMOFF`},
	{tape.Video, unix.EBUSY, "S_FMT REQBUFS QBUF STREAMON"},
	{tape.Video, unix.EPIPE, "STREAMON"},
	{tape.Video, unix.EAGAIN, "DQBUF"},
}

var withMmap = []demand{{tape.Video, 0, "mmap EXPBUF"}}

// seldom holds what a short recording may miss.
var seldom = []demand{
	{tape.Media, unix.EBUSY, "SETUP_LINK"},
	{tape.Subdev, unix.ERANGE, "S_EXT_CTRLS"},
	{tape.Video, unix.EBUSY, "S_PRIORITY REMOVE_BUFS"},
	{tape.Video, unix.EFAULT, "QBUF"},
}

// checkCoverage makes sure that both sides agreed on each demand often enough.
func checkCoverage(t *testing.T, r *Report, least int, demands ...[]demand) {
	t.Helper()
	if r.Calls != r.Plan.Calls {
		t.Errorf("%d of %d calls were compared", r.Calls, r.Plan.Calls)
	}
	for _, list := range demands {
		for _, d := range list {
			for call := range strings.FieldsSeq(d.calls) {
				count := 0
				for _, prefix := range []string{"", "VIDIOC_", "MEDIA_IOC_"} {
					count += r.Agreed[Outcome{d.class, prefix + call, d.errno}]
				}
				if count < least {
					t.Errorf("%s on a %s node ended in %s %d times, and should at least %d times", call, d.class, errnoName(d.errno), count, least)
				}
			}
		}
	}
}
