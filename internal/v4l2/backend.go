package v4l2

import (
	"github.com/vsubdev/vsubdev/cuse/chardev"
	"github.com/vsubdev/vsubdev/uapi"
)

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

// Aborter is a Handle whose calls can block.
type Aborter interface {
	// Abort makes them fail, now and from now on. It is called by Node.Unplug, so
	// under the board's lock, and never after Release.
	Abort()
}

// Interceptor is a Backend that stands around every ioctl of its handles.
type Interceptor interface {
	// Intercept is called in the place of the handle's Ioctl.
	Intercept(*Call, Handle) error
}

// UnknownReporter is a Backend that hears of the requests that are not in the table.
type UnknownReporter interface {
	Unknown(uapi.Request)
}
