package forward

import (
	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/internal/host"
	"github.com/vsubdev/vsubdev/internal/v4l2"
	"github.com/vsubdev/vsubdev/uapi"
)

// classes is a set of host.Class.
type classes uint8

const (
	media  classes = 1 << host.Media
	subdev classes = 1 << host.Subdev
	// A video node is forwarded only to make it read-only; otherwise clients get the real one.
	video   classes = 1 << host.Video
	anyV4L2         = subdev | video
)

// A rule says how a request is passed on. A request without one never is, so a
// new entry of the ioctl table cannot reach hardware unexamined.
type rule struct {
	classes classes
	serve   func(*file, *v4l2.Call) error
	// writes tells whether the call would change the hardware; nil is never.
	writes func(*file, *v4l2.Call) bool
	// needsCaps marks the calls that depend on the client's capabilities, or set them.
	needsCaps bool
}

func always(*file, *v4l2.Call) bool { return true }

// unlessTry takes every "which" but TRY for ACTIVE, as the kernel does.
func unlessTry[T any](which func(*T) uapi.Which) func(*file, *v4l2.Call) bool {
	return func(_ *file, c *v4l2.Call) bool { return which(v4l2.Arg[T](c)) != uapi.V4L2_SUBDEV_FORMAT_TRY }
}

// setsInterval is true of a TRY too, unless the real file heeds the field.
func (f *file) setsInterval(c *v4l2.Call) bool {
	var granted uapi.SubdevClientCapability
	return v4l2.Arg[uapi.SubdevFrameInterval](c).Which != uapi.V4L2_SUBDEV_FORMAT_TRY ||
		ask(f, c, uapi.VIDIOC_SUBDEV_G_CLIENT_CAP, &granted) != nil ||
		granted.Capabilities&uapi.V4L2_SUBDEV_CLIENT_CAP_INTERVAL_USES_WHICH == 0
}

var errOverlay = devices.Refuse(unix.EINVAL, "overlay formats are not passed on")

// videoFormat keeps back the formats that hold pointers.
func (f *file) videoFormat(c *v4l2.Call) error {
	if kind := v4l2.Arg[uapi.Format](c).Type; kind == uapi.V4L2_BUF_TYPE_VIDEO_OVERLAY || kind == uapi.V4L2_BUF_TYPE_VIDEO_OUTPUT_OVERLAY {
		return errOverlay
	}
	return f.pass(c)
}

