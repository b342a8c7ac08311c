package hardware

import (
	"errors"
	"fmt"
	"runtime"
	"slices"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/cuse/chardev"
	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/internal/host"
	"github.com/vsubdev/vsubdev/internal/media/board"
	"github.com/vsubdev/vsubdev/internal/v4l2"
	"github.com/vsubdev/vsubdev/uapi"
)

// Graph is a real media device, or a lone sub-device.
type Graph struct {
	Info board.Info
	// Media is nil for a lone sub-device.
	Media    *Node
	Entities []*Entity
	// Links holds the data links, and Ancillary those from a sensor to its lens.
	Links, Ancillary []Link
}

// Entity is a real entity.
type Entity struct {
	ID       uint32
	Name     string
	Function uapi.EntityFunction
	Flags    uapi.EntityFlags
	Pads     []uapi.PadFlags
	// PadsGuessed is set for a sub-device that is in no media graph.
	PadsGuessed bool
	// Number is that of the entity's V4L2 node, or zero. Node is nil then, and
	// also if /dev lacks the node.
	Number chardev.Number
	Node   *Node
	// NodeOf is the video entity that has this one's node, at the other end of a
	// memory-to-memory device.
	NodeOf *Entity
}

// IsSubdev tells whether the entity has a sub-device node.
func (e *Entity) IsSubdev() bool { return e.Node != nil && e.Node.Class == host.Subdev }

// Link is a real link.
type Link struct {
	ID                 uint32
	Source, Sink       *Entity
	SourcePad, SinkPad uint32
	Flags              uapi.LinkFlags
}

// Discover reads the graph of a media node, or makes one of a sub-device alone.
func Discover(path string) (*Graph, error) {
	n, err := find(path)
	if err != nil {
		return nil, err
	}
	if n.Class == host.Media {
		return readGraph(n, allNodes())
	}
	f, err := n.Open()
	if err != nil {
		return nil, err
	}
	defer f.Close()
	if g, e := graphOf(n); g != nil {
		e.Node = n
		return &Graph{Info: g.Info, Entities: []*Entity{e}}, nil
	}
	e := &Entity{ID: 1, Name: n.label(), Function: uapi.MEDIA_ENT_F_V4L2_SUBDEV_UNKNOWN, Number: n.Number, Node: n, PadsGuessed: true}
	if e.Pads = f.guessPads(); len(e.Pads) == 1 {
		e.Function = uapi.MEDIA_ENT_F_CAM_SENSOR
	}
	info := board.Info{Driver: "vsubdev", Model: "Lone sub-device", BusInfo: "platform:vsubdev", Version: f.Capability().Version}
	return &Graph{Info: info, Entities: []*Entity{e}}, f.Err()
}

// guessPads takes the directions of pads from the routes. Without those, the
// first of several pads with a format is a sink.
func (f *File) guessPads() (pads []uapi.PadFlags) {
	const most = 256
	routes, _ := f.Routes(uapi.V4L2_SUBDEV_FORMAT_ACTIVE)
	for pad := range uint32(most) {
		_, hasFormat := f.Format(uapi.V4L2_SUBDEV_FORMAT_ACTIVE, devices.Stream{Pad: pad})
		if !hasFormat && !slices.ContainsFunc(routes, func(r devices.Route) bool { return max(r.Sink.Pad, r.Source.Pad) >= pad }) {
			break
		}
		pads = append(pads, uapi.MEDIA_PAD_FL_SOURCE)
	}
	if len(routes) == 0 && len(pads) > 1 {
		pads[0] = uapi.MEDIA_PAD_FL_SINK
	}
	for _, r := range routes {
		if int(r.Sink.Pad) < len(pads) {
			pads[r.Sink.Pad] = uapi.MEDIA_PAD_FL_SINK
		}
	}
	return pads
}

// graphOf finds the media device that lists a node.
func graphOf(n *Node) (*Graph, *Entity) {
	nodes := allNodes()
	for _, media := range nodes {
		if media.Class != host.Media {
			continue
		}
		if g, err := readGraph(media, nodes); err == nil {
			if i := slices.IndexFunc(g.Entities, func(e *Entity) bool { return e.Number == n.Number }); i >= 0 {
				return g, g.Entities[i]
			}
		}
	}
	return nil, nil
}

// Topology is the answer to MEDIA_IOC_G_TOPOLOGY.
type Topology struct {
	Entities   []uapi.MediaV2Entity
	Interfaces []uapi.MediaV2Interface
	Pads       []uapi.MediaV2Pad
	Links      []uapi.MediaV2Link
}

