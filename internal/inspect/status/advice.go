package status

import (
	"errors"
	"slices"

	"github.com/vsubdev/vsubdev/internal/media/board"
	"github.com/vsubdev/vsubdev/internal/media/mend"
	"github.com/vsubdev/vsubdev/internal/media/pipeline"
)

// maxSearches bounds the time for which one status holds a board's lock.
const maxSearches = 64

// advisor works out each node's advice once.
type advisor struct {
	// blocked holds the capture nodes that cannot start, those for images first.
	blocked  []*blocked
	searches int
}

type blocked struct {
	node *board.Entity
	err  error
	// tied is the node's pipeline, and input the end of its stream.
	tied  []*board.Pad
	input pipeline.Input
	line  *string
}

func newAdvisor(b *board.Board) *advisor {
	var images, metadata []*blocked
	for _, e := range b.Entities {
		if e.Video == nil || !e.Video.Captures() || e.Video.Describe != nil || e.FedFromMemory() {
			continue // it has no pipeline to validate
		} else if e.Unplugged() || slices.ContainsFunc(e.Pads, func(p *board.Pad) bool { return p.Pipelines > 0 }) {
			continue
		}
		_, err := pipeline.Plan(e)
		if err == nil {
			continue
		}
		n := &blocked{node: e, err: err, input: pipeline.Walk(e).Input}
		if n.input.Entity != nil {
			n.tied = pipeline.Tied(e.Pads[n.input.At.Pad])
		}
		if e.Video.IsMetadata() {
			metadata = append(metadata, n)
		} else {
			images = append(images, n)
		}
	}
	return &advisor{blocked: append(images, metadata...)}
}

func (a *advisor) search(find func() mend.Advice) string {
	if a.searches++; a.searches > maxSearches {
		return ""
	}
	return find().String()
}

func (a *advisor) forNode(n *blocked) string {
	if n.line == nil {
		n.line = new(a.search(func() mend.Advice { return mend.Node(n.node) }))
	}
	return *n.line
}

// forMismatch starts a node that the link feeds, or else one that it holds up.
func (a *advisor) forMismatch(m *pipeline.Mismatch) string {
	for _, mustFeed := range []bool{true, false} {
		for _, n := range a.blocked {
			if slices.Contains(n.tied, m.Link.Sink) && (!mustFeed || feeds(m, n.input)) && a.forNode(n) != "" {
				return a.forNode(n)
			}
		}
	}
	return a.search(func() mend.Advice { return mend.Link(m) })
}

// feeds follows the preferred input at each entity.
func feeds(m *pipeline.Mismatch, in pipeline.Input) bool {
	if in.Entity == m.Link.Sink.Entity && in.At.Pad == m.Link.Sink.Index && in.At.ID == m.Stream {
		return true
	}
	return in.From != nil && len(in.From.Inputs) > 0 && feeds(m, in.From.Inputs[0])
}

// cannotStart leaves out a mismatch, which the board lists.
func (a *advisor) cannotStart(e *board.Entity) string {
	i := slices.IndexFunc(a.blocked, func(n *blocked) bool { return n.node == e })
	if i < 0 {
		return ""
	}
	n := a.blocked[i]
	if _, listed := errors.AsType[*pipeline.Mismatch](n.err); listed {
		return ""
	}
	return n.err.Error() + when(a.forNode(n) != "", "; mend it with: "+a.forNode(n))
}
