package procfs

import (
	"strconv"
	"strings"
	"time"

	"golang.org/x/sys/unix"
)

// Call is a system call in progress.
type Call struct {
	// Number is -1 if the thread is in none, or if that cannot be told.
	Number    int
	Arguments [6]uint64
}

// SystemCall returns the call that a thread waits in. A thread falls asleep only a
// moment after it has sent its request, and wakes for each signal.
func SystemCall(tid int) Call {
	// Go's own sleep would take a millisecond.
	step := unix.NsecToTimespec(int64(20 * time.Microsecond))
	text := read(tid, "syscall")
	for deadline := time.Now().Add(time.Minute); text == "running\n" && time.Now().Before(deadline); text = read(tid, "syscall") {
		_ = unix.Nanosleep(&step, nil)
	}
	call := Call{Number: -1}
	if words := strings.Fields(text); len(words) > len(call.Arguments) {
		call.Number, _ = strconv.Atoi(words[0])
		for i := range call.Arguments {
			call.Arguments[i], _ = strconv.ParseUint(words[1+i], 0, 64)
		}
	}
	return call
}

// ReadMemory fills data from the thread's memory.
func ReadMemory(tid int, address uint64, data []byte) error {
	return transfer(unix.ProcessVMReadv, tid, address, data)
}

// WriteMemory copies data to the thread's memory.
func WriteMemory(tid int, address uint64, data []byte) error {
	return transfer(unix.ProcessVMWritev, tid, address, data)
}

func transfer(move func(int, []unix.Iovec, []unix.RemoteIovec, uint) (int, error), tid int, address uint64, data []byte) error {
	local := unix.Iovec{Base: &data[0], Len: uint64(len(data))}
	n, err := move(tid, []unix.Iovec{local}, []unix.RemoteIovec{{Base: uintptr(address), Len: len(data)}}, 0)
	if err == nil && n != len(data) {
		return unix.EFAULT
	}
	return err
}
