package pipeline

import "github.com/vsubdev/vsubdev/internal/media/board"

// Tied lists the pads that a pipeline through one pad would hold and validate.
func Tied(pad *board.Pad) []*board.Pad {
	var p Pipeline
	p.collect(pad, map[*board.Pad]bool{})
	return p.pads
}

// Check lists the streams of one link that would fail validation.
func Check(l *board.Link) []*Mismatch { return validateLink(l) }
