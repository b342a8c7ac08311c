// Package mirror keeps a board of models up to date with the real hardware that
// it is a snapshot of. It reaches the hardware only through package hardware's
// typed calls, none of which can change it.
package mirror

import (
	"fmt"
	"sync"

	"github.com/sirupsen/logrus"

	"github.com/vsubdev/vsubdev/internal/hardware"
	"github.com/vsubdev/vsubdev/internal/hardware/follow"
	"github.com/vsubdev/vsubdev/internal/hardware/snapshot"
	"github.com/vsubdev/vsubdev/internal/media/board"
	"github.com/vsubdev/vsubdev/internal/profile"
	"github.com/vsubdev/vsubdev/internal/v4l2"
)

// Mirror is a copy and its followers. It implements daemon.Hardware.
type Mirror struct {
	Board *board.Board

	graph *hardware.Graph
	// followers holds that of each entity with a node, and under nil the media node's.
	followers map[*board.Entity]*follower
	// writing keeps followers out while the effects of a client's write are
	// measured. It is taken before the board's lock.
	writing sync.Mutex
	// held is what clients have overridden. The board's lock covers it.
	held follow.Held
	gone sync.Once
}

// Open makes a copy of a real media node and its graph, or of one sub-device.
func Open(path string) (*Mirror, error) {
	g, err := hardware.Discover(path)
	if err != nil {
		return nil, err
	}
	s, err := snapshot.TakeWhole(g)
	if err != nil {
		return nil, err
	}
	for _, warning := range s.Warnings {
		logrus.WithField("mirror", path).Warn(warning)
	}
	p, err := profile.Parse("its snapshot", s.YAML())
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	m := &Mirror{Board: p.Board, graph: g, followers: map[*board.Entity]*follower{}, held: follow.Held{}}
	if g.Media != nil {
		m.followers[nil] = newFollower(m, g.Media, &links{})
	}
	for _, real := range g.Entities {
		if e := m.Board.Entity(real.ID); real.Node != nil && e.HasNode {
			source := &entity{real: real, copy: e}
			m.followers[e] = newFollower(m, real.Node, source)
			m.releaseOnReset(source)
		}
	}
	return m, nil
}

// releaseOnReset makes a reset of the entity end its overrides.
func (m *Mirror) releaseOnReset(source *entity) {
	e := source.copy
	own := e.Model.Reset
	e.Model.Reset = func() {
		if own != nil {
			own()
		}
		for s := range m.held {
			if s.Entity == e || s.Control != nil && e.Controls.Find(s.Control.ID()) == s.Control ||
				s.Link != nil && (s.Link.Source.Entity == e || s.Link.Sink.Entity == e) {
				delete(m.held, s)
			}
		}
		source.shown = false
	}
}

// Start implements daemon.Hardware.
func (m *Mirror) Start() (stop func()) {
	done := make(chan struct{})
	for _, f := range m.followers {
		go f.run(done)
	}
	// A follower may be inside a driver for long, and closes its own file.
	return func() { close(done) }
}

// Refresh implements daemon.Hardware.
func (m *Mirror) Refresh() {
	var all []*follower
	for _, f := range m.followers {
		all = append(all, f)
	}
	catchUp(all, nil)
}

// Back implements daemon.Hardware.
func (m *Mirror) Back(e *board.Entity, virtual v4l2.Backend, _ bool) hardware.Backing {
	if f := m.followers[e]; f != nil {
		return hardware.Backing{Backend: &backend{Backend: virtual, mirror: m, entity: e}, Real: f.node}
	}
	return hardware.Backing{Backend: virtual}
}
