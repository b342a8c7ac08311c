// Package importer rebuilds a board from the text of a bug report.
//
// Each entity gets the nearest model. That is then built and held against the
// dump: what it does not show by itself goes into its state, what it cannot show
// into its quirks, and whatever still differs becomes a warning.
package importer

import (
	"cmp"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/vsubdev/vsubdev/internal/media/board"
	"github.com/vsubdev/vsubdev/internal/profile/draft"
	"github.com/vsubdev/vsubdev/internal/profile/importer/dump"
	"github.com/vsubdev/vsubdev/internal/profile/importer/listing"
	"github.com/vsubdev/vsubdev/internal/profile/importer/paste"
	"github.com/vsubdev/vsubdev/internal/text/suggest"
	"github.com/vsubdev/vsubdev/uapi"
)

// Importer makes the profile of one dump.
type Importer struct {
	dump     *dump.Dump
	listings map[*dump.Entity][]*listing.Control
	// links holds those of each pad.
	links map[*dump.Pad][]dump.Link
	// oddCodes holds the dump's codes that models do not take by default.
	oddCodes []uapi.BusCode
	paste.Warnings
}

// New starts the import of a dump, which it changes.
func New(d *dump.Dump) *Importer {
	im := &Importer{dump: d, listings: map[*dump.Entity][]*listing.Control{}, links: map[*dump.Pad][]dump.Link{}, Warnings: d.Warnings}
	for _, l := range d.Links {
		for _, pad := range [...]*dump.Pad{l.Source.Pads[l.SourcePad], l.Sink.Pads[l.SinkPad]} {
			im.links[pad] = append(im.links[pad], l)
		}
	}
	return im
}

// Find returns the entity with a name, an id or a device node.
func (im *Importer) Find(name string) (*dump.Entity, error) {
	var names []string
	var byName, byNumber []*dump.Entity
	for _, e := range im.dump.Entities {
		if names = append(names, e.Name); e.Name == name {
			byName = append(byName, e)
		} else if !e.Missing && fmt.Sprint(e.ID) == name || e.Node != "" && e.Node == name {
			byNumber = append(byNumber, e)
		}
	}
	switch found := append(byName, byNumber...); {
	case len(byName) > 1:
		return nil, fmt.Errorf("several entities are named %q; give the id instead", name)
	case len(found) > 0:
		return found[0], nil
	}
	return nil, fmt.Errorf("the dump has no entity %q%s", name, suggest.Hint(name, names))
}

// AddControls gives an entity the controls of a listing.
func (im *Importer) AddControls(e *dump.Entity, l *listing.Listing) {
	im.listings[e] = append(im.listings[e], l.Controls...)
	for _, warning := range l.Warnings {
		im.Warnf(0, "controls of %q: %s", e.Name, warning)
	}
}

// Profile returns the board. The Warnings are complete after it.
func (im *Importer) Profile() *draft.Board {
	im.completeStandIns()
	im.identify()
	im.findOddCodes()
	b := &draft.Board{Device: im.device()}
	b.Description = cmp.Or(b.Device.Model, "A board") + ", imported from media-ctl -p"
	drafts := map[*dump.Entity]*draft.Entity{}
	for _, e := range im.dump.Entities {
		drafts[e] = im.entity(e)
		b.Entities = append(b.Entities, drafts[e])
	}
	im.numberNodes(drafts)
	im.attachLenses(b, drafts)
	// Of several enabled links into one pad the first brings the frames, and an
	// output node has none.
	for _, fromMemory := range [...]bool{false, true} {
		for _, l := range im.dump.Links {
			if isVideoNode(l.Source) == fromMemory {
				b.Connect(drafts[l.Source], l.SourcePad, drafts[l.Sink], l.SinkPad, l.Flags)
			}
		}
	}
	b.Notef("Names, ids, links and whatever stands under state and quirks are the dump's. A dump does not show " +
		"what a driver accepts, so each kind and its settings are a guess, and video nodes take any pixel format.")
	for _, warning := range im.Warnings {
		b.Notef("Warning: %s", warning)
	}
	return b
}

// identify gives every entity a name and an id that a profile can hold.
func (im *Importer) identify() {
	isValid := func(e *dump.Entity) bool { return e.ID > 0 && e.ID <= board.MaxEntityID }
	taken, next := map[uint32]bool{}, uint32(1)
	for _, e := range im.dump.Entities {
		if isValid(e) {
			taken[e.ID], next = true, max(next, e.ID)
		}
	}
	for _, e := range im.dump.Entities {
		if !isValid(e) {
			for taken[next] {
				next = next%board.MaxEntityID + 1
			}
			if !e.Missing {
				im.Warnf(0, "%q cannot have the id %d, and gets %d", e.Name, e.ID, next)
			}
			e.ID, taken[next] = next, true
		}
		if e.Name = im.cut("the name", e.Name, len(uapi.MediaV2Entity{}.Name)); e.Name == "" {
			e.Name = fmt.Sprint("entity ", e.ID)
			im.Warnf(0, "entity %d has no name, and is named %q", e.ID, e.Name)
		}
	}
}

// cut makes text fit a C string field.
func (im *Importer) cut(what, text string, size int) string {
	text = strings.ToValidUTF8(strings.ReplaceAll(text, "\t", " "), "?")
	if len(text) < size {
		return text
	}
	im.Warnf(0, "%s %s is cut to the %d bytes that the kernel has for it", what, paste.Excerpt(text), size-1)
	return strings.ToValidUTF8(text[:size-1], "")
}

var version = regexp.MustCompile(`^(?:(?:25[0-5]|2[0-4]\d|1?\d?\d)(?:\.|$)){3}$`)

func (im *Importer) device() draft.Device {
	var abi uapi.MediaDeviceInfo
	h := im.dump.Header
	d := draft.Device{
		Driver: im.cut("the driver", h[dump.Driver], len(abi.Driver)),
		Model:  im.cut("the model", h[dump.Model], len(abi.Model)),
		Serial: im.cut("the serial number", h[dump.Serial], len(abi.Serial)),
	}
	if text, given := h[dump.BusInfo]; given {
		d.BusInfo = new(im.cut("the bus info", text, len(abi.BusInfo)))
	}
	for _, key := range slices.Sorted(maps.Keys(h)) {
		revision, err := strconv.ParseUint(strings.ToLower(h[key]), 0, 32)
		switch isVersion := version.MatchString(h[key]); {
		case key == dump.HWRevision && err == nil:
			d.HWRevision = uint32(revision)
		case key == dump.DriverVersion && isVersion:
			d.Kernel = h[key]
		case key == dump.APIVersion && isVersion:
			d.MediaVersion = h[key]
		case key == dump.HWRevision, key == dump.DriverVersion, key == dump.APIVersion:
			im.Warnf(0, "ignored the %s %s", key, paste.Excerpt(h[key]))
		}
	}
	if d.Kernel == "" || d.Kernel == d.MediaVersion {
		d.Kernel, d.MediaVersion = d.MediaVersion, ""
	}
	if d.Driver == "" {
		d.Driver = "imported"
		d.Notef("The dump does not name the driver.")
	}
	return d
}
