package video

import (
	"time"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/cuse/chardev"
	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/internal/v4l2"
	"github.com/vsubdev/vsubdev/internal/v4l2/queue"
	"github.com/vsubdev/vsubdev/uapi"
)

// accept is the driver's look at an output buffer that is being prepared.
func (n *Node) accept(call chardev.Call, p *queue.Payload) error {
	a, _ := n.neighbour()
	if n.video.IsMetadata() {
		return n.acceptParameters(call, a, p)
	}
	if err := n.acceptField(p); err != nil {
		return err
	}
	for i, size := range n.video.Current.Sizes {
		switch plane := &p.Planes[i]; {
		case a.engine != nil:
			// The drivers of ISPs and converters read a whole frame, whatever bytesused says.
			plane.Used = size
		case uint64(plane.Used) < uint64(size)+uint64(plane.Offset):
			return devices.Refuse(unix.EINVAL, "plane %d has %d bytes from offset %d, and the format needs %d", i, plane.Used, plane.Offset, size)
		}
	}
	return nil
}

func (n *Node) acceptField(p *queue.Payload) error {
	switch field := n.video.Current.Field; {
	case field == uapi.V4L2_FIELD_ALTERNATE && (p.Field == uapi.V4L2_FIELD_TOP || p.Field == uapi.V4L2_FIELD_BOTTOM):
	case field == uapi.V4L2_FIELD_ALTERNATE, n.queue.CopyTimestamps && p.Field != field && p.Field != uapi.V4L2_FIELD_ANY:
		return devices.Refuse(unix.EINVAL, "a buffer with the field %v does not fit the format's %v", p.Field, field)
	default:
		p.Field = field
	}
	return nil
}

func (n *Node) acceptParameters(call chardev.Call, a attachment, p *queue.Payload) error {
	e := a.engine
	if e == nil {
		return nil
	}
	n.parameters = a.buffer(n)
	n.parameters.Bytes, n.parameters.BytesUsed = p.Data, p.Planes[0].Used
	if c, ok := call.(*v4l2.Call); ok && c.Traced() && e.NameBlocks != nil {
		c.TraceBlocks(e.NameBlocks(&n.parameters))
	}
	if e.CheckParameters == nil {
		return nil
	}
	return e.CheckParameters(&n.parameters, e.layouts)
}

// display is the worker of an output node that feeds no engine. It shows each
// buffer to nobody, for one frame period.
type display struct{ node *Node }

func (d display) Prepare(j *devices.Job) bool {
	j.Buffers[0].Unused, j.Duration = true, d.node.outputPeriod()
	return j.Buffers[0].Queued > 1 || !d.node.video.KeepsLastBuffer
}

func (display) Run(*devices.Job) error { return nil }

func (n *Node) outputPeriod() time.Duration {
	if f := n.video.Interval; f.Denominator != 0 {
		return time.Duration(f.Numerator) * time.Second / time.Duration(f.Denominator)
	}
	return time.Second / 25
}
