// Package vsubdevtest gives a Go test a camera board, as an ordinary user. It
// needs what `vsubdevd run` needs, /dev/fuse and user namespaces, but neither an
// installed vsubdevd nor a TestMain.
//
//	func TestFocus(t *testing.T) {
//		vsubdevtest.Run(t, "imx219", func(b *vsubdevtest.Board) {
//			b.AddFault(vsubdevtest.Fault{Entity: "dw9714 1-000c", Errno: syscall.EREMOTEIO})
//			if err := focus(b.Node("dw9714 1-000c"), 300); !errors.Is(err, syscall.EREMOTEIO) {
//				t.Errorf("focusing a dead lens: %v", err)
//			}
//		})
//	}
//
// # Who sees the nodes
//
// A Go process cannot move into another namespace. So [Run] serves the board
// from the test's process, and starts the test binary again, for this one test,
// where /dev and /sys have the board. The function given to Run is called only
// in that second process. Its own code, and every process that it starts, sees
// the nodes, and has $VSUBDEVD_SOCKET for curl or the vsubdevd command. Other
// tests see nothing, so each can have a board of its own in parallel.
//
// Code outside the function, TestMain included, runs in both processes and does
// not see what the function does to variables: keep the whole test inside it.
// Failures, skips, logs and coverage come back to the first process. Models that
// the test binary registers can be used in its profiles.
package vsubdevtest

import (
	"fmt"
	"os"
	"sync"
	"testing"

	"github.com/vsubdev/vsubdev/internal/daemon"
	"github.com/vsubdev/vsubdev/internal/daemon/api"
	"github.com/vsubdev/vsubdev/internal/host/run"
)

// An Option changes what [Run] serves.
type Option func(*settings)

type settings struct {
	profiles []string
	options  daemon.Options
}

// Profile adds another board, by a bundled name or a file.
func Profile(name string) Option { return func(s *settings) { s.profiles = append(s.profiles, name) } }

// ReadOnly makes every sub-device node read-only.
func ReadOnly() Option { return func(s *settings) { s.options.ReadOnly = true } }

// Unpaced makes frames as fast as they are taken.
func Unpaced() Option { return func(s *settings) { s.options.Unpaced = true } }

// Run calls test with a board, which is a bundled profile by its name or else a
// file. It returns when the test has ended, with all that it started, and the
// board has gone. If test fails or skips, Run ends t in the same way.
func Run(t *testing.T, profile string, test func(*Board), options ...Option) {
	t.Helper()
	call := nameCall(t)
	if second != nil {
		second.run(t, call, test)
		return
	}
	s := settings{profiles: []string{profile}}
	for _, apply := range options {
		apply(&s)
	}
	r := rerun{dir: t.TempDir(), call: call}
	status, err := s.serve(r.command(t))
	if err != nil {
		t.Fatalf("vsubdevtest: %v", err)
	}
	r.report(t, status)
}

var (
	callsMu sync.Mutex
	calls   = map[*testing.T]int{}
)

// nameCall tells a call of Run from every other, alike in both processes.
func nameCall(t *testing.T) string {
	callsMu.Lock()
	defer callsMu.Unlock()
	t.Cleanup(func() {
		callsMu.Lock()
		defer callsMu.Unlock()
		delete(calls, t)
	})
	calls[t]++
	return fmt.Sprint(t.Name(), " ", calls[t])
}

// serve is `vsubdevd run`, less what belongs to a whole process: signals and the log's level.
func (s settings) serve(argv, env []string) (status int, err error) {
	boards := make([]*daemon.Board, len(s.profiles))
	for i, name := range s.profiles {
		if boards[i], err = daemon.LoadProfile(name); err != nil {
			return 0, err
		}
	}
	if argv[0], err = os.Executable(); err != nil {
		return 0, err
	}
	host, err := run.New(run.Options{})
	if err != nil {
		return 0, err
	}
	defer host.Close()
	host.KeepSignals()
	d, err := daemon.Start(host, boards, s.options)
	if err != nil {
		return 0, err
	}
	defer d.Close()
	socket, err := api.ListenAnywhere()
	if err != nil {
		return 0, err
	}
	defer socket.Close()
	host.RemoveAtEnd(socket.Path)
	socket.Admit = host.Admit
	socket.Serve(d)
	return host.Run(argv, append(env, socket.Environ()...))
}
