// Package review finds what would surprise the user of a valid board: that it cannot stream
// as it stands, or that libcamera would not list it. It expects the boards' locks held.
package review

import (
	"fmt"
	"slices"

	"github.com/vsubdev/vsubdev/internal/media/board"
	"github.com/vsubdev/vsubdev/internal/media/mend"
	"github.com/vsubdev/vsubdev/internal/media/pipeline"
)

// Finding is one thing that is wrong.
type Finding struct {
	Problem string
	// Mend is nil if no commands are known to help.
	Mend mend.Advice
}

func (f Finding) String() string {
	if f.Mend == nil {
		return f.Problem
	}
	return fmt.Sprintf("%s; mend it with: %v", f.Problem, f.Mend)
}

// maxNodes bounds the searches for commands.
const maxNodes = 16

// Streaming names the capture nodes that are connected to a source and cannot start. If
// none is connected, it names one that could be.
func Streaming(b *board.Board) (findings []Finding) {
	fed, filmed := b.Downstream((*board.Entity).IsSource), b.Downstream((*board.Entity).IsCamera)
	var connected, loose []*board.Entity
	for _, e := range b.Entities {
		switch {
		case e.Video == nil || !e.HasNode || !e.Video.Captures() || e.Video.IsMetadata() || e.FedFromMemory():
		case len(filmed) > 0 && !filmed[e]:
			// A port without a camera is no fault of a board that has one.
		case pipeline.Walk(e).Err == nil:
			connected = append(connected, e)
		default:
			loose = append(loose, e)
		}
	}
	for _, e := range connected[:min(len(connected), maxNodes)] {
		if _, err := pipeline.Plan(e); err != nil {
			findings = append(findings, blocked(e, err))
		}
	}
	if connected != nil || loose == nil && len(filmed) == 0 {
		return findings
	} else if loose == nil {
		return []Finding{{Problem: "the board cannot stream: no link leads from its camera to a video node for images"}}
	}
	if !slices.ContainsFunc(loose, func(e *board.Entity) bool { return fed[e] }) {
		return []Finding{{Problem: fmt.Sprintf("%s cannot stream: no link leads to it from a source", name(loose[0]))}}
	}
	for _, e := range loose[:min(len(loose), maxNodes)] {
		_, err := pipeline.Plan(e)
		if findings = append(findings, blocked(e, err)); findings[len(findings)-1].Mend != nil {
			return findings[len(findings)-1:]
		}
	}
	return findings[:1]
}

func name(e *board.Entity) string { return fmt.Sprintf("%s (%q)", e.Node.Path, e.Name) }

func blocked(e *board.Entity, err error) Finding {
	return Finding{fmt.Sprintf("%s cannot stream as it stands: %v", name(e), err), mend.Node(e)}
}
