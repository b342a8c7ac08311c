// Package board holds a media device: its graph, and the state of its entities.
package board

import (
	"cmp"
	"slices"
	"sync"

	"github.com/vsubdev/vsubdev/internal/host"
	"github.com/vsubdev/vsubdev/uapi"
)

// Info is what MEDIA_IOC_DEVICE_INFO reports.
type Info struct {
	Driver, Model, Serial, BusInfo string
	HWRevision                     uint32
	// Version is the kernel's, as KERNEL_VERSION packs it.
	Version uint32
	// MediaVersion is that of the API, or nil where it is the kernel's.
	MediaVersion *uint32
	// Sysfs is what only sysfs reports.
	Sysfs host.Identity
	// NoMediaNode leaves the board without a /dev/mediaN.
	NoMediaNode bool
	// MediaAlias, if set, is the N of a second name for that node.
	MediaAlias *uint8
	// HeapAliases holds further names for the dma-heap.
	HeapAliases []string
	// USB is nil unless the profile describes a USB camera.
	USB *host.USB
}

// Board is a media device. Its lock covers the board and all that hangs from it:
// entities, links, controls, event queues and models. Methods expect it held.
type Board struct {
	sync.Mutex
	Info Info
	// Node is where clients find the media device, once the daemon has placed it.
	Node host.Place
	// Streams tells whether the kernel's streams API is switched on.
	Streams bool
	// Entities is in the order of their ids.
	Entities []*Entity
	Links    []*Link
	// Ancillary links tie a lens or a flash to its sensor.
	Ancillary []*AncillaryLink
	// changed holds what has been changed in front of each source since the start.
	changed map[*Entity]World
	// TopologyVersion rises whenever a graph object comes or goes.
	TopologyVersion uint64
	// SubdevFiles counts the open files of sub-device nodes.
	SubdevFiles int
}

// Pad is one pad of an entity.
type Pad struct {
	ID     uint32
	Entity *Entity
	Index  uint32
	Flags  uapi.PadFlags
	// Links holds the links that start or end here.
	Links []*Link
	// Pipelines counts the started pipelines that the pad is part of.
	Pipelines int
}

// IsSink tells a sink pad from a source pad.
func (p *Pad) IsSink() bool { return p.Flags&uapi.MEDIA_PAD_FL_SINK != 0 }

// IsFed tells a sink pad that has a link, enabled or not.
func (p *Pad) IsFed() bool { return p.IsSink() && len(p.Links) > 0 }

// The kernel keeps a graph object's type in the top byte of its id.
const (
	padID       = 1 << 24
	linkID      = 2 << 24
	interfaceID = 3 << 24
	// MaxEntityID leaves room below the type for the objects that follow.
	MaxEntityID = 1 << 23
)

// Finish numbers the graph objects in the order in which a driver registers
// them, and records the state that Reset returns to. Entities with a preset id
// come first.
func (b *Board) Finish() {
	slices.SortStableFunc(b.Entities, func(x, y *Entity) int { return cmp.Compare(x.ID-1, y.ID-1) })
	var last uint32
	next := func(kind uint32) uint32 {
		last++
		b.TopologyVersion++
		return kind | last
	}
	addInterface := func(e *Entity) {
		e.InterfaceID = next(interfaceID)
		e.InterfaceLinkID = next(linkID)
	}
	for _, e := range b.Entities {
		// A preset id may be lower than the count of objects so far, as on old
		// kernels. The types keep the whole ids apart.
		e.ID = cmp.Or(e.ID, next(0))
		last = max(last, e.ID)
		for _, p := range e.Pads {
			p.ID = next(padID)
		}
		if e.HasNode && !e.IsSubdev() {
			addInterface(e)
		}
	}
	for _, l := range b.Links {
		l.ID = next(linkID)
		next(linkID) // the kernel's hidden link in the other direction
	}
	for _, l := range b.Ancillary {
		l.ID = next(linkID)
	}
	for _, e := range b.Entities {
		if e.NodeOf != nil {
			e.InterfaceID, e.InterfaceLinkID = e.NodeOf.InterfaceID, next(linkID)
		}
	}
	// Registering the media device starts the count anew, before the
	// sub-devices get their nodes.
	b.TopologyVersion = 0
	for _, e := range b.Entities {
		if e.HasNode && e.IsSubdev() {
			addInterface(e)
		}
		if e.Video != nil {
			e.followLink()
		}
		e.initial.CopyFrom(e.active)
		if b.Info.Version >= sinceMinMax {
			e.Controls.OfferMinMax()
		}
		e.Controls.Remember()
	}
}

// Entity finds an entity by id, or with MEDIA_ENT_ID_FLAG_NEXT the one after it.
func (b *Board) Entity(id uint32) *Entity {
	next := id&uapi.MEDIA_ENT_ID_FLAG_NEXT != 0
	if next {
		id = id&^uapi.MEDIA_ENT_ID_FLAG_NEXT + 1
	}
	i, found := slices.BinarySearchFunc(b.Entities, id, func(e *Entity, id uint32) int { return cmp.Compare(e.ID, id) })
	for next && i < len(b.Entities) && b.Entities[i].Absent() {
		i++
	}
	if (found || next) && i < len(b.Entities) && !b.Entities[i].Absent() {
		return b.Entities[i]
	}
	return nil
}

// Reset returns links, formats, routes and controls to the profile's.
func (b *Board) Reset() {
	for _, l := range b.Links {
		l.Flags = l.initial
	}
	for _, e := range b.Entities {
		e.Reset()
	}
}

// Reset returns the entity's formats, routes and controls to the profile's.
func (e *Entity) Reset() {
	if e.Model.Reset != nil {
		e.Model.Reset()
	}
	if v := e.Video; v != nil && !v.Busy() {
		v.reset()
	}
	e.active.CopyFrom(&e.initial)
	e.Controls.Reset()
}
