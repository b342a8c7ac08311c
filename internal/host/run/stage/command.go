package stage

import (
	"errors"
	"fmt"
	"os"
	"runtime"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/internal/host/run/intercept"
)

// command is COMMAND and its descendants.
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
}

func newCommand() *command {
	return &command{witness: newWitness(), daemon: os.Getppid(), parent: make(chan func()), childless: make(chan struct{})}
}

// prepare sets up the thread from which COMMAND inherits its filter and
// capabilities.
func (c *command) prepare(s settings) (listener intercept.Listener, err error) {
	if err := unix.Prctl(unix.PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0); err != nil {
		return -1, os.NewSyscallError("prctl", err)
	}
	prepared := make(chan struct{})
	go func() {
		runtime.LockOSThread() // for good
		if listener, err = intercept.Install(); err != nil {
			err = fmt.Errorf("installing a seccomp filter: %w", err)
		} else if s.UserNamespace {
			err = dropCapabilities(s.Unbounded)
		}
		close(prepared)
		(<-c.parent)()
		// A listener whose filter has lost its last thread fails at once, again and again.
		select {}
	}()
	<-prepared
	return listener, err
}

// start returns once COMMAND runs. report is called when nothing is left of it.
func (c *command) start(argv, env []string, report func(status int, err error)) {
	c.started = true
	c.reporting.Add(1)
	done := func(status int, err error) {
		defer c.reporting.Done()
		report(status, err)
	}
	c.witness.forget()
	running := make(chan struct{})
	c.parent <- func() {
		defer close(c.childless)
		pid, err := execute(argv, env)
		c.pid.Store(int64(pid))
		close(running)
		switch {
		case errors.Is(err, unix.ENOENT):
			done(statusNotFound, fmt.Errorf("%q: %w", argv[0], err))
		case err != nil:
			done(statusCannotRun, fmt.Errorf("%q: %w", argv[0], err))
		default:
			c.reap(pid, func(status int) {
				c.sweep(lingerTime)
				done(status, nil)
			})
		}
	}
	<-running
}

// execute searches as execvp(3) does, along the PATH of env.
func execute(argv, env []string) (pid int, err error) {
	// COMMAND cannot work without the stage, so it does not outlive it.
	attributes := &syscall.ProcAttr{Env: env, Files: []uintptr{0, 1, 2}, Sys: &syscall.SysProcAttr{Pdeathsig: unix.SIGKILL}}
	var firstError error = unix.ENOENT
	for _, file := range candidates(argv[0], env) {
		// Asking first saves a fork for each directory that lacks the file.
		if err = unix.Access(file, unix.F_OK); err == nil {
			pid, err = syscall.ForkExec(file, argv, attributes)
		} else if file != argv[0] {
			continue
		}
		if errors.Is(err, unix.ENOEXEC) {
			pid, err = syscall.ForkExec("/bin/sh", append([]string{"/bin/sh", file}, argv[1:]...), attributes)
		}
		if !errors.Is(err, unix.EACCES) {
			return pid, err
		}
		firstError = err
	}
	return 0, firstError
}

func candidates(program string, env []string) []string {
	if program == "" || strings.Contains(program, "/") {
		return []string{program}
	}
	search := "/bin:/usr/bin"
	for _, variable := range env {
		if value, ok := strings.CutPrefix(variable, "PATH="); ok {
			search = value
			break
		}
	}
	var files []string
	for dir := range strings.SplitSeq(search, ":") {
		if dir == "" {
			dir = "."
		}
		files = append(files, dir+"/"+program)
	}
	return files
}

// reap waits for every descendant. exited gets COMMAND's status, on a goroutine
// of its own.
func (c *command) reap(command int, exited func(status int)) {
	daemonStopped := false
	for {
		var status unix.WaitStatus
		pid, err := unix.Wait4(-1, &status, unix.WUNTRACED|unix.WCONTINUED, nil)
		if errors.Is(err, unix.ECHILD) {
			return
		} else if pid != command {
			continue
		}
		if status.Stopped() {
			daemonStopped = c.stopDaemon(command, status.StopSignal())
			continue
		}
		if daemonStopped {
			daemonStopped = false
			c.witness.note(unix.SIGCONT) // COMMAND does not need it back
			c.signalDaemon(unix.SIGCONT)
		}
		if status.Continued() {
			continue
		}
		code := status.ExitStatus()
		if status.Signaled() {
			code = statusSignalBase + int(status.Signal())
		}
		command = 0
		c.pid.Store(0)
		go exited(code)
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
