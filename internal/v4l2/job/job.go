// Package job runs the jobs of a devices.Engine on the buffers of its queues.
//
// A model never sees a client's memory. A job reads its inputs into memory of
// the daemon's, and writes its results out afterwards.
package job

import (
	"cmp"
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/internal/v4l2/queue"
)

// Port is a queue that streams into or out of an engine.
type Port struct {
	Queue *queue.Queue
	// Node describes the queue's buffers.
	Node devices.Buffer
	// Stamp is what the buffer of the next job gets, but for its sequence number.
	// A time of 0 stands for the end of the job.
	Stamp queue.Stamp
	// Skip keeps the buffer out of the next job. The engine still works for it.
	Skip bool
	// Delivered counts the buffers that jobs have given back.
	Delivered uint64

	// From Offer to the end of the job, these belong to the job.
	buffer  devices.Buffer
	memory  []byte
	fill    queue.Fill
	stamp   queue.Stamp
	holding bool
}

// Source draws the frames of an inline engine.
type Source interface {
	// Next returns a frame that is valid until the next call. The lock is not held.
	Next(sequence uint32) []byte
}

// Runner does one engine's jobs, on a goroutine of its own. The caller of its
// methods holds the lock.
type Runner struct {
	Config
	worker devices.Worker
	ports  []*Port
	busy   bool
	// started wakes the goroutine, and hurry ends its wait for a job's Duration.
	started, hurry chan struct{}

	// From Offer to the end of the job, these belong to the job.
	job     devices.Job
	members []*Port
	frame   devices.Buffer
	source  Source
	failure error
}

// Config describes a Runner.
type Config struct {
	Engine *devices.Engine
	Lock   sync.Locker
	// Unpaced ignores the Duration of jobs.
	Unpaced bool
	// Now tells the time on CLOCK_MONOTONIC.
	Now func() time.Duration
	// Finished is called under the lock after each job, with the first thing that went wrong.
	Finished func(error)
}

// NewRunner makes a worker, and waits for jobs until Close.
func NewRunner(config Config) *Runner {
	r := &Runner{Config: config, worker: config.Engine.NewWorker(), started: make(chan struct{}, 1), hurry: make(chan struct{}, 1)}
	go r.run()
	return r
}

// Close lets a job in progress end, and starts no other.
func (r *Runner) Close() { close(r.started) }

// Add lets a port take part in the jobs from now on.
func (r *Runner) Add(p *Port) {
	r.ports = append(r.ports, p)
	slices.SortStableFunc(r.ports, func(a, b *Port) int { return cmp.Compare(a.Node.Pad, b.Node.Pad) })
}

// Remove undoes Add. A job in progress keeps the port's buffer, but ends as soon as it can.
func (r *Runner) Remove(p *Port) {
	r.ports = slices.DeleteFunc(r.ports, func(other *Port) bool { return other == p })
	select {
	case r.hurry <- struct{}{}:
	default:
	}
}

// Busy tells that a job is in progress.
func (r *Runner) Busy() bool { return r.busy }

// Offer puts the first buffer of each queue before the worker, and tells whether
// it takes the job. If so, Start must follow under the same hold of the lock.
// The frame of an inline engine comes from source; other engines pass two nils.
func (r *Runner) Offer(sequence uint32, frame *devices.Buffer, source Source) bool {
	if r.busy {
		return false
	}
	j := &r.job
	*j = devices.Job{Sequence: sequence, Buffers: j.Buffers[:0], Missing: j.Missing[:0]}
	r.members, r.source, r.failure = r.members[:0], source, nil
	for _, p := range r.ports {
		if p.Queue.Queued() == 0 {
			j.Missing = append(j.Missing, p.Node.Pad)
			continue
		}
		p.describe()
		r.members, j.Buffers = append(r.members, p), append(j.Buffers, &p.buffer)
	}
	if source != nil {
		r.frame = *frame
		r.frame.Queued = 1
		at, _ := slices.BinarySearchFunc(j.Buffers, frame.Pad, func(b *devices.Buffer, pad uint32) int { return cmp.Compare(b.Pad, pad) })
		j.Buffers = slices.Insert(j.Buffers, at, &r.frame)
	}
	return len(j.Buffers) > 0 && (r.prepare() || r.failure != nil)
}

