// Package mend finds the changes of links, routes and formats that let a stream start.
// It makes them on a copy of the board, and advises only what has worked there.
// Everything in it expects the board's lock held.
//
// The search takes one way to a source after another, the present one first. It connects
// the way, then removes what validation finds, from the sources on. What is set up beside
// the way is kept if it can be.
package mend

import (
	"fmt"
	"slices"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/internal/media/board"
	"github.com/vsubdev/vsubdev/internal/media/pipeline"
	"github.com/vsubdev/vsubdev/uapi"
)

// Node returns what lets a capture node stream. It is empty where nothing has to change,
// and where no change helps.
func Node(video *board.Entity) Advice { return advise(video, starts) }

// Alone is Node for a client that starts no other node, where the hardware would wait for them.
func Alone(video *board.Entity) Advice { return advise(video, StartsAlone) }

func starts(video *board.Entity) error {
	_, err := pipeline.Plan(video)
	return err
}

// StartsAlone tells why a capture node would give no frames if no other were started.
func StartsAlone(video *board.Entity) error {
	if company := pipeline.Company(video); len(company) > 1 {
		return fmt.Errorf("its hardware waits until %q streams too", company[1].Name)
	}
	return starts(video)
}

func advise(video *board.Entity, check func(*board.Entity) error) Advice {
	if check(video) == nil {
		return nil
	}
	t := newTrial(video)
	for _, pad := range t.entity.Pads {
		if pad.IsSink() && t.search(pad, 0, func() bool { return check(t.entity) == nil }) {
			return t.advice()
		}
	}
	return nil
}

// Link returns what makes valid the pipeline of a link that leads to no capture node.
func Link(m *pipeline.Mismatch) Advice {
	t := newTrial(m.Link.Sink.Entity)
	if t.search(t.entity.Pads[m.Link.Sink.Index], m.Stream, func() bool { return true }) {
		return t.advice()
	}
	return nil
}

func (t *trial) search(sink *board.Pad, stream uint32, works func() bool) (found bool) {
	defer func() {
		// A model's panic is for the client that makes the same call to meet.
		found = recover() == nil && found
	}()
	t.ways(sink, stream, nil, func(w way) bool {
		t.way = w
		for _, alone := range []bool{false, true} {
			if found = t.connect(alone) && t.settle(sink) && works(); found {
				break
			}
			t.undo(0)
		}
		return !found
	})
	return found
}

// settle removes one problem after another from the pipeline of a pad.
func (t *trial) settle(anchor *board.Pad) bool {
	for t.spend() {
		pads := pipeline.Tied(anchor)
		t.budget -= len(anchor.Entity.Board.Links)
		mismatches := slices.DeleteFunc(pipeline.Mismatches(anchor.Entity.Board), func(m *pipeline.Mismatch) bool {
			return !slices.Contains(pads, m.Link.Sink)
		})
		// Formats come last, since new routes reset them.
		unsent := slices.IndexFunc(mismatches, func(m *pipeline.Mismatch) bool { return m.Errno == unix.EINVAL })
		var removed bool
		switch loose := slices.IndexFunc(pads, func(p *board.Pad) bool { return mustConnect(p) && !isLive(p) }); {
		case unsent >= 0:
			removed = t.switchOn(mismatches[unsent]) || t.isolate(mismatches[unsent])
		case loose >= 0:
			removed = t.tieUp(pads[loose])
		case len(mismatches) > 0:
			removed = t.giveWay(mismatches[0].Link) || t.agree(mismatches[0]) || t.isolate(mismatches[0])
		default:
			return true
		}
		if !removed {
			break
		}
	}
	return false
}

func mustConnect(p *board.Pad) bool { return p.Flags&uapi.MEDIA_PAD_FL_MUST_CONNECT != 0 }

func isLive(p *board.Pad) bool { return slices.ContainsFunc(p.Links, (*board.Link).Enabled) }
