package board

import (
	"cmp"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/internal/picture"
	"github.com/vsubdev/vsubdev/uapi"
)

// World is what lies in front of a source. In a change, a field that is nil stays as
// it is.
type World struct {
	// Scene is nil for the chart.
	Scene *picture.Scene
	devices.Light
	// BestFocus is the position at which the lens is sharp, which stands for the
	// scene's distance. It is nil without a lens.
	BestFocus *int64
}

// Over fills the fields that are nil from another World.
func (w World) Over(base World) World {
	return World{
		Scene: cmp.Or(w.Scene, base.Scene), BestFocus: cmp.Or(w.BestFocus, base.BestFocus),
		Light: devices.Light{Brightness: cmp.Or(w.Brightness, base.Brightness), Kelvin: cmp.Or(w.Kelvin, base.Kelvin)},
	}
}

// Changed returns what has been changed in front of a source since the start.
func (e *Entity) Changed() World { return e.Board.changed[e] }

// Change adds to that.
func (e *Entity) Change(w World) {
	if e.Board.changed == nil {
		e.Board.changed = map[*Entity]World{}
	}
	e.Board.changed[e] = w.Over(e.Changed())
}

// ResetWorld undoes every change. The world is no part of the hardware, so Reset leaves it alone.
func (b *Board) ResetWorld() { clear(b.changed) }

// InitialWorld returns a source's world as it was at start, with every default filled in.
func (e *Entity) InitialWorld() World {
	given := World{Scene: e.Scene}
	if p := e.Model.Picture; p != nil {
		given.Light = p.Light
	}
	defaults := World{Light: devices.Light{Brightness: new(1.0), Kelvin: new(float64(devices.DefaultKelvin))}}
	if lens := e.Lens(); lens != nil {
		defaults.BestFocus = new(lens.Controls.Find(uapi.V4L2_CID_FOCUS_ABSOLUTE).Range().Default)
		if p := lens.Model.Picture; p != nil {
			given.BestFocus = p.BestFocus
		}
	}
	return given.Over(defaults)
}

// Lens returns the entity whose V4L2_CID_FOCUS_ABSOLUTE focuses a source, or nil.
func (e *Entity) Lens() (lens *Entity) {
	focuses := func(e *Entity) bool { return e.Controls.Find(uapi.V4L2_CID_FOCUS_ABSOLUTE) != nil }
	if focuses(e) {
		lens = e
	}
	for _, l := range e.Board.Ancillary {
		if l.Primary == e && focuses(l.Ancillary) {
			lens = l.Ancillary
		}
	}
	return lens
}
