package video

import (
	"cmp"
	"errors"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/cuse/chardev"
	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/internal/v4l2"
	"github.com/vsubdev/vsubdev/internal/v4l2/queue"
	"github.com/vsubdev/vsubdev/internal/v4l2/subdev"
	"github.com/vsubdev/vsubdev/ioctlsrv"
	"github.com/vsubdev/vsubdev/uapi"
)

// file is an open video node.
type file struct {
	*subdev.Handle
	node     *Node
	queue    *queue.Queue
	client   queue.Client
	priority uapi.Priority
	wake     func()
}

var errPriority = devices.Refuse(unix.EBUSY, "another open file has a higher priority")

// commonHandlers serve every node.
var commonHandlers = v4l2.Handlers[*file]{}

// needsPriority holds the ioctls that a file of higher priority shuts out.
var needsPriority = map[uapi.Request]bool{
	uapi.VIDIOC_S_PRIORITY: true, uapi.VIDIOC_S_INPUT: true, uapi.VIDIOC_S_OUTPUT: true, uapi.VIDIOC_S_FMT: true,
	uapi.VIDIOC_REQBUFS: true, uapi.VIDIOC_CREATE_BUFS: true, uapi.VIDIOC_REMOVE_BUFS: true,
	uapi.VIDIOC_STREAMON: true, uapi.VIDIOC_STREAMOFF: true,
	uapi.VIDIOC_S_PARM: true, uapi.VIDIOC_S_DV_TIMINGS: true, uapi.VIDIOC_S_STD: true, uapi.VIDIOC_S_EDID: true,
	uapi.VIDIOC_S_SELECTION: true, uapi.VIDIOC_S_CROP: true, uapi.VIDIOC_S_CTRL: true, uapi.VIDIOC_S_EXT_CTRLS: true,
}

func init() {
	h := commonHandlers
	v4l2.On(h, uapi.VIDIOC_QUERYCAP, (*file).queryCap)
	v4l2.On(h, uapi.VIDIOC_G_PRIORITY, (*file).getPriority)
	v4l2.On(h, uapi.VIDIOC_S_PRIORITY, (*file).setPriority)
	v4l2.On(h, uapi.VIDIOC_ENUM_FMT, (*file).enumFormat)
	v4l2.On(h, uapi.VIDIOC_ENUM_FRAMESIZES, (*file).enumFrameSizes)
	v4l2.On(h, uapi.VIDIOC_G_FMT, (*file).getFormat)
	v4l2.On(h, uapi.VIDIOC_TRY_FMT, (*file).tryFormat)
	v4l2.On(h, uapi.VIDIOC_S_FMT, (*file).setFormat)

	v4l2.On(h, uapi.VIDIOC_REQBUFS, func(f *file, _ *v4l2.Call, a *uapi.Requestbuffers) error {
		if err := f.chooseType(a.Type); err != nil {
			return err
		}
		return f.explain(f.queue.Request(&f.client, a))
	})
	v4l2.On(h, uapi.VIDIOC_CREATE_BUFS, func(f *file, _ *v4l2.Call, a *uapi.CreateBuffers) error {
		if err := f.chooseType(a.Format.Type); err != nil {
			return err
		}
		v4l2.SanitizeFormat(&a.Format)
		return f.explain(f.queue.Create(&f.client, a))
	})
	v4l2.On(h, uapi.VIDIOC_REMOVE_BUFS, func(f *file, _ *v4l2.Call, a *uapi.RemoveBuffers) error {
		return f.queue.Remove(&f.client, a)
	})
	v4l2.On(h, uapi.VIDIOC_QUERYBUF, func(f *file, c *v4l2.Call, a *uapi.Buffer) error {
		return f.queue.Query(a, planes(c))
	})
	v4l2.On(h, uapi.VIDIOC_PREPARE_BUF, onBuffer((*queue.Queue).Prepare))
	v4l2.On(h, uapi.VIDIOC_QBUF, onBuffer((*queue.Queue).Enqueue))
	v4l2.On(h, uapi.VIDIOC_DQBUF, onBuffer((*queue.Queue).Dequeue))
	v4l2.On(h, uapi.VIDIOC_EXPBUF, func(f *file, c *v4l2.Call, a *uapi.Exportbuffer) error {
		if !f.node.group.Abilities.Descriptors {
			return v4l2.ErrUnsupported
		}
		return f.queue.Export(c, &f.client, a)
	})
	v4l2.On(h, uapi.VIDIOC_STREAMON, func(f *file, _ *v4l2.Call, a *uapi.BufType) error {
		return f.queue.StreamOn(&f.client, *a)
	})
	v4l2.On(h, uapi.VIDIOC_STREAMOFF, func(f *file, c *v4l2.Call, a *uapi.BufType) error {
		return f.queue.StreamOff(c, &f.client, *a)
	})
}

func planes(c *v4l2.Call) []uapi.Plane { return v4l2.Array[uapi.Plane](c, 0) }

// onBuffer checks the buffer type before the queue checks its owner.
func onBuffer(serve func(*queue.Queue, chardev.Call, *queue.Client, *uapi.Buffer, []uapi.Plane) error) func(*file, *v4l2.Call, *uapi.Buffer) error {
	return func(f *file, c *v4l2.Call, a *uapi.Buffer) error {
		if err := f.checkType(a.Type); err != nil {
			return err
		}
		return serve(f.queue, c, &f.client, a, planes(c))
	}
}

// explain logs the refusals of buffers that a real driver would not have made.
func (f *file) explain(err error) error {
	if errors.Is(err, queue.ErrNoMmap) || errors.Is(err, unix.ENOMEM) {
		f.node.warn("no buffers", err)
	}
	return err
}

