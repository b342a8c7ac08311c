package mediadev

import (
	"encoding/binary"

	"github.com/vsubdev/vsubdev/internal/media/board"
	"github.com/vsubdev/vsubdev/internal/v4l2"
	"github.com/vsubdev/vsubdev/uapi"
)

// list counts elements, and stores those that the client has room for.
type list[T any] struct {
	room  []T
	count int
}

func (l *list[T]) add(element T) {
	if l.count < len(l.room) {
		l.room[l.count] = element
	}
	l.count++
}

// overflows tells whether the client asked for the list and gave too little room.
func (l *list[T]) overflows(address uint64) bool { return address != 0 && l.count > len(l.room) }

// topology is the answer to MEDIA_IOC_G_TOPOLOGY.
type topology struct {
	entities   list[uapi.MediaV2Entity]
	interfaces list[uapi.MediaV2Interface]
	pads       list[uapi.MediaV2Pad]
	links      list[uapi.MediaV2Link]
}

const fixedLink = uapi.MEDIA_LNK_FL_ENABLED | uapi.MEDIA_LNK_FL_IMMUTABLE

// collect lists the graph objects in the order of their ids.
func (t *topology) collect(b *board.Board) {
	for _, e := range b.Entities {
		if e.Absent() {
			continue
		}
		entity := uapi.MediaV2Entity{ID: e.ID, Function: e.Model.Function, Flags: e.Flags}
		v4l2.PutString(entity.Name[:], e.Name)
		t.entities.add(entity)
		for _, p := range e.Pads {
			t.pads.add(uapi.MediaV2Pad{ID: p.ID, EntityID: e.ID, Flags: p.Flags, Index: p.Index})
		}
		if e.HasNode && !e.IsSubdev() {
			t.addInterface(e, uapi.MEDIA_INTF_T_V4L_VIDEO)
		} else if e.NodeOf != nil && !e.NodeOf.Absent() {
			t.addInterfaceLink(e)
		}
	}
	for _, l := range b.Links {
		if l.Absent() {
			continue
		}
		t.links.add(uapi.MediaV2Link{ID: l.ID, SourceID: l.Source.ID, SinkID: l.Sink.ID, Flags: l.Flags})
	}
	for _, l := range b.Ancillary {
		if l.Primary.Absent() || l.Ancillary.Absent() {
			continue
		}
		t.links.add(uapi.MediaV2Link{ID: l.ID, SourceID: l.Primary.ID, SinkID: l.Ancillary.ID, Flags: fixedLink | uapi.MEDIA_LNK_FL_ANCILLARY_LINK})
	}
	for _, e := range b.Entities {
		if e.HasNode && e.IsSubdev() && !e.Absent() {
			t.addInterface(e, uapi.MEDIA_INTF_T_V4L_SUBDEV)
		}
	}
}

func (t *topology) addInterface(e *board.Entity, kind uapi.InterfaceType) {
	t.interfaces.add(uapi.MediaV2Interface{ID: e.InterfaceID, IntfType: kind, Devnode: devnode(e)})
	t.addInterfaceLink(e)
}

func (t *topology) addInterfaceLink(e *board.Entity) {
	t.links.add(uapi.MediaV2Link{ID: e.InterfaceLinkID, SourceID: e.InterfaceID, SinkID: e.ID, Flags: fixedLink | uapi.MEDIA_LNK_FL_INTERFACE_LINK})
}

// TopologySize returns how many bytes a client gets that asks for the whole
// topology at once.
func (m Backend) TopologySize() int {
	entities, interfaces, pads, links := m.GraphSize(nil)
	return binary.Size(uapi.MediaV2Topology{}) + entities*binary.Size(uapi.MediaV2Entity{}) +
		interfaces*binary.Size(uapi.MediaV2Interface{}) + pads*binary.Size(uapi.MediaV2Pad{}) + links*binary.Size(uapi.MediaV2Link{})
}
