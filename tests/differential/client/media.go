package main

import "github.com/vsubdev/vsubdev/uapi"

var mediaCalls = []choice{
	asks[uapi.MediaDeviceInfo](2, nil, uapi.MEDIA_IOC_DEVICE_INFO),
	asks(5, func(r *recorder, _ *file, a *uapi.MediaEntityDesc) { a.ID = r.entityID() }, uapi.MEDIA_IOC_ENUM_ENTITIES),
	asks(6, (*recorder).linksEnum, uapi.MEDIA_IOC_ENUM_LINKS),
	asks(8, (*recorder).link, uapi.MEDIA_IOC_SETUP_LINK),
	asks(3, (*recorder).topologyRoom, uapi.MEDIA_IOC_G_TOPOLOGY),
	asks[int32](1, nil, uapi.MEDIA_IOC_REQUEST_ALLOC),
}

func (r *recorder) entityID() uint32 {
	id := mostly(r.dice, pick(r.dice, r.nodes...).Entity+pick[uint32](r.dice, 0, 0, 0, 1))
	if r.chance(40) {
		id |= uapi.MEDIA_ENT_ID_FLAG_NEXT
	}
	return id
}

// optional lays an array that the kernel fills unless its pointer is null.
func optional[T any](r *recorder, name string, count uint32) uint64 {
	if r.chance(25) {
		return 0
	}
	_, pointer := lay[T](r, name, int(count))
	return pointer
}

func (r *recorder) linksEnum(_ *file, a *uapi.MediaLinksEnum) {
	// The call has no counts, so there is more room than any entity needs.
	const plenty = 4
	a.Entity = r.entityID()
	a.Pads = optional[uapi.MediaPadDesc](r, "Pads", plenty)
	a.Links = optional[uapi.MediaLinkDesc](r, "Links", plenty)
}

func (r *recorder) link(_ *file, a *uapi.MediaLinkDesc) {
	l := pick(r.dice, r.links...)
	switch r.IntN(20) {
	case 0:
		l.Source, l.Sink = l.Sink, l.Source
	case 1:
		l.Sink = pick(r.dice, r.links...).Sink
	case 2:
		l.Source.Entity = r.entityID()
	case 3:
		l.Sink.Entity = (l.Sink.Entity - 1) | uapi.MEDIA_ENT_ID_FLAG_NEXT
	case 4:
		l.Flags ^= 1 << r.IntN(32)
	case 5:
		l.Flags ^= uapi.MEDIA_LNK_FL_IMMUTABLE
	}
	a.Source.Entity, a.Source.Index = l.Source.Entity, mostly(r.dice, l.Source.Index)
	a.Sink.Entity, a.Sink.Index = l.Sink.Entity, mostly(r.dice, l.Sink.Index)
	a.Flags = l.Flags ^ pick(r.dice, 0, uapi.MEDIA_LNK_FL_ENABLED)
}

func (r *recorder) topologyRoom(_ *file, a *uapi.MediaV2Topology) {
	claim := func(needed uint32) uint32 {
		if r.chance(10) {
			return r.Uint32N(needed)
		}
		return mostly(r.dice, needed+r.Uint32N(2))
	}
	t := r.topology
	a.NumEntities, a.PtrEntities = claim(t.NumEntities), optional[uapi.MediaV2Entity](r, "Entities", t.NumEntities+1)
	a.NumInterfaces, a.PtrInterfaces = claim(t.NumInterfaces), optional[uapi.MediaV2Interface](r, "Interfaces", t.NumInterfaces+1)
	a.NumPads, a.PtrPads = claim(t.NumPads), optional[uapi.MediaV2Pad](r, "Pads", t.NumPads+1)
	a.NumLinks, a.PtrLinks = claim(t.NumLinks), optional[uapi.MediaV2Link](r, "Links", t.NumLinks+1)
}
