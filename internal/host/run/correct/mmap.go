package correct

import (
	"slices"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/internal/procfs"
	"github.com/vsubdev/vsubdev/internal/transport/feature"
)

// mmapABI is what a calling convention makes of mmap.
type mmapABI struct {
	number     int
	offsetUnit int64
	// length is the register of that argument, in NT_PRSTATUS.
	length field
}

// mmapABIs tells the conventions apart by the size of their registers.
var mmapABIs = map[int]mmapABI{
	216: {9, 1, field{13 * 8, 8}}, // amd64
	68:  {192, 4096, field{4, 4}}, // i386
	272: {222, 1, field{8, 8}},    // arm64
	72:  {192, 4096, field{4, 4}}, // arm
}

// NextMmap refuses, with EINVAL, the mappings that a thread makes straight after an ioctl on
// the same descriptor, if no buffer can have their offset. The seccomp filter cannot take
// those, since other programs map there. Programs map a buffer when they have queried it, so
// that is the ioctl to call this for. The rules are those of Stat.
func NextMmap(tid int) {
	fd := int32(procfs.SystemCall(tid).Arguments[0])
	// A thread that has a debugger goes unchecked.
	if h, err := take(tid, func(h *hold) { h.refuseMmaps(fd) }); err == nil {
		h.release()
	}
}

// refuseMmaps leaves the thread at the start of its first other call, or at a signal.
func (h *hold) refuseMmaps(fd int32) {
	if unix.PtraceSetOptions(h.tid, unix.PTRACE_O_TRACESYSGOOD) != nil {
		return
	}
	for h.step() {
		saved := registers(h.tid)
		abi, known := mmapABIs[len(saved)]
		call := procfs.SystemCall(h.tid)
		flags, offset := call.Arguments[3], int64(call.Arguments[5])*abi.offsetUnit
		if !known || call.Number != abi.number || flags&unix.MAP_ANONYMOUS != 0 || int32(call.Arguments[4]) != fd ||
			offset == feature.MapOffset(offset) && offset < feature.MappableSize {
			return
		}
		// The kernel itself refuses a length of 0.
		empty := slices.Clone(saved)
		abi.length.put(empty, 0)
		if setRegisters(h.tid, empty); !h.step() {
			return
		}
		if after := registers(h.tid); len(after) == len(saved) {
			abi.length.put(after, abi.length.get(saved))
			setRegisters(h.tid, after)
		}
	}
}

// step lets the thread run to the start or the end of a system call, and tells whether it
// has got there.
func (h *hold) step() bool {
	_ = unix.PtraceSyscall(h.tid, 0) // fails only for a thread that has ended, which wait reports
	h.wait()
	return h.status.StopSignal() == systemCallStop
}
