package v4l2

import (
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
