package hardware

import (
	"runtime"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/internal/v4l2"
	"github.com/vsubdev/vsubdev/uapi"
)

// The states of a sub-device.
const (
	Active = uapi.V4L2_SUBDEV_FORMAT_ACTIVE
	Try    = uapi.V4L2_SUBDEV_FORMAT_TRY
)

// Capability is zero on kernels before 5.10.
func (f *File) Capability() (a uapi.SubdevCapability) {
	ask(f, uapi.VIDIOC_SUBDEV_QUERYCAP, &a)
	return a
}

// Format returns the format of a stream.
func (f *File) Format(which uapi.Which, at devices.Stream) (uapi.MbusFramefmt, bool) {
	a := uapi.SubdevFormat{Which: which, Pad: at.Pad, Stream: at.ID}
	ok := ask(f, uapi.VIDIOC_SUBDEV_G_FMT, &a)
	return a.Format, ok
}

// TryFormat sets a format of the TRY state.
func (f *File) TryFormat(at devices.Stream, want uapi.MbusFramefmt) (uapi.MbusFramefmt, bool) {
	a := uapi.SubdevFormat{Which: Try, Pad: at.Pad, Stream: at.ID, Format: want}
	ok := ask(f, uapi.VIDIOC_SUBDEV_S_FMT, &a)
	return a.Format, ok
}

// Selection returns a rectangle of a stream.
func (f *File) Selection(which uapi.Which, at devices.Stream, target uapi.SelectionTarget) (uapi.Rect, bool) {
	a := uapi.SubdevSelection{Which: which, Pad: at.Pad, Stream: at.ID, Target: target}
	ok := ask(f, uapi.VIDIOC_SUBDEV_G_SELECTION, &a)
	return a.R, ok
}

// TrySelection sets a rectangle of the TRY state.
func (f *File) TrySelection(at devices.Stream, target uapi.SelectionTarget, want uapi.Rect) (uapi.Rect, bool) {
	a := uapi.SubdevSelection{Which: Try, Pad: at.Pad, Stream: at.ID, Target: target, R: want}
	ok := ask(f, uapi.VIDIOC_SUBDEV_S_SELECTION, &a)
	return a.R, ok
}

// Interval returns the frame interval of a stream. There is no call to try one:
// kernels before 6.8 would take it for ACTIVE.
func (f *File) Interval(which uapi.Which, at devices.Stream) (uapi.Fract, bool) {
	a := uapi.SubdevFrameInterval{Which: which, Pad: at.Pad, Stream: at.ID}
	ok := ask(f, uapi.VIDIOC_SUBDEV_G_FRAME_INTERVAL, &a)
	// Linux 6.12's ov8865 reports 1/0.
	if a.Interval.Denominator == 0 && a.Interval.Numerator != 0 {
		return uapi.Fract{}, false
	}
	return a.Interval, ok
}

// Codes lists the media bus codes of a stream.
func (f *File) Codes(which uapi.Which, at devices.Stream) []uapi.BusCode {
	return enumerate(func(index uint32) (uapi.BusCode, bool) {
		a := uapi.SubdevMbusCodeEnum{Which: which, Pad: at.Pad, Stream: at.ID, Index: index}
		ok := ask(f, uapi.VIDIOC_SUBDEV_ENUM_MBUS_CODE, &a)
		return a.Code, ok
	})
}

// Sizes lists the frame sizes of a code, which come without a step.
func (f *File) Sizes(which uapi.Which, at devices.Stream, code uapi.BusCode) []devices.SizeLimits {
	return enumerate(func(index uint32) (devices.SizeLimits, bool) {
		a := uapi.SubdevFrameSizeEnum{Which: which, Pad: at.Pad, Stream: at.ID, Code: code, Index: index}
		ok := ask(f, uapi.VIDIOC_SUBDEV_ENUM_FRAME_SIZE, &a)
		return devices.SizeLimits{Min: uapi.Area{Width: a.MinWidth, Height: a.MinHeight}, Max: uapi.Area{Width: a.MaxWidth, Height: a.MaxHeight}}, ok
	})
}

// Intervals lists the frame intervals of a format.
func (f *File) Intervals(which uapi.Which, at devices.Stream, code uapi.BusCode, size uapi.Area) []uapi.Fract {
	return enumerate(func(index uint32) (uapi.Fract, bool) {
		a := uapi.SubdevFrameIntervalEnum{Which: which, Pad: at.Pad, Stream: at.ID, Code: code, Width: size.Width, Height: size.Height, Index: index}
		ok := ask(f, uapi.VIDIOC_SUBDEV_ENUM_FRAME_INTERVAL, &a)
		return a.Interval, ok
	})
}

// Routes returns the routing table, and false if there is no routing.
func (f *File) Routes(which uapi.Which) ([]devices.Route, bool) {
	routes, err := f.routing(uapi.VIDIOC_SUBDEV_G_ROUTING, which, nil)
	return routes, f.succeeded(uapi.VIDIOC_SUBDEV_G_ROUTING, err)
}

// TryRoutes sets the routing table of the TRY state.
func (f *File) TryRoutes(want []devices.Route) ([]devices.Route, error) {
	return f.routing(uapi.VIDIOC_SUBDEV_S_ROUTING, Try, want)
}

func (f *File) routing(request uapi.Request, which uapi.Which, want []devices.Route) ([]devices.Route, error) {
	table := make([]uapi.SubdevRoute, v4l2.MaxRoutes)
	v4l2.PutRoutes(table, want)
	var pinner runtime.Pinner
	defer pinner.Unpin()
	a := uapi.SubdevRouting{Which: which, LenRoutes: v4l2.MaxRoutes, NumRoutes: uint32(len(want)), Routes: Address(&pinner, table)}
	if err := call(f, request, &a); err != nil {
		return nil, err
	}
	return v4l2.Routes(table[:min(a.NumRoutes, v4l2.MaxRoutes)]), nil
}

// Subscribe tells whether the device has the event.
func (f *File) Subscribe(kind uapi.EventType, id uint32) bool {
	return ask(f, uapi.VIDIOC_SUBSCRIBE_EVENT, &uapi.EventSubscription{Type: kind, ID: id})
}

// Event returns the oldest pending event.
func (f *File) Event() (event uapi.Event, ok bool) {
	ok = ask(f, uapi.VIDIOC_DQEVENT, &event)
	return event, ok
}
