package profile

import (
	"fmt"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/internal/board"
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
		if err := p.offer(e); err != nil {
			return devices.BadSetting(fmt.Sprint("state.pads.", i), "%v", err)
		}
	}
	for _, p := range s.Pads {
		stream := active.At(p.at())
		force(&stream.Format, (*uapi.MbusFramefmt)(p.Format))
		force(&stream.Crop, p.Crop)
		force(&stream.Compose, p.Compose)
		force(&stream.Interval, p.Interval)
	}
	return nil
}

func (p padState) at() devices.Stream { return devices.Stream{Pad: p.Pad, ID: p.Stream} }

func (p padState) offer(e *board.Entity) error {
	active := e.Active()
	err := e.CheckStream(active, p.at())
	if err == nil && p.Format != nil {
		_, err = e.SetFormat(active, p.at(), uapi.MbusFramefmt(*p.Format))
	}
	if err == nil && p.Crop != nil {
		_, err = e.SetSelection(active, p.at(), uapi.V4L2_SEL_TGT_CROP, *p.Crop, 0)
	}
	if err == nil && p.Compose != nil {
		_, err = e.SetSelection(active, p.at(), uapi.V4L2_SEL_TGT_COMPOSE, *p.Compose, 0)
	}
	if err == nil && p.Interval != nil {
		_, err = e.SetInterval(active, p.at(), *p.Interval)
	}
	return err
}

func force[T comparable](to, given *T) {
	if given != nil {
		*to = *given
	}
}
