// Package errno reads and writes the names of error numbers.
package errno

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"
	"sync"

	"golang.org/x/sys/unix"
)

// restart is the kernel's own ERESTARTSYS, the highest number that a call can end with.
const restart unix.Errno = 512

// Name returns the name that the kernel's sources have for an errno.
func Name(errno unix.Errno) string {
	switch errno {
	case restart:
		return "ERESTARTSYS"
	case unix.EOPNOTSUPP:
		return "EOPNOTSUPP"
	default:
		return cmp.Or(unix.ErrnoName(errno), strconv.Itoa(int(errno)))
	}
}

// Named undoes Name. It returns 0 for any other text.
func Named(name string) unix.Errno { return byName()[name] }

// Parse reads a user's name, in any letter case, for an errno that a client can see.
func Parse(text string) (unix.Errno, bool) {
	errno := Named(strings.ToUpper(text))
	return errno, unix.ErrnoName(errno) != ""
}

// Value is an errno in a profile.
type Value unix.Errno

// UnmarshalText reads a name as Parse does.
func (v *Value) UnmarshalText(text []byte) error {
	if n, ok := Parse(string(text)); ok {
		*v = Value(n)
		return nil
	}
	return fmt.Errorf("%q is not the name of an error, such as EINVAL", text)
}

var byName = sync.OnceValue(func() map[string]unix.Errno {
	all := map[string]unix.Errno{"EWOULDBLOCK": unix.EAGAIN, "ENOTSUP": unix.EOPNOTSUPP}
	for errno := unix.EPERM; errno <= restart; errno++ {
		all[Name(errno)] = errno
	}
	return all
})
