package video

import (
	"cmp"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/internal/v4l2"
	"github.com/vsubdev/vsubdev/uapi"
)

// A node that does not drive its source has one input or one output.
var captureHandlers, outputHandlers = v4l2.Handlers[*file]{}, v4l2.Handlers[*file]{}

var errConnector = devices.Refuse(unix.EINVAL, "the node has one input or output")

func init() {
	v4l2.On(captureHandlers, uapi.VIDIOC_ENUMINPUT, (*file).enumInput)
	v4l2.On(captureHandlers, uapi.VIDIOC_G_INPUT, (*file).getConnector)
	v4l2.On(captureHandlers, uapi.VIDIOC_S_INPUT, (*file).setConnector)
	v4l2.On(outputHandlers, uapi.VIDIOC_ENUMOUTPUT, (*file).enumOutput)
	v4l2.On(outputHandlers, uapi.VIDIOC_G_OUTPUT, (*file).getConnector)
	v4l2.On(outputHandlers, uapi.VIDIOC_S_OUTPUT, (*file).setConnector)
}

func (f *file) connector() string { return cmp.Or(f.node.video.Connector, f.Entity.Name) }

func (f *file) enumInput(_ *v4l2.Call, a *uapi.Input) error {
	if a.Index != 0 {
		return errConnector
	}
	a.Type = uapi.V4L2_INPUT_TYPE_CAMERA
	v4l2.PutString(a.Name[:], f.connector())
	return nil
}

func (f *file) enumOutput(_ *v4l2.Call, a *uapi.Output) error {
	if a.Index != 0 {
		return errConnector
	}
	a.Type = uapi.V4L2_OUTPUT_TYPE_ANALOG
	v4l2.PutString(a.Name[:], f.connector())
	return nil
}

func (*file) getConnector(_ *v4l2.Call, a *uint32) error {
	*a = 0
	return nil
}

func (*file) setConnector(_ *v4l2.Call, a *uint32) error {
	if *a != 0 {
		return errConnector
	}
	return nil
}
