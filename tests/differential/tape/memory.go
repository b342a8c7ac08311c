package tape

import (
	"fmt"
	"unsafe"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/uapi"
)

// The client's memory has the same addresses in every process, so that pointers
// on a tape stay valid.
const (
	// Arena holds the regions of the current call.
	Arena     = 0x2000_0000_0000
	ArenaSize = 1 << 17
	// ReadOnly shows the arena again, and cannot be written.
	ReadOnly = Arena + 1<<24
	// Unmapped has nothing behind it.
	Unmapped = Arena + 2<<24
	// Frames is for USERPTR buffers.
	Frames     = Arena + 3<<24
	FramesSize = 1 << 24
)

// mapMemory returns the arena.
func mapMemory() ([]byte, error) {
	fd, err := unix.MemfdCreate("arena", unix.MFD_CLOEXEC)
	if err != nil {
		return nil, err
	}
	defer func() { _ = unix.Close(fd) }()
	if err := unix.Ftruncate(fd, ArenaSize); err != nil {
		return nil, err
	}
	const readWrite = unix.PROT_READ | unix.PROT_WRITE
	for _, m := range []struct {
		address, size, protection, flags uintptr
		fd                               int
	}{
		{Arena, ArenaSize, readWrite, unix.MAP_SHARED, fd},
		{ReadOnly, ArenaSize, unix.PROT_READ, unix.MAP_SHARED, fd},
		{Frames, FramesSize, readWrite, unix.MAP_PRIVATE | unix.MAP_ANONYMOUS, -1},
	} {
		if _, _, errno := unix.Syscall6(unix.SYS_MMAP, m.address, m.size, m.protection, m.flags|unix.MAP_FIXED_NOREPLACE, uintptr(m.fd), 0); errno != 0 {
			return nil, fmt.Errorf("mmap at %#x: %w", m.address, errno)
		}
	}
	return unix.Mmap(fd, 0, ArenaSize, readWrite, unix.MAP_SHARED)
}

// View returns the structs between the margins of a region's data.
func View[T any](data []byte) []T {
	var element T
	return unsafe.Slice((*T)(unsafe.Pointer(&data[Margin])), (len(data)-2*Margin)/int(unsafe.Sizeof(element)))
}

// Ask makes an ioctl that is on no tape.
func Ask[T any](fd int, request uapi.Request, arg *T) bool {
	_, _, errno := unix.Syscall(unix.SYS_IOCTL, uintptr(fd), uintptr(request), uintptr(unsafe.Pointer(arg)))
	return errno == 0
}
