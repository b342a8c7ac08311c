// Package camera stands for the code that you want to test.
package camera

import (
	"errors"
	"os"
	"syscall"
	"unsafe"

	"github.com/vsubdev/vsubdev/uapi"
)

const tries = 3

// Focus moves a lens, and tries again if that does not acknowledge.
func Focus(node string, position int32) (err error) {
	lens, err := os.OpenFile(node, os.O_RDWR, 0)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, lens.Close()) }()
	errno := syscall.EREMOTEIO
	for i := 0; i < tries && errno == syscall.EREMOTEIO; i++ {
		control := uapi.Control{ID: uapi.V4L2_CID_FOCUS_ABSOLUTE, Value: position}
		_, _, errno = syscall.Syscall(syscall.SYS_IOCTL, lens.Fd(), uintptr(uapi.VIDIOC_S_CTRL), uintptr(unsafe.Pointer(&control)))
	}
	if errno != 0 {
		return errno
	}
	return nil
}