func (p *Port) describe() {
	p.buffer = p.Node
	p.buffer.Queued = p.Queue.Queued()
	if p.Node.Role == devices.Parameters {
		payload := p.Queue.NextPayload()
		p.memory = append(p.memory[:0], payload.Data...)
		p.buffer.Bytes, p.buffer.BytesUsed = p.memory, payload.Planes[0].Used
	}
}

func (r *Runner) prepare() bool {
	defer r.survive()
	return r.worker.Prepare(&r.job)
}

// survive keeps a model's panic from ending the daemon.
func (r *Runner) survive() {
	if cause := recover(); cause != nil {
		r.failure = fmt.Errorf("panic in a job: %v", cause)
	}
}

// Start takes the buffers of the job that was offered, and sets it going.
func (r *Runner) Start() {
	for _, p := range r.members {
		p.holding = !p.Skip && p.Queue.Take(&p.fill)
		p.stamp = p.Stamp
		// Each queue of a memory-to-memory node counts from its own start.
		if p.stamp.Sequence = r.job.Sequence; p.Queue.CopyTimestamps {
			p.stamp.Sequence = uint32(p.Delivered)
		}
		if p.Node.Role == devices.Parameters && r.Engine.ParametersReturnFirst {
			r.giveBack(p, r.Now())
		}
	}
	select {
	case <-r.hurry: // left over from before this job
	default:
	}
	r.busy = true
	r.started <- struct{}{}
}

func (r *Runner) run() {
	timer := time.NewTimer(0)
	defer timer.Stop()
	for range r.started {
		timer.Reset(r.job.Duration)
		err := r.work()
		if r.job.Duration > 0 && !r.Unpaced {
			select {
			case <-timer.C:
			case <-r.hurry:
			}
		}
		r.finish(err)
	}
}

// work returns the first thing that went wrong.
func (r *Runner) work() (err error) {
	for _, p := range r.members {
		if r.failure == nil {
			r.failure = p.load()
		}
	}
	if r.failure == nil {
		r.process()
	}
	if r.failure != nil {
		return r.failure
	}
	for _, p := range r.members {
		err = cmp.Or(err, p.store())
	}
	return err
}

// load gives an input its bytes, and a capture buffer its memory.
func (p *Port) load() error {
	b := &p.buffer
	if b.Unused || p.Node.Role == devices.Parameters {
		return nil
	}
	if p.memory == nil {
		p.memory = make([]byte, p.Node.Size())
	}
	switch b.Bytes = p.memory; {
	case p.Node.Role == devices.Statistics:
		clear(b.Bytes)
	case p.Node.Role == devices.Input && p.holding:
		if err := p.fill.Read(b.Bytes); err != nil {
			return fmt.Errorf("reading the buffer on pad %d: %w", p.Node.Pad, err)
		}
	}
	return nil
}

func (r *Runner) process() {
	defer r.survive()
	if r.source != nil {
		r.frame.Bytes = r.source.Next(r.job.Sequence)
	}
	r.failure = r.worker.Run(&r.job)
}

func (p *Port) store() error {
	b := &p.buffer
	if !p.holding || b.Unused || p.Queue.Output {
		return nil
	}
	if err := p.fill.Write(b.Bytes); err != nil {
		b.Failed = true
		return fmt.Errorf("writing the buffer on pad %d: %w", p.Node.Pad, err)
	}
	return nil
}

func (r *Runner) finish(err error) {
	r.Lock.Lock()
	defer r.Lock.Unlock()
	now := r.Now()
	for _, p := range r.members {
		r.giveBack(p, now)
	}
	r.busy = false
	r.Finished(err)
}

func (r *Runner) giveBack(p *Port, now time.Duration) {
	if !p.holding {
		return
	}
	p.stamp.Corrupt = p.stamp.Corrupt || p.buffer.Failed || r.failure != nil
	if !p.Queue.CopyTimestamps {
		p.stamp.Time = cmp.Or(p.stamp.Time, now)
	}
	p.Queue.Finish(&p.fill, p.stamp)
	p.holding = false
	p.Delivered++
}
