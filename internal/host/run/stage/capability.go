package stage

import (
	"os"

	"golang.org/x/sys/unix"
)

// capabilities is a thread's sets, in two halves.
type capabilities [2]unix.CapUserData

func capabilityHeader() *unix.CapUserHeader {
	return &unix.CapUserHeader{Version: unix.LINUX_CAPABILITY_VERSION_3}
}

// Privileged tells whether this process can mount without a user namespace.
func Privileged() bool {
	var own capabilities
	return os.Geteuid() == 0 && unix.Capget(capabilityHeader(), &own[0]) == nil && own[0].Effective&(1<<unix.CAP_SYS_ADMIN) != 0
}

// RealRoot tells whether this process is privileged over the whole machine, so
// that device nodes work on a file system that it mounts.
func RealRoot() bool {
	const initialUserNamespace = 0xeffffffd // its inode number
	var status unix.Stat_t
	return Privileged() && (unix.Stat("/proc/self/ns/user", &status) != nil || status.Ino == initialUserNamespace)
}

// unbounded returns the capabilities that this thread's bounding set lacks.
func unbounded() (lacking []uintptr) {
	for capability := uintptr(0); ; capability++ {
		held, err := unix.PrctlRetInt(unix.PR_CAPBSET_READ, capability, 0, 0, 0)
		if err != nil {
			return lacking
		} else if held == 0 {
			lacking = append(lacking, capability)
		}
	}
}

// dropCapabilities takes from the calling thread's children what a new user namespace
// has added: the stage's own capabilities, and those that the daemon's bounding set lacks.
func dropCapabilities(lacking []uintptr) error {
	for _, capability := range lacking {
		if err := unix.Prctl(unix.PR_CAPBSET_DROP, capability, 0, 0, 0); err != nil {
			return os.NewSyscallError("prctl", err)
		}
	}
	var own capabilities
	if err := unix.Capget(capabilityHeader(), &own[0]); err != nil {
		return os.NewSyscallError("capget", err)
	}
	// The ambient set goes with the inheritable one.
	own[0].Inheritable, own[1].Inheritable = 0, 0
	return os.NewSyscallError("capset", unix.Capset(capabilityHeader(), &own[0]))
}
