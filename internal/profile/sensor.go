package profile

import (
	"cmp"
	"path/filepath"
	"slices"
	"strings"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/internal/media/board"
	"github.com/vsubdev/vsubdev/uapi"
)

// boardKeys are the keys of a sensor that say how its board holds it, and so stay when
// another part takes its place.
var boardKeys = []string{
	"id", "flags", "node", "node_number", "read_only", "ancillary", "firmware_node",
	"scene", "light", "raw_colour", "embedded_data_on",
}

func textEntry(at Position, key, text string) entry {
	return entry{at, key, &node{Position: at, kind: scalar, text: text}}
}

// addEntities puts a part, unless that is empty, in place of each sensor, and returns those.
func (b *builder) addEntities(list []*node, part string) (replaced []*board.Entity, err error) {
	var lenses []partLens
	for _, n := range list {
		whole, err := b.withPart(n, 0)
		if err != nil {
			return nil, err
		}
		replace := part != "" && isSensor(whole)
		if replace {
			whole, err = b.addSensor(n, part)
		} else {
			err = b.addEntity(n)
		}
		if err != nil {
			return nil, err
		}
		e := b.board.Entities[len(b.board.Entities)-1]
		if replace {
			replaced = append(replaced, e)
		}
		if lens := whole.get("lens"); lens != nil && lens.kind != null && whole.get("ancillary") == nil {
			lenses = append(lenses, partLens{e, lens})
		}
	}
	return replaced, b.addLenses(lenses)
}

// addSensor returns all the keys of the new sensor. Links and faults find it by the old name.
func (b *builder) addSensor(old *node, use string) (*node, error) {
	var name string
	if given := old.get("name"); given != nil {
		name = given.text
	}
	at := Position{File: "--sensor", Line: 1, Column: 1}
	part := &node{Position: at, kind: mapping, entries: []entry{textEntry(at, "use", use)}}
	whole, err := b.withPart(part, 0)
	if err != nil {
		return nil, err
	} else if !isSensor(whole) {
		return nil, at.errorf("%q is not a sensor", use)
	}
	// Clients know a sensor by the first word of its name; the rest is its address.
	_, address, _ := strings.Cut(name, " ")
	part.entries = append(part.entries, textEntry(at, "name", strings.TrimSpace(chipOf(whole)+" "+address)))
	for _, e := range old.entries {
		if slices.Contains(boardKeys, fold(e.key)) {
			part.entries = append(part.entries, e)
		}
	}
	if err := b.addEntity(part); err != nil {
		return nil, err
	}
	e := b.board.Entities[len(b.board.Entities)-1]
	if name != e.Name {
		b.byName[name] = append(b.byName[name], e)
	}
	return part.over(whole), nil
}

func isSensor(n *node) bool {
	kind := n.get("kind")
	return kind != nil && strings.EqualFold(kind.text, "sensor")
}

// chipOf names a part: by its own name, or else after the file that gives it its kind.
func chipOf(part *node) string {
	if name := part.get("name"); name != nil {
		chip, _, _ := strings.Cut(name.text, " ")
		return chip
	}
	file := filepath.Base(part.get("kind").File)
	return strings.ToLower(strings.TrimSuffix(file, filepath.Ext(file)))
}

// addLenses adds the lenses that came with parts. They are last, so that they move no
// other entity's node.
func (b *builder) addLenses(lenses []partLens) error {
	for _, l := range lenses {
		if l.keys.kind != mapping {
			return l.keys.errorf("lens: it needs %v, such as \"name:\"", mapping)
		}
		// A lens is on its sensor's bus, where nearly all have this address.
		name := "lens"
		if given := l.keys.get("name"); given != nil {
			name = given.text
		}
		_, address, _ := strings.Cut(l.sensor.Name, " ")
		if bus, _, found := strings.Cut(address, "-"); found {
			address = bus + "-000c"
		}
		name = strings.TrimSpace(name + " " + address)
		at := l.keys.Position
		own := &node{Position: at, kind: mapping, entries: []entry{textEntry(at, "name", name), textEntry(at, "kind", "lens")}}
		if err := b.addEntity(own.over(l.keys.without("lens"))); err != nil {
			return err
		}
		b.ancillary = append(b.ancillary, ancillary{at, l.sensor, name})
	}
	return nil
}

// partLens is a lens that waits for addLenses.
type partLens struct {
	sensor *board.Entity
	keys   *node
}

// fitSensors sets each new sensor to the format nearest to what its receiver was set to,
// and hands that on, so that the board streams as it is. Where an entity refuses, the
// mismatch stays for the status to show.
func fitSensors(sensors []*board.Entity) {
	for _, e := range sensors {
		for _, l := range e.Outgoing {
			receiver, at := l.Sink.Entity, devices.Stream{Pad: l.Source.Index}
			want, err := receiver.Format(receiver.Active(), devices.Stream{Pad: l.Sink.Index})
			if own, ownErr := e.Format(e.Active(), at); cmp.Or(err, ownErr) == nil {
				own.Width, own.Height = want.Width, want.Height
				_, _ = e.SetFormat(e.Active(), at, own)
			}
		}
		handOn(e, len(e.Board.Entities))
	}
}

// handOn gives each sink pad after an entity the format that its link brings, uncropped.
func handOn(e *board.Entity, depth int) {
	for _, l := range e.Outgoing {
		next, changed := l.Sink.Entity, false
		for from, state := range e.Active().Streams() {
			to := devices.Stream{Pad: l.Sink.Index, ID: from.ID}
			has, err := next.Format(next.Active(), to)
			if from.Pad != l.Source.Index || err != nil || has.Code == state.Format.Code && devices.Size(has) == devices.Size(state.Format) {
				continue
			}
			if got, err := next.SetFormat(next.Active(), to, state.Format); err == nil && got != has {
				changed = true
			}
		}
		if changed && depth > 0 {
			for at := range next.Active().Streams() {
				if all, err := next.Selection(next.Active(), at, uapi.V4L2_SEL_TGT_CROP_BOUNDS); err == nil {
					_, _ = next.SetSelection(next.Active(), at, uapi.V4L2_SEL_TGT_CROP, all, 0)
				}
			}
			handOn(next, depth-1)
		}
	}
}
