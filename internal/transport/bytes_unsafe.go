package transport

import (
	"unsafe"

	"golang.org/x/sys/unix"
)

func bytesOf[T any](value *T) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(value)), unsafe.Sizeof(*value))
}

// alignedBytes returns zeroed memory that any ABI struct can be laid over.
func alignedBytes(size int) []byte {
	words := make([]uint64, size/8+1)
	return unsafe.Slice((*byte)(unsafe.Pointer(&words[0])), size)
}

// writev is unix.Writev, which would move its arguments to the heap.
func writev(fd int, header, head, data []byte) unix.Errno {
	parts := [...]unix.Iovec{iovec(header), iovec(head), iovec(data)}
	_, _, errno := unix.Syscall(unix.SYS_WRITEV, uintptr(fd), uintptr(unsafe.Pointer(&parts)), uintptr(len(parts)))
	return errno
}

func iovec(data []byte) unix.Iovec {
	return unix.Iovec{Base: unsafe.SliceData(data), Len: uint64(len(data))}
}

// readHead returns the start of a file, or nil. The path ends in a NUL, so that no
// copy of it has to be allocated.
func readHead(path, buffer []byte) []byte {
	fd, _, errno := unix.Syscall6(unix.SYS_OPENAT, 0, uintptr(unsafe.Pointer(&path[0])), unix.O_RDONLY|unix.O_CLOEXEC, 0, 0, 0)
	if errno != 0 {
		return nil
	}
	n, err := unix.Read(int(fd), buffer)
	_ = unix.Close(int(fd))
	if err != nil {
		return nil
	}
	return buffer[:n]
}

// sendIoctl makes a call whose argument is data.
func sendIoctl(fd int, request uint32, data []byte) unix.Errno {
	_, _, errno := unix.Syscall(unix.SYS_IOCTL, uintptr(fd), uintptr(request), uintptr(unsafe.Pointer(&data[0])))
	return errno
}
