package importer

import (
	"slices"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/internal/profile/draft"
	"github.com/vsubdev/vsubdev/internal/profile/importer/dump"
	"github.com/vsubdev/vsubdev/internal/profile/importer/listing"
	"github.com/vsubdev/vsubdev/uapi"
)

// A way leads back from a video node to the source of its frames.
type way struct {
	source *dump.Entity
	// between holds the sub-devices after the source, from the node on.
	between []*dump.Entity
	enabled bool
}

// wayTo prefers enabled links. Its source is nil if it finds none.
func (im *Importer) wayTo(node *dump.Entity) way {
	w := way{enabled: true}
	for e := node; ; {
		var links []dump.Link
		for _, pad := range e.Pads {
			if pad.IsSink() {
				links = append(links, im.links[pad]...)
			}
		}
		links = slices.DeleteFunc(links, func(l dump.Link) bool { return !isSubdev(l.Source) || slices.Contains(w.between, l.Source) })
		if len(links) == 0 {
			return way{}
		}
		l := links[max(slices.IndexFunc(links, isEnabled), 0)]
		if e, w.enabled = l.Source, w.enabled && isEnabled(l); im.isSource(e) {
			w.source = e
			return w
		}
		w.between = append(w.between, e)
	}
}

func hasFormats(e *dump.Entity) bool { return anyStream(e, func(*dump.Stream) bool { return true }) }

// imageOf returns the first format that frames can have, or none.
func imageOf(e *dump.Entity) devices.Format {
	for _, s := range streams(e) {
		if isUsable(s.Format) && !isMetadata(s.Format.Code) {
			return s.Format
		}
	}
	return devices.Format{}
}

// isHiddenCamera tells a source that clients know only through a video node.
func (im *Importer) isHiddenCamera(e *dump.Entity) bool {
	return isSubdev(e) && e.Node == "" && len(e.Pads) == 1 && im.isSource(e) && !hasFormats(e)
}

// isWebcam tells a hidden camera of which the driver or a listing says what it sends.
func (im *Importer) isWebcam(e *dump.Entity) bool {
	return im.isHiddenCamera(e) && (im.rule(e).Keys != nil || im.listingFor(e) != nil)
}

// findDriving picks the nodes that set up their sources: those of webcams, those behind a
// receiver without pad formats, and those that list a sensor's sizes as their own.
func (im *Importer) findDriving() {
	for _, e := range im.dump.Entities {
		if im.role(e) != "capture" {
			continue
		}
		w := im.wayTo(e)
		if im.ways[e] = w; w.source == nil || !w.enabled {
			continue
		}
		image := imageOf(w.source)
		// Driving would change what the dump shows of these.
		differs := func(hop *dump.Entity) bool {
			return anyStream(hop, func(s *dump.Stream) bool { return s.Format.Code != image.Code || sizeOf(s.Format) != sizeOf(image) })
		}
		switch n := im.nodes[e]; {
		case slices.ContainsFunc(w.between, differs):
		case im.isHiddenCamera(w.source):
			im.driving[e] = n.HasFormats() || im.rule(e).Keys.Has("drives_source")
		case isUsable(image):
			im.driving[e] = len(w.between) > 0 && !hasFormats(w.between[0]) || listsSizes(n) && n.Caps&uapi.V4L2_CAP_IO_MC == 0
		}
	}
}

func listsSizes(n *listing.Node) bool {
	return n != nil && slices.ContainsFunc(n.Formats, func(f listing.Format) bool { return len(f.Sizes) > 0 && f.Sizes[0].Min == f.Sizes[0].Max })
}

func (im *Importer) isDriven(source *dump.Entity) bool {
	return slices.ContainsFunc(im.dump.Entities, func(e *dump.Entity) bool { return im.driving[e] && im.ways[e].source == source })
}

// listingFor returns the formats of a node that drives a source, or nil. The inputs of a
// node have the same.
func (im *Importer) listingFor(source *dump.Entity) *listing.Node {
	for _, e := range im.dump.Entities {
		isInput := func(l dump.Link) bool { return l.Source == source }
		if im.driving[e] && im.nodes[e].HasFormats() && (im.ways[e].source == source || slices.ContainsFunc(im.links[e.Pads[0]], isInput)) {
			return im.nodes[e]
		}
	}
	return nil
}

// drive comes last, since it takes the whole board to tell whether a node can.
func (im *Importer) drive(b *draft.Board) {
	set := func(on bool) (some bool) {
		for e, d := range im.drafts {
			if c, ok := d.Settings.(*draft.Capture); ok && im.driving[e] {
				c.DrivesSource, some = on, true
			}
		}
		return some
	}
	if !set(true) {
		return
	}
	if _, err := load(b); err != nil {
		set(false)
		im.Warnf(0, "the video nodes do not set up their sources: %v", err)
	}
}
