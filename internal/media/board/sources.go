package board

import (
	"slices"

	"github.com/vsubdev/vsubdev/uapi"
)

// IsCamera tells a sensor or a video input from a receiver that nothing is connected to,
// which is a source too.
func (e *Entity) IsCamera() bool {
	return e.IsSource() && (e.Model.Function == uapi.MEDIA_ENT_F_CAM_SENSOR || e.Model.Timings != nil || e.Model.Standards != nil)
}

// FedFromMemory tells a capture node of a memory-to-memory device, which has no source.
func (e *Entity) FedFromMemory() bool {
	return e.NodeOf != nil || slices.ContainsFunc(e.Pads, func(p *Pad) bool {
		return p.IsSink() && slices.ContainsFunc(p.Links, func(l *Link) bool { return l.Source.Entity.WorksOnMemory() })
	})
}

// Downstream returns some entities and all that their links lead to, enabled or not.
func (b *Board) Downstream(start func(*Entity) bool) map[*Entity]bool {
	reached := map[*Entity]bool{}
	var visit func(e *Entity)
	visit = func(e *Entity) {
		if !reached[e] {
			reached[e] = true
			for _, l := range e.Outgoing {
				visit(l.Sink.Entity)
			}
		}
	}
	for _, e := range b.Entities {
		if start(e) {
			visit(e)
		}
	}
	return reached
}
