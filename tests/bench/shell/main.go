// Shell runs one script on the test bench, the way a test would, and prints
// its output when it has ended.
//
//	go run ./tests/bench/shell -run '-p imx219' 'media-ctl -p'
//	go run ./tests/bench/shell -serve '' 'ls -l /dev/v4l-subdev*'
//	go run ./tests/bench/shell -guest -udev -vimc 'cam -l'
//	go run ./tests/bench/shell -guest -build ./cmd/probe -keep /tmp/out 'probe >result'
package main

import (
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/vsubdev/vsubdev/tests/bench"
)

func main() {
	var (
		options []bench.Option
		clients []string
		way     = (*bench.Bench).Host
	)
	option := func(name, usage string, o bench.Option) {
		flag.BoolFunc(name, usage, func(string) error { options = append(options, o); return nil })
	}
	under := func(name, usage string, method func(*bench.Bench, string, string, ...bench.Option) bench.Result) {
		flag.Func(name, usage, func(args string) error {
			way = func(b *bench.Bench, script string, o ...bench.Option) bench.Result {
				return method(b, args, script, o...)
			}
			return nil
		})
	}
	under("run", "run on the host, under vsubdevd run `ARGS`", (*bench.Bench).Run)
	under("serve", "run in the guest, under vsubdevd serve `ARGS`", (*bench.Bench).Serve)
	flag.BoolFunc("guest", "run in the guest", func(string) error { way = (*bench.Bench).Guest; return nil })
	option("root", "be root on the host", bench.AsRoot)
	option("inguest", "move -run to the guest", bench.InGuest)
	option("udev", "start udevd first, in the guest", bench.Udev)
	option("old", "use v4l-utils 1.22", bench.OldTools)
	option("backports", "use libcamera 0.7, and the desktop programs", bench.Backports)
	option("race", "build vsubdevd with the race detector", bench.Race)
	option("nodaemon", "do not build vsubdevd", bench.NoDaemon)
	option("vimc", "load vimc first, in the guest", bench.Modules("vimc"))
	flag.Func("stage", "give the guest the modules of `STAGE`", func(name string) error {
		options = append(options, bench.ModuleStage(name))
		return nil
	})
	flag.Func("build", "put a Go `PACKAGE` or C file on PATH (repeatable)", func(source string) error {
		clients = append(clients, source)
		return nil
	})
	keep := flag.String("keep", "", "copy the files of `DIR` to the work directory, and back afterwards")
	deadline := flag.Duration("deadline", 5*time.Minute, "kill the script after this long")
	flag.Parse()
	if flag.NArg() != 1 {
		fmt.Fprintln(os.Stderr, "usage: shell [FLAG...] SCRIPT")
		flag.PrintDefaults()
		os.Exit(2)
	}

	var s session
	b := bench.New(&s, append(options, bench.MayFail, bench.Deadline(*deadline))...)
	for _, source := range clients {
		if name, isC := strings.CutSuffix(filepath.Base(source), ".c"); isC {
			b.BuildC(name, source)
		} else {
			b.BuildGo(name, source)
		}
	}
	if *keep != "" {
		s.copyFiles(*keep, b.Dir)
	}
	result := way(b, flag.Arg(0))
	if *keep != "" {
		s.copyFiles(b.Dir, *keep)
	}
	fmt.Print(result.Stdout)
	result.Stdout = ""
	fmt.Fprint(os.Stderr, result)
	s.exit(result.Status)
}

// A session stands in for a test.
type session struct {
	cleanups []func()
}

func (s *session) Helper()                          {}
func (s *session) Cleanup(f func())                 { s.cleanups = append(s.cleanups, f) }
func (s *session) Skipf(format string, args ...any) { s.Fatalf(format, args...) }

func (s *session) Fatalf(format string, args ...any) {
	fmt.Fprintf(os.Stderr, format+"\n", args...)
	s.exit(1)
}

func (s *session) exit(status int) {
	cleanups := s.cleanups
	s.cleanups = nil // one of them may fail and come back here
	for _, cleanup := range slices.Backward(cleanups) {
		cleanup()
	}
	os.Exit(status)
}

func (s *session) copyFiles(from, to string) {
	if out, err := exec.Command("cp", "-r", "--", from+"/.", to).CombinedOutput(); err != nil {
		s.Fatalf("%v: %s", err, out)
	}
}
