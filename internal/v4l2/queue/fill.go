package queue

import (
	"slices"

	"github.com/vsubdev/vsubdev/uapi"
)

// Fill is the writing of one frame, which happens outside the lock. A driver
// has one for each stream that it starts, and uses it for every frame.
type Fill struct {
	buffer *Buffer
	stores [uapi.VIDEO_MAX_PLANES]store
	sizes  []uint32
	// abandoned is made when the stream stops during the write, and closed after it.
	abandoned chan struct{}
	// dropped holds memory that was freed during the write.
	dropped []store
}

// HasQueued reports whether Take would find a buffer.
func (q *Queue) HasQueued() bool { return q.queued.length > 0 }

// Take begins to fill the buffer that was queued first, if there is one.
func (q *Queue) Take(f *Fill) bool {
	if !q.HasQueued() {
		return false
	}
	b := q.queued.pop()
	// A write from before the last STREAMOFF may be stuck in this very buffer.
	if b.fill != nil {
		q.complete(b, q.Driver.PlaneSizes(), Stamp{Field: b.stamp.Field, Corrupt: true})
		return false
	}
	*f = Fill{buffer: b, sizes: q.Driver.PlaneSizes()}
	for i, p := range b.planes {
		f.stores[i] = p.store
	}
	b.fill, q.filling = f, b
	return true
}

// Write copies a frame, whose planes lie back to back. The lock is not held.
func (f *Fill) Write(frame []byte) error {
	for i, size := range f.sizes {
		if err := f.stores[i].Write(frame[:size]); err != nil {
			return err
		}
		frame = frame[size:]
	}
	return nil
}

func (f *Fill) writesTo(s store) bool { return slices.Contains(f.stores[:], s) }

// Finish hands the buffer to the client, unless the stream has stopped since Take.
func (q *Queue) Finish(f *Fill, stamp Stamp) {
	f.buffer.fill = nil
	if f.abandoned == nil {
		q.filling = nil
		q.complete(f.buffer, f.sizes, stamp)
		return
	}
	for _, s := range f.dropped {
		s.Close()
	}
	close(f.abandoned)
}

func (q *Queue) complete(b *Buffer, sizes []uint32, stamp Stamp) {
	for i, size := range sizes {
		b.planes[i].used = size
	}
	// Alternating fields come in a buffer each, and a pair shares its number.
	if stamp.Field == uapi.V4L2_FIELD_ALTERNATE {
		stamp.Field, stamp.Sequence = uapi.V4L2_FIELD_TOP+uapi.Field(stamp.Sequence%2), stamp.Sequence/2
	}
	b.state, b.stamp = done, stamp
	q.done.push(b)
	q.wake()
}

func (q *Queue) abandon() <-chan struct{} {
	f := q.filling.fill
	f.abandoned, q.filling = make(chan struct{}), nil
	return f.abandoned
}
