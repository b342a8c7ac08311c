package profile

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/vsubdev/vsubdev/internal/media/board"
	"github.com/vsubdev/vsubdev/internal/text/suggest"
	"github.com/vsubdev/vsubdev/uapi"
)

type ancillary struct {
	Position
	primary *board.Entity
	name    string
}

func (b *builder) addLinks(root *node, links []link) error {
	for i, l := range links {
		source, err := b.pad(l.From, false)
		if err != nil {
			return root.locate(fmt.Sprintf("links.%d.from", i)).errorf("from: %v", err)
		}
		sink, err := b.pad(l.To, true)
		if err != nil {
			return root.locate(fmt.Sprintf("links.%d.to", i)).errorf("to: %v", err)
		}
		if slices.ContainsFunc(source.Links, func(other *board.Link) bool { return other.Sink == sink }) {
			return root.locate(fmt.Sprint("links.", i)).errorf("these pads are linked already")
		}
		b.board.Connect(source, sink, l.flags())
	}
	for _, a := range b.ancillary {
		e, err := b.entity(a.name)
		if err != nil {
			return a.errorf("ancillary: %v", err)
		}
		b.board.Ancillary = append(b.board.Ancillary, &board.AncillaryLink{Primary: a.primary, Ancillary: e})
	}
	return nil
}

func (l link) flags() (flags uapi.LinkFlags) {
	if orTrue(l.Enabled) {
		flags |= uapi.MEDIA_LNK_FL_ENABLED
	}
	if l.Immutable {
		flags |= uapi.MEDIA_LNK_FL_IMMUTABLE
	}
	if l.Dynamic {
		flags |= uapi.MEDIA_LNK_FL_DYNAMIC
	}
	return flags
}

// entity finds an entity by its name, or by the id that the profile gave it.
func (b *builder) entity(name string) (*board.Entity, error) {
	switch found := b.byName[name]; len(found) {
	case 0:
	case 1:
		return found[0], nil
	default:
		return nil, fmt.Errorf("several entities are named %q; give the id instead", name)
	}
	if id, err := strconv.ParseUint(name, 10, 32); err == nil && b.byID[uint32(id)] != nil {
		return b.byID[uint32(id)], nil
	}
	return nil, fmt.Errorf("there is no entity %q%s", name, suggest.Hint(name, slices.Sorted(maps.Keys(b.byName))))
}

// pad reads ENTITY:PAD or ENTITY. Names hold colons too, so a whole name wins.
func (b *builder) pad(text string, sink bool) (*board.Pad, error) {
	name, index := text, -1
	if colon := strings.LastIndexByte(text, ':'); colon >= 0 && b.byName[text] == nil {
		if n, err := strconv.ParseUint(strings.TrimSpace(text[colon+1:]), 10, 16); err == nil {
			name, index = text[:colon], int(n)
		}
	}
	e, err := b.entity(name)
	if err != nil {
		return nil, err
	}
	var candidates []uint32
	for _, p := range e.Pads {
		if p.IsSink() == sink {
			if index < 0 || index == int(p.Index) {
				return p, nil
			}
			candidates = append(candidates, p.Index)
		}
	}
	direction := map[bool]string{true: "sink", false: "source"}[sink]
	if len(candidates) == 0 {
		return nil, fmt.Errorf("%q has no %s pad", e.Name, direction)
	}
	return nil, fmt.Errorf("%q has no %s pad %d; its %[2]s pads are %[4]v", e.Name, direction, index, candidates)
}
