package daemon

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/vsubdev/vsubdev/internal/media/board"
	"github.com/vsubdev/vsubdev/internal/media/mend"
	"github.com/vsubdev/vsubdev/internal/media/pipeline"
	"github.com/vsubdev/vsubdev/internal/picture/develop"
	"github.com/vsubdev/vsubdev/internal/v4l2"
)

// Advice is what a client needs to get a picture from a video node.
type Advice struct {
	Entity string `json:"entity"`
	Node   string `json:"node"`
	// Device is the node's number, as MAJOR:MINOR.
	Device string `json:"device"`
	// Steps is empty if the node can start.
	Steps mend.Advice `json:"steps"`
	// Calibration is that of the source that feeds the node now.
	Calibration develop.Calibration `json:"calibration"`
}

// Advise is for one video node, or chooses among those of a board, or with no name of all.
func (d *Daemon) Advise(name string) (Advice, error) {
	if name == "" {
		return adviseAny(d.Boards)
	}
	t, err := d.Find(name)
	if err != nil {
		return Advice{}, err
	} else if t.Entity == nil {
		return adviseAny([]*Board{t.Board})
	} else if err := t.checkPictures(); err != nil {
		return Advice{}, err
	}
	return t.advise()
}

// capturesImages takes a real node at its word: it has a sink pad.
func capturesImages(e *board.Entity) bool {
	if v := e.Video; v != nil {
		return e.HasNode && v.Captures() && !v.IsMetadata()
	}
	return e.HasNode && !e.IsSubdev() && slices.ContainsFunc(e.Pads, (*board.Pad).IsSink)
}

func (t Target) checkPictures() error {
	if capturesImages(t.Entity) {
		return nil
	}
	var others []string
	for _, e := range t.Board.Entities {
		if capturesImages(e) {
			others = append(others, e.Node.Path)
		}
	}
	return fmt.Errorf("%q captures no images; the nodes of its board that do are %v", t.Entity.Name, others)
}

func (t Target) advise() (Advice, error) {
	t.Board.refresh()
	t.Board.Lock()
	defer t.Board.Unlock()
	e := t.Entity
	a := Advice{Entity: e.Name, Node: e.Node.Path, Device: e.Node.Number.String(), Steps: mend.Advice{}, Calibration: develop.Neutral()}
	if t.Board.unplugged || e.Unplugged() {
		return a, fmt.Errorf("entity %q: %w", e.Name, v4l2.ErrUnplugged)
	}
	if e.FedFromMemory() {
		return a, fmt.Errorf("%s has no source: it gives what a client feeds its device from memory", e.Node.Path)
	}
	// A node that streams refuses a second client by itself.
	if e.Video == nil || slices.ContainsFunc(e.Pads, func(p *board.Pad) bool { return p.Pipelines > 0 }) {
		return a, nil
	}
	if err := mend.StartsAlone(e); err != nil {
		if a.Steps = mend.Alone(e); a.Steps == nil {
			return a, fmt.Errorf("%s cannot start, and no links, routes or formats were found that help: %w", e.Node.Path, err)
		}
	}
	a.Calibration = calibration(e)
	return a, nil
}

// adviseAny takes the first board that gives a picture. On it, a node that a camera can
// reach comes first, and then one that needs no change.
func adviseAny(boards []*Board) (Advice, error) {
	var refusal error
	for _, b := range boards {
		for _, e := range b.candidates() {
			a, err := Target{b, e}.advise()
			if err == nil {
				return a, nil
			}
			refusal = cmp.Or(refusal, err)
		}
	}
	return Advice{}, cmp.Or(refusal, errors.New("no video node captures images from a source"))
}

func (b *Board) candidates() []*board.Entity {
	b.Lock()
	defer b.Unlock()
	fed, filmed := b.Downstream((*board.Entity).IsSource), b.Downstream((*board.Entity).IsCamera)
	rank := map[*board.Entity]int{}
	nodes := slices.DeleteFunc(slices.Clone(b.Entities), func(e *board.Entity) bool { return !capturesImages(e) || !fed[e] })
	for _, e := range nodes {
		if !filmed[e] {
			rank[e] += 2
		}
		if pipeline.Walk(e).Err != nil {
			rank[e]++
		}
	}
	slices.SortStableFunc(nodes, func(x, y *board.Entity) int { return rank[x] - rank[y] })
	return nodes
}
