package intercept

import (
	"errors"
	"runtime"
	"unsafe"

	"golang.org/x/sys/unix"
)

// Offsets in struct seccomp_data. The low half of an argument comes first.
const (
	offsetNumber    = 0
	offsetArch      = 4
	offsetArguments = 16
)

type program []unix.SockFilter

var (
	allow  = program{{Code: unix.BPF_RET, K: unix.SECCOMP_RET_ALLOW}}
	notify = program{{Code: unix.BPF_RET, K: unix.SECCOMP_RET_USER_NOTIF}}
)

func load(offset uint32) program {
	return program{{Code: unix.BPF_LD | unix.BPF_W | unix.BPF_ABS, K: offset}}
}

func argument(index uint32) program { return load(offsetArguments + 8*index) }

// when appends body, to be run if the loaded word passes the test.
func (p program) when(test uint16, value uint32, body program) program {
	p = append(p, unix.SockFilter{Code: unix.BPF_JMP | test, K: value, Jf: uint8(len(body))})
	return append(p, body...)
}

func (p program) otherwiseAllow() program { return append(p, allow...) }

// filter compiles the rules. A call that is not listed is allowed by its number
// alone, which lets the kernel skip the filter for it.
func filter(conventions []abi) program {
	p := load(offsetArch)
	for _, convention := range conventions {
		calls := load(offsetNumber)
		for _, call := range convention.calls {
			calls = calls.when(unix.BPF_JEQ, call.number, call.operation.rule())
		}
		p = p.when(unix.BPF_JEQ, convention.arch, calls.otherwiseAllow())
	}
	return p.otherwiseAllow()
}

func (o operation) rule() program {
	switch o {
	case opFstatat:
		return argument(3).when(unix.BPF_JSET, unix.AT_EMPTY_PATH, notify).otherwiseAllow()
	case opStatx:
		return argument(2).when(unix.BPF_JSET, unix.AT_EMPTY_PATH, notify).otherwiseAllow()
	case opIoctl:
		p := argument(1)
		for _, request := range []uint32{exportBuffer, heapAllocate, bufferSync, bufferSetName32, bufferSetName64} {
			p = p.when(unix.BPF_JEQ, request, notify)
		}
		return p.otherwiseAllow()
	case opMmap:
		return argument(mapFlags).when(unix.BPF_JSET, unix.MAP_ANONYMOUS, allow).when(unix.BPF_JSET, unix.MAP_SHARED, notify).otherwiseAllow()
	case opSocketcall:
		const sysSocket = 1
		return argument(0).when(unix.BPF_JEQ, sysSocket, notify).otherwiseAllow()
	case opSocket:
		uevent := argument(2).when(unix.BPF_JEQ, unix.NETLINK_KOBJECT_UEVENT, notify).otherwiseAllow()
		return argument(0).when(unix.BPF_JEQ, unix.AF_NETLINK, uevent).otherwiseAllow()
	default:
		return notify
	}
}

// Install puts the filter on the calling thread, which must be locked, and so on
// the processes that it starts. It takes CAP_SYS_ADMIN and sets no no_new_privs.
// EBUSY means that a filter above has a listener already.
func Install() (Listener, error) {
	p := filter(abis[runtime.GOARCH])
	header := unix.SockFprog{Len: uint16(len(p)), Filter: &p[0]}
	install := func(flags uintptr) (Listener, error) {
		// Without SPEC_ALLOW, older kernels turn on costly speculation barriers.
		flags |= unix.SECCOMP_FILTER_FLAG_NEW_LISTENER | unix.SECCOMP_FILTER_FLAG_SPEC_ALLOW
		fd, _, errno := unix.Syscall(unix.SYS_SECCOMP, unix.SECCOMP_SET_MODE_FILTER, flags, uintptr(unsafe.Pointer(&header)))
		if errno != 0 {
			return -1, errno
		}
		return Listener(fd), nil
	}
	listener, err := install(unix.SECCOMP_FILTER_FLAG_WAIT_KILLABLE_RECV)
	if errors.Is(err, unix.EINVAL) { // before Linux 5.19
		listener, err = install(0)
	}
	if err == nil {
		// Linux 6.6 can switch between caller and supervisor on one CPU.
		_ = unix.IoctlSetInt(int(listener), unix.SECCOMP_IOCTL_NOTIF_SET_FLAGS, unix.SECCOMP_USER_NOTIF_FD_SYNC_WAKE_UP)
	}
	return listener, err
}
