package mend

import (
	"slices"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/internal/media/board"
	"github.com/vsubdev/vsubdev/internal/media/pipeline"
)

// hop is one stream of one link.
type hop struct {
	*board.Link
	stream uint32
}

// A way leads from a sink pad back to a source. Its links and routes need not be set yet.
type way []hop

func (w way) has(l *board.Link) bool {
	return slices.ContainsFunc(w, func(h hop) bool { return h.Link == l })
}

// leaves tells whether the way comes out of an entity as this stream.
func (w way) leaves(e *board.Entity, source devices.Stream) bool {
	return slices.ContainsFunc(w, func(h hop) bool { return h.Source.Entity == e && at(h.Source, h.stream) == source })
}

// first puts what is preferred before the rest.
func first[T any](all []T, preferred func(T) bool) []T {
	others := func(item T) bool { return !preferred(item) }
	return append(slices.DeleteFunc(slices.Clone(all), others), slices.DeleteFunc(slices.Clone(all), preferred)...)
}

// distinct keeps the first of equal items.
func distinct[T comparable](all []T) (items []T) {
	for _, item := range all {
		if !slices.Contains(items, item) {
			items = append(items, item)
		}
	}
	return items
}

// ways visits those that end with rest, until visit returns false.
func (t *trial) ways(sink *board.Pad, stream uint32, rest way, visit func(way) bool) bool {
	for _, l := range first(sink.Links, (*board.Link).Enabled) {
		e, w := l.Source.Entity, append(slices.Clip(rest), hop{l, stream})
		switch {
		case !t.spend():
			return false
		case l.Unplugged() || !e.IsSubdev() || e.Model.Routing == nil && stream != 0:
		case slices.ContainsFunc(w, func(h hop) bool { return h.Sink.Entity == e }):
		case e.IsSource():
			if !visit(w) {
				return false
			}
		default:
			for _, in := range inputs(l.Source, stream) {
				if !t.ways(e.Pads[in.Pad], in.ID, w, visit) {
					return false
				}
			}
		}
	}
	return true
}

// inputs lists the sink streams that could feed a source stream, the likeliest first.
func inputs(source *board.Pad, stream uint32) (all []devices.Stream) {
	e := source.Entity
	if e.Model.Routing != nil {
		routes := slices.Concat(first(e.Active().Routes(), isActive), e.Model.Routing.Default)
		routes = first(routes, func(r devices.Route) bool { return r.Source.Pad == source.Index })
		for _, r := range first(routes, func(r devices.Route) bool { return r.Source == at(source, stream) }) {
			all = append(all, r.Sink)
		}
	} else if from, given := wiredTo(source); given {
		all = append(all, from)
	}
	for _, pad := range first(e.Pads, isLive) {
		if pad.IsSink() {
			all = append(all, at(pad, 0))
		}
	}
	return distinct(all)
}

// wiredTo returns the sink pad that a model says its source pad follows.
func wiredTo(source *board.Pad) (devices.Stream, bool) {
	e := source.Entity
	if e.Model.Picture == nil || e.Composes() {
		return devices.Stream{}, false
	}
	from, given := e.Model.Picture.From[source.Index]
	return devices.Stream{Pad: from}, given && int(from) < len(e.Pads)
}

func isActive(r devices.Route) bool { return r.Active }

func activeRoutes(e *board.Entity) []devices.Route {
	return slices.DeleteFunc(slices.Clone(e.Active().Routes()), func(r devices.Route) bool { return !r.Active })
}

// connect sets the links and routes of the way. To be alone, it also clears the way's
// entities of all others.
func (t *trial) connect(alone bool) bool {
	for _, h := range t.way {
		for _, pad := range slices.Concat(h.Sink.Entity.Pads, h.Source.Entity.Pads) {
			for _, l := range pad.Links {
				if pad == h.Sink || alone && (pad == h.Source || !mustConnect(pad)) {
					t.setLink(l, false) // one that has to stay is validated with the rest
				}
			}
		}
	}
	for i, h := range slices.Backward(t.way) {
		e, route := h.Source.Entity, devices.Route{Source: at(h.Source, h.stream), Active: true}
		routed := e.Model.Routing == nil
		if !routed && e.IsSource() {
			routed = t.switchOn(&pipeline.Mismatch{Link: h.Link, Stream: h.stream})
		} else if !routed {
			route.Sink = at(t.way[i+1].Sink, t.way[i+1].stream)
			routed = t.addRoute(e, route, alone)
		}
		if !routed || !t.setLink(h.Link, true) {
			return false
		}
	}
	return true
}

