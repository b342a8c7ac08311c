// Package probe is the client by which `vsubdevd doctor` learns whether `run` works.
package probe

import (
	"bytes"
	"errors"
	"fmt"
	"unsafe"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/uapi"
)

// Profile is the board that Try expects.
const Profile = `version: 1
entities:
  - {name: sensor, kind: sensor, codes: [RGB888_1X24], modes: [{size: 64x48}]}
  - {name: capture, kind: capture}
links:
  - {from: sensor, to: capture, immutable: true}
`

const (
	node      = "/dev/video0"
	directory = "/sys/class/video4linux/video0"
)

// Try does with the board what camera programs do. It is for a process that then ends,
// and so closes nothing.
func Try() error {
	fd, err := unix.Open(node, unix.O_RDWR, 0)
	if err != nil {
		return fmt.Errorf("opening %s: %w", node, err)
	}
	var byPath, byDescriptor unix.Stat_t
	var sysfs unix.Statfs_t
	switch err := errors.Join(unix.Stat(node, &byPath), unix.Fstat(fd, &byDescriptor), unix.Statfs(directory, &sysfs)); {
	case err != nil:
		return fmt.Errorf("examining %s and %s: %w", node, directory, err)
	case byPath.Mode&unix.S_IFMT != unix.S_IFCHR || byDescriptor.Mode != byPath.Mode || sysfs.Type != unix.SYSFS_MAGIC:
		return errors.New("a node is no character device, as vsubdevd may not ptrace its clients")
	}
	return stream(fd)
}

func stream(fd int) error {
	kind := uapi.V4L2_BUF_TYPE_VIDEO_CAPTURE
	buffer := uapi.Buffer{Type: kind, Memory: uapi.V4L2_MEMORY_MMAP}
	c := client{fd: fd}
	ioctl(&c, uapi.VIDIOC_REQBUFS, &uapi.Requestbuffers{Count: 1, Type: kind, Memory: buffer.Memory})
	ioctl(&c, uapi.VIDIOC_EXPBUF, &uapi.Exportbuffer{Type: kind})
	ioctl(&c, uapi.VIDIOC_QBUF, &buffer)
	ioctl(&c, uapi.VIDIOC_STREAMON, &kind)
	if ioctl(&c, uapi.VIDIOC_DQBUF, &buffer); c.err != nil {
		return c.err
	}
	frame, err := unix.Mmap(fd, int64(buffer.Offset()), int(buffer.Length), unix.PROT_READ, unix.MAP_SHARED)
	if err != nil {
		return fmt.Errorf("mapping a buffer: %w", err)
	}
	if bytes.Count(frame, frame[:1]) == len(frame) {
		return errors.New("a frame is blank")
	}
	return nil
}

// client makes no call after the first that fails.
type client struct {
	fd  int
	err error
}

func ioctl[T any](c *client, request uapi.Request, argument *T) {
	if c.err != nil {
		return
	}
	if _, _, errno := unix.Syscall(unix.SYS_IOCTL, uintptr(c.fd), uintptr(request), uintptr(unsafe.Pointer(argument))); errno != 0 {
		c.err = fmt.Errorf("%v: %w", request, errno)
	}
}
