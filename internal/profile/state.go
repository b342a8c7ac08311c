package profile

import (
	"fmt"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/internal/media/board"
	"github.com/vsubdev/vsubdev/uapi"
)

// apply makes the state the active one. The model sees each value first, so that
// whatever the profile leaves out follows from it; then the values are put in as
// they stand, because a mismatch may be what the profile is about.
func (s state) apply(e *board.Entity) error {
	active := e.Active()
	if s.Routes != nil {
		if e.Model.Routing == nil {
			return devices.BadSetting("state.routes", "the entity has no routing")
		}
		if err := board.CheckRouteEnds(e.Model, s.Routes); err != nil {
			return devices.BadSetting("state.routes", "%v", err)
		}
		e.InstallRoutes(active, s.Routes)
	}
	for i, p := range s.Pads {
		if err := e.Offer(active, p.values()); err != nil {
			return devices.BadSetting(fmt.Sprint("state.pads.", i), "%v", err)
		}
	}
	for _, p := range s.Pads {
		v := p.values()
		v.Force(active.At(v.At))
	}
	return nil
}

func (p padState) values() board.StreamValues {
	return board.StreamValues{
		At: devices.Stream{Pad: p.Pad, ID: p.Stream}, Format: (*uapi.MbusFramefmt)(p.Format),
		Crop: p.Crop, Compose: p.Compose, Interval: p.Interval,
	}
}
