package launch

import (
	"os"
	"syscall"
	"unsafe"
)

const (
	capSetPCap   = 8
	capNetAdmin  = 12
	capSysPtrace = 19
	capSysAdmin  = 21
)

// capabilities is a thread's sets, in two halves.
type capabilities [2]struct{ effective, permitted, inheritable uint32 }

// call is capget or capset.
func (c *capabilities) call(trap uintptr) syscall.Errno {
	header := struct{ version, pid uint32 }{version: 0x20080522}
	_, _, errno := syscall.RawSyscall(trap, uintptr(unsafe.Pointer(&header)), uintptr(unsafe.Pointer(c)), 0)
	return errno
}

// Privileged tells whether this process can mount without a user namespace.
func Privileged() bool {
	var own capabilities
	return os.Geteuid() == 0 && own.call(syscall.SYS_CAPGET) == 0 && own[0].effective&(1<<capSysAdmin) != 0
}

// RealRoot tells whether this process is privileged over the whole machine, so
// that device nodes work on a file system that it mounts.
func RealRoot() bool {
	const initialUserNamespace = 0xeffffffd // its inode number
	var status syscall.Stat_t
	return Privileged() && (syscall.Stat("/proc/self/ns/user", &status) != nil || status.Ino == initialUserNamespace)
}

func boundingSet() (set uint64) {
	for capability := range uintptr(64) {
		held, _, errno := syscall.RawSyscall(syscall.SYS_PRCTL, syscall.PR_CAPBSET_READ, capability, 0)
		if errno != 0 {
			break
		}
		set |= uint64(held) << capability
	}
	return set
}

// DropCapabilities takes from the calling thread's children what a new user
// namespace has added: the stage's own capabilities, and a full bounding set.
func (p Parent) DropCapabilities() error {
	if p.Bounding == nil {
		return nil
	}
	extra := boundingSet() &^ *p.Bounding
	for capability := range uintptr(64) {
		if extra&(1<<capability) == 0 {
			continue
		}
		if _, _, errno := syscall.RawSyscall(syscall.SYS_PRCTL, syscall.PR_CAPBSET_DROP, capability, 0); errno != 0 {
			return os.NewSyscallError("prctl", errno)
		}
	}
	// The ambient set goes with the inheritable one.
	var own capabilities
	errno := own.call(syscall.SYS_CAPGET)
	if own[0].inheritable, own[1].inheritable = 0, 0; errno == 0 {
		errno = own.call(syscall.SYS_CAPSET)
	}
	if errno != 0 {
		return os.NewSyscallError("capset", errno)
	}
	return nil
}
