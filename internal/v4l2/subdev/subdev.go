package subdev

import (
	"slices"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/cuse/chardev"
	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/internal/media/board"
	"github.com/vsubdev/vsubdev/internal/v4l2"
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

// Open implements v4l2.Backend.
func (s Subdev) Open(_ chardev.Call, _ int, wake func()) (v4l2.Handle, error) {
	s.Entity.Board.Lock()
	defer s.Entity.Board.Unlock()
	f := &subdevFile{Handle: NewHandle(s.Entity, wake), try: s.Entity.NewState(uapi.V4L2_SUBDEV_FORMAT_TRY)}
	s.Entity.Board.SubdevFiles++ // only now, since a model may panic
	return f, nil
}

func (f *subdevFile) Ioctl(c *v4l2.Call) error {
	f.Entity.Board.Lock()
	defer f.Entity.Board.Unlock()
	if slices.Contains(f.Entity.Model.Lacks, c.Op.Request) {
		return v4l2.ErrUnsupported
	}
	if handler := subdevHandlers[c.Op.Request]; handler != nil {
		return handler(f, c)
	}
	if handler := receiverHandlers[c.Op.Request]; handler != nil {
		return handler(Receiver{Entity: f.Entity, readOnly: f.Entity.ReadOnly}, c)
	}
	return f.Serve(c)
}

func (f *subdevFile) Poll(chardev.Call, chardev.Events) chardev.Events {
	f.Entity.Board.Lock()
	defer f.Entity.Board.Unlock()
	if !f.HasEvents() || slices.Contains(f.Entity.Model.Lacks, uapi.VIDIOC_DQEVENT) {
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

var subdevHandlers = v4l2.Handlers[*subdevFile]{}

func init() {
	h := subdevHandlers
	v4l2.On(h, uapi.VIDIOC_SUBDEV_QUERYCAP, (*subdevFile).queryCap)
	v4l2.On(h, uapi.VIDIOC_SUBDEV_G_CLIENT_CAP, (*subdevFile).getClientCap)
	v4l2.On(h, uapi.VIDIOC_SUBDEV_S_CLIENT_CAP, (*subdevFile).setClientCap)

	v4l2.On(h, uapi.VIDIOC_SUBDEV_ENUM_MBUS_CODE, (*subdevFile).enumCode)
	v4l2.On(h, uapi.VIDIOC_SUBDEV_ENUM_FRAME_SIZE, (*subdevFile).enumFrameSize)
	v4l2.On(h, uapi.VIDIOC_SUBDEV_ENUM_FRAME_INTERVAL, (*subdevFile).enumInterval)
	v4l2.On(h, uapi.VIDIOC_SUBDEV_G_FMT, (*subdevFile).getFormat)
	v4l2.On(h, uapi.VIDIOC_SUBDEV_S_FMT, (*subdevFile).setFormat)
	v4l2.On(h, uapi.VIDIOC_SUBDEV_G_FRAME_INTERVAL, (*subdevFile).getInterval)
	v4l2.On(h, uapi.VIDIOC_SUBDEV_S_FRAME_INTERVAL, (*subdevFile).setInterval)
	v4l2.On(h, uapi.VIDIOC_SUBDEV_G_SELECTION, (*subdevFile).getSelection)
	v4l2.On(h, uapi.VIDIOC_SUBDEV_S_SELECTION, (*subdevFile).setSelection)
	v4l2.On(h, uapi.VIDIOC_SUBDEV_G_CROP, (*subdevFile).getCrop)
	v4l2.On(h, uapi.VIDIOC_SUBDEV_S_CROP, (*subdevFile).setCrop)
	v4l2.On(h, uapi.VIDIOC_SUBDEV_G_ROUTING, (*subdevFile).getRouting)
	v4l2.On(h, uapi.VIDIOC_SUBDEV_S_ROUTING, (*subdevFile).setRouting)
}

func (f *subdevFile) queryCap(_ *v4l2.Call, a *uapi.SubdevCapability) error {
	*a = uapi.SubdevCapability{Version: f.Entity.Board.Info.Version}
	if f.Entity.ReadOnly {
		a.Capabilities |= uapi.V4L2_SUBDEV_CAP_RO_SUBDEV
	}
	if f.hasRouting() {
		a.Capabilities |= uapi.V4L2_SUBDEV_CAP_STREAMS
	}
	return nil
}

func (f *subdevFile) getClientCap(_ *v4l2.Call, a *uapi.SubdevClientCapability) error {
	a.Capabilities = f.caps
	return nil
}

func (f *subdevFile) setClientCap(_ *v4l2.Call, a *uapi.SubdevClientCapability) error {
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
