package v4l2

import (
	"cmp"

	"github.com/vsubdev/vsubdev/internal/procfs"
)

// Process is the maker of a call. It is zero for one outside the daemon's PID
// namespace, and has no name where /proc hides it.
type Process struct {
	PID  int
	Name string
}

// processOf must be called while the thread still waits for its answer.
func processOf(tid int) Process {
	pid := cmp.Or(procfs.Process(tid), tid)
	return Process{PID: pid, Name: procfs.Name(pid)}
}
