package subdev

import (
	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/internal/v4l2"
	"github.com/vsubdev/vsubdev/uapi"
)

var errEndOfList = devices.Refuse(unix.EINVAL, "nothing is listed at this index")

// enumerate checks the stream of an enumeration ioctl, and asks for one entry.
func (f *subdevFile) enumerate(supported bool, which uapi.Which, at devices.Stream, entry func(*devices.State) bool) error {
	if !supported {
		return v4l2.ErrUnsupported
	}
	s := f.state(which)
	if err := f.Entity.CheckStream(s, at); err != nil {
		return err
	}
	if !entry(s) {
		return errEndOfList
	}
	return nil
}

func (f *subdevFile) enumCode(_ *v4l2.Call, a *uapi.SubdevMbusCodeEnum) error {
	clear(a.Reserved[:])
	model, at := f.Entity.Model.Enumeration, f.stream(a.Pad, &a.Stream)
	return f.enumerate(model != nil, a.Which, at, func(s *devices.State) (ok bool) {
		a.Code, ok = model.Code(s, at, int(a.Index))
		if flagger, flags := model.(devices.CodeFlagger); flags {
			a.Flags = flagger.CodeFlags(at, a.Code)
		}
		return ok
	})
}

func (f *subdevFile) enumFrameSize(_ *v4l2.Call, a *uapi.SubdevFrameSizeEnum) error {
	clear(a.Reserved[:])
	model, at := f.Entity.Model.Enumeration, f.stream(a.Pad, &a.Stream)
	if partial, ok := model.(devices.PartialEnumerator); ok && f.Entity.CheckStream(f.state(a.Which), at) == nil && !partial.HasFrameSizes(a.Pad) {
		return v4l2.ErrUnsupported
	}
	return f.enumerate(model != nil, a.Which, at, func(s *devices.State) bool {
		smallest, largest, ok := model.FrameSize(s, at, a.Code, int(a.Index))
		a.MinWidth, a.MinHeight, a.MaxWidth, a.MaxHeight = smallest.Width, smallest.Height, largest.Width, largest.Height
		return ok
	})
}

func (f *subdevFile) enumInterval(_ *v4l2.Call, a *uapi.SubdevFrameIntervalEnum) error {
	clear(a.Reserved[:])
	model, at := f.Entity.Model.Intervals, f.stream(a.Pad, &a.Stream)
	return f.enumerate(model != nil, a.Which, at, func(s *devices.State) (ok bool) {
		a.Interval, ok = model.Interval(s, at, a.Code, uapi.Area{Width: a.Width, Height: a.Height}, int(a.Index))
		return ok
	})
}

func (f *subdevFile) getFormat(_ *v4l2.Call, a *uapi.SubdevFormat) (err error) {
	clear(a.Reserved[:])
	a.Format, err = f.Entity.Format(f.state(a.Which), f.stream(a.Pad, &a.Stream))
	return err
}

func (f *subdevFile) setFormat(_ *v4l2.Call, a *uapi.SubdevFormat) (err error) {
	if f.forbids(a.Which) {
		return errReadOnlyNode
	}
	clear(a.Reserved[:])
	a.Format, err = f.Entity.SetFormat(f.state(a.Which), f.stream(a.Pad, &a.Stream), a.Format)
	return err
}

// intervalWhich serves clients from before the field existed, who mean ACTIVE.
func (f *subdevFile) intervalWhich(a *uapi.SubdevFrameInterval) uapi.Which {
	if f.caps&uapi.V4L2_SUBDEV_CLIENT_CAP_INTERVAL_USES_WHICH == 0 {
		a.Which = uapi.V4L2_SUBDEV_FORMAT_ACTIVE
	}
	return a.Which
}

func (f *subdevFile) getInterval(_ *v4l2.Call, a *uapi.SubdevFrameInterval) (err error) {
	clear(a.Reserved[:])
	a.Interval, err = f.Entity.Interval(f.state(f.intervalWhich(a)), f.stream(a.Pad, &a.Stream))
	return err
}

func (f *subdevFile) setInterval(_ *v4l2.Call, a *uapi.SubdevFrameInterval) (err error) {
	if f.forbids(f.intervalWhich(a)) {
		return errReadOnlyNode
	}
	clear(a.Reserved[:])
	a.Interval, err = f.Entity.SetInterval(f.state(a.Which), f.stream(a.Pad, &a.Stream), a.Interval)
	return err
}

func (f *subdevFile) getSelection(_ *v4l2.Call, a *uapi.SubdevSelection) (err error) {
	clear(a.Reserved[:])
	a.R, err = f.Entity.Selection(f.state(a.Which), f.stream(a.Pad, &a.Stream), a.Target)
	return err
}

func (f *subdevFile) setSelection(_ *v4l2.Call, a *uapi.SubdevSelection) (err error) {
	if f.forbids(a.Which) {
		return errReadOnlyNode
	}
	clear(a.Reserved[:])
	a.R, err = f.Entity.SetSelection(f.state(a.Which), f.stream(a.Pad, &a.Stream), a.Target, a.R, a.Flags)
	return err
}

func (f *subdevFile) getCrop(_ *v4l2.Call, a *uapi.SubdevCrop) (err error) {
	clear(a.Reserved[:])
	a.Rect, err = f.Entity.Selection(f.state(a.Which), f.stream(a.Pad, &a.Stream), uapi.V4L2_SEL_TGT_CROP)
	return err
}

func (f *subdevFile) setCrop(_ *v4l2.Call, a *uapi.SubdevCrop) (err error) {
	if f.forbids(a.Which) {
		return errReadOnlyNode
	}
	clear(a.Reserved[:])
	a.Rect, err = f.Entity.SetSelection(f.state(a.Which), f.stream(a.Pad, &a.Stream), uapi.V4L2_SEL_TGT_CROP, a.Rect, 0)
	return err
}
