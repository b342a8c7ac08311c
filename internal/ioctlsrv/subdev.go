package ioctlsrv

import (
	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/internal/board"
	"github.com/vsubdev/vsubdev/internal/chardev"
	"github.com/vsubdev/vsubdev/internal/ioctl"
	"github.com/vsubdev/vsubdev/uapi"
)

// Subdev is the backend of a /dev/v4l-subdevN.
type Subdev struct {
	Entity *board.Entity
}

type subdevFile struct {
	*Handle
	caps uapi.ClientCaps
	try  *devices.State
}

var errReadOnlyNode = devices.Refuse(unix.EPERM, "the sub-device node is read-only")

// Open implements ioctl.Backend.
func (s Subdev) Open(_ chardev.Call, _ int, wake func()) (ioctl.Handle, error) {
	s.Entity.Board.Lock()
	defer s.Entity.Board.Unlock()
	f := &subdevFile{Handle: NewHandle(s.Entity, wake), try: s.Entity.NewState(uapi.V4L2_SUBDEV_FORMAT_TRY)}
	s.Entity.Board.SubdevFiles++ // only now, since a model may panic
	return f, nil
}

func (f *subdevFile) Ioctl(c *ioctl.Call) error {
	f.Entity.Board.Lock()
	defer f.Entity.Board.Unlock()
	if handler := subdevHandlers[c.Op.Request]; handler != nil {
		return handler(f, c)
	}
	return f.Serve(c)
}

func (f *subdevFile) Poll(chardev.Call, chardev.Events) chardev.Events {
	f.Entity.Board.Lock()
	defer f.Entity.Board.Unlock()
	if !f.HasEvents() {
		return unix.POLLERR
	}
	return f.PollEvents()
}

func (f *subdevFile) Release(chardev.Call) {
	f.Entity.Board.Lock()
	defer f.Entity.Board.Unlock()
	f.Entity.Board.SubdevFiles--
	f.Close()
}

var subdevHandlers = ioctl.Handlers[*subdevFile]{}

func init() {
	h := subdevHandlers
	ioctl.On(h, uapi.VIDIOC_SUBDEV_QUERYCAP, (*subdevFile).queryCap)
	ioctl.On(h, uapi.VIDIOC_SUBDEV_G_CLIENT_CAP, (*subdevFile).getClientCap)
	ioctl.On(h, uapi.VIDIOC_SUBDEV_S_CLIENT_CAP, (*subdevFile).setClientCap)

	ioctl.On(h, uapi.VIDIOC_SUBDEV_ENUM_MBUS_CODE, (*subdevFile).enumCode)
	ioctl.On(h, uapi.VIDIOC_SUBDEV_ENUM_FRAME_SIZE, (*subdevFile).enumFrameSize)
	ioctl.On(h, uapi.VIDIOC_SUBDEV_ENUM_FRAME_INTERVAL, (*subdevFile).enumInterval)
	ioctl.On(h, uapi.VIDIOC_SUBDEV_G_FMT, (*subdevFile).getFormat)
	ioctl.On(h, uapi.VIDIOC_SUBDEV_S_FMT, (*subdevFile).setFormat)
	ioctl.On(h, uapi.VIDIOC_SUBDEV_G_FRAME_INTERVAL, (*subdevFile).getInterval)
	ioctl.On(h, uapi.VIDIOC_SUBDEV_S_FRAME_INTERVAL, (*subdevFile).setInterval)
	ioctl.On(h, uapi.VIDIOC_SUBDEV_G_SELECTION, (*subdevFile).getSelection)
	ioctl.On(h, uapi.VIDIOC_SUBDEV_S_SELECTION, (*subdevFile).setSelection)
	ioctl.On(h, uapi.VIDIOC_SUBDEV_G_CROP, (*subdevFile).getCrop)
	ioctl.On(h, uapi.VIDIOC_SUBDEV_S_CROP, (*subdevFile).setCrop)
	ioctl.On(h, uapi.VIDIOC_SUBDEV_G_ROUTING, (*subdevFile).getRouting)
	ioctl.On(h, uapi.VIDIOC_SUBDEV_S_ROUTING, (*subdevFile).setRouting)

	ioctl.On(h, uapi.VIDIOC_SUBDEV_G_EDID, (*subdevFile).getEDID)
	ioctl.On(h, uapi.VIDIOC_SUBDEV_S_EDID, (*subdevFile).setEDID)
	ioctl.On(h, uapi.VIDIOC_SUBDEV_DV_TIMINGS_CAP, (*subdevFile).timingsCap)
	ioctl.On(h, uapi.VIDIOC_SUBDEV_ENUM_DV_TIMINGS, (*subdevFile).enumTimings)
	ioctl.On(h, uapi.VIDIOC_SUBDEV_QUERY_DV_TIMINGS, (*subdevFile).queryTimings)
	ioctl.On(h, uapi.VIDIOC_SUBDEV_G_DV_TIMINGS, (*subdevFile).getTimings)
	ioctl.On(h, uapi.VIDIOC_SUBDEV_S_DV_TIMINGS, (*subdevFile).setTimings)
	ioctl.On(h, uapi.VIDIOC_SUBDEV_ENUMSTD, (*subdevFile).enumStandard)
	ioctl.On(h, uapi.VIDIOC_SUBDEV_QUERYSTD, (*subdevFile).queryStandard)
	ioctl.On(h, uapi.VIDIOC_SUBDEV_G_STD, (*subdevFile).getStandard)
	ioctl.On(h, uapi.VIDIOC_SUBDEV_S_STD, (*subdevFile).setStandard)
}

