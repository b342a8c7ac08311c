package toy

import (
	"testing"
	"unsafe"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/cuse/chardev"
)

const (
	listSize  = uint32(unsafe.Sizeof(List{}))
	stateSize = uint32(unsafe.Sizeof(State{}))
)

func borrow[T any](call chardev.Ioctl, address uint64, count int, access chardev.Access) []T {
	var element T
	memory := call.Borrow(address, count*int(unsafe.Sizeof(element)), access)
	return unsafe.Slice((*T)(unsafe.Pointer(unsafe.SliceData(memory))), count)
}

// Call makes an ioctl whose argument is a pointer.
func Call[T any](c *Client, request uint32, argument *T) unix.Errno {
	_, _, errno := unix.Syscall(unix.SYS_IOCTL, uintptr(c.FD), uintptr(request), uintptr(unsafe.Pointer(argument)))
	return errno
}

// ListOf returns a List of buffers that come from Map.
func ListOf(t testing.TB, buffers ...[]byte) *List {
	t.Helper()
	memory := Map(t, -1, (len(buffers)+1)*int(unsafe.Sizeof(Piece{})))
	pieces := unsafe.Slice((*Piece)(unsafe.Pointer(&memory[0])), len(buffers))
	for i, buffer := range buffers {
		pieces[i] = Piece{addressOf(buffer), uint64(len(buffer))}
	}
	return &List{Pieces: addressOf(memory), Count: uint32(len(buffers))}
}

func addressOf(memory []byte) uint64 { return uint64(uintptr(unsafe.Pointer(&memory[0]))) }

// action is the kernel's struct sigaction.
type action struct{ handler, flags, restorer, mask uint64 }

// sigaction sets and gets the action of SIGUSR2.
func sigaction(t testing.TB, set, get *action) {
	_, _, errno := unix.Syscall6(unix.SYS_RT_SIGACTION, uintptr(unix.SIGUSR2), uintptr(unsafe.Pointer(set)), uintptr(unsafe.Pointer(get)), 8, 0, 0)
	Expect(t, "sigaction", errno, 0)
}
