package video

import (
	"maps"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/internal/v4l2"
	"github.com/vsubdev/vsubdev/uapi"
)

// cropHandlers come first on a node that crops. One that drives its source has only the bounds.
var cropHandlers = v4l2.Handlers[*file]{}

var (
	errTarget  = devices.Refuse(unix.EINVAL, "the node has no such rectangle")
	errCropSet = devices.Refuse(unix.EBUSY, "the node has buffers for its current crop rectangle")
)

func init() {
	h := cropHandlers
	maps.Copy(h, captureHandlers)
	for _, h := range []v4l2.Handlers[*file]{h, sourceHandlers} {
		v4l2.On(h, uapi.VIDIOC_G_SELECTION, (*file).getSelection)
		v4l2.On(h, uapi.VIDIOC_CROPCAP, (*file).getCropCap)
	}
	v4l2.On(h, uapi.VIDIOC_S_SELECTION, (*file).setSelection)
	v4l2.On(h, uapi.VIDIOC_G_CROP, func(f *file, _ *v4l2.Call, a *uapi.Crop) (err error) {
		a.C, err = f.selection(a.Type, uapi.V4L2_SEL_TGT_CROP)
		return err
	})
	v4l2.On(h, uapi.VIDIOC_S_CROP, func(f *file, c *v4l2.Call, a *uapi.Crop) error {
		return f.setSelection(c, &uapi.Selection{Type: a.Type, Target: uapi.V4L2_SEL_TGT_CROP, R: a.C})
	})
}

// selection takes either type of capture, as the kernel's selection calls do.
func (f *file) selection(kind uapi.BufType, target uapi.SelectionTarget) (uapi.Rect, error) {
	v := f.Entity.Video
	switch {
	case kind != uapi.V4L2_BUF_TYPE_VIDEO_CAPTURE && kind != uapi.V4L2_BUF_TYPE_VIDEO_CAPTURE_MPLANE:
		return uapi.Rect{}, errType
	case target == uapi.V4L2_SEL_TGT_CROP && v.Crops:
		return f.Entity.Crop(), nil
	case target != uapi.V4L2_SEL_TGT_CROP_DEFAULT && target != uapi.V4L2_SEL_TGT_CROP_BOUNDS:
		return uapi.Rect{}, errTarget
	case v.Crops:
		return f.Entity.CropBounds(), nil
	}
	return uapi.Rect{Width: v.Current.Width, Height: v.Current.Height}, nil
}

func (f *file) getSelection(_ *v4l2.Call, a *uapi.Selection) (err error) {
	a.R, err = f.selection(a.Type, a.Target)
	return err
}

func (f *file) getCropCap(_ *v4l2.Call, a *uapi.Cropcap) (err error) {
	a.Bounds, err = f.selection(a.Type, uapi.V4L2_SEL_TGT_CROP_BOUNDS)
	a.Defrect, a.Pixelaspect = a.Bounds, uapi.Fract{Numerator: 1, Denominator: 1}
	return err
}

func (f *file) setSelection(c *v4l2.Call, a *uapi.Selection) error {
	switch _, err := f.selection(a.Type, a.Target); {
	case err != nil:
		return err
	case a.Target != uapi.V4L2_SEL_TGT_CROP:
		return errTarget
	case f.queue.Busy():
		return errCropSet
	}
	f.Entity.SetCrop(a.R)
	return f.getSelection(c, a)
}