func (f *subdevFile) queryCap(_ *ioctl.Call, a *uapi.SubdevCapability) error {
	*a = uapi.SubdevCapability{Version: f.Entity.Board.Info.Version}
	if f.Entity.ReadOnly {
		a.Capabilities |= uapi.V4L2_SUBDEV_CAP_RO_SUBDEV
	}
	if f.hasRouting() {
		a.Capabilities |= uapi.V4L2_SUBDEV_CAP_STREAMS
	}
	return nil
}

func (f *subdevFile) getClientCap(_ *ioctl.Call, a *uapi.SubdevClientCapability) error {
	a.Capabilities = f.caps
	return nil
}

func (f *subdevFile) setClientCap(_ *ioctl.Call, a *uapi.SubdevClientCapability) error {
	known := uapi.V4L2_SUBDEV_CLIENT_CAP_INTERVAL_USES_WHICH
	if f.Entity.Board.Streams {
		known |= uapi.V4L2_SUBDEV_CLIENT_CAP_STREAMS
	}
	a.Capabilities &= known
	f.caps = a.Capabilities
	return nil
}

// state picks the state that "which" names, or nil.
func (f *subdevFile) state(which uapi.Which) *devices.State {
	switch which {
	case uapi.V4L2_SUBDEV_FORMAT_TRY:
		return f.try
	case uapi.V4L2_SUBDEV_FORMAT_ACTIVE:
		return f.Entity.Active()
	}
	return nil
}

// stream reads the pad and stream fields. To a client that has not announced
// streams the latter is reserved, and is zeroed.
func (f *subdevFile) stream(pad uint32, stream *uint32) devices.Stream {
	if f.caps&uapi.V4L2_SUBDEV_CLIENT_CAP_STREAMS == 0 {
		*stream = 0
	}
	return devices.Stream{Pad: pad, ID: *stream}
}

// forbids tells whether the node is read-only for a change of this state. The
// kernel checks that before anything else.
func (f *subdevFile) forbids(which uapi.Which) bool {
	return f.Entity.ReadOnly && which != uapi.V4L2_SUBDEV_FORMAT_TRY
}
