package serve

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"

	"golang.org/x/sys/unix"
)

// janitorName is the argv[0] of the process that outlives a killed daemon. It
// leaves out the daemon's name, so that a signal sent by name spares it.
const janitorName = "sysfs-janitor"

// mainCalled keeps a binary that forgot Main from starting itself without end.
var mainCalled bool

// Main must be called first in main, or in TestMain. A Host runs its own binary
// a second time, and in that process Main does not return.
func Main() {
	mainCalled = true
	if os.Args[0] != janitorName {
		return
	}
	// A pidfd is ready only once the process's files, and so its devices, have gone.
	daemon := []unix.PollFd{{Fd: int32(unix.Stdin), Events: unix.POLLIN}}
	for {
		if _, err := unix.Poll(daemon, -1); !errors.Is(err, unix.EINTR) {
			break
		}
	}
	dropStaleCovers()
	syscall.Exit(0)
}

func startJanitor() (*exec.Cmd, error) {
	if !mainCalled {
		return nil, errors.New("this program has not called system.Main")
	}
	fd, err := unix.PidfdOpen(os.Getpid(), 0)
	if err != nil {
		return nil, os.NewSyscallError("pidfd_open", err)
	}
	self := os.NewFile(uintptr(fd), "pidfd")
	defer func() { _ = self.Close() }()
	janitor := &exec.Cmd{
		Path: "/proc/self/exe", Args: []string{janitorName}, Dir: "/", Stdin: self,
		SysProcAttr: &syscall.SysProcAttr{Setsid: true},
	}
	if err := janitor.Start(); err != nil {
		return nil, err
	}
	return janitor, nil
}

// dropStaleCovers clears up after a killed daemon. The kernel detaches a mount
// from a sysfs directory that has gone, but only when its path is next looked up.
func dropStaleCovers() {
	mounts, _ := os.ReadFile("/proc/self/mounts")
	for line := range strings.Lines(string(mounts)) {
		if fields := strings.Fields(line); len(fields) > 1 && filepath.Dir(fields[1]) == cuseDevices {
			_, _ = os.Lstat(fields[1])
		}
	}
}
