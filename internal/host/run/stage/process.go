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
	"sync"
	"syscall"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/internal/host/run/launch"
	"github.com/vsubdev/vsubdev/internal/host/run/uevent"
	"github.com/vsubdev/vsubdev/internal/host/run/view"
)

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

// Start starts a stage. Await and Close must follow.
func Start() (*Process, error) {
	child, err := launch.Start()
	if err != nil {
		return nil, failed(MakeNamespaces, err)
	}
	return &Process{
		PID: child.PID, channel: &channel{fd: child.Socket},
		changed: make(chan message, 1), exited: make(chan message, 1), gone: make(chan struct{}),
	}, nil
}

// Prepare is Change without the wait. A failure comes with the next Change or Run.
func (p *Process) Prepare(entries []view.Entry) {
	_ = p.channel.send(message{subject: prepare, entries: entries}) // Await reports a stage that has gone
}

// Await returns the /dev/fuse descriptor behind the stage's /dev, which must be
// served before anything can be mounted there.
func (p *Process) Await() (fuseFD int, err error) {
	greeting, err := p.channel.receive()
	go p.listen()
	if err != nil || !greeting.hasFile {
		return -1, cmp.Or(greeting.err(), errGone)
	}
	return greeting.file, nil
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
		defer func() { go signal.Stop(signals) }() // which takes a millisecond
	}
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
