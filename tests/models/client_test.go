package models

import (
	"slices"
	"testing"

	"github.com/vsubdev/vsubdev/internal/media/board"
	"github.com/vsubdev/vsubdev/internal/profile"
	"github.com/vsubdev/vsubdev/internal/v4l2"
	"github.com/vsubdev/vsubdev/internal/v4l2/subdev"
	"github.com/vsubdev/vsubdev/internal/v4l2/v4l2test"
	"github.com/vsubdev/vsubdev/uapi"
)

const (
	try    = uapi.V4L2_SUBDEV_FORMAT_TRY
	active = uapi.V4L2_SUBDEV_FORMAT_ACTIVE
	shapes = "testdata/shapes.yaml"
)

func load(t testing.TB, name string) *board.Board {
	t.Helper()
	p, err := profile.Load(name)
	if err != nil {
		t.Fatal(err)
	}
	return p.Board
}

func find(t testing.TB, b *board.Board, name string) *board.Entity {
	t.Helper()
	i := slices.IndexFunc(b.Entities, func(e *board.Entity) bool { return e.Name == name })
	if i < 0 {
		t.Fatalf("no entity %q", name)
	}
	return b.Entities[i]
}

// open opens a sub-device as a client that knows streams.
func open(t testing.TB, e *board.Entity) *v4l2test.File {
	t.Helper()
	f, errno := v4l2test.Open(&v4l2.Node{Backend: subdev.Subdev{Entity: e}})
	if errno == 0 {
		errno = v4l2test.Do(f, uapi.VIDIOC_SUBDEV_S_CLIENT_CAP, &uapi.SubdevClientCapability{Capabilities: ^uapi.ClientCaps(0)})
	}
	if errno != 0 {
		t.Fatal(errno)
	}
	t.Cleanup(f.Close)
	return f
}

type stream struct{ Pad, ID uint32 }

type rectKey struct {
	stream
	Target uapi.SelectionTarget
}

// configuration is all that a client can read of one "which".
type configuration struct {
	Routes    []uapi.SubdevRoute
	Formats   map[stream]uapi.MbusFramefmt
	Rects     map[rectKey]uapi.Rect
	Intervals map[stream]uapi.Fract
}

// hardware is what a client can read that has no "which".
type hardware struct {
	Ranges   []uapi.QueryExtCtrl
	Values   []uapi.Control
	Timings  uapi.DVTimings
	Standard uapi.StdID
}

var targets = []uapi.SelectionTarget{
	uapi.V4L2_SEL_TGT_CROP, uapi.V4L2_SEL_TGT_CROP_DEFAULT, uapi.V4L2_SEL_TGT_CROP_BOUNDS, uapi.V4L2_SEL_TGT_NATIVE_SIZE,
	uapi.V4L2_SEL_TGT_COMPOSE, uapi.V4L2_SEL_TGT_COMPOSE_DEFAULT, uapi.V4L2_SEL_TGT_COMPOSE_BOUNDS,
}

func readConfiguration(f *v4l2test.File, pads int, which uapi.Which) configuration {
	c := configuration{Formats: map[stream]uapi.MbusFramefmt{}, Rects: map[rectKey]uapi.Rect{}, Intervals: map[stream]uapi.Fract{}}
	routes := make([]uapi.SubdevRoute, 32)
	routing := uapi.SubdevRouting{Which: which, LenRoutes: uint32(len(routes)), Routes: v4l2test.Lend(f, routes)}
	if v4l2test.Do(f, uapi.VIDIOC_SUBDEV_G_ROUTING, &routing) == 0 {
		c.Routes = routes[:routing.NumRoutes]
	}
	var streams []stream
	for pad := range uint32(pads) {
		streams = append(streams, stream{pad, 0})
	}
	for _, r := range c.Routes {
		streams = append(streams, stream{r.SinkPad, r.SinkStream}, stream{r.SourcePad, r.SourceStream})
	}
	for _, at := range streams {
		format := uapi.SubdevFormat{Which: which, Pad: at.Pad, Stream: at.ID}
		if v4l2test.Do(f, uapi.VIDIOC_SUBDEV_G_FMT, &format) != 0 {
			continue
		}
		c.Formats[at] = format.Format
		interval := uapi.SubdevFrameInterval{Which: which, Pad: at.Pad, Stream: at.ID}
		if v4l2test.Do(f, uapi.VIDIOC_SUBDEV_G_FRAME_INTERVAL, &interval) == 0 {
			c.Intervals[at] = interval.Interval
		}
		for _, target := range targets {
			selection := uapi.SubdevSelection{Which: which, Pad: at.Pad, Stream: at.ID, Target: target}
			if v4l2test.Do(f, uapi.VIDIOC_SUBDEV_G_SELECTION, &selection) == 0 {
				c.Rects[rectKey{at, target}] = selection.R
			}
		}
	}
	return c
}

func readHardware(f *v4l2test.File) (h hardware) {
	for q := (uapi.QueryExtCtrl{}); ; {
		q.ID |= uapi.V4L2_CTRL_FLAG_NEXT_CTRL
		if v4l2test.Do(f, uapi.VIDIOC_QUERY_EXT_CTRL, &q) != 0 {
			break
		}
		h.Ranges = append(h.Ranges, q)
		if value := (uapi.Control{ID: q.ID}); v4l2test.Do(f, uapi.VIDIOC_G_CTRL, &value) == 0 {
			h.Values = append(h.Values, value)
		}
	}
	_ = v4l2test.Do(f, uapi.VIDIOC_G_DV_TIMINGS, &h.Timings)
	_ = v4l2test.Do(f, uapi.VIDIOC_G_STD, &h.Standard)
	return h
}
