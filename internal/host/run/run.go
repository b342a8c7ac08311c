// Package run is the host behind `vsubdevd run`: it shows nodes to one
// process tree, with no root and no module. docs/run.md says how.
package run

import (
	"errors"
	"os"
	"slices"
	"sync"

	"github.com/vsubdev/vsubdev/cuse"
	"github.com/vsubdev/vsubdev/cuse/chardev"
	"github.com/vsubdev/vsubdev/internal/host"
	"github.com/vsubdev/vsubdev/internal/host/run/devfs"
	"github.com/vsubdev/vsubdev/internal/host/run/launch"
	"github.com/vsubdev/vsubdev/internal/host/run/stage"
	"github.com/vsubdev/vsubdev/internal/host/run/sysfs"
	"github.com/vsubdev/vsubdev/internal/host/run/view"
)

// Sandbox is a host.Host whose nodes only one command and its descendants see.
type Sandbox struct {
	stage *stage.Process
	mount *cuse.Mount
	dev   *devfs.Tree
	close func() error

	mu      sync.Mutex
	host    *sysfs.Host
	classes map[host.Class]*class
	boards  map[*host.Board]*sysfs.Board
	exposed map[chardev.Number]host.Place
	virtual map[chardev.Number]bool
	// users counts the visible nodes that need each entry of sysfs.
	users map[string]int
	// Changes wait in pending until there is a command to see them.
	running bool
	pending []view.Entry
}

// New makes the namespaces, and calls meanwhile, unless that is nil, while the stage
// works. If the host does not allow them, the error gives the cause and the remedy.
func New(meanwhile func()) (*Sandbox, error) {
	root := os.DirFS("/")
	process, err := stage.Start()
	if err != nil {
		return nil, explain(err, root, launch.Privileged())
	}
	s := &Sandbox{
		stage: process, host: sysfs.ReadHost(root),
		boards: map[*host.Board]*sysfs.Board{}, exposed: map[chardev.Number]host.Place{},
		virtual: map[chardev.Number]bool{}, users: map[string]int{},
	}
	process.Prepare(slices.Concat(s.host.Conceal(), s.host.Udev(), sysfs.Foundation()))
	s.classes = newClasses(s.host)
	s.dev, s.pending = devfs.New("/dev", launch.RealRoot())
	if meanwhile != nil {
		meanwhile()
	}
	fuseFD, err := process.Await()
	if err == nil {
		s.mount, err = cuse.NewMount(fuseFD, s.dev, process.PID)
	}
	if err != nil {
		process.Close()
		return nil, explain(err, root, launch.Privileged())
	}
	s.close = sync.OnceValue(func() error {
		// In this order, since a client that is ending still has files to close.
		process.Close()
		s.mount.Close()
		return nil
	})
	return s, nil
}

// Check tells whether this host allows a sandbox, by making one.
func Check() error {
	s, err := New(nil)
	if err != nil {
		return err
	}
	return errors.Join(s.begin(), s.stage.Change(nil, nil), s.Close())
}

// Run starts a command, with this process's standard files, and waits for it. It
// can be called once. The status is the command's, or 128 and the number of the
// signal that ended it. With an error it is 127 for a command that was not found,
// 126 for one that could not be started, and otherwise 125.
//
// Meanwhile the signals that this process gets are passed on to the command.
// Descendants that outlive it are ended before Run returns.
func (s *Sandbox) Run(argv, env []string) (status int, err error) {
	if len(argv) == 0 {
		return stage.StatusFailed, errors.New("no command to run")
	}
	if err := s.begin(); err != nil {
		return stage.StatusFailed, err
	}
	return s.stage.Run(argv, env)
}

// KeepSignals makes Run leave this process's signals alone.
func (s *Sandbox) KeepSignals() { s.stage.KeepSignals = true }

// RemoveAtEnd has a file removed when the sandbox ends, even if that is because
// this process was killed.
func (s *Sandbox) RemoveAtEnd(path string) { s.stage.RemoveAtEnd(path) }

// begin completes the view.
func (s *Sandbox) begin() error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.running {
		return errors.New("a sandbox runs only one command")
	}
	s.stage.Prepare(s.pending)
	s.running, s.pending = true, nil
	return nil
}

// Close ends whatever still runs in the sandbox, and releases its open files.
func (s *Sandbox) Close() error { return s.close() }
