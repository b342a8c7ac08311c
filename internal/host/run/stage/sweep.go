package stage

import (
	"bytes"
	"fmt"
	"os"
	"strconv"
	"syscall"
	"time"

	"golang.org/x/sys/unix"
)

const (
	// lingerTime lets the likes of `> >(tee log)` finish after COMMAND.
	lingerTime = 250 * time.Millisecond
	// termTime lies between SIGTERM and SIGKILL.
	termTime = 2 * time.Second
	// killTime bounds the wait for a process that cannot die yet.
	killTime = 10 * time.Second
)

// sweep ends the descendants that are still there after linger. They could not
// go on: without the stage, their every fstat would fail. It reports whether
// they have all gone.
func (c *command) sweep(linger time.Duration) bool {
	if c.awaitChildless(linger) {
		return true
	}
	signalDescendants(unix.SIGTERM, unix.SIGCONT)
	if c.awaitChildless(termTime) {
		return true
	}
	for deadline := time.Now().Add(killTime); time.Now().Before(deadline); {
		signalDescendants(unix.SIGKILL)
		if c.awaitChildless(20 * time.Millisecond) {
			return true
		}
	}
	return false
}

func (c *command) awaitChildless(limit time.Duration) bool {
	select {
	case <-c.childless:
		return true
	default:
	}
	select {
	case <-c.childless:
		return true
	case <-time.After(limit):
		return false
	}
}

func signalDescendants(signals ...syscall.Signal) {
	children := map[int][]int{}
	entries, _ := os.ReadDir("/proc")
	for _, entry := range entries {
		if pid, err := strconv.Atoi(entry.Name()); err == nil {
			if p, ok := readProcess(pid); ok {
				children[p.parent] = append(children[p.parent], pid)
			}
		}
	}
	for queue := children[os.Getpid()]; len(queue) > 0; queue = queue[1:] {
		pid := queue[0]
		for _, s := range signals {
			_ = unix.Kill(pid, s)
		}
		queue = append(queue, children[pid]...)
		delete(children, pid)
	}
}

// process is the start of /proc/PID/stat.
type process struct {
	parent, group int
	// foreground is the group that has the process's terminal, or -1.
	foreground int
}

func readProcess(pid int) (p process, ok bool) {
	text, _ := os.ReadFile(fmt.Sprintf("/proc/%d/stat", pid))
	// The name, in parentheses, may hold anything.
	text = text[bytes.LastIndexByte(text, ')')+1:]
	var state string
	var session, terminal int
	_, err := fmt.Sscan(string(text), &state, &p.parent, &p.group, &session, &terminal, &p.foreground)
	return p, err == nil
}
