// Package stage is the second process of `vsubdevd run`, and the daemon's handle on
// it. The daemon stays in the host's namespaces. The stage is its binary run
// again in new ones: it makes the mounts, answers the seccomp filter, and is
// COMMAND's parent.
package stage

import (
	"cmp"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"os/signal"
	"sync"
	"syscall"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/internal/host/run/mounts"
	"github.com/vsubdev/vsubdev/internal/host/run/uevent"
)

var errGone = errors.New("the second process of `run` has ended unexpectedly")

// Process is a stage, as the daemon sees it.
type Process struct {
	// PID is the stage's process id.
	PID int
	// KeepSignals leaves this process's signals to itself during Run.
	KeepSignals bool

	channel *channel
	// source is the name of the stage's FUSE mount, which no other has.
	source string
	// calling is held from a change to its answer.
	calling sync.Mutex
	changed chan message
	exited  chan message
	gone    chan struct{}
}

// Start starts a stage. It returns the /dev/fuse descriptor behind the stage's /dev,
// which must be served before anything can be mounted there.
func Start(everyMmap bool) (p *Process, fuseFD int, err error) {
	ends, err := unix.Socketpair(unix.AF_UNIX, unix.SOCK_STREAM|unix.SOCK_CLOEXEC, 0)
	if err != nil {
		return nil, -1, os.NewSyscallError("socketpair", err)
	}
	p = &Process{
		channel: &channel{fd: ends[0]}, source: fmt.Sprintf("vsubdevd-%016x", rand.Uint64()),
		changed: make(chan message, 1), exited: make(chan message, 1), gone: make(chan struct{}),
	}
	p.PID, err = launch(ends[1])
	if _ = unix.Close(ends[1]); err != nil {
		p.channel.close()
		return nil, -1, failed(MakeNamespaces, err)
	}
	// If this fails, so does the receive.
	_ = p.channel.send(message{Subject: setUp, Settings: settings{
		UserNamespace: !Privileged(), Unbounded: unbounded(), EveryMmap: everyMmap, Source: p.source,
	}})
	greeting, _ := p.channel.receive()
	go p.listen()
	if len(greeting.files) == 0 {
		p.Close()
		return nil, -1, cmp.Or(greeting.err(), errGone)
	}
	return p, greeting.files[0], nil
}

func (p *Process) listen() {
	defer close(p.gone)
	for {
		m, err := p.channel.receive()
		if err != nil {
			return
		}
		switch m.Subject {
		case changed:
			p.changed <- m
		case exited:
			p.exited <- m
		case claim:
			_ = p.channel.send(message{Subject: claimed, files: []int{m.Number}})
			_ = unix.Close(m.Number)
		}
	}
}

// Change changes the stage's mounts, and then tells udev monitors.
func (p *Process) Change(steps []mounts.Step, events []uevent.Event) error {
	p.calling.Lock()
	defer p.calling.Unlock()
	if p.channel.send(message{Subject: change, Steps: steps, Events: events}) != nil {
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
	_ = p.channel.send(message{Subject: leftover, Argv: []string{path}}) // the next change reports a stage that has gone
}

// Admit gives the stage a connection to a process that calls Join.
func (p *Process) Admit(conn *os.File) {
	_ = p.channel.send(message{Subject: admit, files: []int{int(conn.Fd())}}) // Join reports a stage that has gone
}

// Run starts a command, passes signals on to it, and returns its status once it
// and all its descendants have ended.
func (p *Process) Run(argv, env []string) (int, error) {
	signals := make(chan os.Signal, signalBacklog)
	if !p.KeepSignals {
		catch(signals, passedOn)
		defer signal.Stop(signals)
	}
	if p.channel.send(message{Subject: start, Argv: argv, Env: env}) != nil {
		return StatusFailed, errGone
	}
	for {
		select {
		case caught := <-signals:
			_ = p.channel.send(message{Subject: signalled, Number: int(caught.(syscall.Signal))})
		case m := <-p.exited:
			return m.Number, m.err()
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
	var status unix.WaitStatus
	for {
		if _, err := unix.Wait4(p.PID, &status, 0, nil); !errors.Is(err, unix.EINTR) {
			break
		}
	}
	if !status.Exited() || status.ExitStatus() != 0 {
		killOrphans(p.source)
	}
	p.channel.close()
}
