package ioctl

import (
	"os"
	"strconv"
	"strings"
)

// Process is the maker of a call. It is zero for one outside the daemon's PID
// namespace, and has no name where /proc hides it.
type Process struct {
	PID  int
	Name string
}

// processOf must be called while the thread still waits for its answer.
func processOf(tid int) Process {
	p := Process{PID: tid}
	status, _ := os.ReadFile("/proc/" + strconv.Itoa(tid) + "/status")
	if _, rest, ok := strings.Cut(string(status), "\nTgid:\t"); ok {
		number, _, _ := strings.Cut(rest, "\n")
		p.PID, _ = strconv.Atoi(number)
		name, _ := os.ReadFile("/proc/" + number + "/comm")
		p.Name = strings.TrimSuffix(string(name), "\n")
	}
	return p
}
