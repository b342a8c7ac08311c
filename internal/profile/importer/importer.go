// Package importer rebuilds a board from the text of a bug report.
//
// Each entity gets its driver's model, or else the nearest. That is then built and held against the
// dump: what it does not show by itself goes into its state, what it cannot show
// into its quirks, and whatever still differs becomes a warning.
package importer

import (
	"cmp"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/vsubdev/vsubdev/internal/media/board"
	"github.com/vsubdev/vsubdev/internal/profile"
	"github.com/vsubdev/vsubdev/internal/profile/draft"
	"github.com/vsubdev/vsubdev/internal/profile/importer/dump"
	"github.com/vsubdev/vsubdev/internal/profile/importer/listing"
	"github.com/vsubdev/vsubdev/internal/profile/importer/paste"
	"github.com/vsubdev/vsubdev/uapi"
)

// Importer makes the profile of one dump.
type Importer struct {
	// AsDumped leaves out what is known of the driver.
	AsDumped bool
	paste.Warnings

	dump   *dump.Dump
	driver *profile.Driver
	// listings and nodes hold what v4l2-ctl says of an entity: its controls, and the rest.
	listings map[*dump.Entity][]*listing.Control
	nodes    map[*dump.Entity]*listing.Node
	// links holds those of each pad.
	links map[*dump.Pad][]dump.Link
	// oddCodes holds the dump's codes that models do not take by default.
	oddCodes []uapi.BusCode
	// owners holds the sensor of each lens and flash.
	owners map[*dump.Entity]*dump.Entity

	// These are of video nodes. inherited holds the whole listing of one that has handed it down.
	ways      map[*dump.Entity]way
	driving   map[*dump.Entity]bool
	inherited map[*dump.Entity][]*listing.Control

	// hiddenRoutes marks the entities whose routes are the driver's, not the dump's.
	hiddenRoutes map[*dump.Entity]bool
	drafts       map[*dump.Entity]*draft.Entity
	built        map[*dump.Entity]*board.Entity
}

// New starts the import of a dump, which it changes.
func New(d *dump.Dump) *Importer {
	im := &Importer{
		dump: d, Warnings: d.Warnings, links: map[*dump.Pad][]dump.Link{}, owners: map[*dump.Entity]*dump.Entity{},
		listings: map[*dump.Entity][]*listing.Control{}, nodes: map[*dump.Entity]*listing.Node{},
		ways: map[*dump.Entity]way{}, driving: map[*dump.Entity]bool{}, inherited: map[*dump.Entity][]*listing.Control{},
		hiddenRoutes: map[*dump.Entity]bool{}, drafts: map[*dump.Entity]*draft.Entity{}, built: map[*dump.Entity]*board.Entity{},
	}
	for _, l := range d.Links {
		for _, pad := range [...]*dump.Pad{l.Source.Pads[l.SourcePad], l.Sink.Pads[l.SinkPad]} {
			im.links[pad] = append(im.links[pad], l)
		}
	}
	return im
}

// AddControls gives an entity the controls of a listing, and a video node all the rest of it.
func (im *Importer) AddControls(e *dump.Entity, l *listing.Listing) {
	im.listings[e] = append(im.listings[e], l.Controls...)
	for _, warning := range l.Warnings {
		im.Warnf(0, "controls of %q: %s", e.Name, warning)
	}
	switch {
	case l.Node != nil && (isVideoNode(e) || e.Missing):
		im.nodes[e] = cmp.Or(im.nodes[e], &listing.Node{})
		im.nodes[e].Add(l.Node)
		if own, all := l.Node.BusInfo, im.dump.Header[dump.BusInfo]; own != "" && own != all {
			im.Warnf(0, "%q has the bus info of its media device, not %s", e.Name, paste.Excerpt(own))
		}
	case l.Node.HasFormats():
		im.Warnf(0, "ignored the pixel formats that are listed for %q, which is no video node", e.Name)
	}
}

// Profile returns the board. The Warnings are complete after it.
func (im *Importer) Profile() *draft.Board {
	im.completeStandIns()
	im.addLostNode()
	im.identify()
	im.findDriver()
	im.findOddCodes()
	im.findOwners()
	im.findDriving()
	for _, e := range im.dump.Entities {
		im.handDown(e)
	}
	b := &draft.Board{Device: im.device()}
	b.Description = cmp.Or(b.Device.Model, "A board") + ", imported from a report"
	for _, e := range im.dump.Entities {
		im.drafts[e], im.built[e] = im.entity(e)
		b.Entities = append(b.Entities, im.drafts[e])
	}
	im.numberNodes(im.drafts)
	for _, e := range im.dump.Entities {
		im.attach(b, e)
		im.inherit(e)
	}
	// Of several enabled links into one pad the first brings the frames, and an
	// output node has none.
	for _, fromMemory := range [...]bool{false, true} {
		for _, l := range im.dump.Links {
			if isVideoNode(l.Source) == fromMemory {
				b.Connect(im.drafts[l.Source], l.SourcePad, im.drafts[l.Sink], l.SinkPad, l.Flags)
			}
		}
	}
	b.Notef("Names, ids, links and whatever stands under state and quirks are the dump's. A dump does not show " +
		"what a driver accepts, so each kind and its settings are a guess, unless a comment names their source.")
	im.addDriver(b)
	im.drive(b)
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
	if n := im.dump.Number; n != nil && *n != 0 {
		d.MediaAlias = n
	}
	if text, given := h[dump.BusInfo]; given {
		d.BusInfo = new(im.cut("the bus info", text, len(abi.BusInfo)))
	}
	revision, err := h.Revision()
	for _, key := range slices.Sorted(maps.Keys(h)) {
		switch isVersion := version.MatchString(h[key]); {
		case key == dump.HWRevision && err == nil:
			d.HWRevision = revision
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
		d.Driver = cmp.Or(im.driverName(), "imported")
		d.Notef("Guess: the driver, which the dump does not name.")
	}
	return d
}
