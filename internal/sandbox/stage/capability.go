package stage

import (
	"os"

	"golang.org/x/sys/unix"
)

func capabilities() (unix.CapUserHeader, [2]unix.CapUserData) {
	header := unix.CapUserHeader{Version: unix.LINUX_CAPABILITY_VERSION_3}
	var sets [2]unix.CapUserData
	_ = unix.Capget(&header, &sets[0]) // fails only for a bad version
	return header, sets
}

// Privileged tells whether this process can mount without a user namespace.
func Privileged() bool {
	_, sets := capabilities()
	return os.Geteuid() == 0 && sets[0].Effective&(1<<unix.CAP_SYS_ADMIN) != 0
}

// RealRoot tells whether this process is privileged over the whole machine, so
// that device nodes work on a file system that it mounts.
func RealRoot() bool {
	const initialUserNamespace = 0xeffffffd // its inode number
	var status unix.Stat_t
	return Privileged() && (unix.Stat("/proc/self/ns/user", &status) != nil || status.Ino == initialUserNamespace)
}

func boundingSet() (set uint64) {
	for capability := range uintptr(64) {
		held, err := unix.PrctlRetInt(unix.PR_CAPBSET_READ, capability, 0, 0, 0)
		if err != nil {
			break
		}
		set |= uint64(held) << capability
	}
	return set
}

// dropCapabilities takes from the calling thread's children what a new user
// namespace has added: the stage's own capabilities, and a full bounding set.
func dropCapabilities(bounding uint64) error {
	extra := boundingSet() &^ bounding
	for capability := range uintptr(64) {
		if extra&(1<<capability) == 0 {
			continue
		}
		if err := unix.Prctl(unix.PR_CAPBSET_DROP, capability, 0, 0, 0); err != nil {
			return os.NewSyscallError("prctl", err)
		}
	}
	// The ambient set goes with the inheritable one.
	header, sets := capabilities()
	sets[0].Inheritable, sets[1].Inheritable = 0, 0
	return os.NewSyscallError("capset", unix.Capset(&header, &sets[0]))
}
