package stage

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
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
// go on: without the daemon, /dev and parts of /sys fail. It reports whether
// they have all gone.
func (c *command) sweep(linger time.Duration) bool {
	if c.awaitChildless(linger) {
		return true
	}
	signalAll(descendants(isChild), unix.SIGTERM, unix.SIGCONT)
	if c.awaitChildless(termTime) {
		return true
	}
	for deadline := time.Now().Add(killTime); time.Now().Before(deadline); {
		signalAll(descendants(isChild), unix.SIGKILL)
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

func isChild(_ int, p process) bool { return p.parent == os.Getpid() }

// killOrphans is the daemon's sweep after a stage that was killed, and so has left its
// descendants to init. They are known by the stage's mount, which goes with the last of them.
func killOrphans(source string) {
	hasMount := func(pid int, _ process) bool {
		// A process whose first thread has ended shows its mounts through the others.
		tables, _ := filepath.Glob(fmt.Sprintf("/proc/%d/task/*/mountinfo", pid))
		for _, name := range tables {
			if table, _ := os.ReadFile(name); len(table) > 0 {
				return bytes.Contains(table, []byte(" - fuse "+source+" "))
			}
		}
		return false
	}
	for deadline := time.Now().Add(killTime); time.Now().Before(deadline); time.Sleep(20 * time.Millisecond) {
		orphans := descendants(hasMount)
		if len(orphans) == 0 {
			return
		}
		signalAll(orphans, unix.SIGKILL)
	}
}

// descendants returns the processes that are roots, and all below them.
func descendants(isRoot func(pid int, p process) bool) (found []int) {
	children := map[int][]int{}
	entries, _ := os.ReadDir("/proc")
	for _, entry := range entries {
		pid, _ := strconv.Atoi(entry.Name())
		if p, ok := readProcess(pid); ok && isRoot(pid, p) {
			found = append(found, pid)
		} else if ok {
			children[p.parent] = append(children[p.parent], pid)
		}
	}
	for i := 0; i < len(found); i++ {
		found = append(found, children[found[i]]...)
	}
	return found
}

func signalAll(pids []int, signals ...syscall.Signal) {
	for _, pid := range pids {
		for _, s := range signals {
			_ = unix.Kill(pid, s)
		}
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
