package importer

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/vsubdev/vsubdev/internal/profile"
	"github.com/vsubdev/vsubdev/internal/profile/draft"
	"github.com/vsubdev/vsubdev/internal/profile/importer/dump"
	"github.com/vsubdev/vsubdev/internal/profile/importer/listing"
	"github.com/vsubdev/vsubdev/internal/text/suggest"
)

// Options say what is made of a text.
type Options struct {
	// Dump picks one of several, from 1. Without it and All, the first is taken, and those
	// that are plainly of other devices.
	Dump uint
	All  bool
	// AsDumped leaves out what is known of drivers.
	AsDumped bool
}

// Report makes one profile of all that a text tells.
type Report struct {
	devices []*Importer
	// found holds the text's own listings, until those of the command line have their places.
	found []*listing.Listing
	// placed marks the entities that have one of the latter.
	placed map[*dump.Entity]bool
}

// TooFewDumps is the error for an Options.Dump beyond the last. It is their number.
type TooFewDumps int

func (n TooFewDumps) Error() string { return fmt.Sprint("it has only ", int(n)) }

// Read takes the dumps of a text, or if it has none, makes them of its listings.
func Read(text string, o Options) (*Report, error) {
	r := &Report{found: listing.Find(text), placed: map[*dump.Entity]bool{}}
	dumps, err := dump.Parse(text)
	if err != nil {
		if dumps = cameras(r.found); dumps == nil {
			if slices.ContainsFunc(r.found, func(l *listing.Listing) bool { return l.Node != nil }) {
				return nil, errors.New("this output of v4l2-ctl names no pixel format for images; give that of --all and --list-formats-ext for a capture node, or a dump with it")
			}
			return nil, err
		}
	}
	if o.Dump > uint(len(dumps)) {
		return nil, TooFewDumps(len(dumps))
	}
	for i, d := range dumps {
		switch {
		case o.Dump != 0 && int(o.Dump) != i+1:
		case len(r.devices) == 0, len(r.devices) <= profile.MaxCompanions && (o.All || r.isNew(d)):
			im := New(d)
			im.AsDumped, r.devices = o.AsDumped, append(r.devices, im)
		default:
			r.devices[0].Warnf(d.Line, "another dump starts here, with %q; --dump %d imports it", d.Entities[0].Name, i+1)
		}
	}
	return r, nil
}

// isNew tells the dump of a further device from a second dump of one, as after a command.
func (r *Report) isNew(d *dump.Dump) bool {
	nodes := func(d *dump.Dump) (all []string) {
		for _, e := range d.Entities {
			if e.Node != "" {
				all = append(all, e.Node)
			}
		}
		return all
	}
	own := nodes(d)
	return d.Header[dump.Driver] != "" && own != nil && !slices.ContainsFunc(r.devices, func(im *Importer) bool {
		return im.dump.Header[dump.Driver] == "" || slices.ContainsFunc(nodes(im.dump), func(node string) bool { return slices.Contains(own, node) })
	})
}

// Target is an entity that can be given a listing.
type Target struct {
	device *Importer
	entity *dump.Entity
}

func (r *Report) targets(wanted func(*Importer, *dump.Entity) bool) (found []Target) {
	for _, im := range r.devices {
		for _, e := range im.dump.Entities {
			if wanted(im, e) {
				found = append(found, Target{im, e})
			}
		}
	}
	return found
}

// Find returns the entity with a name, an id or a device node.
func (r *Report) Find(name string) (Target, error) {
	var names []string
	byName := r.targets(func(_ *Importer, e *dump.Entity) bool { names = append(names, e.Name); return e.Name == name })
	byNumber := r.targets(func(_ *Importer, e *dump.Entity) bool {
		return !e.Missing && fmt.Sprint(e.ID) == name || e.Node != "" && e.Node == name
	})
	switch found := append(byName, byNumber...); {
	case len(byName) > 1:
		return Target{}, fmt.Errorf("several entities are named %q; give the id instead, or the node", name)
	case len(found) > 0:
		return found[0], nil
	}
	return Target{}, fmt.Errorf("the dump has no entity %q%s", name, suggest.Hint(name, names))
}

// Add gives an entity a listing, in place of any that the text has for it.
func (r *Report) Add(t Target, l *listing.Listing) {
	r.placed[t.entity] = true
	t.device.AddControls(t.entity, l)
}

// owner finds the entity of a listing in the text: by what it says of itself, by the command
// above it, or as the only node for images.
func (r *Report) owner(l *listing.Listing) (Target, bool) {
	n := cmp.Or(l.Node, &listing.Node{})
	named := func(e *dump.Entity) bool { return n.Entity != "" && strings.TrimSpace(e.Name) == n.Entity }
	for _, wanted := range []func(*Importer, *dump.Entity) bool{
		func(_ *Importer, e *dump.Entity) bool { return named(e) && e.ID == n.EntityID && e.Node == l.Device },
		func(_ *Importer, e *dump.Entity) bool { return named(e) && e.ID == n.EntityID },
		func(_ *Importer, e *dump.Entity) bool { return named(e) },
		func(_ *Importer, e *dump.Entity) bool { return n.Entity == "" && l.Device != "" && e.Node == l.Device },
		func(im *Importer, e *dump.Entity) bool {
			return n.Entity == "" && l.Device == "" && n.HasFormats() && !n.IsMetadata() && im.role(e) == "capture"
		},
	} {
		if found := r.targets(wanted); len(found) == 1 {
			return found[0], true
		}
	}
	return Target{}, false
}

// Profile returns the first device, with the others as its companions.
func (r *Report) Profile() (b *draft.Board, warnings []string) {
	for _, l := range r.found {
		switch t, found := r.owner(l); {
		case found && !r.placed[t.entity]:
			t.device.AddControls(t.entity, l)
		case len(r.placed) == 0:
			r.devices[0].Warnf(l.Line, "ignored the output of v4l2-ctl from here on, since no entity is known to be its; give it with --controls ENTITY=FILE")
		}
	}
	for _, im := range r.devices {
		if device := im.Profile(); b == nil {
			b = device
		} else {
			b.With = append(b.With, draft.Companion{Board: *device})
		}
		warnings = append(warnings, im.Warnings...)
	}
	for _, im := range r.devices {
		for _, name := range im.driver.With {
			dumped := slices.ContainsFunc(r.devices, func(im *Importer) bool { return im.driverName() == name })
			if !dumped && len(b.With) < profile.MaxCompanions {
				note := fmt.Sprintf("Added from what is known of %s: the media device that comes with it.", im.driverName())
				b.With = append(b.With, draft.Companion{Notes: draft.Notes{note}, Bundled: name})
			}
		}
	}
	return b, warnings
}
