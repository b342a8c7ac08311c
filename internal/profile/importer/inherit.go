package importer

import (
	"slices"

	"github.com/vsubdev/vsubdev/internal/profile/draft"
	"github.com/vsubdev/vsubdev/internal/profile/importer/dump"
	"github.com/vsubdev/vsubdev/internal/profile/importer/listing"
	"github.com/vsubdev/vsubdev/uapi"
)

// isOfSource tells a control that no video node has of its own.
func isOfSource(c *listing.Control) bool {
	switch id := idOf(c); id.Class() {
	case uapi.V4L2_CTRL_CLASS_CAMERA, uapi.V4L2_CTRL_CLASS_IMAGE_SOURCE, uapi.V4L2_CTRL_CLASS_IMAGE_PROC, uapi.V4L2_CTRL_CLASS_DV:
		return true
	default:
		return id == uapi.V4L2_CID_EXPOSURE || id == uapi.V4L2_CID_GAIN || id == uapi.V4L2_CID_AUTOGAIN
	}
}

// handDown moves the controls that a video node lists to the sub-devices that it has them from.
func (im *Importer) handDown(node *dump.Entity) {
	listed, source := im.listings[node], im.ways[node].source
	if source == nil || !hasFormats(source) && !im.isWebcam(source) ||
		len(listed) == 0 || !im.driving[node] && !slices.ContainsFunc(listed, isOfSource) {
		return
	}
	var lens *dump.Entity
	for _, e := range im.dump.Entities {
		if im.owners[e] == source && e.Subtype == "lens" {
			lens = e
		}
	}
	above := im.above(node)
	decided := map[*dump.Entity]bool{source: len(im.listings[source]) > 0, lens: len(im.listings[lens]) > 0}
	im.inherited[node], im.listings[node] = listed, nil
	for _, c := range listed {
		id, owner := idOf(c), source
		if id != 0 && slices.ContainsFunc(above, func(e *dump.Entity) bool { return decided[e] && im.findListed(e, id) != nil }) {
			continue
		}
		if id == uapi.V4L2_CID_FOCUS_ABSOLUTE && lens != nil {
			owner = lens
		}
		if _, standard := uapi.StandardControl(id); decided[owner] || !standard && !isOfSource(c) && !im.driving[node] {
			owner = node
		}
		im.listings[owner] = append(im.listings[owner], c)
	}
}

// above lists the sub-devices whose controls a node can inherit.
func (im *Importer) above(node *dump.Entity) []*dump.Entity {
	all := []*dump.Entity{node}
	for i := 0; i < len(all); i++ {
		for _, pad := range all[i].Pads {
			for _, l := range im.links[pad] {
				if isSubdev(l.Source) && !slices.Contains(all, l.Source) {
					all = append(all, l.Source)
				}
			}
		}
	}
	for _, e := range im.dump.Entities {
		if slices.Contains(all, im.owners[e]) {
			all = append(all, e)
		}
	}
	return all[1:]
}

// inherit makes a node show those controls of its sub-devices that it has listed.
func (im *Importer) inherit(node *dump.Entity) {
	if im.inherited[node] == nil {
		return
	}
	d := im.drafts[node]
	c, ok := d.Settings.(*draft.Capture)
	if !ok {
		im.Warnf(0, "%q does not show the controls of its listing, which %q has", node.Name, im.ways[node].source.Name)
		return
	}
	c.Inherit = true
	d.Notef("The controls of its listing are inherited from %q.", im.ways[node].source.Name)
	for _, e := range im.above(node) {
		for _, has := range im.built[e].Controls.All() {
			info, standard := uapi.StandardControl(has.ID())
			listed := slices.ContainsFunc(im.inherited[node], func(c *listing.Control) bool { return idOf(c) == has.ID() })
			removed := slices.ContainsFunc(d.Controls, func(c draft.Control) bool { return c.Key == has.ID().String() })
			if standard && info.Type != uapi.V4L2_CTRL_TYPE_CTRL_CLASS && !listed && !removed {
				d.Controls = append(d.Controls, draft.Control{Key: has.ID().String()})
			}
		}
	}
}
