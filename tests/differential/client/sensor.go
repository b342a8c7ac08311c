package main

import (
	"slices"

	"github.com/vsubdev/vsubdev/uapi"
)

// The calls on a sensor. Their sizes and corners stay within 16 bits, where no
// driver's arithmetic wraps. TRY_EXT_CTRLS is left to vimc: many drivers go on to
// use the value that was only tried.
var sensorCalls = []choice{
	asks[uapi.SubdevCapability](1, nil, uapi.VIDIOC_SUBDEV_QUERYCAP),
	asks(1, (*recorder).clientCapabilities, uapi.VIDIOC_SUBDEV_S_CLIENT_CAP),
	asks(4, (*recorder).codeIndex, uapi.VIDIOC_SUBDEV_ENUM_MBUS_CODE),
	asks(6, func(r *recorder, f *file, a *uapi.SubdevFrameSizeEnum) {
		a.Which, a.Pad, a.Index, a.Code = r.sensorWhich(), r.pad(f), below(r.dice, uint32(len(f.sizes))), r.sensorCode(f)
	}, uapi.VIDIOC_SUBDEV_ENUM_FRAME_SIZE),
	asks(2, func(r *recorder, f *file, a *uapi.SubdevFrameIntervalEnum) {
		size := pick(r.dice, f.sizes...)
		a.Which, a.Pad, a.Index, a.Code = r.sensorWhich(), r.pad(f), below[uint32](r.dice, 3), r.sensorCode(f)
		a.Width, a.Height = size.Width, size.Height
	}, uapi.VIDIOC_SUBDEV_ENUM_FRAME_INTERVAL),
	asks(3, (*recorder).sensorInterval, uapi.VIDIOC_SUBDEV_G_FRAME_INTERVAL),
	{1, func(r *recorder, f *file) {
		if !r.avoids("set-interval") {
			ioctl(r, f, uapi.VIDIOC_SUBDEV_S_FRAME_INTERVAL, func(a *uapi.SubdevFrameInterval) { r.sensorInterval(f, a) })
		}
	}},
	asks(30, (*recorder).sensorFormat, uapi.VIDIOC_SUBDEV_G_FMT, uapi.VIDIOC_SUBDEV_S_FMT),
	asks(14, func(r *recorder, f *file, a *uapi.SubdevSelection) {
		r.selection(f, a)
		a.Which, a.R = r.sensorWhich(), r.window(f)
	}, uapi.VIDIOC_SUBDEV_G_SELECTION, uapi.VIDIOC_SUBDEV_G_SELECTION, uapi.VIDIOC_SUBDEV_S_SELECTION),
	asks(2, func(r *recorder, f *file, a *uapi.SubdevCrop) {
		a.Which, a.Pad, a.Rect = r.sensorWhich(), r.pad(f), r.window(f)
	}, uapi.VIDIOC_SUBDEV_G_CROP, uapi.VIDIOC_SUBDEV_S_CROP),

	asks(20, func(r *recorder, f *file, a *uapi.QueryExtCtrl) { a.ID = r.timingControl(f).ID }, uapi.VIDIOC_QUERY_EXT_CTRL),
	asks(4, func(r *recorder, f *file, a *uapi.QueryExtCtrl) { a.ID = r.queryID(f) }, uapi.VIDIOC_QUERY_EXT_CTRL),
	asks(4, (*recorder).menuItem, uapi.VIDIOC_QUERYMENU),
	asks(24, func(r *recorder, f *file, a *uapi.Control) {
		c := r.timingControl(f)
		a.ID, a.Value = c.ID, r.sensorValue(c)
	}, uapi.VIDIOC_G_CTRL, uapi.VIDIOC_S_CTRL, uapi.VIDIOC_S_CTRL),
	asks(20, func(r *recorder, f *file, a *uapi.ExtControls) {
		var items []uapi.ExtControl
		a.Which, a.Count = uapi.V4L2_CTRL_WHICH_CUR_VAL, 1+r.Uint32N(3)
		items, a.Controls = lay[uapi.ExtControl](r, "Controls", int(a.Count))
		for i := range items {
			c := r.timingControl(f)
			for slices.ContainsFunc(items[:i], func(other uapi.ExtControl) bool { return other.ID == c.ID }) {
				c = r.control(f)
			}
			items[i].ID = c.ID
			items[i].SetValue(r.sensorValue(c))
		}
	}, uapi.VIDIOC_G_EXT_CTRLS, uapi.VIDIOC_G_EXT_CTRLS, uapi.VIDIOC_S_EXT_CTRLS),

	// A file hears of one control, since each driver changes them in an order of its own.
	{3, func(r *recorder, f *file) {
		if !r.avoids("events") {
			request := pick(r.dice, uapi.VIDIOC_SUBSCRIBE_EVENT, uapi.VIDIOC_SUBSCRIBE_EVENT, uapi.VIDIOC_UNSUBSCRIBE_EVENT)
			ioctl(r, f, request, func(a *uapi.EventSubscription) {
				a.Type, a.ID, a.Flags = uapi.V4L2_EVENT_CTRL, uint32(timing[f.id%len(timing)]), uapi.SubscriptionFlags(r.IntN(4))
			})
		}
	}},
	asks[uapi.Event](6, nil, uapi.VIDIOC_DQEVENT),
	{2, (*recorder).poll},
	{1, func(r *recorder, f *file) { r.open(f.node) }},
	{1, (*recorder).close},
}

