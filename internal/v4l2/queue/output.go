package queue

import (
	"cmp"
	"slices"
	"time"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/internal/v4l2"
	"github.com/vsubdev/vsubdev/uapi"
)

// Extent is a plane's bytesused and data_offset.
type Extent struct{ Used, Offset uint32 }

// Payload is what a client says of an output buffer.
type Payload struct {
	Planes [uapi.VIDEO_MAX_PLANES]Extent
	Field  uapi.Field
	// Data is a copy of metadata, up to the size of the format. It is made when the
	// buffer is prepared, so that what was checked is what is used.
	Data []byte
}

const frameFlags = uapi.V4L2_BUF_FLAG_KEYFRAME | uapi.V4L2_BUF_FLAG_PFRAME | uapi.V4L2_BUF_FLAG_BFRAME

// outputFlags returns those of ownFlags that a client can set on this queue.
func (q *Queue) outputFlags() uapi.BufferFlags {
	switch {
	case !q.Output:
		return 0
	case q.CopyTimestamps:
		return frameFlags | uapi.V4L2_BUF_FLAG_LAST | uapi.V4L2_BUF_FLAG_TSTAMP_SRC_MASK
	}
	return frameFlags | uapi.V4L2_BUF_FLAG_LAST
}

func (o *offer) extent(i int) Extent {
	if v4l2.Multiplanar(o.Type) {
		return Extent{Used: o.planes[i].Bytesused, Offset: o.planes[i].DataOffset}
	}
	return Extent{Used: o.Bytesused}
}

// checkOutput makes the checks that come before the buffer's memory is looked at.
func (q *Queue) checkOutput(b *Buffer, o *offer) error {
	if !q.Output {
		return nil
	}
	for i, p := range b.planes {
		length := p.length
		// The single-planar API holds a dma-buf against the length that the buffer had before.
		if q.memory == uapi.V4L2_MEMORY_USERPTR || q.memory == uapi.V4L2_MEMORY_DMABUF && v4l2.Multiplanar(o.Type) {
			_, length = o.plane(i)
		}
		switch e := o.extent(i); {
		case e.Used > length:
			return devices.Refuse(unix.EINVAL, "bytesused is %d, and the buffer has %d bytes", e.Used, length)
		case e.Offset > 0 && e.Offset >= cmp.Or(e.Used, length):
			return devices.Refuse(unix.EINVAL, "data_offset %d leaves no data", e.Offset)
		}
	}
	if o.Field == uapi.V4L2_FIELD_ALTERNATE {
		return devices.Refuse(unix.EINVAL, "an output buffer holds the top or the bottom field, not both in turn")
	}
	return nil
}

// acceptPayload puts an output buffer, which has its memory, before the driver.
func (q *Queue) acceptPayload(b *Buffer, o *offer) error {
	if b.fill != nil {
		return devices.Refuse(unix.EBUSY, "buffer %d is still being read", b.index)
	}
	for i, p := range b.planes {
		e := o.extent(i)
		b.payload.Planes[i] = Extent{Used: cmp.Or(e.Used, p.length), Offset: e.Offset}
	}
	if b.payload.Field = o.Field; q.Type == uapi.V4L2_BUF_TYPE_META_OUTPUT {
		if err := q.copyData(b, o); err != nil {
			return err
		}
	}
	if q.Accept == nil {
		return nil
	}
	return q.Accept(o.call, &b.payload)
}

// copyData lets go of the lock, since a client's memory can take any time to read.
func (q *Queue) copyData(b *Buffer, o *offer) error {
	sizes := q.Driver.PlaneSizes()
	size := int(min(b.payload.Planes[0].Used, sizes[0]))
	data := slices.Grow(b.payload.Data[:0], size)[:size]
	b.copier.hold(b, sizes)
	b.state = copying

	q.Lock.Unlock()
	o.call.Detach()
	err := b.copier.Read(data)
	q.Lock.Lock()

	b.copier.release()
	if b.state != copying {
		return devices.Refuse(unix.EINVAL, "the queue was stopped meanwhile")
	}
	if b.state, b.payload.Data = dequeued, data; err != nil {
		return devices.Refuse(unix.EFAULT, "reading the buffer: %v", err)
	}
	return nil
}

func (q *Queue) copyTimestamp(b *Buffer, v *uapi.Buffer) {
	if q.CopyTimestamps {
		b.stamp.Time = time.Duration(v.Timestamp.Sec)*time.Second + time.Duration(uint32(v.Timestamp.Usec))*time.Microsecond
	}
	if v.Flags&uapi.V4L2_BUF_FLAG_TIMECODE != 0 {
		b.flags, b.stamp.Timecode = b.flags|uapi.V4L2_BUF_FLAG_TIMECODE, v.Timecode
	}
}

// NextPayload returns that of the buffer that Take would find. There must be one.
func (q *Queue) NextPayload() *Payload { return &q.queued.peek().payload }

// NextStamp returns what that buffer hands on to a capture buffer that is made from it.
func (q *Queue) NextStamp() Stamp {
	b := q.queued.peek()
	const copied = frameFlags | uapi.V4L2_BUF_FLAG_TIMECODE | uapi.V4L2_BUF_FLAG_TSTAMP_SRC_MASK
	return Stamp{Time: b.stamp.Time, Field: b.stamp.Field, Flags: b.flags & copied, Timecode: b.stamp.Timecode}
}
