package forward

import (
	"unsafe"

	"golang.org/x/sys/unix"
)

// clearRestart takes SA_RESTART from Go's handler of a signal, so that the signal ends a
// system call with EINTR. It fails if there is no handler.
func clearRestart(signal unix.Signal) bool {
	const saRestart, maskSize, sigIgn = 0x10000000, 8, 1
	var action struct{ handler, flags, _, _ uintptr }
	_, _, errno := unix.Syscall6(unix.SYS_RT_SIGACTION, uintptr(signal), 0, uintptr(unsafe.Pointer(&action)), maskSize, 0, 0)
	if errno != 0 || action.handler <= sigIgn {
		return false
	}
	action.flags &^= saRestart
	_, _, errno = unix.Syscall6(unix.SYS_RT_SIGACTION, uintptr(signal), uintptr(unsafe.Pointer(&action)), 0, maskSize, 0, 0)
	return errno == 0
}
