package board

import "slices"

// SetUnplugged takes the entity and its links out of the graph that clients see,
// or puts them back.
func (e *Entity) SetUnplugged(unplugged bool) {
	if e.unplugged != unplugged {
		e.unplugged = unplugged
		e.Board.TopologyVersion++
	}
}

// Unplugged tells whether the entity is out of the graph.
func (e *Entity) Unplugged() bool { return e.unplugged }

// Unplugged tells whether an end of the link is out of the graph.
func (l *Link) Unplugged() bool { return l.Source.Entity.unplugged || l.Sink.Entity.unplugged }

// Absent tells whether clients do not find the entity in the graph.
func (e *Entity) Absent() bool { return e.unplugged || e.Hidden }

// Absent tells whether clients do not find the link in the graph.
func (l *Link) Absent() bool { return l.Source.Entity.Absent() || l.Sink.Entity.Absent() }

// PluggedLinks returns Outgoing as clients see it.
func (e *Entity) PluggedLinks() []*Link {
	if !slices.ContainsFunc(e.Outgoing, (*Link).Absent) {
		return e.Outgoing
	}
	return slices.DeleteFunc(slices.Clone(e.Outgoing), (*Link).Absent)
}
