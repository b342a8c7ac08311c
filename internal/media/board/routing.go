package board

import (
	"cmp"
	"slices"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/devices"
)

// InstallRoutes replaces the routes of s unchecked, which resets its formats and
// rectangles.
func (e *Entity) InstallRoutes(s *devices.State, routes []devices.Route) {
	s.SetRoutes(routes)
	if e.Model.Formats != nil {
		e.Model.Formats.InitState(s)
	}
}

// SetRoutes serves VIDIOC_SUBDEV_S_ROUTING for an entity that has routing.
func (e *Entity) SetRoutes(s *devices.State, routes []devices.Route) error {
	if err := checkRoutes(e.Model, routes, e.Board.Info.Version); err != nil {
		return err
	}
	if rules := e.Model.Routing; rules.Fixed {
		table := slices.Clone(rules.Default)
		for i, r := range table {
			r.Active = true
			table[i].Active = slices.Contains(routes, r) || slices.Contains(rules.Required, r.Source)
		}
		routes = table
	}
	if s.IsActive() && e.Streaming() {
		return ErrStreaming
	}
	return e.modify(s, func() error {
		e.InstallRoutes(s, routes)
		return nil
	})
}

// CheckRouteEnds refuses routes that no device could have.
func CheckRouteEnds(model *devices.Model, routes []devices.Route) error {
	isSink := func(pad uint32) bool { return (&Pad{Flags: model.Pads[pad]}).IsSink() }
	// Before internal pads, a device's own streams had routes within their source pad.
	isOwn := func(r devices.Route) bool { return model.Routing.Fixed && r.Sink.Pad == r.Source.Pad }
	for _, r := range routes {
		switch {
		case max(r.Sink.ID, r.Source.ID) > devices.MaxStreamID:
			return devices.Refuse(unix.EINVAL, "route %v: stream numbers end at %d", r, devices.MaxStreamID)
		case int(r.Sink.Pad) >= len(model.Pads) || !isSink(r.Sink.Pad) && !isOwn(r):
			return devices.Refuse(unix.EINVAL, "route %v: pad %d is not a sink pad", r, r.Sink.Pad)
		case int(r.Source.Pad) >= len(model.Pads) || isSink(r.Source.Pad):
			return devices.Refuse(unix.EINVAL, "route %v: pad %d is not a source pad", r, r.Source.Pad)
		}
	}
	return nil
}

// CheckRoutes refuses a table that the model cannot have. As in the kernel,
// inactive routes can conflict too.
func CheckRoutes(model *devices.Model, routes []devices.Route) error {
	return checkRoutes(model, routes, 0)
}

func checkRoutes(model *devices.Model, routes []devices.Route, kernel uint32) error {
	if err := CheckRouteEnds(model, routes); err != nil {
		return err
	}
	rules := model.Routing
	active := len(slices.DeleteFunc(slices.Clone(routes), func(r devices.Route) bool { return !r.Active }))
	if kernel >= sinceRouteLimit && active > maxActiveRoutes {
		return devices.Refuse(unix.E2BIG, "%d routes are active, and the kernel allows %d", active, maxActiveRoutes)
	} else if rules.MaxTable > 0 && len(routes) > rules.MaxTable {
		return devices.Refuse(cmp.Or(rules.MaxTableErrno, unix.E2BIG), "the table has %d routes, and the device can have %d", len(routes), rules.MaxTable)
	}
	if rules.Check != nil {
		if err := rules.Check(routes); err != nil {
			return err
		}
	}
	conflicting := unix.EINVAL
	if kernel >= sinceRouteENXIO {
		conflicting = unix.ENXIO
	}
	for i, r := range routes {
		if rules.Fixed && !slices.ContainsFunc(rules.Default, func(d devices.Route) bool { return d.Sink == r.Sink && d.Source == r.Source }) {
			return devices.Refuse(unix.EINVAL, "route %v: the device generates no such stream", r)
		}
		for _, o := range routes[:i] {
			if why := conflict(rules, o, r); why != "" {
				return devices.Refuse(conflicting, "routes %v and %v: %s", o, r, why)
			}
		}
	}
	if rules.MaxRoutes > 0 && active > rules.MaxRoutes {
		return devices.Refuse(unix.E2BIG, "%d routes are active, and the device can have %d", active, rules.MaxRoutes)
	}
	return nil
}

func conflict(rules *devices.Routing, a, b devices.Route) string {
	switch {
	case a.Source == b.Source:
		return "a source stream can have only one route"
	case rules.NoDuplication && a.Sink == b.Sink:
		return "the device cannot duplicate a stream"
	case rules.NoSinkMultiplexing && a.Sink.Pad == b.Sink.Pad && a.Sink != b.Sink:
		return "a sink pad of this device carries one stream"
	case rules.NoSourceMultiplexing && a.Source.Pad == b.Source.Pad:
		return "a source pad of this device carries one stream"
	case rules.NoSinkMixing && a.Sink.Pad == b.Sink.Pad && a.Source.Pad != b.Source.Pad:
		return "the streams of a sink pad of this device go to one source pad"
	case rules.NoSourceMixing && a.Source.Pad == b.Source.Pad && a.Sink.Pad != b.Sink.Pad:
		return "the streams of a source pad of this device come from one sink pad"
	}
	return ""
}
