package video

import (
	"slices"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/cuse/chardev"
	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/devices/pixfmt"
	"github.com/vsubdev/vsubdev/internal/media/board"
	"github.com/vsubdev/vsubdev/internal/v4l2"
	"github.com/vsubdev/vsubdev/internal/v4l2/queue"
	"github.com/vsubdev/vsubdev/internal/v4l2/subdev"
	"github.com/vsubdev/vsubdev/uapi"
)

// pair is an open memory-to-memory node. It has a model of its own, and for each
// of its two queues a Node that no other file can reach.
type pair struct {
	*subdev.Handle
	output, capture *file
}

func (n *Node) openPair(wake func()) (v4l2.Handle, error) {
	e, err := n.entity.Instantiate()
	if err != nil {
		return nil, err
	}
	p, engine := &pair{Handle: subdev.NewHandle(e, wake)}, n.group.newEngine(n.entity, e.Model.Engine)
	capture := *e.Video.Capture
	capture.Formats = sameColours{capture.Formats, e.Video}
	side := func(v *board.Video, pad uint32) *file {
		private := &Node{group: n.group, entity: n.entity, video: v, window: n.window, own: attachment{engine: engine, pad: pad}}
		n.group.add(private)
		return private.open(p.Handle, wake)
	}
	p.output, p.capture = side(e.Video, 0), side(board.NewVideo(&capture), 1)
	return p, nil
}

// sameColours gives a capture format the colorimetry of the output format.
type sameColours struct {
	devices.VideoFormatter
	output *board.Video
}

func (s sameColours) TryFormat(pixel *pixfmt.Format, want devices.VideoFormat) devices.VideoFormat {
	got := s.VideoFormatter.TryFormat(pixel, want)
	got.Colorimetry = s.output.Current.Colorimetry
	return got
}

// side returns the file that a call is for. Calls about neither queue go to the output's.
func (p *pair) side(c *v4l2.Call) *file {
	var kind uapi.BufType
	switch c.Op.Request {
	case uapi.VIDIOC_ENUM_FRAMESIZES:
		if p.output.node.video.Offer(v4l2.Arg[uapi.Frmsizeenum](c).PixelFormat) == nil {
			return p.capture
		}
	case uapi.VIDIOC_ENUM_FMT:
		kind = v4l2.Arg[uapi.Fmtdesc](c).Type
	case uapi.VIDIOC_G_FMT, uapi.VIDIOC_TRY_FMT, uapi.VIDIOC_S_FMT:
		kind = v4l2.Arg[uapi.Format](c).Type
	case uapi.VIDIOC_REQBUFS:
		kind = v4l2.Arg[uapi.Requestbuffers](c).Type
	case uapi.VIDIOC_CREATE_BUFS:
		kind = v4l2.Arg[uapi.CreateBuffers](c).Format.Type
	case uapi.VIDIOC_REMOVE_BUFS:
		kind = v4l2.Arg[uapi.RemoveBuffers](c).Type
	case uapi.VIDIOC_QUERYBUF, uapi.VIDIOC_PREPARE_BUF, uapi.VIDIOC_QBUF, uapi.VIDIOC_DQBUF:
		kind = v4l2.Arg[uapi.Buffer](c).Type
	case uapi.VIDIOC_EXPBUF:
		kind = v4l2.Arg[uapi.Exportbuffer](c).Type
	case uapi.VIDIOC_STREAMON, uapi.VIDIOC_STREAMOFF:
		kind = *v4l2.Arg[uapi.BufType](c)
	default:
	}
	if kind == p.capture.queue.Type {
		return p.capture
	}
	return p.output
}

// connectorRequests are about inputs and outputs, of which such a node has none.
var connectorRequests = []uapi.Request{uapi.VIDIOC_ENUMOUTPUT, uapi.VIDIOC_G_OUTPUT, uapi.VIDIOC_S_OUTPUT}

func (p *pair) Ioctl(c *v4l2.Call) error {
	p.Entity.Board.Lock()
	defer p.Entity.Board.Unlock()
	request, f := c.Op.Request, p.side(c)
	if slices.Contains(connectorRequests, request) && !f.unplugged() {
		return v4l2.ErrUnsupported
	}
	if err := f.serve(c); err != nil {
		return err
	}
	switch request {
	case uapi.VIDIOC_QUERYCAP:
		p.mendCapabilities(v4l2.Arg[uapi.Capability](c))
	case uapi.VIDIOC_S_PRIORITY:
		p.capture.prioritize(p.output.priority)
	case uapi.VIDIOC_S_FMT:
		p.capture.node.video.Current.Colorimetry = p.output.node.video.Current.Colorimetry
	default:
	}
	return nil
}

func (p *pair) mendCapabilities(a *uapi.Capability) {
	kind := uapi.V4L2_CAP_VIDEO_M2M
	if v4l2.Multiplanar(p.output.queue.Type) {
		kind = uapi.V4L2_CAP_VIDEO_M2M_MPLANE
	}
	a.DeviceCaps = kind | uapi.V4L2_CAP_EXT_PIX_FORMAT | uapi.V4L2_CAP_STREAMING
	a.Capabilities = a.DeviceCaps | uapi.V4L2_CAP_DEVICE_CAPS
}

func (p *pair) Poll(_ chardev.Call, wanted chardev.Events) chardev.Events {
	p.Entity.Board.Lock()
	defer p.Entity.Board.Unlock()
	if p.output.unplugged() {
		return unix.POLLERR | unix.POLLHUP | unix.POLLPRI
	}
	return queue.PollPair(p.output.queue, p.capture.queue, wanted) | p.PollEvents()
}

func (p *pair) Release(call chardev.Call) {
	p.output.Release(call)
	p.capture.Release(call)
	g := p.output.node.group
	g.board.Lock()
	defer g.board.Unlock()
	g.nodes = slices.DeleteFunc(g.nodes, func(n *Node) bool { return n == p.output.node || n == p.capture.node })
}
