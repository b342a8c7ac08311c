// Command metered is vsubdevd, which also tells what it has used so far to each
// reader of the FIFO "meter" in its directory.
package main

import (
	"fmt"
	"os"
	"runtime"
	"time"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/cli"
)

func main() {
	// The program is started again for the sandbox, and finds the FIFO made.
	if unix.Mkfifo("meter", 0o600) == nil {
		go answer()
	}
	cli.Main()
}

func answer() {
	var memory runtime.MemStats
	var usage unix.Rusage
	for began := time.Now(); ; {
		meter, err := os.OpenFile("meter", os.O_WRONLY, 0)
		if err != nil {
			return
		}
		runtime.ReadMemStats(&memory)
		_ = unix.Getrusage(unix.RUSAGE_SELF, &usage)
		// A new FIFO keeps this reader from getting the next one's line.
		_ = os.Remove("meter")
		_ = unix.Mkfifo("meter", 0o600)
		_, _ = fmt.Fprintln(meter, time.Since(began).Nanoseconds(), usage.Utime.Nano()+usage.Stime.Nano(), memory.Mallocs, usage.Maxrss)
		_ = meter.Close()
	}
}
