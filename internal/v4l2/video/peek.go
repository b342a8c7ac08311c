package video

import (
	"github.com/vsubdev/vsubdev/internal/media/board"
	"github.com/vsubdev/vsubdev/internal/v4l2/queue"
)

// Peek asks for a copy of the next frame that an entity captures, and gives its format.
// It returns nil unless the entity is streaming. The caller holds the board's lock.
func (g *Group) Peek(e *board.Entity) (*queue.Peek, board.VideoFormat) {
	for _, n := range g.nodes {
		if n.entity == e && n.stream != nil && n.video.Captures() {
			return n.stream.queue.Peek(), n.video.Current
		}
	}
	return nil, board.VideoFormat{}
}
