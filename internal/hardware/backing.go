package hardware

import "github.com/vsubdev/vsubdev/internal/v4l2"

// Backing says what serves a node of a board that has real hardware behind it.
type Backing struct {
	// Backend is nil if clients are to use the real node itself.
	Backend v4l2.Backend
	// Real, if set, gives the node its class and limits who may open it.
	Real *Node
}
