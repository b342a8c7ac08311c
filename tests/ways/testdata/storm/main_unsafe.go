// Storm makes system calls under a storm of signals whose handler lacks SA_RESTART, and
// fails at the first that fails or gives a wrong answer:
//
//	storm NODE CALLS EVERY
//
// Each round stats, lists and maps ordinary files, and one round in EVERY stats NODE. The pause
// between signals grows with EVERY too, which suits an emulated machine. It is
// in Go so that it can be built for every ABI; package unix does not repeat a call.
package main

import (
	"fmt"
	"log"
	"os"
	"runtime"
	"strconv"
	"sync/atomic"
	"time"
	"unsafe"

	"golang.org/x/sys/unix"
)

const leastSignals = 300

func must[T any](value T, err error) T {
	check("a call", err, true)
	return value
}

func check(call string, err error, right bool) {
	if err != nil || !right {
		log.Fatalf("%s: error %v, right answer %t", call, err, right)
	}
}

// interrupt makes Go's own handler of SIGURG one that interrupts calls.
func interrupt() {
	const restart, maskSize = 0x10000000, 8
	var action struct{ handler, flags, _, _, _ uintptr }
	_, _, _ = unix.Syscall6(unix.SYS_RT_SIGACTION, uintptr(unix.SIGURG), 0, uintptr(unsafe.Pointer(&action)), maskSize, 0, 0)
	action.flags &^= restart
	_, _, _ = unix.Syscall6(unix.SYS_RT_SIGACTION, uintptr(unix.SIGURG), uintptr(unsafe.Pointer(&action)), 0, maskSize, 0, 0)
}

func main() {
	runtime.LockOSThread()
	path, wanted, every := os.Args[1], must(strconv.Atoi(os.Args[2])), must(strconv.Atoi(os.Args[3]))
	node := must(unix.Open(path, unix.O_RDWR, 0))
	file := must(unix.MemfdCreate("ordinary", 0))
	check("ftruncate", unix.Ftruncate(file, 1<<30+1<<16), true)
	var first, got unix.Stat_t
	err := unix.Stat(path, &first)
	check("the first stat", err, first.Mode&unix.S_IFMT == unix.S_IFCHR && first.Rdev != 0)

	interrupt()
	var signals atomic.Int64
	go func(thread int) {
		for pause := unix.NsecToTimespec(int64(every) * int64(5*time.Microsecond)); ; signals.Add(1) {
			_, _ = unix.Tgkill(os.Getpid(), thread, unix.SIGURG), unix.Nanosleep(&pause, nil)
		}
	}(unix.Gettid())
	// This shows that the storm does interrupt what can be interrupted.
	var never [2]int
	check("pipe", unix.Pipe(never[:]), true)
	_, err = unix.Read(never[0], make([]byte, 1))
	check("a read that blocks", nil, err == unix.EINTR) //nolint:errorlint // It is a bare errno.

	calls := 0
	stat := func(call string, do func() error, right func() bool) {
		got = unix.Stat_t{}
		err := do()
		check(call, err, right())
		calls++
	}
	isNode := func() bool { return got == first }
	isA := func(kind uint32) func() bool { return func() bool { return got.Mode&unix.S_IFMT == kind } }
	for round := 0; calls < wanted || signals.Load() < leastSignals; round++ {
		stat("stat", func() error { return unix.Stat("/etc/passwd", &got) }, isA(unix.S_IFREG))
		stat("fstat", func() error { return unix.Fstat(file, &got) }, isA(unix.S_IFREG))
		dir := must(unix.Open("/etc", unix.O_RDONLY|unix.O_DIRECTORY, 0))
		stat("opendir's fstat", func() error { return unix.Fstat(dir, &got) }, isA(unix.S_IFDIR))
		check("fstatfs", unix.Fstatfs(dir, new(unix.Statfs_t)), true)
		check("close", unix.Close(dir), true)
		if round%every == 0 {
			memory, err := unix.Mmap(file, []int64{0, 1 << 16, 1 << 30}[round/every%3], 4096, unix.PROT_READ, unix.MAP_SHARED)
			check("mmap", err, true)
			check("munmap", unix.Munmap(memory), true)
			stat("stat of the node", func() error { return unix.Stat(path, &got) }, isNode)
			stat("fstat of the node", func() error { return unix.Fstat(node, &got) }, isNode)
		}
	}
	fmt.Println("no call failed")
}
