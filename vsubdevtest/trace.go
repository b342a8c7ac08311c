package vsubdevtest

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"sync"
	"syscall"
	"time"

	"github.com/vsubdev/vsubdev/internal/text/errno"

	"github.com/vsubdev/vsubdev/internal/inspect/trace"
)

// Call is a system call on a node.
type Call struct {
	// Type is "open", "close", "read" or "ioctl".
	Type    string
	Time    time.Time
	PID     int
	Process string
	// Entity is empty for a media node.
	Node, Entity string
	// Ioctl is a name such as "VIDIOC_SUBDEV_S_FMT".
	Ioctl string
	// Arg is what the client gave and Result what it got, as in the trace's JSON.
	Arg, Result json.RawMessage
	// Errno is 0 for success. Reason says why the call was refused.
	Errno  syscall.Errno
	Reason string
	// Blocks names what a queued parameter buffer sets in an ISP.
	Blocks []string
}

// String returns the call as `vsubdevd trace` prints it.
func (c Call) String() string {
	l := trace.Line{
		Type: c.Type, Time: c.Time, PID: c.PID, Process: c.Process, Node: c.Node, Entity: c.Entity,
		Ioctl: c.Ioctl, Arg: c.Arg, Result: c.Result, Reason: c.Reason, Blocks: c.Blocks,
	}
	if c.Errno != 0 {
		l.Errno = errno.Name(c.Errno)
	}
	return l.String()
}

// A recorder keeps the trace of a test.
type recorder struct {
	mu      sync.Mutex
	arrived sync.Cond
	calls   []Call
	seq     uint64
	// broken is set once the trace is no longer whole.
	broken error
}

// shownOnFailure is how many of the last calls a failed test logs.
const shownOnFailure = 20

func (b *Board) record() {
	b.t.Helper()
	stream, err := b.client.Trace()
	b.must(err)
	r := &b.calls
	r.arrived.L = &r.mu
	var reading sync.WaitGroup
	reading.Go(func() { r.read(stream) })
	b.t.Cleanup(func() {
		if s, err := b.client.Status(); err == nil && b.t.Failed() {
			calls, _ := r.upTo(s.TraceSeq)
			for _, c := range calls[max(len(calls)-shownOnFailure, 0):] {
				_, _ = fmt.Fprintln(b.t.Output(), c)
			}
		}
		_ = stream.Close()
		reading.Wait()
	})
}

func (r *recorder) read(stream io.Reader) {
	for l, err := range trace.Read(stream) {
		r.take(l, err)
	}
	r.take(trace.Line{}, errors.New("the trace has ended"))
}

func (r *recorder) take(l trace.Line, err error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	defer r.arrived.Broadcast()
	switch r.seq = l.Seq; {
	case err != nil:
		r.broken = err
	case l.Type == trace.Lost:
		r.broken = fmt.Errorf("%d calls came too fast for the trace", l.Lost)
	case l.Type != trace.Start:
		r.calls = append(r.calls, Call{
			Type: l.Type, Time: l.Time, PID: l.PID, Process: l.Process, Node: l.Node, Entity: l.Entity,
			Ioctl: l.Ioctl, Arg: l.Arg, Result: l.Result, Errno: errno.Named(l.Errno), Reason: l.Reason, Blocks: l.Blocks,
		})
	}
}

func (r *recorder) upTo(seq uint64) ([]Call, error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	for r.seq < seq && r.broken == nil {
		r.arrived.Wait()
	}
	return slices.Clone(r.calls), r.broken
}

// Trace returns every call that has ended since the test began, in that order.
// Only a close can be missing, since the kernel reports it afterwards.
func (b *Board) Trace() []Call {
	b.t.Helper()
	calls, err := b.calls.upTo(b.status().TraceSeq)
	b.must(err)
	return calls
}
