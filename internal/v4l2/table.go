// Package v4l2 is what every V4L2 and media node has in common: it takes a call through
// faults and the trace to the node's backend. One table holds what is known of each
// request, and by it package ioctlsrv copies the argument and its arrays as the kernel's
// video_usercopy does. A backend's Handlers then say which requests it has.
package v4l2

import (
	"fmt"
	"reflect"
	"slices"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/uapi"
)

// Op is an ioctl whose layout is known.
type Op struct {
	Request uapi.Request
	// Type is that of the argument; nil if there is none.
	Type reflect.Type

	// input, if not 0, is how many bytes of the argument count; the kernel
	// zeroes the rest before a driver sees it.
	input uintptr
	// alwaysCopy returns the argument to the client on failure too.
	alwaysCopy bool
	// partial, if not 0, is a failure that comes after some of the arrays have
	// been written.
	partial unix.Errno
	// nested borrows the arrays that the argument points to.
	nested func(*Call, Handle) error
}

// Lookup returns nil for a request that is not in the table.
func Lookup(request uapi.Request) *Op { return ops[request] }

// Ops returns the table, which must not be changed.
func Ops() []*Op { return table }

// IsVideo tells a request that only video nodes have.
func (op *Op) IsVideo() bool { return slices.Contains(videoTable, op) }

// IsMedia tells a media controller request from a V4L2 one.
func (op *Op) IsMedia() bool { return byte(op.Request>>8) == '|' }

type option func(*Op)

func alwaysCopy(op *Op) { op.alwaysCopy = true }

func partialOn(errno unix.Errno) option { return func(op *Op) { op.partial = errno } }

// clearAfter is the kernel's INFO_FL_CLEAR, with the path of the last field that counts.
func clearAfter(path ...string) option {
	return func(op *Op) {
		t := op.Type
		for _, name := range path {
			field, ok := t.FieldByName(name)
			if !ok {
				panic(fmt.Sprintf("v4l2: %v has no field %s", t, name))
			}
			t, op.input = field.Type, op.input+field.Offset
		}
		op.input += t.Size()
	}
}

func nested(borrow func(*Call, Handle) error) option { return func(op *Op) { op.nested = borrow } }

func op[T any](request uapi.Request, options ...option) *Op {
	op := &Op{Request: request, Type: reflect.TypeFor[T]()}
	for _, apply := range options {
		apply(op)
	}
	return op
}

var ops = func() map[uapi.Request]*Op {
	byRequest := make(map[uapi.Request]*Op, len(table))
	for _, op := range table {
		byRequest[op.Request] = op
	}
	return byRequest
}()

// The DV timings, EDID and standard requests of sub-devices and of video nodes
// share their numbers.
var table = append([]*Op{
	op[uapi.MediaDeviceInfo](uapi.MEDIA_IOC_DEVICE_INFO),
	op[uapi.MediaEntityDesc](uapi.MEDIA_IOC_ENUM_ENTITIES),
	op[uapi.MediaLinksEnum](uapi.MEDIA_IOC_ENUM_LINKS, nested(borrowLinks)),
	op[uapi.MediaLinkDesc](uapi.MEDIA_IOC_SETUP_LINK),
	op[uapi.MediaV2Topology](uapi.MEDIA_IOC_G_TOPOLOGY, partialOn(unix.ENOSPC), nested(borrowTopology)),

	op[uapi.Queryctrl](uapi.VIDIOC_QUERYCTRL, clearAfter("ID")),
	op[uapi.QueryExtCtrl](uapi.VIDIOC_QUERY_EXT_CTRL, clearAfter("ID")),
	op[uapi.Querymenu](uapi.VIDIOC_QUERYMENU, clearAfter("Index")),
	op[uapi.Control](uapi.VIDIOC_G_CTRL, clearAfter("ID")),
	op[uapi.Control](uapi.VIDIOC_S_CTRL),
	op[uapi.ExtControls](uapi.VIDIOC_G_EXT_CTRLS, alwaysCopy, nested(borrowControls)),
	op[uapi.ExtControls](uapi.VIDIOC_S_EXT_CTRLS, alwaysCopy, nested(borrowControls)),
	op[uapi.ExtControls](uapi.VIDIOC_TRY_EXT_CTRLS, alwaysCopy, nested(borrowControls)),
	op[uapi.EventSubscription](uapi.VIDIOC_SUBSCRIBE_EVENT),
	op[uapi.EventSubscription](uapi.VIDIOC_UNSUBSCRIBE_EVENT),
	op[uapi.Event](uapi.VIDIOC_DQEVENT),
	{Request: uapi.VIDIOC_LOG_STATUS},

	op[uapi.SubdevCapability](uapi.VIDIOC_SUBDEV_QUERYCAP),
	op[uapi.SubdevClientCapability](uapi.VIDIOC_SUBDEV_G_CLIENT_CAP),
	op[uapi.SubdevClientCapability](uapi.VIDIOC_SUBDEV_S_CLIENT_CAP),
	op[uapi.SubdevMbusCodeEnum](uapi.VIDIOC_SUBDEV_ENUM_MBUS_CODE),
	op[uapi.SubdevFrameSizeEnum](uapi.VIDIOC_SUBDEV_ENUM_FRAME_SIZE),
	op[uapi.SubdevFrameIntervalEnum](uapi.VIDIOC_SUBDEV_ENUM_FRAME_INTERVAL),
	op[uapi.SubdevFormat](uapi.VIDIOC_SUBDEV_G_FMT),
	op[uapi.SubdevFormat](uapi.VIDIOC_SUBDEV_S_FMT),
	op[uapi.SubdevFrameInterval](uapi.VIDIOC_SUBDEV_G_FRAME_INTERVAL),
	op[uapi.SubdevFrameInterval](uapi.VIDIOC_SUBDEV_S_FRAME_INTERVAL),
	op[uapi.SubdevCrop](uapi.VIDIOC_SUBDEV_G_CROP),
	op[uapi.SubdevCrop](uapi.VIDIOC_SUBDEV_S_CROP),
	op[uapi.SubdevSelection](uapi.VIDIOC_SUBDEV_G_SELECTION),
	op[uapi.SubdevSelection](uapi.VIDIOC_SUBDEV_S_SELECTION),
	op[uapi.SubdevRouting](uapi.VIDIOC_SUBDEV_G_ROUTING, alwaysCopy, nested(borrowRoutes)),
	op[uapi.SubdevRouting](uapi.VIDIOC_SUBDEV_S_ROUTING, alwaysCopy, nested(borrowRoutes)),

	op[uapi.EDID](uapi.VIDIOC_G_EDID, alwaysCopy, nested(borrowEDID)),
	op[uapi.EDID](uapi.VIDIOC_S_EDID, alwaysCopy, nested(borrowEDID)),
	op[uapi.DVTimingsCap](uapi.VIDIOC_DV_TIMINGS_CAP, clearAfter("Pad")),
	op[uapi.EnumDVTimings](uapi.VIDIOC_ENUM_DV_TIMINGS, clearAfter("Pad")),
	// The kernel marks this one to be copied on failure, but heeds the mark only
	// for requests that pass something in.
	op[uapi.DVTimings](uapi.VIDIOC_QUERY_DV_TIMINGS),
	op[uapi.DVTimings](uapi.VIDIOC_G_DV_TIMINGS),
	op[uapi.DVTimings](uapi.VIDIOC_S_DV_TIMINGS, clearAfter("BT", "Flags")),
	op[uapi.Standard](uapi.VIDIOC_ENUMSTD, clearAfter("Index")),
	op[uapi.StdID](uapi.VIDIOC_G_STD),
	op[uapi.StdID](uapi.VIDIOC_S_STD),
	op[uapi.StdID](uapi.VIDIOC_QUERYSTD),
}, videoTable...)

