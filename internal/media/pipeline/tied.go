package pipeline

import (
	"slices"

	"github.com/vsubdev/vsubdev/internal/media/board"
)

// Tied lists the pads that a pipeline through one pad would hold and validate.
func Tied(pad *board.Pad) []*board.Pad {
	var p Pipeline
	p.collect(pad, map[*board.Pad]bool{})
	return p.pads
}

// Company lists the video nodes that must all stream before one of them gets a frame: those
// that enabled links tie together, if they tie them to an engine that starts with all.
func Company(video *board.Entity) []*board.Entity {
	tied, needed := []*board.Entity{video}, false
	for i := 0; i < len(tied); i++ {
		e := tied[i]
		needed = needed || e.IsSubdev() && e.Model.Engine != nil && e.Model.Engine.StartsWithAll
		for _, pad := range e.Pads {
			for _, l := range pad.Links {
				for _, end := range []*board.Entity{l.Source.Entity, l.Sink.Entity} {
					if l.Enabled() && !slices.Contains(tied, end) {
						tied = append(tied, end)
					}
				}
			}
		}
	}
	return slices.DeleteFunc(tied, func(e *board.Entity) bool { return !needed || e.Video == nil || !e.HasNode })
}
