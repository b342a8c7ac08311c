package subdev

import (
	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/internal/media/board"
	"github.com/vsubdev/vsubdev/internal/v4l2"
	"github.com/vsubdev/vsubdev/uapi"
)

var errRouteCount = devices.Refuse(unix.EINVAL, "num_routes is above len_routes")

var errNoStreamsCap = devices.Refuse(unix.EINVAL, "the client has not announced V4L2_SUBDEV_CLIENT_CAP_STREAMS")

func (f *subdevFile) hasRouting() bool {
	return f.Entity.Board.Streams && f.Entity.Model.Routing != nil
}

func (f *subdevFile) checkRouting() error {
	switch {
	case !f.hasRouting():
		return v4l2.ErrUnsupported
	case f.Entity.Board.Info.Version >= board.SinceRoutingNeedsCap && f.caps&uapi.V4L2_SUBDEV_CLIENT_CAP_STREAMS == 0:
		return errNoStreamsCap
	}
	return nil
}

// routingState takes any "which" but TRY for ACTIVE: the kernel validates the
// field for every pad ioctl except these two.
func (f *subdevFile) routingState(which uapi.Which) *devices.State {
	return f.state(min(which, uapi.V4L2_SUBDEV_FORMAT_ACTIVE))
}

func (f *subdevFile) getRouting(c *v4l2.Call, a *uapi.SubdevRouting) error {
	if err := f.checkRouting(); err != nil {
		return err
	}
	clear(a.Reserved[:])
	// The count is the table's even if the array is shorter, so that a client
	// can find the room it needs.
	routes := f.routingState(a.Which).Routes()
	a.NumRoutes = uint32(len(routes))
	v4l2.PutRoutes(v4l2.Array[uapi.SubdevRoute](c, 0), routes)
	return nil
}

func (f *subdevFile) setRouting(c *v4l2.Call, a *uapi.SubdevRouting) error {
	switch err := f.checkRouting(); {
	case err != nil:
		return err
	case f.forbids(a.Which):
		return errReadOnlyNode
	case a.NumRoutes > a.LenRoutes:
		return errRouteCount
	}
	clear(a.Reserved[:])
	routes := v4l2.Routes(v4l2.Array[uapi.SubdevRoute](c, 0)[:a.NumRoutes])
	if err := f.Entity.SetRoutes(f.routingState(a.Which), routes); err != nil {
		return err
	}
	return f.getRouting(c, a)
}
