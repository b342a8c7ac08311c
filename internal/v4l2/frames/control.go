package frames

import (
	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/internal/media/board"
	"github.com/vsubdev/vsubdev/internal/media/controls"
	"github.com/vsubdev/vsubdev/uapi"
)

// control reads as zero where the entity lacks it.
type control struct{ *controls.Control }

// find returns the first of the controls that the entity has.
func find(e *board.Entity, ids ...uapi.ControlID) control {
	for _, id := range ids {
		if c := e.Controls.Find(id); c != nil {
			return control{c}
		}
	}
	return control{}
}

func (c control) exists() bool { return c.Control != nil }

func (c control) value() int64 {
	if !c.exists() {
		return 0
	}
	return c.Value()
}

func (c control) limits() devices.Range {
	if !c.exists() {
		return devices.Range{}
	}
	return c.Range()
}

// offset returns the value's distance from origin, as a share of the whole range.
func (c control) offset(origin int64) float64 {
	r := c.limits()
	return (float64(c.value()) - float64(origin)) / (float64(r.Max) - float64(r.Min) + 1)
}

// swing is -1 at the minimum, 0 at the default and 1 at the maximum.
func (c control) swing() float64 {
	r := c.limits()
	switch away := float64(c.value()) - float64(r.Default); {
	case away > 0:
		return away / max(away, float64(r.Max)-float64(r.Default))
	case away < 0:
		return away / max(-away, float64(r.Default)-float64(r.Min))
	}
	return 0
}

// proportion returns a value of the control in relation to its default. A scale that
// starts at zero by default is taken to count in sixteenths above 1.
func (c control) proportion(value int64) float64 {
	if unit := c.limits().Default; unit > 0 {
		return float64(value) / float64(unit)
	}
	return 1 + (float64(value)-float64(c.limits().Default))/16
}
