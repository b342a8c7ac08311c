package follow

import (
	"bytes"
	"slices"

	"github.com/vsubdev/vsubdev/internal/hardware"
	"github.com/vsubdev/vsubdev/internal/media/board"
	"github.com/vsubdev/vsubdev/internal/v4l2"
	"github.com/vsubdev/vsubdev/uapi"
)

// State follows a sub-device's ACTIVE configuration, except while it streams.
func (h Held) State(e *board.Entity, real *hardware.State) {
	if e.Streaming() {
		return
	}
	h.inputs(e, real)

	active := e.Active()
	routes := slices.Clone(active.Routes())
	if real.Routes != nil && e.Model.Routing != nil && !h[Setting{Kind: Routes, Entity: e}] && board.CheckRouteEnds(e.Model, real.Routes) == nil {
		routes = real.Routes
	}
	// A TRY state, in which a model leaves its controls alone.
	next := e.NewState(hardware.Try)
	if e.Model.Routing != nil {
		e.InstallRoutes(next, routes)
	}
	changed := !slices.Equal(routes, active.Routes())
	var wanted []board.StreamValues
	for _, sinks := range [...]bool{true, false} {
		for at := range next.Streams() {
			if e.Pads[at.Pad].IsSink() != sinks {
				continue
			}
			v := h.values(e, real.Stream(at))
			if own := active.At(at); own != nil {
				forced := *own
				v.Force(&forced)
				changed = changed || forced != *own
			}
			wanted = append(wanted, v)
		}
	}
	if !changed {
		return
	}
	for _, v := range wanted {
		// What the model refuses is forced all the same.
		_ = e.Offer(next, v)
	}
	if e.Model.Routing != nil {
		active.SetRoutes(routes)
	}
	for _, v := range wanted {
		v.Force(next.At(v.At))
		*active.At(v.At) = *next.At(v.At)
	}
}

// values returns the real values of a stream, and the copy's own where they are held.
func (h Held) values(e *board.Entity, real hardware.Stream) board.StreamValues {
	v := board.StreamValues{
		At: real.At, Format: real.Format, Interval: real.Interval,
		Crop: real.Rect(uapi.V4L2_SEL_TGT_CROP), Compose: real.Rect(uapi.V4L2_SEL_TGT_COMPOSE),
	}
	if e.Active().At(real.At) == nil {
		return v
	}
	own := *e.Active().At(real.At)
	held := func(kind Kind) bool { return h[Setting{Kind: kind, Entity: e, At: real.At}] }
	if held(Format) || v.Format == nil {
		v.Format = &own.Format
	}
	if held(Crop) {
		v.Crop = &own.Crop
	}
	if held(Compose) {
		v.Compose = &own.Compose
	}
	if held(Interval) {
		v.Interval = &own.Interval
	}
	return v
}

// inputs leaves alone what the model refuses.
func (h Held) inputs(e *board.Entity, real *hardware.State) {
	free := func(kind Kind) bool { return !h[Setting{Kind: kind, Entity: e}] }
	if m := e.Model.Timings; m != nil && real.Timings != nil && free(Timings) && m.Timings() != *real.Timings {
		_ = m.SetTimings(*real.Timings)
	}
	if m := e.Model.Standards; m != nil && free(Standard) && m.Standard() != real.Standard && real.Standard&m.SupportedStandards() != 0 {
		_ = m.SetStandard(real.Standard & m.SupportedStandards())
	}
	if m := e.Model.EDID; m != nil && free(EDID) {
		if own, blocks := m.EDID(0); !bytes.Equal(own, real.EDID) && len(real.EDID) <= blocks*v4l2.EDIDBlockSize {
			_ = m.SetEDID(0, real.EDID)
		}
	}
}
