package importer

import (
	"regexp"
	"slices"

	"github.com/vsubdev/vsubdev/internal/profile"
	"github.com/vsubdev/vsubdev/internal/profile/draft"
	"github.com/vsubdev/vsubdev/internal/profile/importer/dump"
	"github.com/vsubdev/vsubdev/uapi"
)

func padFlags(e *dump.Entity) []uapi.PadFlags {
	flags := make([]uapi.PadFlags, len(e.Pads))
	for i, pad := range e.Pads {
		flags[i] = pad.Flags
	}
	return flags
}

func isEnabled(l dump.Link) bool { return l.Flags&uapi.MEDIA_LNK_FL_ENABLED != 0 }

// peer returns the other end of one of a pad's links.
func peer(pad *dump.Pad, l dump.Link) (*dump.Entity, *dump.Pad) {
	if pad.IsSink() {
		return l.Source, l.Source.Pads[l.SourcePad]
	}
	return l.Sink, l.Sink.Pads[l.SinkPad]
}

// peerStreams returns the formats at the other end of a pad's links, an enabled
// one if it can.
func (im *Importer) peerStreams(pad *dump.Pad) []dump.Stream {
	for _, enabled := range [...]bool{true, false} {
		for _, l := range im.links[pad] {
			if _, other := peer(pad, l); isEnabled(l) == enabled && len(other.Streams) > 0 {
				return other.Streams
			}
		}
	}
	return nil
}

// isSource tells whether frames start in an entity.
func (im *Importer) isSource(e *dump.Entity) bool {
	return slices.ContainsFunc(e.Pads, func(p *dump.Pad) bool { return !p.IsSink() }) &&
		!slices.ContainsFunc(e.Pads, func(p *dump.Pad) bool { return p.IsSink() && len(im.links[p]) > 0 })
}

var receiverName = regexp.MustCompile(`(?i)csi|mipi|phy`)

// completeStandIns gives the entities that were cut out of a dump a type, and the
// formats of their neighbours.
func (im *Importer) completeStandIns() {
	for _, e := range im.dump.Entities {
		if !e.Missing {
			continue
		}
		e.Notes = append(e.Notes, "A stand-in: the dump lacks this entity, and tells only its name and these pads. All else is a guess.")
		if len(e.Pads) == 1 && e.Pads[0].IsSink() && im.endsPipeline(e) {
			e.Type, e.Subtype = dump.TypeNode, "v4l"
			continue
		}
		e.Type = dump.TypeSubdev
		for _, pad := range e.Pads {
			if streams := im.peerStreams(pad); len(streams) > 0 && isUsable(streams[0].Format) {
				pad.Streams = []dump.Stream{{Format: streams[0].Format}}
			}
		}
	}
}

// addLostNode ends a dump that lacks all its video nodes, if it breaks off at a stand-in.
func (im *Importer) addLostNode() {
	i := slices.IndexFunc(im.dump.Entities, func(e *dump.Entity) bool {
		_, sources := sides(e)
		return e.Missing && sources == nil && len(e.Pads) < profile.MaxPads && hasFormats(e)
	})
	if i < 0 || slices.ContainsFunc(im.dump.Entities, isVideoNode) || len(im.dump.Entities) >= profile.MaxEntities {
		return
	}
	last := im.dump.Entities[i]
	out, in := &dump.Pad{Flags: uapi.MEDIA_PAD_FL_SOURCE, Streams: []dump.Stream{{Format: imageOf(last)}}}, &dump.Pad{Flags: uapi.MEDIA_PAD_FL_SINK}
	node := &dump.Entity{
		Name: "Capture", Type: dump.TypeNode, Subtype: "v4l", Missing: true, Pads: []*dump.Pad{in},
		Notes: []string{"A stand-in: the dump breaks off before any video node."},
	}
	l := dump.Link{Source: last, SourcePad: uint32(len(last.Pads)), Sink: node, Flags: uapi.MEDIA_LNK_FL_ENABLED | uapi.MEDIA_LNK_FL_IMMUTABLE}
	last.Pads, im.dump.Entities, im.dump.Links = append(last.Pads, out), append(im.dump.Entities, node), append(im.dump.Links, l)
	im.links[out], im.links[in] = []dump.Link{l}, []dump.Link{l}
}

// endsPipeline tells a video node from a receiver whose source pad is not known,
// and which a sensor or a transmitter feeds.
func (im *Importer) endsPipeline(e *dump.Entity) bool {
	from := im.links[e.Pads[0]]
	return !receiverName.MatchString(e.Name) || len(from) == 0 || receiverName.MatchString(from[0].Source.Name)
}

var busNumber = regexp.MustCompile(` (\d+)-[[:xdigit:]]{4}`)

// findOwners guesses the ancillary links, which media-ctl does not print: a lens
// or a flash belongs to the one sensor on its I2C bus, or to the only sensor, or
// to the sensor of the same rank where there is one for each.
func (im *Importer) findOwners() {
	ofSubtype := func(subtype string) []*dump.Entity {
		return slices.DeleteFunc(slices.Clone(im.dump.Entities), func(e *dump.Entity) bool { return e.Subtype != subtype })
	}
	bus := func(e *dump.Entity) string { return append(busNumber.FindStringSubmatch(e.Name), "", "")[1] }
	sensors := ofSubtype("sensor")
	for _, all := range [...][]*dump.Entity{ofSubtype("lens"), ofSubtype("flash")} {
		for rank, e := range all {
			owners := slices.DeleteFunc(slices.Clone(sensors), func(s *dump.Entity) bool { return bus(e) == "" || bus(s) != bus(e) })
			switch {
			case len(owners) == 1:
			case len(sensors) == 1:
				owners = sensors
			case len(sensors) == len(all):
				owners = sensors[rank:]
			default:
				e.Notes = append(e.Notes, "The dump does not tell which sensor this belongs to; name it under that one's ancillary.")
				continue
			}
			im.owners[e] = owners[0]
		}
	}
}

// attach names a lens or a flash under its sensor.
func (im *Importer) attach(b *draft.Board, e *dump.Entity) {
	if owner := im.drafts[im.owners[e]]; owner != nil {
		owner.Ancillary = append(owner.Ancillary, b.Reference(im.drafts[e]))
		owner.Notef("Guess: %q belongs to this sensor.", e.Name)
	}
}
