// Package sandbox is the host behind `vsubdevd run`: it shows nodes to one
// process tree, with no root and no module. docs/run.md says how.
package sandbox

import (
	"errors"
	"os"
	"sync"

	"github.com/vsubdev/vsubdev/internal/chardev"
	"github.com/vsubdev/vsubdev/internal/cuse"
	"github.com/vsubdev/vsubdev/internal/sandbox/devfs"
	"github.com/vsubdev/vsubdev/internal/sandbox/stage"
	"github.com/vsubdev/vsubdev/internal/sandbox/sysfs"
	"github.com/vsubdev/vsubdev/internal/sandbox/view"
)

// mainCalled keeps a binary that forgot Main from starting itself without end.
var mainCalled bool

// Main must be called first in main, or in TestMain. A sandbox runs its own
// binary a second time, and in that process Main does not return.
func Main() {
	stage.Main()
	mainCalled = true
}

// Sandbox is a chardev.Host whose nodes only one command and its descendants see.
type Sandbox struct {
	stage *stage.Process
	mount *cuse.Mount
	dev   *devfs.Tree
	// prepared waits for the part of the view that depends on no node.
	prepared func() error
	close    func() error

	mu      sync.Mutex
	host    *sysfs.Host
	classes map[chardev.Class]*class
	boards  map[*chardev.Board]*sysfs.Board
	exposed map[chardev.Number]chardev.Place
	virtual map[chardev.Number]bool
	// users counts the visible nodes that need each entry of sysfs.
	users map[string]int
	// Changes wait in pending until there is a command to see them.
	running bool
	pending []view.Entry
}

// New makes the namespaces. If the host does not allow that, the error gives the
// cause and the remedy.
func New() (*Sandbox, error) {
	if !mainCalled {
		return nil, errors.New("this program must call sandbox.Main before anything else")
	}
	root := os.DirFS("/")
	s := &Sandbox{
		boards: map[*chardev.Board]*sysfs.Board{}, exposed: map[chardev.Number]chardev.Place{},
		virtual: map[chardev.Number]bool{}, users: map[string]int{},
	}
	// The host is surveyed while the stage starts.
	var entries []view.Entry
	var survey sync.WaitGroup
	survey.Go(func() {
		s.host = sysfs.ReadHost(root)
		s.classes = newClasses(s.host)
		s.dev, entries = devfs.New("/dev", stage.RealRoot())
		entries = append(entries, s.host.Conceal()...)
		s.pending = s.host.Udev()
	})
	process, fuseFD, err := stage.Start()
	survey.Wait()
	if err != nil {
		return nil, explain(err, root, stage.Privileged())
	}
	s.stage = process
	if s.mount, err = cuse.NewMount(fuseFD, s.dev, process.PID); err != nil {
		process.Close()
		return nil, err
	}
	s.prepared = sync.OnceValue(func() error { return process.Change(entries, nil) })
	go func() { _ = s.prepared() }()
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
	s, err := New()
	if err != nil {
		return err
	}
	return errors.Join(s.begin(), s.Close())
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
	if err := s.prepared(); err != nil {
		return err
	}
	s.running = true
	entries := s.pending
	s.pending = nil
	return s.stage.Change(entries, nil)
}

// Close ends whatever still runs in the sandbox, and releases its open files.
func (s *Sandbox) Close() error { return s.close() }
