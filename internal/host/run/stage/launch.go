package stage

import (
	"os"
	"strconv"
	"syscall"

	"golang.org/x/sys/unix"
)

// name is the stage's argv[0]. It leaves out the daemon's name, so that a signal
// sent by name reaches the daemon alone and is passed on.
const name = "run-stage"

// launch runs this program again, in new namespaces. Its argument is the number under
// which it gets the socket.
func launch(socket int) (pid int, err error) {
	// That is the first number that COMMAND would not inherit, so that a redirection
	// such as 3<file, or make's job server, gets through.
	files := []uintptr{0, 1, 2}
	for {
		flags, err := unix.FcntlInt(uintptr(len(files)), unix.F_GETFD, 0)
		if err != nil || flags&unix.FD_CLOEXEC != 0 {
			break
		}
		files = append(files, uintptr(len(files)))
	}
	attributes := &syscall.SysProcAttr{Cloneflags: unix.CLONE_NEWNS}
	if !Privileged() {
		attributes.Cloneflags |= unix.CLONE_NEWUSER
		attributes.UidMappings = []syscall.SysProcIDMap{{ContainerID: os.Geteuid(), HostID: os.Geteuid(), Size: 1}}
		attributes.GidMappings = []syscall.SysProcIDMap{{ContainerID: os.Getegid(), HostID: os.Getegid(), Size: 1}}
		attributes.AmbientCaps = []uintptr{unix.CAP_SYS_ADMIN, unix.CAP_SETPCAP, unix.CAP_SYS_PTRACE, unix.CAP_NET_ADMIN}
	}
	return syscall.ForkExec("/proc/self/exe", []string{name, strconv.Itoa(len(files))}, &syscall.ProcAttr{
		Env: os.Environ(), Files: append(files, uintptr(socket)), Sys: attributes,
	})
}

// launched returns the socket to the daemon, if this process is a stage.
func launched() (socket int, ok bool) {
	if len(os.Args) != 2 || os.Args[0] != name {
		return -1, false
	}
	socket, err := strconv.Atoi(os.Args[1])
	return socket, err == nil
}
