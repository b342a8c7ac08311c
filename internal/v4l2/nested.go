package v4l2

import (
	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/cuse/chardev"
	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/ioctlsrv"
	"github.com/vsubdev/vsubdev/uapi"
)

// The kernel's limits on nested arrays.
const (
	MaxRoutes     = 256
	MaxEDIDBlocks = 256
	EDIDBlockSize = 128
)

// maxPayloads bounds the memory that the controls of one call can point to.
const maxPayloads = 4 << 20

var (
	errRouteCount   = devices.Refuse(unix.E2BIG, "len_routes is above %d", MaxRoutes)
	errBlockCount   = devices.Refuse(unix.EINVAL, "more than %d EDID blocks", MaxEDIDBlocks)
	errControlCount = devices.Refuse(unix.EINVAL, "more than %d controls", uapi.V4L2_CID_MAX_CTRLS)
	errPlaneCount   = devices.Refuse(unix.EINVAL, "more than %d planes", uapi.VIDEO_MAX_PLANES)
	errPayloadTotal = devices.Refuse(unix.ENOMEM, "the controls point to more than %d bytes", maxPayloads)
)

// PayloadSizer is a Handle that has controls. Whether a control holds a value or
// a pointer depends on its type, which only the handle knows.
type PayloadSizer interface {
	// PayloadSize returns the most memory that a control points to; 0 for one
	// that holds its value or does not exist.
	PayloadSize(c *Call, id uapi.ControlID) int
}

// GraphSizer is the Handle of a media node. The kernel writes as many elements
// as the graph has, however much room the client claims.
type GraphSizer interface {
	// EntitySize returns zeros for an entity that does not exist.
	EntitySize(c *Call, id uint32) (pads, links int)
	GraphSize(c *Call) (entities, interfaces, pads, links int)
}

// borrowOptional borrows an output array that NULL declines.
func borrowOptional[T any](c *Call, address uint64, count int) {
	if address == 0 {
		count = 0
	}
	ioctlsrv.Borrow[T](c.Call, address, count, chardev.Out)
}

const inOut = chardev.In | chardev.Out

func borrowRoutes(c *Call, _ Handle) error {
	a := Arg[uapi.SubdevRouting](c)
	if a.LenRoutes > MaxRoutes {
		return errRouteCount
	}
	ioctlsrv.Borrow[uapi.SubdevRoute](c.Call, a.Routes, int(a.LenRoutes), inOut)
	return nil
}

func borrowEDID(c *Call, _ Handle) error {
	a := Arg[uapi.EDID](c)
	if a.Blocks > MaxEDIDBlocks {
		return errBlockCount
	}
	ioctlsrv.Borrow[[EDIDBlockSize]byte](c.Call, a.EDID, int(a.Blocks), inOut)
	return nil
}

func borrowPlanes(c *Call, _ Handle) error {
	a := Arg[uapi.Buffer](c)
	if !Multiplanar(a.Type) {
		return nil
	}
	if a.Length > uapi.VIDEO_MAX_PLANES {
		return errPlaneCount
	}
	ioctlsrv.Borrow[uapi.Plane](c.Call, a.M, int(a.Length), inOut)
	return nil
}

func borrowControls(c *Call, h Handle) error {
	a := Arg[uapi.ExtControls](c)
	if a.Count > uapi.V4L2_CID_MAX_CTRLS {
		return errControlCount
	}
	ioctlsrv.Borrow[uapi.ExtControl](c.Call, a.Controls, int(a.Count), inOut)
	sizer, ok := h.(PayloadSizer)
	if !ok {
		return nil
	}
	if errno := c.Fetch(); errno != 0 {
		return errno
	}
	total := 0
	for _, control := range Array[uapi.ExtControl](c, 0) {
		size := 0
		if control.Size != 0 && control.Ptr() != 0 {
			size = min(int(control.Size), sizer.PayloadSize(c, control.ID))
		}
		if total += size; total > maxPayloads {
			return errPayloadTotal
		}
		ioctlsrv.Borrow[byte](c.Call, control.Ptr(), size, inOut)
	}
	return nil
}

func borrowLinks(c *Call, h Handle) error {
	a := Arg[uapi.MediaLinksEnum](c)
	pads, links := h.(GraphSizer).EntitySize(c, a.Entity)
	borrowOptional[uapi.MediaPadDesc](c, a.Pads, pads)
	borrowOptional[uapi.MediaLinkDesc](c, a.Links, links)
	return nil
}

func borrowTopology(c *Call, h Handle) error {
	a := Arg[uapi.MediaV2Topology](c)
	entities, interfaces, pads, links := h.(GraphSizer).GraphSize(c)
	// The kernel fills the first array that is too short, and none after it.
	short := false
	fitting := func(address uint64, room uint32, count int) int {
		if short {
			return 0
		}
		short = address != 0 && int(room) < count
		return min(count, int(room))
	}
	borrowOptional[uapi.MediaV2Entity](c, a.PtrEntities, fitting(a.PtrEntities, a.NumEntities, entities))
	borrowOptional[uapi.MediaV2Interface](c, a.PtrInterfaces, fitting(a.PtrInterfaces, a.NumInterfaces, interfaces))
	borrowOptional[uapi.MediaV2Pad](c, a.PtrPads, fitting(a.PtrPads, a.NumPads, pads))
	borrowOptional[uapi.MediaV2Link](c, a.PtrLinks, fitting(a.PtrLinks, a.NumLinks, links))
	return nil
}
