package vsubdevtest

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/internal/host/run"
)

// The second process learns of its task from these variables.
const (
	dirVariable   = "VSUBDEVTEST_DIR"
	callVariable  = "VSUBDEVTEST_CALL"
	startVariable = "VSUBDEVTEST_START"
)

// The files that it leaves in that folder.
const (
	outputFile  = "output"
	ranFile     = "ran"
	skippedFile = "skipped"
	inputsFile  = "inputs"
)

// A rerun is the second process of one call of Run.
type rerun struct {
	dir, call string
	inside    atomic.Bool
}

var (
	// second is nil in the first process.
	second *rerun
	// startDir is where the first process was before any test could leave.
	startDir, _ = os.Getwd()
)

func (r *rerun) path(name string) string { return filepath.Join(r.dir, name) }

// A test binary need have no TestMain, so this is where its copies learn what they are.
func init() {
	run.Main()
	take := func(name string) string {
		defer func() { _ = os.Unsetenv(name) }()
		return os.Getenv(name)
	}
	r, start := &rerun{dir: take(dirVariable), call: take(callVariable)}, take(startVariable)
	if r.dir == "" {
		return
	}
	second = r
	// If either fails, the test still runs and its status still counts.
	_ = os.Chdir(start)
	if fd, err := unix.Open(r.path(outputFile), unix.O_WRONLY|unix.O_CREAT|unix.O_APPEND|unix.O_CLOEXEC, 0o600); err == nil {
		_, _, _ = unix.Dup3(fd, 1, 0), unix.Dup3(fd, 2, 0), unix.Close(fd)
	}
}

// command repeats this process's flags, and then overrides those that choose
// tests or name a file to write.
func (r *rerun) command(t *testing.T) (argv, env []string) {
	var pattern []string
	for name := range strings.SplitSeq(t.Name(), "/") {
		pattern = append(pattern, "^"+regexp.QuoteMeta(name)+"$")
	}
	if chosen := strings.Split(flag.Lookup("test.run").Value.String(), "/"); len(chosen) > len(pattern) && !strings.ContainsAny(strings.Join(chosen, ""), "|[(") {
		pattern = append(pattern, chosen[len(pattern):]...)
	}
	overrides := []string{
		"-test.run=" + strings.Join(pattern, "/"), "-test.count=1", fmt.Sprint("-test.cpu=", runtime.GOMAXPROCS(0)),
		fmt.Sprint("-test.v=", testing.Verbose()), "-test.shuffle=off", "-test.testlogfile=" + r.path(inputsFile),
	}
	for _, name := range []string{"bench", "fuzz", "coverprofile", "cpuprofile", "memprofile", "blockprofile", "mutexprofile", "trace"} {
		overrides = append(overrides, "-test."+name+"=")
	}
	if deadline, ok := t.Deadline(); ok {
		// The stacks that tell of a hang are those of the second process.
		overrides = append(overrides, fmt.Sprint("-test.timeout=", max(time.Until(deadline)*9/10, 1)))
	}
	given := os.Args[:len(os.Args)-flag.NArg()]
	if given[len(given)-1] == "--" {
		given = given[:len(given)-1]
	}
	return slices.Concat(given, overrides, []string{"--"}, flag.Args()),
		[]string{dirVariable + "=" + r.dir, callVariable + "=" + r.call, startVariable + "=" + startDir}
}

// run is Run in the second process.
func (r *rerun) run(t *testing.T, call string, test func(*Board)) {
	t.Helper()
	own, _, _ := strings.Cut(r.call, " ")
	switch {
	case r.inside.Load():
		t.Fatal("vsubdevtest: Run was called inside Run; use the option Profile for another board")
	case strings.HasPrefix(t.Name(), own+"/"):
		t.Skip("vsubdevtest: this subtest has a process of its own")
	case call != r.call:
		return
	}
	r.inside.Store(true)
	defer func() {
		r.inside.Store(false)
		mark := ranFile
		if t.Skipped() {
			mark = skippedFile
		}
		if err := os.WriteFile(r.path(mark), nil, 0o600); err != nil {
			t.Error(err)
		}
	}()
	test(connect(t))
}

func (r *rerun) left(name string) bool {
	_, err := os.Stat(r.path(name))
	return err == nil
}

// report ends t as the second process has ended.
func (r *rerun) report(t *testing.T, status int) {
	t.Helper()
	r.touchInputs()
	output, _ := os.ReadFile(r.path(outputFile))
	switch {
	case status != 0:
		t.Fatalf("with the board, the test ended with status %d:\n%s", status, output)
	case r.left(skippedFile):
		t.Skipf("with the board:\n%s", output)
	case !r.left(ranFile):
		t.Fatalf("vsubdevtest: the second process did not come to this call of Run; a test must have the same name and take the same path each time:\n%s", output)
	case testing.Verbose():
		t.Logf("with the board:\n%s", output)
	}
}

// touchInputs lets go test, which watches only the first process, know what a
// cached result depends on.
func (r *rerun) touchInputs() {
	log, _ := os.ReadFile(r.path(inputsFile))
	dir := startDir
	for line := range strings.SplitSeq(string(log), "\n") {
		switch action, name, _ := strings.Cut(line, " "); action {
		case "getenv":
			_ = os.Getenv(name)
		case "chdir":
			dir = name
		case "open", "stat":
			if !filepath.IsAbs(name) {
				name = filepath.Join(dir, name)
			}
			_, _ = os.Stat(name)
		}
	}
}