var videoTable = []*Op{
	op[uapi.Capability](uapi.VIDIOC_QUERYCAP),
	op[uapi.Priority](uapi.VIDIOC_G_PRIORITY),
	op[uapi.Priority](uapi.VIDIOC_S_PRIORITY),
	op[uapi.Input](uapi.VIDIOC_ENUMINPUT, clearAfter("Index")),
	op[uint32](uapi.VIDIOC_G_INPUT),
	op[uint32](uapi.VIDIOC_S_INPUT),
	op[uapi.Output](uapi.VIDIOC_ENUMOUTPUT, clearAfter("Index")),
	op[uint32](uapi.VIDIOC_G_OUTPUT),
	op[uint32](uapi.VIDIOC_S_OUTPUT),
	op[uapi.Fmtdesc](uapi.VIDIOC_ENUM_FMT),
	op[uapi.Frmsizeenum](uapi.VIDIOC_ENUM_FRAMESIZES, clearAfter("PixelFormat")),
	op[uapi.Frmivalenum](uapi.VIDIOC_ENUM_FRAMEINTERVALS, clearAfter("Height")),
	op[uapi.Streamparm](uapi.VIDIOC_G_PARM, clearAfter("Type")),
	op[uapi.Streamparm](uapi.VIDIOC_S_PARM),
	op[uapi.Cropcap](uapi.VIDIOC_CROPCAP, clearAfter("Type")),
	op[uapi.Crop](uapi.VIDIOC_G_CROP, clearAfter("Type")),
	op[uapi.Crop](uapi.VIDIOC_S_CROP),
	op[uapi.Selection](uapi.VIDIOC_G_SELECTION, clearAfter("R")),
	op[uapi.Selection](uapi.VIDIOC_S_SELECTION, clearAfter("R")),
	op[uapi.Format](uapi.VIDIOC_G_FMT),
	op[uapi.Format](uapi.VIDIOC_S_FMT),
	op[uapi.Format](uapi.VIDIOC_TRY_FMT),
	op[uapi.Requestbuffers](uapi.VIDIOC_REQBUFS),
	op[uapi.CreateBuffers](uapi.VIDIOC_CREATE_BUFS),
	op[uapi.RemoveBuffers](uapi.VIDIOC_REMOVE_BUFS, clearAfter("Type")),
	op[uapi.Buffer](uapi.VIDIOC_QUERYBUF, clearAfter("Length"), nested(borrowPlanes)),
	op[uapi.Buffer](uapi.VIDIOC_PREPARE_BUF, nested(borrowPlanes)),
	op[uapi.Buffer](uapi.VIDIOC_QBUF, nested(borrowPlanes)),
	op[uapi.Buffer](uapi.VIDIOC_DQBUF, nested(borrowPlanes)),
	op[uapi.Exportbuffer](uapi.VIDIOC_EXPBUF, clearAfter("Flags")),
	op[uapi.BufType](uapi.VIDIOC_STREAMON),
	op[uapi.BufType](uapi.VIDIOC_STREAMOFF),
}