func (f *file) unplugged() bool { return f.queue != f.node.queue }

func (f *file) Ioctl(c *v4l2.Call) error {
	f.Entity.Board.Lock()
	defer f.Entity.Board.Unlock()
	return f.serve(c)
}

// ownHandlers returns those of the node's kind, which come before the common ones.
func (n *Node) ownHandlers() v4l2.Handlers[*file] {
	switch v := n.video; {
	case v.DrivesSource:
		return sourceHandlers
	case v.Describe != nil:
		return nil
	case v.Crops:
		return cropHandlers
	case v.Captures():
		return captureHandlers
	}
	return outputHandlers
}

func (f *file) serve(c *v4l2.Call) error {
	if f.unplugged() {
		return v4l2.ErrUnplugged
	}
	request := c.Op.Request
	handler := f.node.ownHandlers()[request]
	if handler == nil {
		handler = commonHandlers[request]
	}
	if f.node.video.DrivesSource {
		f.followSource()
	}
	isControl := request == uapi.VIDIOC_S_CTRL || request == uapi.VIDIOC_S_EXT_CTRLS
	exists := handler != nil || isControl && len(f.Entity.Controls.All()) > 0
	switch {
	case exists && needsPriority[request] && f.priority < f.node.group.topPriority():
		return errPriority
	case handler != nil:
		return handler(f, c)
	}
	return f.Serve(c)
}

func (f *file) Poll(_ chardev.Call, wanted chardev.Events) chardev.Events {
	f.Entity.Board.Lock()
	defer f.Entity.Board.Unlock()
	if f.unplugged() {
		return unix.POLLERR | unix.POLLHUP | unix.POLLPRI
	}
	return f.queue.Poll(&f.client, wanted) | f.PollEvents()
}

// Read implements chardev.Reader.
func (f *file) Read(call chardev.Call, size int, continued bool) ([]byte, unix.Errno) {
	f.Entity.Board.Lock()
	defer f.Entity.Board.Unlock()
	data, err := f.queue.Read(call, &f.client, size, continued)
	return data, ioctlsrv.Errno(err)
}

func (f *file) Release(call chardev.Call) {
	f.Entity.Board.Lock()
	defer f.Entity.Board.Unlock()
	f.Close()
	f.node.forget(f)
	f.queue.Release(call, &f.client)
}

var typeCaps = map[uapi.BufType]uapi.DeviceCaps{
	uapi.V4L2_BUF_TYPE_VIDEO_CAPTURE:        uapi.V4L2_CAP_VIDEO_CAPTURE,
	uapi.V4L2_BUF_TYPE_VIDEO_CAPTURE_MPLANE: uapi.V4L2_CAP_VIDEO_CAPTURE_MPLANE,
	uapi.V4L2_BUF_TYPE_META_CAPTURE:         uapi.V4L2_CAP_META_CAPTURE,
	uapi.V4L2_BUF_TYPE_VIDEO_OUTPUT:         uapi.V4L2_CAP_VIDEO_OUTPUT,
	uapi.V4L2_BUF_TYPE_VIDEO_OUTPUT_MPLANE:  uapi.V4L2_CAP_VIDEO_OUTPUT_MPLANE,
	uapi.V4L2_BUF_TYPE_META_OUTPUT:          uapi.V4L2_CAP_META_OUTPUT,
}

func (n *Node) capabilities() uapi.DeviceCaps {
	caps := uapi.V4L2_CAP_EXT_PIX_FORMAT | uapi.V4L2_CAP_STREAMING
	if n.video.NeedsMediaController() {
		caps |= uapi.V4L2_CAP_IO_MC
	}
	for kind, flag := range typeCaps {
		if n.video.OfType(kind) != nil {
			caps |= flag
		}
	}
	if n.queue.Readable {
		caps |= uapi.V4L2_CAP_READWRITE
	}
	return caps
}

func (f *file) queryCap(_ *v4l2.Call, a *uapi.Capability) error {
	p, info, caps := f.node.video, f.Entity.Board.Info, f.node.capabilities()
	*a = uapi.Capability{Version: info.Version, DeviceCaps: caps, Capabilities: caps | uapi.V4L2_CAP_DEVICE_CAPS}
	// Drivers that need no media controller tell of their other nodes too.
	for _, other := range f.node.group.nodes {
		if !p.NeedsMediaController() && !other.video.NeedsMediaController() && other.own.engine == nil && other.video.Capture == nil {
			a.Capabilities |= other.capabilities()
		}
	}
	v4l2.PutString(a.Driver[:], cmp.Or(p.Driver, info.Driver))
	v4l2.PutString(a.Card[:], cmp.Or(p.Card, info.Model))
	v4l2.PutString(a.BusInfo[:], info.BusInfo)
	return nil
}

func (f *file) getPriority(_ *v4l2.Call, a *uapi.Priority) error {
	*a = f.node.group.topPriority()
	return nil
}

func (f *file) setPriority(_ *v4l2.Call, a *uapi.Priority) error {
	if *a < uapi.V4L2_PRIORITY_BACKGROUND || *a > uapi.V4L2_PRIORITY_RECORD {
		return devices.Refuse(unix.EINVAL, "%d is not a priority", uint32(*a))
	}
	f.prioritize(*a)
	return nil
}

func (f *file) prioritize(p uapi.Priority) {
	f.node.group.priorities[f.priority]--
	f.priority = p
	f.node.group.priorities[f.priority]++
}
