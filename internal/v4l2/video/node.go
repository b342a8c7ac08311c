package video

import (
	"errors"
	"slices"

	"github.com/sirupsen/logrus"
	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/cuse/chardev"
	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/internal/host"
	"github.com/vsubdev/vsubdev/internal/media/board"
	"github.com/vsubdev/vsubdev/internal/media/mend"
	"github.com/vsubdev/vsubdev/internal/media/pipeline"
	"github.com/vsubdev/vsubdev/internal/transport/feature"
	"github.com/vsubdev/vsubdev/internal/v4l2"
	"github.com/vsubdev/vsubdev/internal/v4l2/memory"
	"github.com/vsubdev/vsubdev/internal/v4l2/queue"
	"github.com/vsubdev/vsubdev/internal/v4l2/subdev"
	"github.com/vsubdev/vsubdev/uapi"
)

// Node is the backend of one /dev/videoN.
type Node struct {
	group  *Group
	entity *board.Entity
	video  *board.Video
	window *memory.Window
	// own is set for one queue of an open memory-to-memory node.
	own attachment
	// parameters is the buffer that an engine is checking.
	parameters devices.Buffer
	// queue is replaced by an unplug; files keep the one that they opened.
	queue  *queue.Queue
	files  []*file
	stream *stream
	// lastWarning keeps a client that retries from filling the log.
	lastWarning string
}

// Add makes the node of a video entity of the finished board, before any
// client can reach the board.
func (g *Group) Add(e *board.Entity) *Node {
	n := &Node{group: g, entity: e, video: e.Video, window: new(memory.Window)}
	if g.add(n); n.video.InheritControls {
		n.inherit()
	}
	if n.video.DrivesSource {
		n.relayInputs()
	}
	return n
}

func (g *Group) add(n *Node) {
	n.video.InUse = func() bool { return n.queue.Busy() }
	n.newQueue()
	g.nodes = append(g.nodes, n)
}

func (n *Node) newQueue() {
	abilities := n.group.Abilities
	var memories uapi.BufferCaps
	if !n.video.NoUserPtr || !abilities.Mmap {
		memories |= uapi.V4L2_BUF_CAP_SUPPORTS_USERPTR
	}
	if abilities.Mmap {
		memories |= uapi.V4L2_BUF_CAP_SUPPORTS_MMAP
	}
	if abilities.Descriptors {
		memories |= uapi.V4L2_BUF_CAP_SUPPORTS_DMABUF
	}
	n.queue = queue.New(queue.Config{
		Type: n.video.Type, Output: !n.video.Captures(), Driver: (*driver)(n), Lock: n.group.board, Window: n.window,
		Memories: memories, Readable: abilities.Read && n.video.Read && n.video.Captures() && n.own.engine == nil,
		EarlyPayload: n.video.EarlyPayload,
		Accept:       n.accept, MinQueued: n.video.MinQueuedBuffers, MinBuffers: n.video.MinBuffers, CopyTimestamps: n.own.engine != nil,
	})
}

// inherit shows the controls and events of every sub-device that links lead
// from, and of their lenses. The first in the graph hides an identical control.
func (n *Node) inherit() {
	upstream := map[*board.Entity]bool{}
	var visit func(e *board.Entity)
	visit = func(e *board.Entity) {
		for _, pad := range e.Pads {
			for _, l := range pad.Links {
				if from := l.Source.Entity; !upstream[from] && from.IsSubdev() {
					upstream[from] = true
					visit(from)
				}
			}
		}
	}
	visit(n.entity)
	for _, l := range n.group.board.Ancillary {
		upstream[l.Ancillary] = upstream[l.Ancillary] || upstream[l.Primary]
	}
	for _, e := range n.group.board.Entities {
		if upstream[e] {
			n.entity.Controls.Inherit(&e.Controls)
			n.inheritEvents(e)
		}
	}
}

func (n *Node) inheritEvents(from *board.Entity) {
	own := n.entity.Model
	for _, kind := range from.Model.Events {
		if !slices.Contains(own.Events, kind) {
			own.Events = append(own.Events, kind)
		}
		// The clock tells the node of its own frames, and of no others. Inputs have ids of their own.
		if kind != uapi.V4L2_EVENT_FRAME_SYNC && (kind != uapi.V4L2_EVENT_SOURCE_CHANGE || !n.video.DrivesSource) {
			from.Events.Relay(kind, &n.entity.Events)
		}
	}
}

func (n *Node) unplug() {
	n.queue.Abort()
	for _, f := range n.files {
		f.Abort()
		f.prioritize(uapi.V4L2_PRIORITY_UNSET)
	}
	n.newQueue()
}

// MendField is the field of a log entry that holds the line of mend.Advice.
const MendField = "mend"

// warn logs a refusal whose errno alone would leave the user guessing.
func (n *Node) warn(what string, err error) {
	text := what + ": " + err.Error()
	if text == n.lastWarning {
		return
	}
	n.lastWarning = text
	fields := logrus.Fields{"node": n.entity.Node.Path}
	if _, invalid := errors.AsType[*pipeline.Problem](err); invalid {
		if advice := mend.Node(n.entity); advice != nil {
			fields[MendField] = advice.String()
		}
	}
	logrus.WithFields(fields).Warn(text)
}

// Open implements v4l2.Backend.
func (n *Node) Open(_ chardev.Call, _ int, wake func()) (v4l2.Handle, error) {
	n.group.board.Lock()
	defer n.group.board.Unlock()
	if n.video.Capture != nil {
		return n.openPair(wake)
	}
	return n.open(subdev.NewHandle(n.entity, wake), wake), nil
}

func (n *Node) open(h *subdev.Handle, wake func()) *file {
	f := &file{Handle: h, node: n, queue: n.queue, wake: wake}
	f.prioritize(uapi.V4L2_PRIORITY_DEFAULT)
	n.files = append(n.files, f)
	return f
}

func (n *Node) forget(f *file) {
	f.prioritize(uapi.V4L2_PRIORITY_UNSET)
	if n.files = slices.DeleteFunc(n.files, func(other *file) bool { return other == f }); len(n.files) == 0 {
		n.window.Trim()
		n.lastWarning = ""
	}
}

// Describe returns the node as a host needs it. The device serves every call but
// mmap, with n as its backend.
func (n *Node) Describe(device chardev.Device) host.Node {
	node := host.Node{Class: host.Video, Label: n.entity.Name, Device: device, Role: n.role()}
	if n.group.Abilities.Mmap {
		node.Device = mappable{Device: device, Window: n.window, node: n}
	}
	if n.group.Abilities.Descriptors {
		node.DescriptorRequests = []uint32{uint32(uapi.VIDIOC_EXPBUF)}
	}
	return node
}

// role is empty for metadata and memory-to-memory nodes, for which udev has no word.
func (n *Node) role() string {
	switch v := n.video; {
	case v.IsMetadata() || v.Capture != nil:
		return ""
	case v.Captures():
		return "capture"
	}
	return "video_output"
}

type mappable struct {
	chardev.Device
	*memory.Window
	node *Node
}

// CheckMap implements feature.MapChecker.
func (m mappable) CheckMap(mapping feature.Mapping) unix.Errno {
	m.node.group.board.Lock()
	defer m.node.group.board.Unlock()
	return m.node.queue.Map(mapping)
}