// addRoute keeps the other routes that the device allows beside it.
func (t *trial) addRoute(e *board.Entity, route devices.Route, alone bool) bool {
	active, routes := activeRoutes(e), []devices.Route{route}
	if slices.Contains(active, route) && (!alone || len(active) == 1) {
		return true
	}
	for _, other := range active {
		if more := append(slices.Clip(routes), other); !alone && board.CheckRoutes(e.Model, more) == nil {
			routes = more
		}
	}
	return t.setRoutes(e, routes) && slices.Contains(e.Active().Routes(), route)
}

// switchOn has a source send a stream of its own.
func (t *trial) switchOn(m *pipeline.Mismatch) bool {
	e, stream := m.Link.Source.Entity, at(m.Link.Source, m.Stream)
	if !e.IsSource() || e.Model.Routing == nil {
		return false
	}
	known := slices.Concat(first(e.Active().Routes(), isActive), e.Model.Routing.Default)
	i := slices.IndexFunc(known, func(r devices.Route) bool { return r.Source == stream })
	return i >= 0 && t.attempt(func() bool {
		return t.addRoute(e, devices.Route{Sink: known[i].Sink, Source: stream, Active: true}, false)
	})
}

// dropRoutes switches off some of the routes beside the way, and fails if there are none.
func (t *trial) dropRoutes(e *board.Entity, unwanted func(devices.Route) bool) bool {
	active := activeRoutes(e)
	kept := slices.DeleteFunc(slices.Clone(active), func(r devices.Route) bool { return unwanted(r) && !t.way.leaves(e, r.Source) })
	if len(kept) == len(active) {
		return false
	} else if len(kept) == 0 {
		// media-ctl cannot write an empty table.
		kept = []devices.Route{{Sink: active[0].Sink, Source: active[0].Source}}
	}
	return t.attempt(func() bool { return t.setRoutes(e, kept) && len(activeRoutes(e)) < len(active) })
}

// giveWay disables a link whose sink pad another feeds, since a pad has only one format.
func (t *trial) giveWay(l *board.Link) bool {
	return slices.ContainsFunc(l.Sink.Links, func(other *board.Link) bool { return other != l && other.Enabled() }) && t.setLink(l, false)
}

// isolate takes a stream that cannot be mended out of the pipeline.
func (t *trial) isolate(m *pipeline.Mismatch) bool {
	l := m.Link
	return t.dropRoutes(l.Sink.Entity, func(r devices.Route) bool { return r.Sink == at(l.Sink, m.Stream) }) ||
		t.setLink(l, false) ||
		!t.way.has(l) && t.detach(l.Source)
}

// detach takes a pad beside the way out of the pipeline, or takes a step towards that.
func (t *trial) detach(pad *board.Pad) bool {
	if t.dropRoutes(pad.Entity, func(r devices.Route) bool { return r.Sink.Pad == pad.Index || r.Source.Pad == pad.Index }) {
		return true
	}
	if slices.ContainsFunc(t.way, func(h hop) bool { return h.Source.Entity == pad.Entity || h.Sink.Entity == pad.Entity }) {
		return false
	}
	for _, other := range first(pad.Entity.Pads, (*board.Pad).IsSink) {
		for _, l := range other.Links {
			if l.Enabled() && t.setLink(l, false) {
				return true
			}
		}
	}
	return false
}

// tieUp deals with a pad that must be connected, and is not.
func (t *trial) tieUp(pad *board.Pad) bool {
	toVideo := func(l *board.Link) bool { return !l.Source.Entity.IsSubdev() || !l.Sink.Entity.IsSubdev() }
	return t.detach(pad) || slices.ContainsFunc(first(pad.Links, toVideo), func(l *board.Link) bool {
		return (pad == l.Sink || !isLive(l.Sink)) && t.setLink(l, true)
	})
}
