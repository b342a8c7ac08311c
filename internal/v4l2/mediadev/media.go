// Package mediadev answers the ioctls of a media device: the graph, and its links.
package mediadev

import (
	"cmp"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/cuse/chardev"
	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/internal/media/board"
	"github.com/vsubdev/vsubdev/internal/v4l2"
	"github.com/vsubdev/vsubdev/uapi"
)

// Backend is that of a /dev/mediaN. Its open files have no state.
type Backend struct {
	Board *board.Board
}

var (
	errNoEntity = devices.Refuse(unix.EINVAL, "no such entity")
	errNoLink   = devices.Refuse(unix.EINVAL, "no such link")
	errNoRoom   = devices.Refuse(unix.ENOSPC, "an array is too short for the topology")
)

// Open implements v4l2.Backend.
func (m Backend) Open(chardev.Call, int, func()) (v4l2.Handle, error) { return m, nil }

// Release implements v4l2.Handle.
func (Backend) Release(chardev.Call) {}

// Poll implements v4l2.Handle. A file with nothing to wait for is always ready.
func (Backend) Poll(chardev.Call, chardev.Events) chardev.Events {
	return unix.EPOLLIN | unix.EPOLLOUT | unix.EPOLLRDNORM | unix.EPOLLWRNORM
}

// Ioctl implements v4l2.Handle.
func (m Backend) Ioctl(c *v4l2.Call) error {
	m.Board.Lock()
	defer m.Board.Unlock()
	return handlers.Serve(m, c)
}

var handlers = v4l2.Handlers[Backend]{}

func init() {
	v4l2.On(handlers, uapi.MEDIA_IOC_DEVICE_INFO, Backend.deviceInfo)
	v4l2.On(handlers, uapi.MEDIA_IOC_ENUM_ENTITIES, Backend.enumEntities)
	v4l2.On(handlers, uapi.MEDIA_IOC_ENUM_LINKS, Backend.enumLinks)
	v4l2.On(handlers, uapi.MEDIA_IOC_SETUP_LINK, Backend.setupLink)
	v4l2.On(handlers, uapi.MEDIA_IOC_G_TOPOLOGY, Backend.topology)
}

// EntitySize implements v4l2.GraphSizer.
func (m Backend) EntitySize(_ *v4l2.Call, id uint32) (pads, links int) {
	m.Board.Lock()
	defer m.Board.Unlock()
	if e := m.Board.Entity(id); e != nil {
		return len(e.Pads), len(e.PluggedLinks())
	}
	return 0, 0
}

// GraphSize implements v4l2.GraphSizer.
func (m Backend) GraphSize(*v4l2.Call) (entities, interfaces, pads, links int) {
	m.Board.Lock()
	defer m.Board.Unlock()
	var t topology
	t.collect(m.Board)
	return t.entities.count, t.interfaces.count, t.pads.count, t.links.count
}

func (m Backend) deviceInfo(_ *v4l2.Call, a *uapi.MediaDeviceInfo) error {
	info := m.Board.Info
	*a = uapi.MediaDeviceInfo{MediaVersion: *cmp.Or(info.MediaVersion, &info.Version), DriverVersion: info.Version, HwRevision: info.HWRevision}
	v4l2.PutString(a.Driver[:], info.Driver)
	v4l2.PutString(a.Model[:], info.Model)
	v4l2.PutString(a.Serial[:], info.Serial)
	v4l2.PutString(a.BusInfo[:], info.BusInfo)
	return nil
}

func (m Backend) enumEntities(_ *v4l2.Call, a *uapi.MediaEntityDesc) error {
	e := m.Board.Entity(a.ID)
	if e == nil {
		return errNoEntity
	}
	*a = uapi.MediaEntityDesc{
		ID: e.ID, Type: e.Model.Function, Flags: e.Flags, Dev: devnode(e),
		Pads: uint16(len(e.Pads)), Links: uint16(len(e.PluggedLinks())),
	}
	v4l2.PutString(a.Name[:], e.Name)
	// This older call knows only the functions that it had from the start.
	if a.Type < uapi.MEDIA_ENT_F_OLD_BASE || a.Type > uapi.MEDIA_ENT_F_TUNER {
		a.Type = uapi.MEDIA_ENT_F_V4L2_SUBDEV_UNKNOWN
	}
	return nil
}

func devnode(e *board.Entity) uapi.MediaV2IntfDevnode {
	e = cmp.Or(e.NodeOf, e)
	return uapi.MediaV2IntfDevnode{Major: e.Node.Number.Major, Minor: e.Node.Number.Minor}
}

func padDesc(p *board.Pad) uapi.MediaPadDesc {
	return uapi.MediaPadDesc{Entity: p.Entity.ID, Index: uint16(p.Index), Flags: p.Flags}
}

func (m Backend) enumLinks(c *v4l2.Call, a *uapi.MediaLinksEnum) error {
	e := m.Board.Entity(a.Entity)
	if e == nil {
		return errNoEntity
	}
	clear(a.Reserved[:])
	pads := list[uapi.MediaPadDesc]{room: v4l2.Array[uapi.MediaPadDesc](c, 0)}
	for _, p := range e.Pads {
		pads.add(padDesc(p))
	}
	links := list[uapi.MediaLinkDesc]{room: v4l2.Array[uapi.MediaLinkDesc](c, 1)}
	for _, l := range e.PluggedLinks() {
		links.add(uapi.MediaLinkDesc{Source: padDesc(l.Source), Sink: padDesc(l.Sink), Flags: l.Flags})
	}
	return nil
}

func (m Backend) setupLink(_ *v4l2.Call, a *uapi.MediaLinkDesc) error {
	source, sink := m.Board.Entity(a.Source.Entity), m.Board.Entity(a.Sink.Entity)
	if source == nil || sink == nil {
		return errNoEntity
	}
	for _, l := range source.PluggedLinks() {
		if l.Source.Index == uint32(a.Source.Index) && l.Sink.Entity == sink && l.Sink.Index == uint32(a.Sink.Index) {
			clear(a.Reserved[:])
			return l.Setup(a.Flags)
		}
	}
	return errNoLink
}

func (m Backend) topology(c *v4l2.Call, a *uapi.MediaV2Topology) error {
	var t topology
	t.entities.room = v4l2.Array[uapi.MediaV2Entity](c, 0)
	t.interfaces.room = v4l2.Array[uapi.MediaV2Interface](c, 1)
	t.pads.room = v4l2.Array[uapi.MediaV2Pad](c, 2)
	t.links.room = v4l2.Array[uapi.MediaV2Link](c, 3)
	t.collect(m.Board)
	if t.entities.overflows(a.PtrEntities) || t.interfaces.overflows(a.PtrInterfaces) ||
		t.pads.overflows(a.PtrPads) || t.links.overflows(a.PtrLinks) {
		return errNoRoom
	}
	*a = uapi.MediaV2Topology{
		TopologyVersion: m.Board.TopologyVersion,
		NumEntities:     uint32(t.entities.count), PtrEntities: a.PtrEntities,
		NumInterfaces: uint32(t.interfaces.count), PtrInterfaces: a.PtrInterfaces,
		NumPads: uint32(t.pads.count), PtrPads: a.PtrPads,
		NumLinks: uint32(t.links.count), PtrLinks: a.PtrLinks,
	}
	return nil
}
