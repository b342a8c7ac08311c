package board

import (
	"cmp"
	"slices"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/uapi"
)

// Copy returns the entity on a copy of all that links tie it to, where links, routes and
// formats can be tried out. The copy shares the models. They see its states as TRY states,
// so they leave their controls alone, and the original's lock must be held.
func (e *Entity) Copy() *Entity {
	b := &Board{Info: e.Board.Info, Node: e.Board.Node, Streams: e.Board.Streams}
	copies := map[*Entity]*Entity{}
	var links []*Link
	for waiting := []*Entity{e}; len(waiting) > 0; waiting = waiting[1:] {
		if next := waiting[0]; copies[next] == nil {
			copies[next], links = next.copyTo(b), append(links, next.Outgoing...)
			for _, p := range next.Pads {
				for _, l := range p.Links {
					waiting = append(waiting, l.Source.Entity, l.Sink.Entity)
				}
			}
		}
	}
	slices.SortFunc(b.Entities, func(x, y *Entity) int { return cmp.Compare(x.ID, y.ID) })
	slices.SortFunc(links, func(x, y *Link) int { return cmp.Compare(x.ID, y.ID) })
	for _, l := range links {
		b.Connect(copies[l.Source.Entity].Pads[l.Source.Index], copies[l.Sink.Entity].Pads[l.Sink.Index], l.Flags)
		b.Links[len(b.Links)-1].ID = l.ID
	}
	return copies[e]
}

func (e *Entity) copyTo(b *Board) *Entity {
	c := &Entity{
		Board: b, ID: e.ID, Name: e.Name, Kind: e.Kind, Model: e.Model, HasNode: e.HasNode, Node: e.Node, ReadOnly: e.ReadOnly,
		Hidden: e.Hidden, active: devices.NewState(uapi.V4L2_SUBDEV_FORMAT_TRY, len(e.Pads)), streams: e.streams, unplugged: e.unplugged,
	}
	if e.Model.Routing != nil {
		c.active.SetRoutes(e.active.Routes())
	}
	for at, stream := range e.active.Streams() {
		*c.active.At(at) = *stream
	}
	if e.Video != nil {
		c.Video = new(*e.Video)
	}
	for _, p := range e.Pads {
		pad := *p
		pad.Entity, pad.Links = c, nil
		c.Pads = append(c.Pads, &pad)
	}
	b.Entities = append(b.Entities, c)
	return c
}