var rules = func() map[uapi.Request]rule {
	all := map[uapi.Request]rule{}
	add := func(r rule, requests ...uapi.Request) {
		if r.serve == nil {
			r.serve = (*file).pass
		}
		for _, request := range requests {
			all[request] = r
		}
	}
	add(rule{classes: media}, uapi.MEDIA_IOC_DEVICE_INFO)
	add(rule{classes: media, serve: (*file).entity}, uapi.MEDIA_IOC_ENUM_ENTITIES)
	add(rule{classes: media, serve: (*file).links}, uapi.MEDIA_IOC_ENUM_LINKS)
	add(rule{classes: media, serve: (*file).topology}, uapi.MEDIA_IOC_G_TOPOLOGY)
	add(rule{classes: media, writes: always}, uapi.MEDIA_IOC_SETUP_LINK)

	add(rule{classes: anyV4L2},
		uapi.VIDIOC_QUERYCTRL, uapi.VIDIOC_QUERY_EXT_CTRL, uapi.VIDIOC_QUERYMENU, uapi.VIDIOC_G_CTRL,
		uapi.VIDIOC_SUBSCRIBE_EVENT, uapi.VIDIOC_UNSUBSCRIBE_EVENT, uapi.VIDIOC_LOG_STATUS,
		uapi.VIDIOC_DV_TIMINGS_CAP, uapi.VIDIOC_ENUM_DV_TIMINGS, uapi.VIDIOC_QUERY_DV_TIMINGS, uapi.VIDIOC_G_DV_TIMINGS,
		uapi.VIDIOC_ENUMSTD, uapi.VIDIOC_G_STD, uapi.VIDIOC_QUERYSTD)
	add(rule{classes: anyV4L2, writes: always}, uapi.VIDIOC_S_CTRL, uapi.VIDIOC_S_DV_TIMINGS, uapi.VIDIOC_S_STD)
	add(rule{classes: anyV4L2, serve: (*file).dequeue}, uapi.VIDIOC_DQEVENT)
	add(rule{classes: anyV4L2, serve: (*file).controls}, uapi.VIDIOC_G_EXT_CTRLS, uapi.VIDIOC_TRY_EXT_CTRLS)
	add(rule{classes: anyV4L2, serve: (*file).controls, writes: always}, uapi.VIDIOC_S_EXT_CTRLS)
	add(rule{classes: anyV4L2, serve: (*file).edid}, uapi.VIDIOC_G_EDID)
	add(rule{classes: anyV4L2, serve: (*file).edid, writes: always}, uapi.VIDIOC_S_EDID)

	add(rule{classes: subdev},
		uapi.VIDIOC_SUBDEV_G_CLIENT_CAP, uapi.VIDIOC_SUBDEV_ENUM_MBUS_CODE, uapi.VIDIOC_SUBDEV_ENUM_FRAME_SIZE,
		uapi.VIDIOC_SUBDEV_ENUM_FRAME_INTERVAL, uapi.VIDIOC_SUBDEV_G_FMT, uapi.VIDIOC_SUBDEV_G_FRAME_INTERVAL,
		uapi.VIDIOC_SUBDEV_G_CROP, uapi.VIDIOC_SUBDEV_G_SELECTION)
	add(rule{classes: subdev, serve: (*file).queryCap}, uapi.VIDIOC_SUBDEV_QUERYCAP)
	add(rule{classes: subdev, needsCaps: true}, uapi.VIDIOC_SUBDEV_S_CLIENT_CAP)
	add(rule{classes: subdev, needsCaps: true, writes: (*file).setsInterval}, uapi.VIDIOC_SUBDEV_S_FRAME_INTERVAL)
	add(rule{classes: subdev, writes: unlessTry(func(a *uapi.SubdevFormat) uapi.Which { return a.Which })}, uapi.VIDIOC_SUBDEV_S_FMT)
	add(rule{classes: subdev, writes: unlessTry(func(a *uapi.SubdevCrop) uapi.Which { return a.Which })}, uapi.VIDIOC_SUBDEV_S_CROP)
	add(rule{classes: subdev, writes: unlessTry(func(a *uapi.SubdevSelection) uapi.Which { return a.Which })}, uapi.VIDIOC_SUBDEV_S_SELECTION)
	add(rule{classes: subdev, serve: (*file).routing}, uapi.VIDIOC_SUBDEV_G_ROUTING)
	add(rule{classes: subdev, serve: (*file).routing, writes: unlessTry(func(a *uapi.SubdevRouting) uapi.Which { return a.Which })},
		uapi.VIDIOC_SUBDEV_S_ROUTING)

	add(rule{classes: video},
		uapi.VIDIOC_QUERYCAP, uapi.VIDIOC_G_PRIORITY, uapi.VIDIOC_ENUMINPUT, uapi.VIDIOC_G_INPUT,
		uapi.VIDIOC_ENUM_FMT, uapi.VIDIOC_ENUM_FRAMESIZES, uapi.VIDIOC_ENUM_FRAMEINTERVALS,
		uapi.VIDIOC_G_PARM, uapi.VIDIOC_G_SELECTION, uapi.VIDIOC_G_CROP, uapi.VIDIOC_CROPCAP)
	add(rule{classes: video, serve: (*file).videoFormat}, uapi.VIDIOC_G_FMT, uapi.VIDIOC_TRY_FMT)
	// To own the buffers of a node, or a priority, is to shut out its real users.
	add(rule{classes: video, serve: (*file).refuse, writes: always},
		uapi.VIDIOC_S_PRIORITY, uapi.VIDIOC_S_INPUT, uapi.VIDIOC_S_FMT, uapi.VIDIOC_S_PARM, uapi.VIDIOC_REQBUFS, uapi.VIDIOC_CREATE_BUFS,
		uapi.VIDIOC_REMOVE_BUFS, uapi.VIDIOC_QUERYBUF, uapi.VIDIOC_PREPARE_BUF, uapi.VIDIOC_QBUF, uapi.VIDIOC_DQBUF,
		uapi.VIDIOC_EXPBUF, uapi.VIDIOC_STREAMON, uapi.VIDIOC_STREAMOFF, uapi.VIDIOC_S_SELECTION, uapi.VIDIOC_S_CROP)
	return all
}()
