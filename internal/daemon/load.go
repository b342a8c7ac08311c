package daemon

import (
	"fmt"
	"slices"

	"github.com/vsubdev/vsubdev/internal/hardware/forward"
	"github.com/vsubdev/vsubdev/internal/profile"
)

// LoadProfile builds the board of a bundled profile or a file.
func LoadProfile(name string) (*Board, error) { return LoadWithSensor(name, "") }

// LoadWithSensor is LoadProfile with a part, unless that is empty, in place of every sensor.
func LoadWithSensor(name, sensor string) (*Board, error) {
	p, err := profile.LoadWithSensor(name, sensor)
	if err != nil {
		return nil, err
	}
	if sensor != "" && p.Replaced == 0 {
		return nil, fmt.Errorf("%s has no sensor to replace with %s", name, sensor)
	}
	return newBoard(name, p), nil
}

func newBoard(name string, p *profile.Profile) *Board {
	b := &Board{Board: p.Board, Name: name, Faults: p.Faults}
	if real := forward.Behind(p.Board); real != nil {
		b.Hardware = real
	}
	for _, companion := range p.Companions {
		b.companions = append(b.companions, newBoard(name, companion))
	}
	return b
}

// WithCompanions returns the boards, then the further media devices of their
// profiles. Those come last, so that they do not move another board's nodes.
func WithCompanions(boards []*Board) []*Board {
	all := slices.Clone(boards)
	for _, b := range boards {
		all = append(all, b.companions...)
	}
	return all
}
