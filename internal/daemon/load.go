package daemon

import (
	"github.com/vsubdev/vsubdev/internal/hardware/forward"
	"github.com/vsubdev/vsubdev/internal/profile"
)

// LoadProfile builds the board of a bundled profile or a file.
func LoadProfile(name string) (*Board, error) {
	p, err := profile.Load(name)
	if err != nil {
		return nil, err
	}
	b := &Board{Board: p.Board, Name: name, Faults: p.Faults}
	if real := forward.Behind(p.Board); real != nil {
		b.Hardware = real
	}
	return b, nil
}
