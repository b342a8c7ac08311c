// Package launch starts the process of a sandbox's stage, in its namespaces. It
// imports so little that it can do so before the rest of the program has started.
package launch

import (
	"os"
	"strconv"
	"sync/atomic"
	"syscall"
)

// name is the stage's argv[0]. It leaves out the daemon's name, so that a signal
// sent by name reaches the daemon alone and is passed on.
const name = "sandbox-stage"

// Child is a stage that has been started.
type Child struct {
	PID int
	// Socket is the daemon's end of a stream to it. The stage ends when that is closed.
	Socket int
}

var spare atomic.Pointer[Child]

// Ahead starts the stage that the next Start returns.
func Ahead() {
	// Start meets the same failure, and can report it.
	if child, err := Start(); err == nil {
		spare.Store(child)
	}
}

// Start runs this program again, as a stage.
func Start() (*Child, error) {
	if child := spare.Swap(nil); child != nil {
		return child, nil
	}
	ends, err := syscall.Socketpair(syscall.AF_UNIX, syscall.SOCK_STREAM|syscall.SOCK_CLOEXEC, 0)
	if err != nil {
		return nil, os.NewSyscallError("socketpair", err)
	}
	pid, err := spawn(ends[1])
	_ = syscall.Close(ends[1])
	if err != nil {
		_ = syscall.Close(ends[0])
		return nil, err
	}
	return &Child{PID: pid, Socket: ends[0]}, nil
}

func spawn(socket int) (int, error) {
	// The socket takes the first number that COMMAND would not inherit, so that
	// a redirection such as 3<file, or make's job server, gets through.
	files := []uintptr{0, 1, 2}
	for {
		flags, _, errno := syscall.RawSyscall(syscall.SYS_FCNTL, uintptr(len(files)), syscall.F_GETFD, 0)
		if errno != 0 || flags&syscall.FD_CLOEXEC != 0 {
			break
		}
		files = append(files, uintptr(len(files)))
	}
	argv := []string{name, strconv.Itoa(len(files))}
	attributes := &syscall.SysProcAttr{Cloneflags: syscall.CLONE_NEWNS}
	if !Privileged() {
		argv = append(argv, strconv.FormatUint(boundingSet(), 16))
		attributes.Cloneflags |= syscall.CLONE_NEWUSER
		attributes.UidMappings = []syscall.SysProcIDMap{{ContainerID: os.Geteuid(), HostID: os.Geteuid(), Size: 1}}
		attributes.GidMappings = []syscall.SysProcIDMap{{ContainerID: os.Getegid(), HostID: os.Getegid(), Size: 1}}
		attributes.AmbientCaps = []uintptr{capSysAdmin, capSetPCap, capSysPtrace, capNetAdmin}
	}
	return syscall.ForkExec("/proc/self/exe", argv, &syscall.ProcAttr{
		Env: os.Environ(), Files: append(files, uintptr(socket)), Sys: attributes,
	})
}

// Parent is what a stage knows of its daemon.
type Parent struct {
	Socket int
	// Bounding is the daemon's bounding set, if the stage has a user namespace.
	Bounding *uint64
}

// Launched tells whether this process is a stage.
func Launched() (p Parent, ok bool) {
	if len(os.Args) < 2 || os.Args[0] != name {
		return p, false
	}
	socket, err := strconv.Atoi(os.Args[1])
	if err != nil {
		return p, false
	}
	syscall.CloseOnExec(socket)
	if p.Socket = socket; len(os.Args) > 2 {
		bounding, _ := strconv.ParseUint(os.Args[2], 16, 64)
		p.Bounding = &bounding
	}
	return p, true
}
