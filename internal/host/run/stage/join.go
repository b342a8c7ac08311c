package stage

import (
	"errors"
	"fmt"
	"os"
	"os/signal"
	"syscall"

	"golang.org/x/sys/unix"
)

// Join has a stage start a further command, with this process's standard files, directory
// and umask, and returns its status as Process.Run does. conn leads to that stage, by way
// of Process.Admit.
//
// The command is the stage's child, as only so it gets the namespaces and the filter. It
// cannot be in this process's session, so it has a terminal of its own.
func Join(conn *os.File, argv, env []string) (int, error) {
	stage := &channel{fd: int(conn.Fd())}
	m := message{Subject: start, Argv: argv, Env: env, Umask: unix.Umask(0), files: []int{0, 1, 2}}
	m.Dir, _ = os.Getwd() // if that has been removed, the stage's will do
	signals := make(chan os.Signal, signalBacklog)
	catch(signals, passedOn)
	defer signal.Stop(signals)

	var relay *terminal
	if m.Terminal = isTerminal(0) && isTerminal(1); m.Terminal {
		var err error
		if relay, err = openTerminal(); err != nil {
			return StatusFailed, fmt.Errorf("making a terminal: %w", err)
		}
		defer relay.close()
		for i, fd := range m.files {
			if isTerminal(fd) {
				m.files[i] = relay.slave
			}
		}
	}
	if err := errors.Join(unix.SetNonblock(stage.fd, false), stage.send(m)); err != nil {
		return StatusFailed, err
	}
	go func() {
		for caught := range signals {
			if caught == unix.SIGWINCH && relay != nil {
				relay.resize()
			} else {
				_ = stage.send(message{Subject: signalled, Number: int(caught.(syscall.Signal))})
			}
		}
	}()
	m, err := stage.receive()
	if err != nil {
		return StatusFailed, errors.New("the `run` has ended")
	}
	return m.Number, m.err()
}

// serveJoin is the stage's side of Join. It closes fd.
func (c *command) serveJoin(fd int) {
	client := &channel{fd: fd}
	defer client.close()
	_ = unix.SetNonblock(fd, false) // or else the receive fails
	m, err := client.receive()
	pid := 0
	if err == nil && len(m.Argv) > 0 && len(m.files) == 3 {
		pid = c.join(m, client)
	}
	m.closeFiles()
	for pid != 0 && err == nil {
		if m, err = client.receive(); err != nil {
			m.Number = int(unix.SIGHUP) // as when a terminal closes
		}
		m.closeFiles()
		c.signalJoined(pid, syscall.Signal(m.Number))
	}
}

// join returns 0 if it has reported a failure.
func (c *command) join(m message, client *channel) int {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.pid.Load() == 0 {
		_ = client.send(message{Subject: exited, Number: StatusFailed, Failure: failureOf(errors.New("the `run` has no command running"))})
		return 0
	}
	defer unix.Umask(unix.Umask(m.Umask))
	pid, err := c.spawn(m.Argv, &syscall.ProcAttr{
		Dir: m.Dir, Env: m.Env, Files: []uintptr{uintptr(m.files[0]), uintptr(m.files[1]), uintptr(m.files[2])},
		Sys: &syscall.SysProcAttr{Setsid: true, Setctty: m.Terminal},
	})
	if err != nil {
		_ = client.send(notStarted(m.Argv[0], err))
		return 0
	}
	c.joined[pid] = client
	return pid
}

// signalJoined reaches the command's whole group, as a terminal's signal would.
func (c *command) signalJoined(pid int, s syscall.Signal) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.joined[pid] != nil {
		_ = unix.Kill(-pid, s)
	}
}

// reportJoined tells the client of a process that has ended, if it has one.
func (c *command) reportJoined(pid int, status unix.WaitStatus) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if client := c.joined[pid]; client != nil {
		delete(c.joined, pid)
		_ = client.send(ended(status)) // it may have gone
	}
}
