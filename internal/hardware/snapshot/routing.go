package snapshot

import (
	"slices"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/internal/media/board"
	"github.com/vsubdev/vsubdev/internal/profile/draft"
	"github.com/vsubdev/vsubdev/uapi"
)

// accepts tells whether the TRY state takes a table as it is.
func (p *probe) accepts(routes []devices.Route) bool {
	got, err := p.TryRoutes(routes)
	return err == nil && slices.Equal(got, routes)
}

// addRouting learns which tables a bridge refuses.
func (p *probe) addRouting(c *draft.Bridge) {
	var sinks, sources []uint32
	for i, flags := range p.real.Pads {
		if isSink(flags) {
			sinks = append(sinks, uint32(i))
		} else {
			sources = append(sources, uint32(i))
		}
	}
	if len(sinks) == 0 || len(sources) == 0 {
		return
	}
	// A second stream of a side is on the same pad, or else on the next.
	second := func(pads []uint32, samePad bool) devices.Stream {
		if samePad || len(pads) == 1 {
			return devices.Stream{Pad: pads[0], ID: 1}
		}
		return devices.Stream{Pad: pads[1]}
	}
	first := devices.Route{Sink: devices.Stream{Pad: sinks[0]}, Source: devices.Stream{Pad: sources[0]}, Active: true}
	refuses := func(sink, source devices.Stream) bool {
		return !p.accepts([]devices.Route{first, {Sink: sink, Source: source, Active: true}})
	}
	if !p.accepts([]devices.Route{first}) {
		p.lose("which routing tables it refuses could not be learned")
		return
	}
	rules := &devices.Routing{
		NoDuplication:        refuses(first.Sink, second(sources, false)),
		NoSinkMultiplexing:   refuses(second(sinks, true), second(sources, false)),
		NoSourceMultiplexing: refuses(second(sinks, false), second(sources, true)),
	}
	model := &devices.Model{Pads: p.real.Pads, Routing: rules}
	rules.MaxRoutes = p.maxRoutes(streamsOf(sinks, rules.NoSinkMultiplexing), streamsOf(sources, rules.NoSourceMultiplexing))
	if board.CheckRoutes(model, p.initial.Routes) != nil || board.CheckRoutes(model, p.active.Routes) != nil {
		p.lose("no model has its rules for routing tables")
		return
	}
	off := func(refused bool) *bool {
		if refused {
			return new(false)
		}
		return nil
	}
	c.Duplication, c.SinkMultiplexing, c.SourceMultiplexing = off(rules.NoDuplication), off(rules.NoSinkMultiplexing), off(rules.NoSourceMultiplexing)
	c.MaxRoutes = uint16(rules.MaxRoutes)
}

// streamsOf lists the streams that some pads can carry, the lowest first.
func streamsOf(pads []uint32, single bool) (all []devices.Stream) {
	for id := uint32(0); id <= devices.MaxStreamID && (id == 0 || !single); id++ {
		for _, pad := range pads {
			all = append(all, devices.Stream{Pad: pad, ID: id})
		}
	}
	return all
}

// maxRoutes returns 0 if only the streams limit the routes.
func (p *probe) maxRoutes(sinks, sources []devices.Stream) int {
	var routes []devices.Route
	for i := range min(len(sinks), len(sources), devices.MaxStreamID+1) {
		if routes = append(routes, devices.Route{Sink: sinks[i], Source: sources[i], Active: true}); !p.accepts(routes) {
			return i
		}
	}
	return 0
}

// allFields is what a bridge takes by default.
func allFields() (fields []uapi.Field) {
	for field := uapi.V4L2_FIELD_NONE; field <= uapi.V4L2_FIELD_INTERLACED_BT; field++ {
		fields = append(fields, field)
	}
	return fields
}
