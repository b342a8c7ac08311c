package importer

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/vsubdev/vsubdev/internal/profile"
	"github.com/vsubdev/vsubdev/internal/profile/importer/dump"
	"github.com/vsubdev/vsubdev/internal/profile/importer/listing"
	"github.com/vsubdev/vsubdev/uapi"
)

// cameras makes a dump for each node that lists images, and tells the listings their nodes.
func cameras(found []*listing.Listing) (dumps []*dump.Dump) {
	var paths []string
	nodes, lines := map[string]*listing.Node{}, map[string]int{}
	for i, l := range found {
		if l.Device == "" && i > 0 && (l.Node == nil || l.Node.Driver == "") {
			l.Device = found[i-1].Device
		}
		for n := 0; l.Device == ""; n++ {
			if path := fmt.Sprint(videoStem, n); !slices.ContainsFunc(found, func(o *listing.Listing) bool { return o.Device == path }) {
				l.Device = path
			}
		}
		if nodes[l.Device] == nil {
			nodes[l.Device], lines[l.Device], paths = &listing.Node{}, l.Line, append(paths, l.Device)
		}
		if l.Node != nil {
			nodes[l.Device].Add(l.Node)
			// The graph is made here, and the path alone finds the entity in it.
			l.Node.Entity = ""
		}
	}
	for _, path := range paths {
		switch n := nodes[path]; {
		case !n.HasFormats() || !strings.HasPrefix(path, videoStem):
		case !n.IsMetadata():
			dumps = append(dumps, camera(n, path, lines[path]))
		case dumps != nil && dumps[len(dumps)-1].Header[dump.BusInfo] == n.BusInfo:
			addNode(dumps[len(dumps)-1], n, path)
		}
	}
	return dumps
}

func addEntity(d *dump.Dump, e *dump.Entity) *dump.Entity {
	// An entity takes an id, and so do its pad, its interface and the link to that.
	const idsOfEntity = 4
	if e.ID == 0 || slices.ContainsFunc(d.Entities, func(other *dump.Entity) bool { return other.ID == e.ID }) {
		e.ID = 1
		for _, other := range d.Entities {
			e.ID = max(e.ID, other.ID+idsOfEntity)
		}
	}
	d.Entities = append(d.Entities, e)
	return e
}

func addNode(d *dump.Dump, n *listing.Node, path string) *dump.Entity {
	return addEntity(d, &dump.Entity{ID: n.EntityID, Name: cmp.Or(n.Entity, d.Header[dump.Model]), Type: dump.TypeNode, Subtype: "v4l", Node: path})
}

// camera puts a source behind each input of a node.
func camera(n *listing.Node, path string, line int) *dump.Dump {
	d := &dump.Dump{Line: line, Header: dump.Header{
		dump.Driver: cmp.Or(n.Media["driver name"], n.Driver, "uvcvideo"), dump.Model: cmp.Or(n.Media["model"], n.Card, "Webcam"),
	}}
	revision, _, _ := strings.Cut(n.Media["hardware revision"], " ")
	for key, value := range map[string]string{
		dump.Serial: n.Media["serial"], dump.BusInfo: cmp.Or(n.BusInfo, n.Media["bus info"]), dump.HWRevision: revision,
		dump.DriverVersion: cmp.Or(n.Version, n.Media["driver version"]), dump.APIVersion: n.Media["media version"],
	} {
		if value != "" {
			d.Header[key] = value
		}
	}
	node := addNode(d, n, path)
	node.Flags, node.Pads = uapi.MEDIA_ENT_FL_DEFAULT, []*dump.Pad{{Flags: uapi.MEDIA_PAD_FL_SINK}}
	node.Notes = []string{"Guess: the graph, since the report has no output of media-ctl -p."}
	inputs := n.Inputs[:min(len(n.Inputs), profile.MaxPads)]
	if inputs == nil {
		inputs = []string{cmp.Or(n.Input, "Camera 1")}
	}
	for i, name := range inputs {
		source := addEntity(d, &dump.Entity{Name: name, Type: dump.TypeSubdev, Subtype: "sensor", Pads: []*dump.Pad{{Flags: uapi.MEDIA_PAD_FL_SOURCE}}})
		l := dump.Link{Source: source, Sink: node}
		if len(inputs) == 1 {
			l.Flags = uapi.MEDIA_LNK_FL_ENABLED | uapi.MEDIA_LNK_FL_IMMUTABLE
		} else if i == max(slices.Index(inputs, n.Input), 0) {
			l.Flags = uapi.MEDIA_LNK_FL_ENABLED
		}
		d.Links = append(d.Links, l)
	}
	return d
}
