package models

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/internal/v4l2/v4l2test"
	"github.com/vsubdev/vsubdev/uapi"
)

// change is one call that sets something. Making it again sends what it returned.
type change struct {
	request uapi.Request
	which   uapi.Which
	at      stream
	// keeps is the target of a rectangle with V4L2_SEL_FLAG_KEEP_CONFIG.
	keeps *uapi.SelectionTarget
	do    func(*v4l2test.File) unix.Errno
	// value shows the argument as it is now.
	value func() string
}

func changeOf[T any](request uapi.Request, which uapi.Which, at stream, arg *T) change {
	return change{
		request: request, which: which, at: at,
		do:    func(f *v4l2test.File) unix.Errno { return v4l2test.Do(f, request, arg) },
		value: func() string { return fmt.Sprintf("%+v", *arg) },
	}
}

type generator struct {
	*rand.Rand
	pads []uapi.PadFlags
	// codes are those that the entity enumerates.
	codes    []uapi.BusCode
	controls []uapi.QueryExtCtrl
}

func pick[T any](g *generator, list ...T) T { return list[g.IntN(len(list))] }

func (g *generator) length() uint32 {
	return pick(g, g.Uint32N(40), g.Uint32N(700), g.Uint32N(700), g.Uint32N(5000), g.Uint32(), math.MaxUint32)
}

func (g *generator) offset() int32 {
	return pick(g, 0, g.Int32N(300), g.Int32N(3000)-100, math.MaxInt32, math.MinInt32)
}

func (g *generator) stream() stream {
	at := stream{Pad: g.Uint32N(uint32(max(len(g.pads), 1))), ID: pick(g, uint32(0), 0, 0, 1)}
	if g.IntN(20) == 0 {
		at.Pad = g.length()
	}
	return at
}

func (g *generator) next() change {
	which, at := pick(g, try, try, try, active, active, active, 2), g.stream()
	switch g.IntN(12) {
	case 0, 1, 2:
		return changeOf(uapi.VIDIOC_SUBDEV_S_FMT, which, at, &uapi.SubdevFormat{Which: which, Pad: at.Pad, Stream: at.ID, Format: g.format()})
	case 3, 4, 5, 6:
		arg := &uapi.SubdevSelection{
			Which: which, Pad: at.Pad, Stream: at.ID, Flags: uapi.SelectionFlags(g.IntN(8)),
			Target: pick(g, uapi.V4L2_SEL_TGT_CROP, uapi.V4L2_SEL_TGT_CROP, uapi.V4L2_SEL_TGT_COMPOSE, pick(g, targets...)),
			R:      uapi.Rect{Left: g.offset(), Top: g.offset(), Width: g.length(), Height: g.length()},
		}
		c := changeOf(uapi.VIDIOC_SUBDEV_S_SELECTION, which, at, arg)
		if arg.Flags&uapi.V4L2_SEL_FLAG_KEEP_CONFIG != 0 {
			c.keeps = &arg.Target
		}
		return c
	case 7:
		interval := uapi.Fract{Numerator: g.Uint32N(3), Denominator: g.length()}
		return changeOf(uapi.VIDIOC_SUBDEV_S_FRAME_INTERVAL, which, at, &uapi.SubdevFrameInterval{Which: which, Pad: at.Pad, Stream: at.ID, Interval: interval})
	case 8:
		return g.routing(min(which, active))
	case 9:
		if g.IntN(2) == 0 {
			return changeOf(uapi.VIDIOC_S_STD, active, at, new(pick(g, uapi.V4L2_STD_NTSC, uapi.V4L2_STD_PAL, 0)))
		}
		timings := pick(g, uapi.DVPresets()...).Timings
		timings.BT.Hsync += pick(g, 0, 0, g.length())
		return changeOf(uapi.VIDIOC_S_DV_TIMINGS, active, at, &timings)
	}
	control := uapi.Control{ID: pick(g, append(g.controls, uapi.QueryExtCtrl{})...).ID, Value: pick(g, g.Int32N(3), g.offset())}
	return changeOf(uapi.VIDIOC_S_CTRL, active, at, &control)
}

func (g *generator) format() uapi.MbusFramefmt {
	return uapi.MbusFramefmt{
		Width: g.length(), Height: g.length(), Code: pick(g, append(g.codes, uapi.BusCode(g.Uint32()))...),
		Field: uapi.Field(g.IntN(12)), Colorspace: uapi.Colorspace(g.IntN(15)), YCbCrEnc: uapi.YCbCrEncoding(g.IntN(10)),
		Quantization: uapi.Quantization(g.IntN(4)), XferFunc: uapi.XferFunc(g.IntN(10)),
	}
}

func (g *generator) routing(which uapi.Which) change {
	routes := make([]uapi.SubdevRoute, 8)
	arg := uapi.SubdevRouting{Which: which, LenRoutes: uint32(len(routes)), NumRoutes: pick(g, uint32(0), 1, 1, 2, 2, 4)}
	for i := range routes[:arg.NumRoutes] {
		sink, source := g.side(uapi.MEDIA_PAD_FL_SINK), g.side(uapi.MEDIA_PAD_FL_SOURCE)
		routes[i] = uapi.SubdevRoute{SinkPad: sink.Pad, SinkStream: sink.ID, SourcePad: source.Pad, SourceStream: source.ID}
		if g.IntN(5) > 0 {
			routes[i].Flags = uapi.V4L2_SUBDEV_ROUTE_FL_ACTIVE
		}
	}
	return change{
		request: uapi.VIDIOC_SUBDEV_S_ROUTING, which: which,
		do: func(f *v4l2test.File) unix.Errno {
			arg.Routes = v4l2test.Lend(f, routes)
			return v4l2test.Do(f, uapi.VIDIOC_SUBDEV_S_ROUTING, &arg)
		},
		value: func() string { return fmt.Sprintf("%+v", routes[:arg.NumRoutes]) },
	}
}

// side picks a stream that is most often on a pad of one side.
func (g *generator) side(flag uapi.PadFlags) (at stream) {
	for range 6 {
		if at = g.stream(); int(at.Pad) < len(g.pads) && g.pads[at.Pad]&flag != 0 {
			break
		}
	}
	return at
}

func newGenerator(seed uint64, f *v4l2test.File, pads []uapi.PadFlags) *generator {
	g := &generator{Rand: rand.New(rand.NewPCG(seed, 0)), pads: pads, controls: slices.Clip(readHardware(f).Ranges)}
	for pad := range uint32(len(pads)) {
		for code := (uapi.SubdevMbusCodeEnum{Pad: pad}); v4l2test.Do(f, uapi.VIDIOC_SUBDEV_ENUM_MBUS_CODE, &code) == 0; code.Index++ {
			g.codes = append(g.codes, code.Code)
		}
	}
	g.codes = slices.Clip(g.codes)
	return g
}
