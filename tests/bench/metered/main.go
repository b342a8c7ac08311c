// Command metered is vsubdevd, which also tells what it has used so far to each
// reader of the FIFO $METER, or else "meter" in its directory: nanoseconds of life
// and of processor time, allocations, peak KiB, and the goroutines, descriptors
// and mapped buffers that it has now.
package main

import (
	"bytes"
	"cmp"
	"fmt"
	"os"
	"runtime"
	"time"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/cli"
)

var fifo = cmp.Or(os.Getenv("METER"), "meter")

func main() {
	// The program is started again for the sandbox, and finds the FIFO made.
	if unix.Mkfifo(fifo, 0o600) == nil {
		go answer()
	}
	cli.Main()
}

func answer() {
	var memory runtime.MemStats
	var usage unix.Rusage
	for began := time.Now(); ; {
		meter, err := os.OpenFile(fifo, os.O_WRONLY, 0)
		if err != nil {
			return
		}
		runtime.ReadMemStats(&memory)
		_ = unix.Getrusage(unix.RUSAGE_SELF, &usage)
		files, _ := os.ReadDir("/proc/self/fd")
		mappings, _ := os.ReadFile("/proc/self/maps")
		// A new FIFO keeps this reader from getting the next one's line.
		_ = os.Remove(fifo)
		_ = unix.Mkfifo(fifo, 0o600)
		_, _ = fmt.Fprintln(meter, time.Since(began).Nanoseconds(), usage.Utime.Nano()+usage.Stime.Nano(), memory.Mallocs, usage.Maxrss,
			runtime.NumGoroutine(), len(files), bytes.Count(mappings, []byte("/memfd:")))
		_ = meter.Close()
	}
}
