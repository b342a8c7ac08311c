package main

import (
	"slices"

	"github.com/vsubdev/vsubdev/tests/differential/tape"
	"github.com/vsubdev/vsubdev/uapi"
)

// routingEpisode keeps to the calls that carry a stream, on every sub-device, and
// now and then has the pipelines validated.
func (r *recorder) routingEpisode() {
	ofClass := func(class tape.Class) []*node {
		return slices.DeleteFunc(slices.Clone(r.nodes), func(n *node) bool { return n.Class != class })
	}
	subdevs, videos := ofClass(tape.Subdev), ofClass(tape.Video)
	for end := r.made + episodeLength; r.made < end && r.err == nil; {
		if r.chance(4) {
			r.validate(subdevs, pick(r.dice, videos...))
		} else {
			r.choose(routingCalls).do(r, r.fileOf(pick(r.dice, subdevs...)))
		}
	}
	r.closeAll()
}

// validate mostly gives the sub-devices their default routes first, since routes that
// are all set by chance seldom agree.
func (r *recorder) validate(subdevs []*node, video *node) {
	r.careful = true
	for _, n := range subdevs {
		if r.chance(80) {
			r.restoreRoutes(n)
		}
	}
	f := r.open(video)
	ioctl(r, f, uapi.VIDIOC_REQBUFS, func(a *uapi.Requestbuffers) { a.Type, a.Memory, a.Count = capture, uapi.V4L2_MEMORY_USERPTR, 2 })
	ioctl(r, f, uapi.VIDIOC_STREAMON, func(a *uapi.BufType) { *a = capture })
	r.close(f)
	r.careful = false
}

// restoreRoutes copies the TRY routes of a new file to the ACTIVE state.
func (r *recorder) restoreRoutes(n *node) {
	const room = 4
	f := r.open(n)
	defer r.close(f)
	arg, pointer := lay[uapi.SubdevRouting](r, "", 1)
	_, arg[0].Routes = lay[uapi.SubdevRoute](r, "Routes", room)
	arg[0].LenRoutes = room
	step := r.send(f, uapi.VIDIOC_SUBDEV_G_ROUTING, pointer)
	ioctl(r, f, uapi.VIDIOC_SUBDEV_S_ROUTING, func(a *uapi.SubdevRouting) {
		a.Which, a.LenRoutes, a.NumRoutes = uapi.V4L2_SUBDEV_FORMAT_ACTIVE, room, tape.View[uapi.SubdevRouting](step.After(0))[0].NumRoutes
		var routes []uapi.SubdevRoute
		routes, a.Routes = lay[uapi.SubdevRoute](r, "Routes", room)
		copy(routes, tape.View[uapi.SubdevRoute](step.After(1)))
	})
}

var routingCalls = []choice{
	{1, func(r *recorder, f *file) { r.open(f.node) }},
	asks[uapi.SubdevCapability](1, nil, uapi.VIDIOC_SUBDEV_QUERYCAP),
	asks[uapi.SubdevClientCapability](1, nil, uapi.VIDIOC_SUBDEV_G_CLIENT_CAP),
	asks(12, func(r *recorder, _ *file, a *uapi.SubdevClientCapability) {
		a.Capabilities ^= pick[uapi.ClientCaps](r.dice, 0, 1, 2, 3, 3, 3)
	}, uapi.VIDIOC_SUBDEV_S_CLIENT_CAP),
	asks(24, (*recorder).routes, uapi.VIDIOC_SUBDEV_G_ROUTING, uapi.VIDIOC_SUBDEV_S_ROUTING, uapi.VIDIOC_SUBDEV_S_ROUTING),

	asks(3, func(r *recorder, f *file, a *uapi.SubdevMbusCodeEnum) {
		a.Which, a.Pad, a.Stream, a.Index = r.which(), r.pad(f), r.streamID(), below[uint32](r.dice, 2)
	}, uapi.VIDIOC_SUBDEV_ENUM_MBUS_CODE),
	asks(3, func(r *recorder, f *file, a *uapi.SubdevFrameSizeEnum) {
		a.Which, a.Pad, a.Stream, a.Index, a.Code = r.which(), r.pad(f), r.streamID(), below[uint32](r.dice, 1), r.code(f)
	}, uapi.VIDIOC_SUBDEV_ENUM_FRAME_SIZE),
	asks(20, func(r *recorder, f *file, a *uapi.SubdevFormat) {
		a.Which, a.Pad, a.Stream = r.which(), r.pad(f), r.streamID()
		// Colours are the driver's to choose.
		a.Format.Width, a.Format.Height, a.Format.Code, a.Format.Colorspace = r.streamSide(), mostly(r.dice, uint32(32)), r.code(f), 0
	}, uapi.VIDIOC_SUBDEV_G_FMT, uapi.VIDIOC_SUBDEV_S_FMT),

	asks(14, func(r *recorder, f *file, a *uapi.SubdevSelection) {
		r.selection(f, a)
		a.Stream, a.Flags = r.streamID(), 0
	}, uapi.VIDIOC_SUBDEV_G_SELECTION, uapi.VIDIOC_SUBDEV_S_SELECTION),
	asks(10, func(r *recorder, f *file, a *uapi.SubdevCrop) {
		a.Which, a.Pad, a.Stream, a.Rect = r.which(), r.croppingPad(f), r.streamID(), r.rectangle()
	}, uapi.VIDIOC_SUBDEV_G_CROP, uapi.VIDIOC_SUBDEV_S_CROP),

	asks(14, func(r *recorder, f *file, a *uapi.SubdevFrameInterval) {
		a.Which, a.Pad, a.Stream = r.which(), r.croppingPad(f), r.streamID()
		a.Interval = uapi.Fract{Numerator: r.Uint32N(4), Denominator: r.Uint32N(60)}
	}, uapi.VIDIOC_SUBDEV_G_FRAME_INTERVAL, uapi.VIDIOC_SUBDEV_S_FRAME_INTERVAL),
	asks(1, func(r *recorder, f *file, a *uapi.SubdevFrameIntervalEnum) {
		a.Which, a.Pad, a.Stream = r.which(), r.pad(f), r.streamID()
	}, uapi.VIDIOC_SUBDEV_ENUM_FRAME_INTERVAL),
}

func (r *recorder) streamID() uint32 { return mostly(r.dice, pick[uint32](r.dice, 0, 0, 0, 1, 1, 2)) }

func (r *recorder) routes(f *file, a *uapi.SubdevRouting) {
	const most = 256
	a.Which, a.LenRoutes = r.which(), below[uint32](r.dice, 6)
	a.NumRoutes = below(r.dice, min(a.LenRoutes, 5)+1)
	sinks := uint32(slices.IndexFunc(f.pads, func(p uapi.MediaPadDesc) bool { return p.Flags&uapi.MEDIA_PAD_FL_SOURCE != 0 }))
	var routes []uapi.SubdevRoute
	routes, a.Routes = lay[uapi.SubdevRoute](r, "Routes", room(a.LenRoutes, most))
	for i := range routes {
		route := &routes[i]
		route.SinkPad, route.SinkStream = below(r.dice, sinks), r.streamID()
		route.SourcePad, route.SourceStream = sinks+below(r.dice, uint32(len(f.pads))-sinks), r.streamID()
		if route.Flags |= uapi.V4L2_SUBDEV_ROUTE_FL_ACTIVE; r.chance(15) {
			route.Flags ^= uapi.V4L2_SUBDEV_ROUTE_FL_ACTIVE
		}
	}
}
