package hardware

import (
	"runtime"
	"unsafe"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/uapi"
)

// Ioctl makes one system call. Whatever arg points to must be pinned.
func Ioctl[T any](f *File, request uapi.Request, arg *T) error {
	_, _, errno := unix.Syscall(unix.SYS_IOCTL, uintptr(f.FD), uintptr(request), uintptr(unsafe.Pointer(arg)))
	return f.Node.explain(errno)
}

// Address returns what the kernel is told of an array, which stays in place
// until the pinner lets go. That of an empty array is 0.
func Address[T any](pinner *runtime.Pinner, array []T) uint64 {
	if len(array) == 0 {
		return 0
	}
	pinner.Pin(&array[0])
	return uint64(uintptr(unsafe.Pointer(&array[0])))
}
