package models

import (
	"testing"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/internal/v4l2"
	"github.com/vsubdev/vsubdev/internal/v4l2/subdev"
	"github.com/vsubdev/vsubdev/internal/v4l2/v4l2test"
	"github.com/vsubdev/vsubdev/uapi"
)

func route(sinkPad, sinkStream, sourcePad, sourceStream uint32) uapi.SubdevRoute {
	return uapi.SubdevRoute{SinkPad: sinkPad, SinkStream: sinkStream, SourcePad: sourcePad, SourceStream: sourceStream, Flags: uapi.V4L2_SUBDEV_ROUTE_FL_ACTIVE}
}

func TestRoutingRules(t *testing.T) {
	f := open(t, find(t, load(t, shapes), "Strict bridge"))
	for name, c := range map[string]struct {
		routes []uapi.SubdevRoute
		errno  unix.Errno
	}{
		"none":                 {nil, 0},
		"valid":                {[]uapi.SubdevRoute{route(0, 5, 3, 63), route(1, 0, 4, 0)}, 0},
		"stream 64":            {[]uapi.SubdevRoute{route(0, 0, 3, 64)}, unix.EINVAL},
		"source as sink":       {[]uapi.SubdevRoute{route(3, 0, 4, 0)}, unix.EINVAL},
		"two routes to one":    {[]uapi.SubdevRoute{route(0, 0, 3, 0), route(1, 0, 3, 0)}, unix.EINVAL},
		"duplication":          {[]uapi.SubdevRoute{route(0, 0, 3, 0), route(0, 0, 4, 0)}, unix.EINVAL},
		"a multiplexed sink":   {[]uapi.SubdevRoute{route(0, 0, 3, 0), route(0, 1, 3, 1)}, unix.EINVAL},
		"above the ABI's room": {make([]uapi.SubdevRoute, 257), unix.E2BIG},
	} {
		count := uint32(len(c.routes))
		arg := uapi.SubdevRouting{Which: try, LenRoutes: count, NumRoutes: count, Routes: v4l2test.Lend(f, c.routes)}
		if errno := v4l2test.Do(f, uapi.VIDIOC_SUBDEV_S_ROUTING, &arg); errno != c.errno {
			t.Errorf("%s: %v, want %v", name, errno, c.errno)
		}
	}
}

func TestShortRouteArray(t *testing.T) {
	f := open(t, find(t, load(t, "mux"), "Bridge"))
	routes := make([]uapi.SubdevRoute, 2)
	arg := uapi.SubdevRouting{Which: active, LenRoutes: 1, Routes: v4l2test.Lend(f, routes)}
	errno := v4l2test.Do(f, uapi.VIDIOC_SUBDEV_G_ROUTING, &arg)
	if errno != 0 || arg.NumRoutes != 2 || routes[0] != route(0, 0, 2, 0) || routes[1] != (uapi.SubdevRoute{}) {
		t.Errorf("%v: %d routes, %+v", errno, arg.NumRoutes, routes)
	}
}

func TestClientWithoutStreamsSeesStream0(t *testing.T) {
	e := find(t, load(t, "embedded-data"), "Sensor")
	old, _ := v4l2test.Open(&v4l2.Node{Backend: subdev.Subdev{Entity: e}})
	defer old.Close()
	for f, want := range map[*v4l2test.File]uapi.BusCode{old: uapi.MEDIA_BUS_FMT_SRGGB10_1X10, open(t, e): uapi.MEDIA_BUS_FMT_META_10} {
		arg := uapi.SubdevFormat{Which: active, Stream: 1}
		if errno := v4l2test.Do(f, uapi.VIDIOC_SUBDEV_G_FMT, &arg); errno != 0 || arg.Format.Code != want || (arg.Stream == 0) != (f == old) {
			t.Errorf("%v: %+v, want %v", errno, arg, want)
		}
	}
}
