package video

import (
	"slices"
	"time"

	"github.com/vsubdev/vsubdev/internal/v4l2/queue"
)

// describer returns the stream of the metadata node that describes a node's frames, or
// nil. That node is the next on the board.
func (n *Node) describer() *stream {
	later := n.group.nodes[slices.Index(n.group.nodes, n)+1:]
	if len(later) == 0 || later[0].video.Describe == nil {
		return nil
	}
	return later[0].stream
}

// describe gives the node a buffer about a frame of the node before it. It is called
// with the board's lock held, which it lets go of meanwhile.
func (s *stream) describe(stamp queue.Stamp, period time.Duration) error {
	if s.stalled || s.delivering || !s.queue.HasQueued() {
		s.lost++
		return nil
	}
	v := s.node.video
	if err := guard(func() { s.description = v.Describe(s.description[:0], stamp.Sequence, stamp.Time, stamp.Time+period) }); err != nil {
		return err
	}
	s.delivering = true
	s.write(s.description[:min(len(s.description), int(v.Current.Size()))], queue.Stamp{Sequence: stamp.Sequence, Time: stamp.Time, Field: v.Current.Field})
	s.delivering = false
	return nil
}
