package ioctlsrv

import (
	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/internal/ioctl"
	"github.com/vsubdev/vsubdev/uapi"
)

var errRouteCount = devices.Refuse(unix.EINVAL, "num_routes is above len_routes")

func (f *subdevFile) hasRouting() bool {
	return f.Entity.Board.Streams && f.Entity.Model.Routing != nil
}

// routingState takes any "which" but TRY for ACTIVE: the kernel validates the
// field for every pad ioctl except these two.
func (f *subdevFile) routingState(which uapi.Which) *devices.State {
	return f.state(min(which, uapi.V4L2_SUBDEV_FORMAT_ACTIVE))
}

func (f *subdevFile) getRouting(c *ioctl.Call, a *uapi.SubdevRouting) error {
	if !f.hasRouting() {
		return ioctl.ErrUnsupported
	}
	clear(a.Reserved[:])
	// The count is the table's even if the array is shorter, so that a client
	// can find the room it needs.
	routes, array := f.routingState(a.Which).Routes(), ioctl.Array[uapi.SubdevRoute](c, 0)
	a.NumRoutes = uint32(len(routes))
	for i, r := range routes[:min(len(routes), len(array))] {
		array[i] = uapi.SubdevRoute{SinkPad: r.Sink.Pad, SinkStream: r.Sink.ID, SourcePad: r.Source.Pad, SourceStream: r.Source.ID}
		if r.Active {
			array[i].Flags = uapi.V4L2_SUBDEV_ROUTE_FL_ACTIVE
		}
	}
	return nil
}

func (f *subdevFile) setRouting(c *ioctl.Call, a *uapi.SubdevRouting) error {
	switch {
	case !f.hasRouting():
		return ioctl.ErrUnsupported
	case f.forbids(a.Which):
		return errReadOnlyNode
	case a.NumRoutes > a.LenRoutes:
		return errRouteCount
	}
	clear(a.Reserved[:])
	routes := make([]devices.Route, a.NumRoutes)
	for i, r := range ioctl.Array[uapi.SubdevRoute](c, 0)[:a.NumRoutes] {
		routes[i] = devices.Route{
			Sink:   devices.Stream{Pad: r.SinkPad, ID: r.SinkStream},
			Source: devices.Stream{Pad: r.SourcePad, ID: r.SourceStream},
			Active: r.Flags&uapi.V4L2_SUBDEV_ROUTE_FL_ACTIVE != 0,
		}
	}
	if err := f.Entity.SetRoutes(f.routingState(a.Which), routes); err != nil {
		return err
	}
	return f.getRouting(c, a)
}
