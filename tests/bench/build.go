package bench

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"syscall"
)

// Flags for [Bench.BuildC] that make a 32-bit client, with either size of time_t.
// Run it with [InGuest] or under [Bench.Serve]: a host's kernel may refuse it.
var (
	I386       = []string{"-m32"}
	I386Time64 = []string{"-m32", "-D_TIME_BITS=64", "-D_FILE_OFFSET_BITS=64"}
)

// BuildGo puts a static build of a main package on the scripts' PATH, and
// returns its path. A relative package starts from the test's directory.
func (b *Bench) BuildGo(name, pkg string) string {
	b.t.Helper()
	return b.install(name, buildStatic(b.t, pkg))
}

// BuildGoFor is BuildGo for another GOARCH: 386, or arm and arm64 for [Bench.ARM].
func (b *Bench) BuildGoFor(goarch, name, pkg string) {
	b.t.Helper()
	path := b.install(name, buildStatic(b.t, pkg, "GOARCH="+goarch))
	if goarch != "386" {
		must(b.t, makeOpenDir(filepath.Join(b.base, "for-arm")))
		must(b.t, os.Rename(path, filepath.Join(b.base, "for-arm", name)))
	}
}

// BuildC puts a static build of a C file on the scripts' PATH, and returns its
// path. It sees the headers of Linux 6.12, and a warning is an error. The flags
// come last, so they can name libraries, such as -lfuse3.
func (b *Bench) BuildC(name, file string, flags ...string) string {
	b.t.Helper()
	args := []string{"-static", "-O2", "-Wall", "-Werror", "-pthread", "-isystem", Headers(b.t), file}
	return b.install(name, compile(b.t, nil, []string{"gcc"}, append(args, flags...)))
}

func buildGo(t T, pkg string, race bool) []byte {
	t.Helper()
	if !race {
		return buildStatic(t, pkg)
	}
	// The detector needs cgo; the tags keep glibc's dynamic look-ups out.
	return compile(t, []string{"CGO_ENABLED=1"}, []string{"go", "build"},
		[]string{"-race", "-tags=netgo,osusergo", "-ldflags=-w -linkmode=external -extldflags=-static", pkg})
}

func buildStatic(t T, pkg string, env ...string) []byte {
	t.Helper()
	return compile(t, append(env, "CGO_ENABLED=0"), []string{"go", "build"}, []string{"-ldflags=-w", pkg})
}

// Programs are kept in memory, since a test binary has no end at which a
// directory that its tests share could be removed.
var programs memo[[]byte]

// compile runs `COMPILER -o FILE ARGS` and returns the file.
func compile(t T, env, compiler, args []string) []byte {
	t.Helper()
	program, err := programs.get(fmt.Sprintf("%q", slices.Concat(env, compiler, args)), func() ([]byte, error) {
		dir, err := os.MkdirTemp("", "bench-build")
		if err != nil {
			return nil, err
		}
		defer func() { _ = os.RemoveAll(dir) }()
		file := filepath.Join(dir, "program")
		if _, err := output(env, compiler[0], slices.Concat(compiler[1:], []string{"-o", file}, args)...); err != nil {
			return nil, err
		}
		return os.ReadFile(file)
	})
	must(t, err)
	return program
}

func (b *Bench) install(name string, program []byte) string {
	b.t.Helper()
	path := filepath.Join(b.base, "bin", name)

	// A child that another test forks meanwhile would hold the file open for
	// writing, and running it would give ETXTBSY.
	syscall.ForkLock.RLock()
	err := os.WriteFile(path, program, 0o755)
	syscall.ForkLock.RUnlock()

	must(b.t, err)
	must(b.t, os.Chmod(path, 0o755))
	return path
}
