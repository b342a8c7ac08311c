package memory

import (
	"strconv"
	"unsafe"

	"golang.org/x/sys/unix"
)

// Is reports whether descriptor fd of thread tid is the buffer that OpenDMABuf
// opened. It runs for every frame, so it builds the path on the stack.
func (d DMABuf) Is(tid int, fd int32) bool {
	var room [48]byte
	path := strconv.AppendInt(append(room[:0], "/proc/"...), int64(tid), 10)
	path = append(strconv.AppendInt(append(path, "/fd/"...), int64(fd), 10), 0)
	var stat unix.Statx_t
	_, _, errno := unix.Syscall6(unix.SYS_STATX, 0, uintptr(unsafe.Pointer(&path[0])),
		unix.AT_STATX_DONT_SYNC, unix.STATX_INO, uintptr(unsafe.Pointer(&stat)), 0)
	return errno == 0 && isMemfd(&stat) && stat.Ino == d.inode
}
