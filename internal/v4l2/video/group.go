// Package video serves /dev/videoN: formats, the buffer queue, and the clocks
// and engines that move its buffers.
package video

import (
	"slices"
	"time"

	"github.com/vsubdev/vsubdev/internal/media/board"
	"github.com/vsubdev/vsubdev/internal/media/pipeline"
	"github.com/vsubdev/vsubdev/internal/transport/feature"
	"github.com/vsubdev/vsubdev/uapi"
)

// Faults makes hardware fail on request. Its methods are called under the
// board's lock, for the sub-devices on a stream's path and then its video entity.
type Faults interface {
	// StartStream is asked after validation. An error fails VIDIOC_STREAMON.
	StartStream(*board.Entity) error
	// Frame is asked once for each frame that passes through the entity.
	Frame(*board.Entity) pipeline.Outcome
	// Delay is asked once for each buffer of a video entity, and keeps it from the client for so long.
	Delay(*board.Entity) time.Duration
}

// Options says how the video nodes of a board work.
type Options struct {
	Abilities feature.Abilities
	// Unpaced makes a frame whenever a buffer is queued, and never a gap.
	Unpaced bool
	// Faults may be nil.
	Faults Faults
}

// Group is the video nodes of one board. The board's lock covers it.
type Group struct {
	Options
	board *board.Board
	nodes []*Node
	// clocks holds the clock of each source that is streaming.
	clocks  map[*board.Entity]*clock
	engines map[*board.Entity]*engine
	// priorities counts the open files at each priority, which the kernel
	// shares among the nodes of a device. The count of UNSET means nothing.
	priorities [uapi.V4L2_PRIORITY_RECORD + 1]int
}

// NewGroup returns a group without nodes.
func NewGroup(b *board.Board, options Options) *Group {
	return &Group{Options: options, board: b, clocks: map[*board.Entity]*clock{}, engines: map[*board.Entity]*engine{}}
}

func (g *Group) outcome(e *board.Entity) pipeline.Outcome {
	if g.Faults == nil {
		return pipeline.Deliver
	}
	return g.Faults.Frame(e)
}

func (g *Group) topPriority() uapi.Priority {
	top := uapi.V4L2_PRIORITY_RECORD
	for top > uapi.V4L2_PRIORITY_UNSET && g.priorities[top] == 0 {
		top--
	}
	// Every open file of the device has a priority, though a sub-device's cannot change it.
	if g.board.SubdevFiles > 0 {
		return max(top, uapi.V4L2_PRIORITY_DEFAULT)
	}
	return top
}

// Stream describes a node that is streaming.
type Stream struct {
	Entity *board.Entity
	// Path holds the sub-devices that feed it, from the source on.
	Path   []*board.Entity
	Format board.VideoFormat
	// Images is set for a queue that captures them.
	Images bool
	// Period is 0 for a node that starts no source.
	Period time.Duration
	// Delivered counts the frames that reached a buffer, and Lost the others.
	Delivered, Lost uint64
}

// Streams lists what is streaming. The caller holds the board's lock.
func (g *Group) Streams() []Stream {
	var all []Stream
	for _, n := range g.nodes {
		if s := n.stream; s != nil {
			described := Stream{
				Entity: n.entity, Path: s.path[:len(s.path)-1], Format: n.video.Current, Delivered: s.delivered + s.port.Delivered, Lost: s.lost,
			}
			described.Images = n.video.Captures() && !n.video.IsMetadata()
			if s.producer != nil {
				described.Period = s.producer.Period()
			}
			all = append(all, described)
		}
	}
	return all
}

// Unplug ends what depends on an entity, or with nil on the board, and wakes
// blocked calls and pollers. The open files of a video entity give ENODEV from
// then on, while later ones work. A stream through a sub-device gives EIO until
// it is stopped. The caller holds the board's lock.
func (g *Group) Unplug(e *board.Entity) {
	for _, n := range g.nodes {
		if e == nil || e == n.entity {
			n.unplug()
		} else if n.stream != nil && slices.Contains(n.stream.path, e) {
			n.stream.fail()
		}
	}
}
