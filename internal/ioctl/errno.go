package ioctl

import (
	"cmp"
	"strconv"
	"sync"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/internal/chardev"
)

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

var errnos = sync.OnceValue(func() map[string]unix.Errno {
	byName := map[string]unix.Errno{"EWOULDBLOCK": unix.EAGAIN, "ENOTSUP": unix.EOPNOTSUPP}
	for errno := unix.EPERM; errno <= chardev.Restart; errno++ {
		byName[ErrnoName(errno)] = errno
	}
	return byName
})
