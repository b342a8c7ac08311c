package intercept

import (
	"errors"
	"runtime"
	"slices"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/internal/transport/feature"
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

func highHalf(index uint32) program { return load(offsetArguments + 8*index + 4) }

// when appends body, to be run if the loaded word passes the test. A test can jump only
// 255 instructions, so it jumps one, and leaves the rest to a jump that has 32 bits.
func (p program) when(test uint16, value uint32, body program) program {
	return slices.Concat(p, program{
		{Code: unix.BPF_JMP | test, K: value, Jt: 1},
		{Code: unix.BPF_JMP | unix.BPF_JA, K: uint32(len(body))},
	}, body)
}

func (p program) otherwise(rest program) program { return slices.Concat(p, rest) }

// filter compiles the rules. A call that is not listed is allowed by its number
// alone, which lets the kernel skip the filter for it.
func filter(conventions []abi, everyMmap bool) program {
	rules := map[operation]program{opIoctl: ioctlRule(), opSocket: socketRule(), opSocketcall: socketcallRule()}
	p := load(offsetArch)
	for _, convention := range conventions {
		rules[opMmap] = mmapRule(convention, everyMmap)
		calls := load(offsetNumber)
		for op, number := range convention.numbers {
			calls = calls.when(unix.BPF_JEQ, number, rules[operation(op)].otherwise(allow))
		}
		p = p.when(unix.BPF_JEQ, convention.arch, calls.otherwise(allow))
	}
	return p.otherwise(allow)
}

func ioctlRule() program {
	p := argument(1)
	for _, request := range []uint32{exportBuffer, heapAllocate, bufferSync, bufferSetName32, bufferSetName64} {
		p = p.when(unix.BPF_JEQ, request, notify)
	}
	return p
}

// mmapRule takes a shared mapping of a file only at an offset that a buffer can have.
// The filter cannot tell which file it is, and other programs do not map there.
func mmapRule(convention abi, everyMmap bool) program {
	shared := notify
	if unit := convention.offsetUnit(); !everyMmap {
		inRange := argument(mapOffset).
			when(unix.BPF_JGE, feature.MappableSize/unit, allow).
			when(unix.BPF_JGE, feature.FirstMapOffset/unit, argument(mapOffset).
				when(unix.BPF_JSET, uint32(feature.RoundOffset)/unit-1, notify).otherwise(allow))
		if shared = inRange; !convention.compat {
			shared = highHalf(mapOffset).when(unix.BPF_JEQ, 0, inRange.otherwise(allow))
		}
	}
	return argument(mapFlags).when(unix.BPF_JSET, unix.MAP_ANONYMOUS, allow).when(unix.BPF_JSET, unix.MAP_SHARED, shared)
}

func socketRule() program {
	return argument(0).when(unix.BPF_JEQ, unix.AF_NETLINK, argument(2).when(unix.BPF_JEQ, unix.NETLINK_KOBJECT_UEVENT, notify))
}

func socketcallRule() program {
	const sysSocket = 1
	return argument(0).when(unix.BPF_JEQ, sysSocket, notify)
}

// Install puts the filter on the calling thread, which must be locked, and so on
// the processes that it starts. It takes CAP_SYS_ADMIN and sets no no_new_privs.
// EBUSY means that a filter above has a listener already.
func Install(everyMmap bool) (Listener, error) {
	p := filter(abis[runtime.GOARCH], everyMmap)
	// Without SPEC_ALLOW, older kernels turn on costly speculation barriers.
	const flags = unix.SECCOMP_FILTER_FLAG_NEW_LISTENER | unix.SECCOMP_FILTER_FLAG_SPEC_ALLOW
	listener, err := p.install(flags | unix.SECCOMP_FILTER_FLAG_WAIT_KILLABLE_RECV)
	if errors.Is(err, unix.EINVAL) { // before Linux 5.19
		listener, err = p.install(flags)
	}
	return listener, err
}
