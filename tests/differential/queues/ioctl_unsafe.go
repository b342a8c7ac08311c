package main

import (
	"unsafe"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/uapi"
)

func ioctl[T any](fd int, request uapi.Request, arg *T) error {
	for {
		switch _, _, errno := unix.Syscall(unix.SYS_IOCTL, uintptr(fd), uintptr(request), uintptr(unsafe.Pointer(arg))); errno {
		case 0:
			return nil
		case unix.EINTR:
		default:
			return errno
		}
	}
}

func address(data []byte) uint64 { return uint64(uintptr(unsafe.Pointer(unsafe.SliceData(data)))) }
