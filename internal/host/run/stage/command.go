package stage

import (
	"errors"
	"fmt"
	"os"
	"runtime"
	"sync"
	"sync/atomic"
	"syscall"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/internal/host/run/intercept"
)

// command is COMMAND, the commands that have joined it, and their descendants.
type command struct {
	daemon  int
	witness *witness
	// parent takes work for the one thread that has the filter.
	parent  chan func()
	started bool
	// pid is 0 unless COMMAND runs.
	pid atomic.Int64
	// childless is closed when the last descendant has been reaped.
	childless chan struct{}
	// reporting counts the status that is still to be reported.
	reporting sync.WaitGroup

	// mu is held from the start of a joining command until it is in joined.
	mu     sync.Mutex
	joined map[int]*channel // the client of each, by process
}

func newCommand() *command {
	return &command{
		witness: newWitness(), daemon: os.Getppid(),
		parent: make(chan func()), childless: make(chan struct{}), joined: map[int]*channel{},
	}
}

// prepare sets up the thread from which commands inherit their filter and
// capabilities.
func (c *command) prepare(s settings) (listener intercept.Listener, err error) {
	if err := unix.Prctl(unix.PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0); err != nil {
		return -1, os.NewSyscallError("prctl", err)
	}
	prepared := make(chan struct{})
	go func() {
		// For good: a listener whose filter has lost its last thread fails again and again.
		runtime.LockOSThread()
		if listener, err = intercept.Install(s.EveryMmap); err != nil {
			err = fmt.Errorf("installing a seccomp filter: %w", err)
		} else if s.UserNamespace {
			err = dropCapabilities(s.Unbounded)
		}
		close(prepared)
		for work := range c.parent {
			work()
		}
	}()
	<-prepared
	return listener, err
}

// spawn starts a process from that thread. It cannot work without the stage, so it does
// not outlive it.
func (c *command) spawn(argv []string, attributes *syscall.ProcAttr) (pid int, err error) {
	attributes.Sys.Pdeathsig = unix.SIGKILL
	done := make(chan struct{})
	c.parent <- func() {
		pid, err = execute(argv, attributes)
		close(done)
	}
	<-done
	return pid, err
}

// start returns once COMMAND runs. report is called when nothing is left of it.
func (c *command) start(argv, env []string, report func(message)) {
	c.witness.forget()
	pid, err := c.spawn(argv, &syscall.ProcAttr{Env: env, Files: []uintptr{0, 1, 2}, Sys: &syscall.SysProcAttr{}})
	if err != nil {
		report(notStarted(argv[0], err))
		return
	}
	c.started = true
	c.pid.Store(int64(pid))
	c.reporting.Add(1)
	go c.reap(pid, func(status unix.WaitStatus) {
		defer c.reporting.Done()
		c.sweep(lingerTime)
		report(ended(status))
	})
}

// reap waits for every descendant. exited gets COMMAND's status, on a goroutine
// of its own.
func (c *command) reap(command int, exited func(unix.WaitStatus)) {
	defer close(c.childless)
	daemonStopped := false
	for {
		var status unix.WaitStatus
		pid, err := unix.Wait4(-1, &status, unix.WUNTRACED|unix.WCONTINUED, nil)
		switch {
		case errors.Is(err, unix.ECHILD):
			return
		case err != nil:
			continue
		case pid != command:
			if status.Exited() || status.Signaled() {
				c.reportJoined(pid, status)
			}
			continue
		case status.Stopped():
			daemonStopped = c.stopDaemon(command, status.StopSignal())
			continue
		case daemonStopped:
			daemonStopped = false
			c.witness.note(unix.SIGCONT) // COMMAND does not need it back
			c.signalDaemon(unix.SIGCONT)
		}
		if !status.Continued() {
			command = 0
			c.mu.Lock() // no command joins from now on
			c.pid.Store(0)
			c.mu.Unlock()
			go exited(status)
		}
	}
}

// stopDaemon lets the shell, which sees only the daemon, know that its job has
// stopped. A SIGSTOP away from the terminal is not job control, and COMMAND's
// children may still need the board.
func (c *command) stopDaemon(command int, cause syscall.Signal) bool {
	if p, _ := readProcess(command); cause == unix.SIGSTOP && p.group != p.foreground {
		return false
	}
	c.signalDaemon(unix.SIGSTOP)
	return true
}

func (c *command) signalDaemon(s syscall.Signal) {
	if os.Getppid() == c.daemon {
		_ = unix.Kill(c.daemon, s)
	}
}

// signal passes on a signal that the daemon got, unless COMMAND got it too.
func (c *command) signal(s syscall.Signal) {
	sentToGroup := c.witness.saw(s)
	pid := int(c.pid.Load())
	if group, _ := unix.Getpgid(pid); pid != 0 && (!sentToGroup || group != unix.Getpgrp()) {
		_ = unix.Kill(pid, s)
	}
}

// end ends whatever still runs.
func (c *command) end() {
	if c.started && c.sweep(0) {
		c.reporting.Wait()
	}
}