// Topology asks again if the graph changes between its two calls.
func (f *File) Topology() (t Topology, err error) {
	const attempts = 8
	var pinner runtime.Pinner
	defer pinner.Unpin()
	for range attempts {
		var a uapi.MediaV2Topology
		if err := call(f, uapi.MEDIA_IOC_G_TOPOLOGY, &a); err != nil {
			return t, err
		}
		version := a.TopologyVersion
		t = Topology{
			make([]uapi.MediaV2Entity, a.NumEntities), make([]uapi.MediaV2Interface, a.NumInterfaces),
			make([]uapi.MediaV2Pad, a.NumPads), make([]uapi.MediaV2Link, a.NumLinks),
		}
		a.PtrEntities, a.PtrInterfaces = Address(&pinner, t.Entities), Address(&pinner, t.Interfaces)
		a.PtrPads, a.PtrLinks = Address(&pinner, t.Pads), Address(&pinner, t.Links)
		if err := call(f, uapi.MEDIA_IOC_G_TOPOLOGY, &a); !errors.Is(err, unix.ENOSPC) && (err != nil || a.TopologyVersion == version) {
			return t, err
		}
	}
	return t, errors.New("the graph keeps changing")
}

func readGraph(media *Node, nodes []*Node) (*Graph, error) {
	f, err := media.Open()
	if err != nil {
		return nil, err
	}
	defer f.Close()
	var info uapi.MediaDeviceInfo
	if err := call(f, uapi.MEDIA_IOC_DEVICE_INFO, &info); err != nil {
		return nil, fmt.Errorf("%s: %v: %w", media.Path, uapi.MEDIA_IOC_DEVICE_INFO, err)
	}
	t, err := f.Topology()
	if err != nil {
		return nil, fmt.Errorf("%s: %v: %w", media.Path, uapi.MEDIA_IOC_G_TOPOLOGY, err)
	}
	g := &Graph{Media: media, Info: board.Info{
		Driver: v4l2.String(info.Driver[:]), Model: v4l2.String(info.Model[:]), Serial: v4l2.String(info.Serial[:]),
		BusInfo: v4l2.String(info.BusInfo[:]), HWRevision: info.HwRevision, Version: info.DriverVersion,
	}}
	if info.MediaVersion != info.DriverVersion {
		g.Info.MediaVersion = &info.MediaVersion
	}
	g.assemble(t, nodes)
	return g, nil
}

// isV4L2 tells the interfaces of V4L2 from those of DVB and ALSA.
func isV4L2(kind uapi.InterfaceType) bool { return kind&^0xff == uapi.MEDIA_INTF_T_V4L_VIDEO }

func (g *Graph) assemble(t Topology, nodes []*Node) {
	entities := map[uint32]*Entity{}
	for _, e := range t.Entities {
		entities[e.ID] = &Entity{ID: e.ID, Name: v4l2.String(e.Name[:]), Function: e.Function, Flags: e.Flags}
		g.Entities = append(g.Entities, entities[e.ID])
	}
	// Pads are listed in the order of their indexes, which old kernels leave 0.
	pads := map[uint32]uapi.MediaV2Pad{}
	for _, p := range t.Pads {
		if e := entities[p.EntityID]; e != nil {
			p.Index = uint32(len(e.Pads))
			e.Pads, pads[p.ID] = append(e.Pads, p.Flags), p
		}
	}
	numbers := map[uint32]chardev.Number{}
	for _, i := range t.Interfaces {
		if isV4L2(i.IntfType) {
			numbers[i.ID] = chardev.Number(i.Devnode)
		}
	}
	for _, l := range t.Links {
		switch l.Flags & uapi.MEDIA_LNK_FL_LINK_TYPE {
		case uapi.MEDIA_LNK_FL_DATA_LINK:
			from, to := pads[l.SourceID], pads[l.SinkID]
			if source, sink := entities[from.EntityID], entities[to.EntityID]; source != nil && sink != nil {
				g.Links = append(g.Links, Link{l.ID, source, sink, from.Index, to.Index, l.Flags})
			}
		case uapi.MEDIA_LNK_FL_ANCILLARY_LINK:
			if source, sink := entities[l.SourceID], entities[l.SinkID]; source != nil && sink != nil {
				g.Ancillary = append(g.Ancillary, Link{ID: l.ID, Source: source, Sink: sink, Flags: l.Flags})
			}
		case uapi.MEDIA_LNK_FL_INTERFACE_LINK:
			// A video node's interface can lead to a tuner too, which has its own.
			e := entities[l.SinkID]
			number, ok := numbers[l.SourceID]
			owner := slices.IndexFunc(g.Entities, func(o *Entity) bool { return o.Number == number })
			if ok && e != nil && owner >= 0 && e.Function == uapi.MEDIA_ENT_F_IO_V4L && g.Entities[owner].ID < e.ID {
				e.NodeOf = g.Entities[owner]
			} else if ok && e != nil && owner < 0 {
				e.Number = number
				if i := slices.IndexFunc(nodes, func(n *Node) bool { return n.Number == number }); i >= 0 {
					e.Node = nodes[i]
				}
			}
		default:
		}
	}
}
