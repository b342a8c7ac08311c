package v4l2

import (
	"cmp"
	"errors"
	"strconv"
	"strings"
	"sync"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/cuse/chardev"
	"github.com/vsubdev/vsubdev/devices"
)

// ErrUnsupported answers an ioctl that the node does not have.
var ErrUnsupported = devices.Refuse(unix.ENOTTY, "the node does not have this ioctl")

// ErrUnplugged answers every call on a file whose device has gone.
var ErrUnplugged = devices.Refuse(unix.ENODEV, "the device was unplugged")

// ErrInterrupted ends a blocked call that a signal has reached.
var ErrInterrupted = devices.Refuse(chardev.Restart, "interrupted by a signal")

// Errno returns what a client sees of err.
func Errno(err error) unix.Errno {
	for e := err; e != nil; e = errors.Unwrap(e) {
		switch e := e.(type) { //nolint:errorlint // errors.As would allocate on every refusal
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

// ErrnoName returns the name that the kernel's sources have for an errno.
func ErrnoName(errno unix.Errno) string {
	switch errno {
	case chardev.Restart:
		return "ERESTARTSYS"
	case unix.EOPNOTSUPP:
		return "EOPNOTSUPP"
	default:
		return cmp.Or(unix.ErrnoName(errno), strconv.Itoa(int(errno)))
	}
}

// ErrnoNamed undoes ErrnoName. It returns 0 for any other text.
func ErrnoNamed(name string) unix.Errno { return errnos()[name] }

// ParseErrno reads a user's name, in any letter case, for an errno that a client can see.
func ParseErrno(text string) (unix.Errno, bool) {
	errno := ErrnoNamed(strings.ToUpper(text))
	return errno, unix.ErrnoName(errno) != ""
}

var errnos = sync.OnceValue(func() map[string]unix.Errno {
	byName := map[string]unix.Errno{"EWOULDBLOCK": unix.EAGAIN, "ENOTSUP": unix.EOPNOTSUPP}
	for errno := unix.EPERM; errno <= chardev.Restart; errno++ {
		byName[ErrnoName(errno)] = errno
	}
	return byName
})
