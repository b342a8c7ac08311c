package queue

import (
	"math"
	"slices"
	"time"

	"github.com/vsubdev/vsubdev/uapi"
)

// Fill is the writing or reading of one frame, which happens outside the lock. A driver
// has one for each stream that it starts, and uses it for every frame.
type Fill struct {
	buffer *Buffer
	stores [uapi.VIDEO_MAX_PLANES]store
	sizes  []uint32
	// written is the length of the frame that was written, or else the format's.
	written uint32
	// abandoned is made when the stream stops during the write, and closed after it.
	abandoned chan struct{}
	// dropped holds memory that was freed during the write.
	dropped []store
	peek    *Peek
}

// Queued counts the buffers that Take would find.
func (q *Queue) Queued() int { return q.queued.length }

// Done counts the buffers that wait for the client.
func (q *Queue) Done() int { return q.done.length }

// HasQueued reports whether there is any.
func (q *Queue) HasQueued() bool { return q.Queued() > 0 }

// Take begins to fill the buffer that was queued first, if there is one.
func (q *Queue) Take(f *Fill) bool {
	if !q.HasQueued() {
		return false
	}
	b := q.queued.pop()
	// A write from before the last STREAMOFF may be stuck in this very buffer.
	if b.fill != nil {
		q.complete(b, q.Driver.PlaneSizes(), math.MaxUint32, Stamp{Field: b.stamp.Field, Corrupt: true})
		return false
	}
	f.hold(b, q.Driver.PlaneSizes())
	q.filling, f.peek, q.peek = b, q.peek, nil
	return true
}

func (f *Fill) hold(b *Buffer, sizes []uint32) {
	*f = Fill{buffer: b, sizes: sizes, written: math.MaxUint32}
	for i, p := range b.planes {
		f.stores[i] = p.store
	}
	b.fill = f
}

func (f *Fill) release() {
	f.buffer.fill = nil
	for _, s := range f.dropped {
		s.Close()
	}
}

// Write copies a frame, whose planes lie back to back. A frame that is shorter
// than the format sets bytesused. The lock is not held.
func (f *Fill) Write(frame []byte) error {
	f.written = uint32(len(frame))
	f.peek.fill(frame)
	return f.eachPlane(frame, store.Write)
}

// Read copies an output buffer into a frame. The lock is not held.
func (f *Fill) Read(frame []byte) error { return f.eachPlane(frame, store.Read) }

func (f *Fill) eachPlane(frame []byte, copyPlane func(store, []byte) error) error {
	for i, size := range f.sizes {
		plane := frame[:min(int(size), len(frame))]
		if len(plane) == 0 {
			break
		}
		if err := copyPlane(f.stores[i], plane); err != nil {
			return err
		}
		frame = frame[len(plane):]
	}
	return nil
}

func (f *Fill) uses(s store) bool { return slices.Contains(f.stores[:], s) }

// Finish hands the buffer to the client, unless the stream has stopped since Take.
func (q *Queue) Finish(f *Fill, stamp Stamp) {
	if f.release(); f.abandoned != nil {
		close(f.abandoned)
		return
	}
	q.filling = nil
	q.complete(f.buffer, f.sizes, f.written, stamp)
}

func (q *Queue) complete(b *Buffer, sizes []uint32, written uint32, stamp Stamp) {
	// Alternating fields come in a buffer each, and a pair shares its number.
	if stamp.Field == uapi.V4L2_FIELD_ALTERNATE {
		stamp.Field, stamp.Sequence = uapi.V4L2_FIELD_TOP+uapi.Field(stamp.Sequence%2), stamp.Sequence/2
	}
	if stamp.Flags&uapi.V4L2_BUF_FLAG_TIMECODE == 0 {
		stamp.Timecode = b.stamp.Timecode
	}
	if q.Output {
		stamp.Field = b.stamp.Field
	} else {
		for i, size := range sizes {
			b.planes[i].Used = min(size, written)
			written -= b.planes[i].Used
		}
	}
	b.state, b.stamp, b.flags = done, stamp, b.flags|stamp.Flags
	if q.done.push(b); stamp.Delay > 0 {
		q.holdBack(b, stamp.Delay)
	}
	q.wake()
}

func (q *Queue) holdBack(b *Buffer, delay time.Duration) {
	var timer *time.Timer
	timer = time.AfterFunc(delay, func() {
		q.Lock.Lock()
		defer q.Lock.Unlock()
		if b.late == timer {
			b.late = nil
			q.wake()
		}
	})
	b.late = timer
}

func (q *Queue) hasDone() bool { return q.done.length > 0 && q.done.peek().late == nil }

func (q *Queue) abandon() <-chan struct{} {
	f := q.filling.fill
	f.abandoned, q.filling = make(chan struct{}), nil
	return f.abandoned
}
