// Package stage is the second process of a sandbox, and the daemon's handle on
// it. The daemon stays in the host's namespaces. The stage is its binary run
// again in new ones: it makes the mounts, answers the seccomp filter, and is
// COMMAND's parent.
package stage

import (
	"cmp"
	"errors"
	"os"
	"os/signal"
	"strconv"
	"sync"
	"syscall"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/internal/sandbox/uevent"
	"github.com/vsubdev/vsubdev/internal/sandbox/view"
)

// name is the stage's argv[0]. It leaves out the daemon's name, so that a signal
// sent by name reaches the daemon alone and is passed on.
const name = "sandbox-stage"

// The statuses that env(1) gives for failures of its own.
const (
	StatusFailed     = 125
	statusCannotRun  = 126
	statusNotFound   = 127
	statusSignalBase = 128
)

var errGone = errors.New("the sandbox's second process has ended unexpectedly")

// Process is a stage, as the daemon sees it.
type Process struct {
	// PID is the stage's process id.
	PID int
	// KeepSignals leaves this process's signals to itself during Run.
	KeepSignals bool

	channel *channel
	// calling is held from a change to its answer.
	calling sync.Mutex
	changed chan message
	exited  chan message
	gone    chan struct{}
}

// Start starts a stage. It returns the /dev/fuse descriptor behind the stage's
// /dev, which must be served before anything else can be done.
func Start() (process *Process, fuseFD int, err error) {
	ends, err := unix.Socketpair(unix.AF_UNIX, unix.SOCK_STREAM|unix.SOCK_CLOEXEC, 0)
	if err != nil {
		return nil, -1, os.NewSyscallError("socketpair", err)
	}
	pid, err := spawn(ends[1])
	_ = unix.Close(ends[1])
	if err != nil {
		_ = unix.Close(ends[0])
		return nil, -1, failed(MakeNamespaces, err)
	}
	p := &Process{
		PID: pid, channel: &channel{fd: ends[0]},
		changed: make(chan message, 1), exited: make(chan message, 1), gone: make(chan struct{}),
	}
	greeting, err := p.channel.receive()
	go p.listen()
	if err != nil || !greeting.hasFile {
		p.Close()
		return nil, -1, cmp.Or(greeting.err(), errGone)
	}
	return p, greeting.file, nil
}

func spawn(socket int) (int, error) {
	// The socket takes the first number that COMMAND would not inherit, so that
	// a redirection such as 3<file, or make's job server, gets through.
	files := []uintptr{0, 1, 2}
	for {
		flags, err := unix.FcntlInt(uintptr(len(files)), unix.F_GETFD, 0)
		if err != nil || flags&unix.FD_CLOEXEC != 0 {
			break
		}
		files = append(files, uintptr(len(files)))
	}
	argv := []string{name, strconv.Itoa(len(files))}
	attributes := &syscall.SysProcAttr{Cloneflags: unix.CLONE_NEWNS}
	if !Privileged() {
		argv = append(argv, strconv.FormatUint(boundingSet(), 16))
		attributes.Cloneflags |= unix.CLONE_NEWUSER
		attributes.UidMappings = []syscall.SysProcIDMap{{ContainerID: os.Geteuid(), HostID: os.Geteuid(), Size: 1}}
		attributes.GidMappings = []syscall.SysProcIDMap{{ContainerID: os.Getegid(), HostID: os.Getegid(), Size: 1}}
		attributes.AmbientCaps = []uintptr{unix.CAP_SYS_ADMIN, unix.CAP_SETPCAP, unix.CAP_SYS_PTRACE, unix.CAP_NET_ADMIN}
	}
	return syscall.ForkExec("/proc/self/exe", argv, &syscall.ProcAttr{
		Env: os.Environ(), Files: append(files, uintptr(socket)), Sys: attributes,
	})
}

func (p *Process) listen() {
	defer close(p.gone)
	for {
		m, err := p.channel.receive()
		if err != nil {
			return
		}
		switch m.subject {
		case changed:
			p.changed <- m
		case exited:
			p.exited <- m
		case claim:
			_ = p.channel.send(message{subject: claimed, hasFile: true, file: m.number})
			_ = unix.Close(m.number)
		}
	}
}

// Change edits the stage's view, and then tells udev monitors.
func (p *Process) Change(entries []view.Entry, events []uevent.Event) error {
	p.calling.Lock()
	defer p.calling.Unlock()
	if p.channel.send(message{subject: change, entries: entries, events: events}) != nil {
		return errGone
	}
	select {
	case m := <-p.changed:
		return m.err()
	case <-p.gone:
		return errGone
	}
}

// RemoveAtEnd makes the stage remove a file when it ends.
func (p *Process) RemoveAtEnd(path string) {
	_ = p.channel.send(message{subject: leftover, argv: []string{path}}) // the next change reports a stage that has gone
}

// Run starts a command, passes signals on to it, and returns its status once it
// and all its descendants have ended.
func (p *Process) Run(argv, env []string) (int, error) {
	signals := make(chan os.Signal, signalBacklog)
	if !p.KeepSignals {
		catch(signals, passedOn)
	}
	defer signal.Stop(signals)
	if p.channel.send(message{subject: start, argv: argv, env: env}) != nil {
		return StatusFailed, errGone
	}
	for {
		select {
		case caught := <-signals:
			_ = p.channel.send(message{subject: signalled, number: int(caught.(syscall.Signal))})
		case m := <-p.exited:
			return m.number, m.err()
		case <-p.gone:
			if len(p.exited) == 0 {
				return StatusFailed, errGone
			}
		}
	}
}

// Close ends the stage with all that runs below it, and waits for that.
func (p *Process) Close() {
	_ = unix.Shutdown(p.channel.fd, unix.SHUT_WR)
	<-p.gone
	for {
		if _, err := unix.Wait4(p.PID, nil, 0, nil); !errors.Is(err, unix.EINTR) {
			break
		}
	}
	p.channel.close()
}
