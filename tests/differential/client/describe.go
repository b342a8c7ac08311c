package main

import (
	"errors"
	"fmt"
	"os"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/tests/differential/tape"
	"github.com/vsubdev/vsubdev/uapi"
)

const active = uapi.V4L2_SUBDEV_FORMAT_ACTIVE

// describeSensor prints the format, the crop and the writable controls of the first entity.
func describeSensor(player *tape.Player) error {
	return withSensor(player, func(n *node, fd int, format uapi.SubdevFormat) error {
		crop := uapi.SubdevCrop{Which: active}
		tape.Ask(fd, uapi.VIDIOC_SUBDEV_G_CROP, &crop)
		fmt.Println(format.Format.Code, format.Format.Width, format.Format.Height, crop.Rect)
		for _, c := range n.controls {
			if value := (uapi.Control{ID: c.ID}); c.Flags&uapi.V4L2_CTRL_FLAG_READ_ONLY == 0 && tape.Ask(fd, uapi.VIDIOC_G_CTRL, &value) {
				fmt.Println(c.ID, value.Value)
			}
		}
		return nil
	})
}

// describeStreaming prints what the first entity allows in mid-stream. It starts the
// stream if there is a video node; else the sensor must be streaming.
func describeStreaming(player *tape.Player) error {
	return withSensor(player, func(n *node, fd int, format uapi.SubdevFormat) error {
		if last := player.Nodes[len(player.Nodes)-1]; last.Class == tape.Video {
			// Package os would poll the node, which starts a capture for read().
			video, err := unix.Open(player.Path(last), unix.O_RDWR, 0)
			if err != nil {
				return err
			}
			defer func() { _ = unix.Close(video) }()
			if !startStream(video, format.Format) {
				return errors.New("the stream does not start")
			}
		}
		for _, c := range n.controls {
			if tape.Ask(fd, uapi.VIDIOC_QUERY_EXT_CTRL, &c) && c.Flags&uapi.V4L2_CTRL_FLAG_GRABBED != 0 {
				fmt.Println("grabbed:", c.ID)
			}
		}
		fmt.Println("takes a format:", tape.Ask(fd, uapi.VIDIOC_SUBDEV_S_FMT, &format))
		return nil
	})
}

func withSensor(player *tape.Player, do func(n *node, fd int, format uapi.SubdevFormat) error) error {
	n := &node{Node: player.Nodes[1]}
	file, err := os.Open(player.Path(n.Node))
	if err != nil {
		return err
	}
	defer func() { _ = file.Close() }()
	fd, format := int(file.Fd()), uapi.SubdevFormat{Which: active}
	if n.survey(fd); !tape.Ask(fd, uapi.VIDIOC_SUBDEV_G_FMT, &format) {
		return errors.New("the sensor has no format")
	}
	return do(n, fd, format)
}

// startStream queues no buffer, so that no frame is drawn.
func startStream(fd int, bus uapi.MbusFramefmt) bool {
	offer, format, kind := uapi.Fmtdesc{Type: capture, MbusCode: bus.Code}, uapi.Format{Type: capture}, capture
	tape.Ask(fd, uapi.VIDIOC_ENUM_FMT, &offer)
	*format.Pix() = uapi.PixFormat{Width: bus.Width, Height: bus.Height, Pixelformat: offer.Pixelformat}
	return tape.Ask(fd, uapi.VIDIOC_S_FMT, &format) &&
		tape.Ask(fd, uapi.VIDIOC_REQBUFS, &uapi.Requestbuffers{Count: 1, Type: capture, Memory: uapi.V4L2_MEMORY_USERPTR}) &&
		tape.Ask(fd, uapi.VIDIOC_STREAMON, &kind)
}
