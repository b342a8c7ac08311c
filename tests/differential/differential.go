// Package differential holds vsubdevd against the kernel's drivers: vimc, and those
// of the bundled sensors. It records random calls on a driver in a guest, makes the
// same calls through vsubdevd, and compares all that comes back. docs/parity.md has
// the method.
//
//	b := bench.New(t)
//	r := differential.Record(t, b, differential.Plan{Seed: 1, Calls: 5000})
//	r.Run(t, "-p vimc").Check(t)
//	r.Serve(t, "-p vimc").Check(t)
package differential

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/vsubdev/vsubdev/tests/bench"
)

// Plan says what to record.
type Plan struct {
	Seed  uint64
	Calls int
	// Video adds the video nodes, with USERPTR buffers.
	Video bool
	// Mmap adds MMAP and DMABUF buffers, which `serve` does not have.
	Mmap bool
}

// Recording is calls on a driver and its answers. It can be replayed many times.
type Recording struct {
	Plan
	bench *bench.Bench
	tape  string
	// tolerated names the differences of a sensor that are accepted.
	tolerated []string
}

const (
	client = "differential-client"
	// servedMedia is the first name that vimc leaves free.
	servedMedia = "/dev/media1"
)

// Every guest is fresh, so its vimc is in the state that the recording met. The
// deadline is for a loaded machine.
var besideVimc = []bench.Option{bench.InGuest, bench.AsRoot, bench.Modules("vimc"), bench.Deadline(30 * time.Minute)}

// Record makes random calls on the kernel's vimc.
func Record(t *testing.T, b *bench.Bench, p Plan) *Recording {
	t.Helper()
	r := newRecording(t, b, p)
	b.Guest(fmt.Sprintf("%s record /dev/media0 %s -seed %d -calls %d -video=%t -mmap=%t",
		client, r.tape, p.Seed, p.Calls, p.Video, p.Mmap), besideVimc...)
	return r
}

func newRecording(t *testing.T, b *bench.Bench, p Plan) *Recording {
	t.Helper()
	b.BuildGo(client, "github.com/vsubdev/vsubdev/tests/differential/client")
	r := &Recording{Plan: p, bench: b}
	r.tape = r.newFile(t)
	return r
}

// First returns the start of the recording.
func (r *Recording) First(calls int) *Recording {
	start := *r
	start.Calls = min(calls, r.Calls)
	return &start
}

// Run replays under `vsubdevd run ARGS`, in a guest where vimc is /dev/media0.
func (r *Recording) Run(t *testing.T, args string) *Report {
	t.Helper()
	return r.replay(t, (*bench.Bench).Run, args, "/dev/media0", besideVimc...)
}

// Serve replays under `vsubdevd serve ARGS`, in a guest where vimc is /dev/media0.
func (r *Recording) Serve(t *testing.T, args string) *Report {
	t.Helper()
	return r.replay(t, (*bench.Bench).Serve, args, servedMedia, besideVimc...)
}

// RunOnHost is Run with no guest and no vimc, and is many times faster.
func (r *Recording) RunOnHost(t *testing.T, args string) *Report {
	t.Helper()
	return r.replay(t, (*bench.Bench).Run, args, "/dev/media0")
}

type way func(b *bench.Bench, args, script string, options ...bench.Option) bench.Result

func (r *Recording) replay(t *testing.T, way way, args, media string, options ...bench.Option) *Report {
	t.Helper()
	answers := r.newFile(t)
	// What differed before a replay broke off is the likely cause.
	result := way(r.bench, args, fmt.Sprintf("%s replay %s %s %s %d", client, media, r.tape, answers, r.Calls), append(slices.Clip(options), bench.MayFail)...)
	if result.Status != 0 {
		t.Errorf("the replay broke off: %v", result)
	}
	report, err := compare(r.Plan, setting{served: media == servedMedia, paced: !strings.Contains(args, "--unpaced"), strict: strings.Contains(args, "--strict-mmap"), tolerated: r.tolerated}, r.tape, answers)
	if err != nil {
		t.Error(err)
	}
	return report
}

func (r *Recording) newFile(t *testing.T) string {
	t.Helper()
	dir, err := os.MkdirTemp(r.bench.Dir, "tape")
	if err == nil {
		err = os.Chmod(dir, 0o777)
	}
	if err != nil {
		t.Fatal(err)
	}
	return dir + "/steps"
}
