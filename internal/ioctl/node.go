package ioctl

import (
	"errors"
	"runtime/debug"
	"sync"

	"github.com/sirupsen/logrus"
	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/internal/chardev"
	"github.com/vsubdev/vsubdev/uapi"
)

// ErrUnsupported answers an ioctl that the node does not have.
var ErrUnsupported = devices.Refuse(unix.ENOTTY, "the node does not have this ioctl")

// Backend serves one V4L2 or media node, from a model or from real hardware.
type Backend interface {
	// Open is chardev.Device's.
	Open(call chardev.Call, flags int, wake func()) (Handle, error)
}

// Handle is an open file of a Backend. It can also be a chardev.Reader. It is a
// GraphSizer exactly if it belongs to a media node.
type Handle interface {
	Ioctl(*Call) error
	Poll(call chardev.Call, wanted chardev.Events) chardev.Events
	Release(call chardev.Call)
}

// Node makes a Backend a chardev.Device.
type Node struct {
	Backend Backend
}

// Open implements chardev.Device.
func (n *Node) Open(call chardev.Call, flags int, wake func()) (_ chardev.File, errno unix.Errno) {
	defer survive(&errno)
	handle, err := n.Backend.Open(call, flags, wake)
	if err != nil {
		return nil, Errno(err)
	}
	_, media := handle.(GraphSizer)
	return &file{Handle: handle, media: media}, 0
}

type file struct {
	Handle
	media bool
}

var calls = sync.Pool{New: func() any { return new(Call) }}

// survive turns a model's panic into the failure of one call.
func survive(errno *unix.Errno) {
	if cause := recover(); cause != nil {
		logrus.WithField("stack", string(debug.Stack())).Errorf("a call failed with EIO after a panic: %v", cause)
		*errno = unix.EIO
	}
}

func (f *file) Ioctl(raw chardev.Ioctl) (errno unix.Errno) {
	defer survive(&errno)
	if native := translate(raw); native != nil {
		defer native.release()
		raw = native
	}
	op := Lookup(uapi.Request(raw.Request()))
	if op == nil || op.IsMedia() != f.media {
		return unix.ENOTTY
	}
	c := calls.Get().(*Call)
	c.Ioctl, c.Op = raw, op
	defer func() {
		clear(c.arrays)
		*c = Call{arrays: c.arrays[:0]}
		calls.Put(c)
	}()

	if err := c.copyIn(f.Handle); err != nil {
		return Errno(err)
	}
	errno = Errno(f.Handle.Ioctl(c))
	if errno == 0 || op.alwaysCopy && errno != unix.ENOTTY {
		raw.CopyBack()
	}
	return errno
}

func (f *file) Read(call chardev.Call, size int, continued bool) ([]byte, unix.Errno) {
	if reader, ok := f.Handle.(chardev.Reader); ok {
		return reader.Read(call, size, continued)
	}
	return nil, unix.EINVAL
}

func (c *Call) copyIn(h Handle) error {
	op := c.Op
	if op.Type == nil {
		return nil
	}
	var access chardev.Access
	if op.Request.Writes() {
		access |= chardev.In
	}
	if op.Request.Reads() {
		access |= chardev.Out
	}
	c.arg = c.Borrow(c.Argument(), op.Request.Size(), access)
	if errno := c.Fetch(); errno != 0 {
		return errno
	}
	if op.input != 0 {
		clear(c.arg[op.input:])
	}
	if op.nested == nil {
		return nil
	}
	if err := op.nested(c, h); err != nil {
		return err
	}
	if errno := c.Fetch(); errno != 0 {
		return errno
	}
	return nil
}

// Errno returns what a client sees of err.
func Errno(err error) unix.Errno {
	for e := err; e != nil; e = errors.Unwrap(e) {
		// errors.As would allocate on every refusal.
		switch e := e.(type) { //nolint:errorlint
		case *devices.Refusal:
			return e.Errno
		case unix.Errno:
			return e
		}
	}
	if err != nil {
		return unix.EIO
	}
	return 0
}
