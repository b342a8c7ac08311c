// Command metered is vsubdevd, which also tells what it has used so far to each
// reader of the FIFO $METER, or else "meter" in its directory: nanoseconds of life
// and of processor time, allocations, peak KiB, and the goroutines, descriptors
// and mapped buffers that it has now. The FIFO of that name with ".heap" gives the
// KiB that outlive a collection; that one also closes files which have leaked.
package main

import (
	"bytes"
	"cmp"
	"fmt"
	"os"
	"runtime"
	"sync/atomic"
	"time"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/cli"
)

var (
	began = time.Now()
	// own counts the allocations made while readers were answered.
	own atomic.Uint64
)

func memory() (now runtime.MemStats) {
	runtime.ReadMemStats(&now)
	return now
}

func main() {
	fifo := cmp.Or(os.Getenv("METER"), "meter")
	for name, read := range map[string]reading{fifo: usage, fifo + ".heap": heap} {
		// A command such as status is this program too, and finds the FIFO made.
		if unix.Mkfifo(name, 0o600) == nil {
			go answer(name, read)
		}
	}
	cli.Main()
}

type reading func(allocations uint64) string

func answer(fifo string, read reading) {
	for {
		meter, err := os.OpenFile(fifo, os.O_WRONLY, 0)
		if err != nil {
			return
		}
		before := memory().Mallocs
		line := read(before - own.Load())
		// A new FIFO keeps this reader from getting the next one's line.
		_ = os.Remove(fifo)
		_ = unix.Mkfifo(fifo, 0o600)
		_, _ = meter.WriteString(line)
		_ = meter.Close()
		own.Add(memory().Mallocs - before)
	}
}

func usage(allocations uint64) string {
	var used unix.Rusage
	_ = unix.Getrusage(unix.RUSAGE_SELF, &used)
	files, _ := os.ReadDir("/proc/self/fd")
	mappings, _ := os.ReadFile("/proc/self/maps")
	return fmt.Sprintln(time.Since(began).Nanoseconds(), used.Utime.Nano()+used.Stime.Nano(), allocations, used.Maxrss,
		runtime.NumGoroutine(), len(files), bytes.Count(mappings, []byte("/memfd:")))
}

func heap(uint64) string {
	// Twice, since a pool's items outlive one collection.
	runtime.GC()
	runtime.GC()
	return fmt.Sprintln(memory().HeapAlloc / 1024)
}