// sensorEpisode makes calls on the only sub-device.
func (r *recorder) sensorEpisode() {
	for end := min(r.made+episodeLength, r.calls); r.made < end && r.err == nil; {
		r.choose(sensorCalls).do(r, r.fileOf(r.nodes[1]))
	}
	r.closeAll()
}

// avoids tells whether calls of a kind, as docs/parity.md names it, must not reach this driver.
func (r *recorder) avoids(kind string) bool { return slices.Contains(r.avoid, kind) }

func (r *recorder) sensorWhich() uapi.Which {
	if r.avoids("try") || r.chance(50) {
		return uapi.V4L2_SUBDEV_FORMAT_ACTIVE
	}
	return r.which()
}

func (r *recorder) sensorInterval(f *file, a *uapi.SubdevFrameInterval) {
	a.Which, a.Pad, a.Interval = r.which(), r.pad(f), uapi.Fract{Numerator: 1, Denominator: r.Uint32N(70)}
}

func (r *recorder) sensorCode(f *file) uapi.BusCode {
	if r.avoids("other-codes") {
		return pick(r.dice, f.codes...)
	}
	return r.code(f).Flipped(r.chance(15), r.chance(15))
}

// sensorSize is often a mode's, or halfway between two.
func (r *recorder) sensorSize(f *file) uapi.Area {
	a, b := pick(r.dice, f.sizes...), pick(r.dice, f.sizes...)
	for r.avoids(a.String()) {
		a = pick(r.dice, f.sizes...)
	}
	switch {
	case r.avoids("other-sizes") || r.chance(40):
		return a
	case r.chance(30):
		return uapi.Area{Width: (a.Width + b.Width) / 2, Height: (a.Height + b.Height) / 2}
	}
	return uapi.Area{Width: r.Uint32N(a.Width * 5 / 4), Height: r.Uint32N(a.Height * 5 / 4)}
}

func (r *recorder) sensorFormat(f *file, a *uapi.SubdevFormat) {
	size := r.sensorSize(f)
	a.Which, a.Pad = r.sensorWhich(), r.pad(f)
	a.Format.Width, a.Format.Height, a.Format.Code, a.Format.Field = size.Width, size.Height, r.sensorCode(f), r.field(false)
	r.colours(&a.Format)
}

// window has its corner on or before the array: beyond it, ov5693 makes a crop
// of no width, and then divides by that.
func (r *recorder) window(f *file) uapi.Rect {
	size, room := r.sensorSize(f), f.sizes[0]
	if r.chance(30) {
		return uapi.Rect{Width: room.Width, Height: room.Height}
	}
	return uapi.Rect{Left: r.Int32N(int32(room.Width)) - 20, Top: r.Int32N(int32(room.Height)) - 20, Width: size.Width, Height: size.Height}
}

// timing lists the controls that formats and other controls act on, or that act on formats.
var timing = []uapi.ControlID{
	uapi.V4L2_CID_VBLANK, uapi.V4L2_CID_VBLANK, uapi.V4L2_CID_EXPOSURE, uapi.V4L2_CID_EXPOSURE, uapi.V4L2_CID_HBLANK,
	uapi.V4L2_CID_PIXEL_RATE, uapi.V4L2_CID_LINK_FREQ, uapi.V4L2_CID_HFLIP, uapi.V4L2_CID_VFLIP,
}

// timingControl returns one of those, or sometimes any other.
func (r *recorder) timingControl(f *file) uapi.QueryExtCtrl {
	id := pick(r.dice, timing...)
	if i := slices.IndexFunc(f.controls, func(c uapi.QueryExtCtrl) bool { return c.ID == id }); i >= 0 && r.chance(75) {
		return f.controls[i]
	}
	return r.control(f)
}

// sensorValue is often small, as blanking and exposure are in use.
func (r *recorder) sensorValue(c uapi.QueryExtCtrl) int32 {
	if c.Maximum-c.Minimum > 1000 && r.chance(40) {
		return int32(c.Minimum) + r.Int32N(1000)
	}
	return r.value(c)
}
