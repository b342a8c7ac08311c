// Package run is the host behind `vsubdevd run`: it shows nodes to one
// process tree, with no root and no module. docs/run.md says how.
package run

import (
	"errors"
	"os"
	"sync"

	"github.com/vsubdev/vsubdev/cuse/chardev"
	"github.com/vsubdev/vsubdev/internal/host"
	"github.com/vsubdev/vsubdev/internal/host/run/stage"
	"github.com/vsubdev/vsubdev/internal/host/run/sysfs"
	"github.com/vsubdev/vsubdev/internal/host/run/view"
	"github.com/vsubdev/vsubdev/internal/transport"
)

// Host is a host.Host whose nodes only one command and its descendants see.
type Host struct {
	stage *stage.Process
	mount *transport.Mount
	view  *view.Tree

	mu      sync.Mutex
	machine *sysfs.Host
	classes map[host.Class]*class
	boards  map[*host.Board]*sysfs.Board
	// unbound holds what stays in sysfs of each USB camera whose driver has let go.
	unbound map[*host.Board]*sysfs.Device
	exposed map[chardev.Number]host.Place
	virtual map[chardev.Number]bool
	// users counts the visible nodes that need each entry of sysfs.
	users map[string]int
	// running is set once there is a command to see changes.
	running bool
}

// Options changes how a Host works.
type Options struct {
	// StrictMmap refuses every mmap of a node that a driver would. In return a signal
	// can interrupt a shared mmap of any file.
	StrictMmap bool
}

// Main must come first in a program that calls New, which starts that program again.
// There it does not return.
func Main() { stage.Main() }

// New makes the namespaces. If the machine does not allow them, the error gives the
// cause and the remedy.
func New(options Options) (*Host, error) {
	root := os.DirFS("/")
	if err := checkPtrace(root); err != nil {
		return nil, err
	}
	process, fuseFD, err := stage.Start(options.StrictMmap)
	if err != nil {
		return nil, explain(err, root, stage.Privileged())
	}
	h := &Host{
		stage: process, machine: sysfs.ReadHost(root),
		boards: map[*host.Board]*sysfs.Board{}, unbound: map[*host.Board]*sysfs.Device{},
		exposed: map[chardev.Number]host.Place{},
		virtual: map[chardev.Number]bool{}, users: map[string]int{},
	}
	h.classes = newClasses(h.machine)
	h.view = view.New(stage.Privileged(), stage.RealRoot())
	h.view.Apply(h.machine.Foundation())
	if h.mount, err = transport.NewMount(fuseFD, h.view, process.PID); err != nil {
		process.Close()
		return nil, err
	}
	return h, nil
}

// Run starts a command, with this process's standard files, and waits for it. It
// can be called once. The status is the command's, or 128 and the number of the
// signal that ended it. With an error it is 127 for a command that was not found,
// 126 for one that could not be started, and otherwise 125.
//
// Meanwhile the signals that this process gets are passed on to the command.
// Descendants that outlive it are ended before Run returns.
func (h *Host) Run(argv, env []string) (status int, err error) {
	if len(argv) == 0 {
		return stage.StatusFailed, errors.New("no command to run")
	}
	if err := h.begin(); err != nil {
		return stage.StatusFailed, err
	}
	return h.stage.Run(argv, env)
}

// Admit lets the process at the other end of conn call Join.
func (h *Host) Admit(conn *os.File) { h.stage.Admit(conn) }

// Join starts a further command in the Host that has admitted conn, and waits for it. Its
// results are those of Run.
func Join(conn *os.File, argv, env []string) (status int, err error) {
	return stage.Join(conn, argv, env)
}

// KeepSignals makes Run leave this process's signals alone.
func (h *Host) KeepSignals() { h.stage.KeepSignals = true }

// RemoveAtEnd has a file removed when the stage ends, even if that is because
// this process was killed.
func (h *Host) RemoveAtEnd(path string) { h.stage.RemoveAtEnd(path) }

// begin completes the view.
func (h *Host) begin() error {
	h.mu.Lock()
	defer h.mu.Unlock()
	if h.running {
		return errors.New("`run` has started its command already")
	}
	h.running = true
	return h.stage.Change(h.view.Steps(), nil)
}

// Close ends whatever still runs below the stage, and releases its open files.
func (h *Host) Close() {
	// In this order, since a client that is ending still has files to close.
	h.stage.Close()
	h.mount.Close()
}
