package hardware

import (
	"errors"
	"fmt"
	"slices"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/internal/host"
	"github.com/vsubdev/vsubdev/uapi"
)

// Writer has the typed calls that change a real sub-device.
type Writer struct{ *File }

// SetFormat sets an ACTIVE format.
func (w Writer) SetFormat(at devices.Stream, want uapi.MbusFramefmt) error {
	return call(w.File, uapi.VIDIOC_SUBDEV_S_FMT, &uapi.SubdevFormat{Which: Active, Pad: at.Pad, Stream: at.ID, Format: want})
}

// SetCrop sets an ACTIVE crop rectangle.
func (w Writer) SetCrop(at devices.Stream, want uapi.Rect) error {
	a := uapi.SubdevSelection{Which: Active, Pad: at.Pad, Stream: at.ID, Target: uapi.V4L2_SEL_TGT_CROP, R: want}
	return call(w.File, uapi.VIDIOC_SUBDEV_S_SELECTION, &a)
}

// SetInterval sets an ACTIVE frame interval.
func (w Writer) SetInterval(at devices.Stream, want uapi.Fract) error {
	return call(w.File, uapi.VIDIOC_SUBDEV_S_FRAME_INTERVAL, &uapi.SubdevFrameInterval{Which: Active, Pad: at.Pad, Stream: at.ID, Interval: want})
}

// SetControl sets a control of 32 bits.
func (w Writer) SetControl(id uapi.ControlID, value int32) error {
	return call(w.File, uapi.VIDIOC_S_CTRL, &uapi.Control{ID: id, Value: value})
}

// Lacks tells whether the driver has no such ioctl. It sends an argument of zeros,
// which names the TRY state of pad 0.
func (w Writer) Lacks(request uapi.Request) bool {
	var zeros [1 << 14]byte // as much as a request number can name
	return errors.Is(call(w.File, request, &zeros), unix.ENOTTY)
}

// CheckIdle fails if a video node that n can stream to has buffers. The sub-device
// itself cannot be asked: many drivers take a format in mid-stream.
func CheckIdle(n *Node) error {
	g, source := graphOf(n)
	if g == nil {
		return nil
	}
	reached := []*Entity{source}
	for i := 0; i < len(reached); i++ {
		for _, l := range g.Links {
			if l.Source == reached[i] && l.Flags&uapi.MEDIA_LNK_FL_ENABLED != 0 && !slices.Contains(reached, l.Sink) {
				reached = append(reached, l.Sink)
			}
		}
		if video := reached[i].Node; video != nil && video.Class == host.Video {
			if err := video.checkNoBuffers(); err != nil {
				return err
			}
		}
	}
	return nil
}

func (n *Node) checkNoBuffers() error {
	f, err := n.Open()
	if err != nil {
		return fmt.Errorf("cannot tell whether the camera is idle: %w", err)
	}
	defer f.Close()
	capability, _ := f.VideoCapability()
	for _, memory := range [...]uapi.Memory{uapi.V4L2_MEMORY_MMAP, uapi.V4L2_MEMORY_USERPTR} {
		// To create no buffers is to ask how many there are, and any open file may.
		a := uapi.CreateBuffers{Memory: memory, Format: uapi.Format{Type: BufferType(capability)}}
		if err := call(f, uapi.VIDIOC_CREATE_BUFS, &a); errors.Is(err, unix.EBUSY) || err == nil && a.Index > 0 {
			return fmt.Errorf("the camera is in use: %s has buffers", n.Path)
		}
	}
	return nil
}
