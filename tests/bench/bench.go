package bench

import (
	"os"
	"path/filepath"
	"testing"
)

// T is the part of [testing.TB] that the bench uses.
type T interface {
	Helper()
	Cleanup(func())
	Fatalf(format string, args ...any)
	Skipf(format string, args ...any)
}

// A Bench is one test's work directory and programs. Scripts may run on it one
// after another or at once.
type Bench struct {
	// Dir is where scripts start. It has the same path in the guest, and every
	// user may write to it. Sockets and device nodes belong in /tmp instead.
	Dir string

	t       T
	base    string // holds Dir, bin, home, cache (a mount point) and the jobs
	options []Option
}

// New makes a bench that lasts as long as the test. The options apply to all
// of its scripts.
func New(t T, options ...Option) *Bench {
	t.Helper()
	stage(t, "bin")

	// Not t.TempDir: other users cannot enter that.
	base, err := os.MkdirTemp("", "bench")
	must(t, err)
	t.Cleanup(func() { must(t, os.RemoveAll(base)) })
	must(t, os.Chmod(base, 0o755))

	b := &Bench{Dir: filepath.Join(base, "work"), t: t, base: base, options: options}
	for _, name := range []string{"work", "bin", "home", "cache"} {
		must(t, makeOpenDir(filepath.Join(base, name)))
	}
	b.install("as-user", []byte(asUser))
	if s := b.settings(nil); s.daemon != "" {
		b.install("vsubdevd", buildGo(t, s.daemon, s.race))
	}
	return b
}

// Path returns the path of a file in [Bench.Dir].
func (b *Bench) Path(name string) string {
	return filepath.Join(b.Dir, name)
}

// WriteFile puts a file in [Bench.Dir] that every user may change, and returns
// its path.
func (b *Bench) WriteFile(name, content string) string {
	b.t.Helper()
	must(b.t, writeOpenFile(b.Path(name), content))
	return b.Path(name)
}

// Host runs a script on this machine.
func (b *Bench) Host(script string, options ...Option) Result {
	b.t.Helper()
	return b.newJob(script, options).onHost(plainWay)
}

// Run runs a script on this machine under `vsubdevd run ARGS`. The arguments
// are shell words, with paths relative to [Bench.Dir].
func (b *Bench) Run(args, script string, options ...Option) Result {
	b.t.Helper()
	return b.newJob(script, options).onHost(runWay(args))
}

// Guest runs a script as root in a fresh guest. A kernel oops fails the test.
func (b *Bench) Guest(script string, options ...Option) Result {
	b.t.Helper()
	return b.newJob(script, options).inGuest(plainWay, "")
}

// Serve starts `vsubdevd serve ARGS` in a fresh guest and, once that is ready,
// runs a script as root. The test fails unless the daemon is then still there,
// and ends with status 0 on SIGTERM.
func (b *Bench) Serve(args, script string, options ...Option) Result {
	b.t.Helper()
	return b.newJob(script, options).inGuest(serveWay(args), "")
}

// BothWays gives one script to [Bench.Run] and [Bench.Serve], in the subtests
// "run" and "serve", and each result to check, which may be nil. Each has its
// own copy of [Bench.Dir], so that neither passes on the other's files.
func (b *Bench) BothWays(args, script string, check func(*testing.T, Result), options ...Option) {
	parent, ok := b.t.(*testing.T)
	if !ok {
		b.t.Fatalf("BothWays needs a bench made from a *testing.T")
	}
	parent.Helper()
	subtest := func(name string, way func(*Bench, string, string, ...Option) Result) {
		parent.Helper()
		parent.Run(name, func(t *testing.T) {
			t.Helper()
			result := way(b.fork(t), args, script, options...)
			if check != nil {
				check(t, result)
			}
		})
	}
	subtest("run", (*Bench).Run)
	subtest("serve", (*Bench).Serve)
}

// fork returns a bench for a subtest, with the same programs and a copy of Dir.
func (b *Bench) fork(t T) *Bench {
	t.Helper()
	dir, err := os.MkdirTemp(b.base, "work")
	must(t, err)
	_, err = output(nil, "cp", "-a", b.Dir+"/.", dir)
	must(t, err)
	return &Bench{Dir: dir, t: t, base: b.base, options: b.options}
}

func must(t T, err error) {
	t.Helper()
	if err != nil {
		t.Fatalf("bench: %v", err)
	}
}

// makeOpenDir makes a directory that all may write to, whatever the umask.
func makeOpenDir(path string) error {
	if err := os.MkdirAll(path, 0o777); err != nil {
		return err
	}
	return os.Chmod(path, 0o777)
}

// writeOpenFile makes a file that all may write to, whatever the umask.
func writeOpenFile(path, content string) error {
	if err := os.WriteFile(path, []byte(content), 0o666); err != nil {
		return err
	}
	return os.Chmod(path, 0o666)
}
