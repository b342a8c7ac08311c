package profile

import (
	"slices"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/internal/media/board"
)

// followers holds the receivers and bridges that have no format of their own, each with
// what its state says of pads.
type followers map[*board.Entity][]padState

// followers finds them among the entities that have been built from these nodes.
func (b *builder) followers(nodes []*node) followers {
	f := followers{}
	for i, e := range b.board.Entities {
		if e.Kind != "csi2rx" && e.Kind != "bridge" {
			continue
		}
		// All of this has been read without an error before.
		var given state
		n, _ := b.withPart(nodes[i], 0)
		if s := n.get("state"); s != nil {
			_ = decode(s, &given)
		}
		if n.get("format") == nil {
			f[e] = given.Pads
		}
	}
	return f
}

// follow starts them in the formats that their links bring, from the sources on.
func (f followers) follow(entities []*board.Entity) {
	for _, e := range entities {
		given, waiting := f[e]
		if !waiting {
			continue
		}
		delete(f, e)
		for at := range e.Active().Streams() {
			isGiven := func(p padState) bool { return p.values().At == at && p.Format != nil }
			if source := sourceOf(e.Pads[at.Pad]); source != nil && !slices.ContainsFunc(given, isGiven) {
				f.follow([]*board.Entity{source.Entity})
				if format, err := source.Entity.Format(source.Entity.Active(), devices.Stream{Pad: source.Index, ID: at.ID}); err == nil {
					_, _ = e.SetFormat(e.Active(), at, format) // a refusal leaves the default
				}
			}
		}
		for _, p := range given {
			p.values().Force(e.Active().At(p.values().At))
		}
	}
}

// sourceOf returns the sub-device's pad that feeds a pad, or that could, or nil.
func sourceOf(sink *board.Pad) (source *board.Pad) {
	for _, l := range sink.Links {
		if l.Sink != sink || !l.Source.Entity.IsSubdev() {
			continue
		} else if l.Enabled() {
			return l.Source
		} else if source == nil {
			source = l.Source
		}
	}
	return source
}
