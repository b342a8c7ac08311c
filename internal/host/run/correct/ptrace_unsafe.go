package correct

import (
	"unsafe"

	"golang.org/x/sys/unix"
)

// detach is unix.PtraceDetach with a signal.
func detach(tid int, signal unix.Signal) error {
	if _, _, errno := unix.Syscall6(unix.SYS_PTRACE, unix.PTRACE_DETACH, uintptr(tid), 0, uintptr(signal), 0, 0); errno != 0 {
		return errno
	}
	return nil
}

// registers returns those of a stopped thread, in its own convention, or nil.
func registers(tid int) []byte { return moveRegisters(unix.PTRACE_GETREGSET, tid, make([]byte, 512)) }

// setRegisters fails only for a thread that has been killed.
func setRegisters(tid int, data []byte) { moveRegisters(unix.PTRACE_SETREGSET, tid, data) }

func moveRegisters(request uintptr, tid int, data []byte) []byte {
	const prStatus = 1
	vector := unix.Iovec{Base: &data[0], Len: uint64(len(data))}
	if _, _, errno := unix.Syscall6(unix.SYS_PTRACE, request, uintptr(tid), prStatus, uintptr(unsafe.Pointer(&vector)), 0, 0); errno != 0 {
		return nil
	}
	return data[:vector.Len]
}
