package bench_test

import (
	"fmt"
	"os"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/vsubdev/vsubdev/tests/bench"
)

// A victim is a test that is meant to fail.
type victim struct {
	*testing.T
	message string
}

func (v *victim) Fatalf(format string, args ...any) {
	v.message = fmt.Sprintf(format, args...)
	runtime.Goexit()
}

// failure returns the message with which the bench fails a test.
func failure(t *testing.T, test func(*bench.Bench), options ...bench.Option) string {
	t.Helper()
	v := &victim{T: t}
	b := bench.New(v, options...)
	done := make(chan struct{})
	go func() {
		defer close(done)
		test(b)
	}()
	<-done
	if v.message == "" {
		t.Fatal("the bench did not fail the test")
	}
	return v.message
}

func TestFailures(t *testing.T) {
	for _, c := range []struct {
		name   string
		option bench.Option
		test   func(*bench.Bench)
		wants  []string
	}{
		{"a command fails", standIn,
			func(b *bench.Bench) { b.Host("echo before\nls /absent\necho after") },
			[]string{"status 2", "line 2: ls /absent", "before\n--- stderr", "No such file"}},
		{"run refuses", standIn,
			func(b *bench.Bench) { b.Run("refuse", "true") },
			[]string{"status 125", `run "refuse"`}},
		{"the daemon races", bench.Race,
			func(b *bench.Bench) { b.Run("race", "true", bench.MayFail) },
			[]string{"found a race"}},
		{"serve refuses", standIn,
			func(b *bench.Bench) { b.Serve("refuse", "true", bench.MayFail) },
			[]string{"before it was ready", `serve "refuse"`}},
		{"serve ends badly", standIn,
			func(b *bench.Bench) { b.Serve("unclean", "true", bench.MayFail) },
			[]string{"status 3 on SIGTERM"}},
		{"the kernel crashes", standIn,
			func(b *bench.Bench) { b.Guest("echo c >/proc/sysrq-trigger", bench.MayFail) },
			[]string{"kernel crashed", "Kernel panic"}},
		{"the guest hangs", standIn,
			func(b *bench.Bench) { b.Guest("sleep infinity", bench.MayFail, bench.Deadline(time.Second)) },
			[]string{"deadline"}},
		{"a client does not build", standIn,
			func(b *bench.Bench) { b.BuildC("absent", "testdata/absent.c") },
			[]string{"absent.c: No such file"}},
	} {
		t.Run(c.name, func(t *testing.T) {
			contains(t, failure(t, c.test, standIn, c.option), c.wants...)
		})
	}
}

func TestDeadlineOnTheHost(t *testing.T) {
	contains(t, failure(t, func(b *bench.Bench) {
		b.Host("sleep infinity & wait", bench.MayFail, bench.Deadline(time.Second))
	}, bench.NoDaemon), "deadline")
}

func TestNothingIsLeftRunning(t *testing.T) {
	pid := strings.TrimSpace(bench.New(t, bench.NoDaemon).Host("sleep infinity & echo $!").Stdout)
	for deadline := time.Now().Add(time.Minute); ; time.Sleep(10 * time.Millisecond) {
		// A zombie has no command line.
		if command, _ := os.ReadFile("/proc/" + pid + "/cmdline"); len(command) == 0 {
			return
		}
		if time.Now().After(deadline) {
			t.Fatalf("process %s is still there", pid)
		}
	}
}
