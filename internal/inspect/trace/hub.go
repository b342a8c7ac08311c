// Package trace turns the calls on nodes into lines, and hands them to readers.
package trace

import (
	"fmt"
	"iter"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/vsubdev/vsubdev/internal/v4l2"
)

// Limits on the trace.
const (
	MaxReaders = 32
	// MaxBacklog is how many bytes of calls wait for one reader.
	MaxBacklog = 8 << 20
	// callSize is what a call takes of those besides its memory.
	callSize = 320
)

// Hub is the trace of a daemon. It is on while it has a reader.
type Hub struct {
	on atomic.Bool

	mu      sync.Mutex
	seq     uint64
	readers []*Reader
}

// Source is a node. It implements v4l2.Tracer.
type Source struct {
	Hub *Hub
	// Node is a path, and Entity is empty for a media node. They are set before
	// the node can be opened.
	Node, Entity string
	// ControlName may be nil.
	ControlName ControlNamer
}

// A call waits to be decoded, which is the reader's work and not the client's.
type call struct {
	*v4l2.Record
	source *Source
	seq    uint64
	took   time.Duration
}

// Tracing implements v4l2.Tracer.
func (s *Source) Tracing() bool { return s.Hub.on.Load() }

// Trace implements v4l2.Tracer.
func (s *Source) Trace(record *v4l2.Record) {
	size := callSize
	for _, m := range []v4l2.Memory{record.Before, record.After} {
		size += m.Size()
	}
	for _, name := range record.Blocks {
		size += len(name)
	}
	h := s.Hub
	h.mu.Lock()
	defer h.mu.Unlock()
	h.seq++
	for _, r := range h.readers {
		r.offer(call{Record: record, source: s, seq: h.seq, took: time.Since(record.Start)}, size)
	}
}

// Seq returns the number of the last call that was traced.
func (h *Hub) Seq() uint64 {
	h.mu.Lock()
	defer h.mu.Unlock()
	return h.seq
}

// Reader is one view of the trace.
type Reader struct {
	hub   *Hub
	start Line
	ready chan struct{}

	// Guarded by hub.mu. The calls that were lost all follow those that wait.
	waiting []call
	backlog int
	lost    uint64
	last    uint64
	closed  bool
}

// Open returns a reader of the calls from now on, which must be closed.
func (h *Hub) Open() (*Reader, error) {
	h.mu.Lock()
	defer h.mu.Unlock()
	if len(h.readers) >= MaxReaders {
		return nil, fmt.Errorf("the trace has %d readers already, which is the limit", MaxReaders)
	}
	r := &Reader{hub: h, start: newLine(Start, h.seq, time.Now()), ready: make(chan struct{}, 1)}
	h.readers = append(h.readers, r)
	h.on.Store(true)
	return r, nil
}

// Close ends the reader, after the calls that wait for it.
func (r *Reader) Close() {
	h := r.hub
	h.mu.Lock()
	defer h.mu.Unlock()
	h.readers = slices.DeleteFunc(h.readers, func(other *Reader) bool { return other == r })
	h.on.Store(len(h.readers) > 0)
	r.closed = true
	r.wake()
}

func (r *Reader) offer(c call, size int) {
	if r.last = c.seq; r.lost > 0 || r.backlog+size > MaxBacklog {
		r.lost++
		return
	}
	r.waiting, r.backlog = append(r.waiting, c), r.backlog+size
	r.wake()
}

func (r *Reader) wake() {
	select {
	case r.ready <- struct{}{}:
	default:
	}
}

func (r *Reader) take() (calls []call, lost *Line, closed bool) {
	r.hub.mu.Lock()
	defer r.hub.mu.Unlock()
	if r.lost > 0 {
		lost = new(newLine(Lost, r.last, time.Now()))
		lost.Lost = r.lost
	}
	calls, r.waiting, r.backlog, r.lost = r.waiting, nil, 0, 0
	return calls, lost, r.closed
}

// Lines yields the lines until the reader is closed. With each comes
// whether it is the last for now, which is the time to flush.
func (r *Reader) Lines() iter.Seq2[Line, bool] {
	return func(yield func(Line, bool) bool) {
		for more := yield(r.start, true); more; {
			<-r.ready
			calls, lost, closed := r.take()
			for i, c := range calls {
				if !yield(c.line(), i == len(calls)-1) {
					return
				}
			}
			more = (lost == nil || yield(*lost, true)) && !closed
		}
	}
}
