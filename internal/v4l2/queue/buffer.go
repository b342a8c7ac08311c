package queue

import (
	"time"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/cuse/chardev"
	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/internal/transport/feature"
	"github.com/vsubdev/vsubdev/internal/v4l2"
	"github.com/vsubdev/vsubdev/internal/v4l2/memory"
	"github.com/vsubdev/vsubdev/uapi"
)

type state uint8

const (
	dequeued state = iota
	// copying is the state of parameters while they are read at VIDIOC_QBUF.
	copying
	queued
	done
)

// store is the memory behind a plane.
type store interface {
	Write(frame []byte) error
	Read(frame []byte) error
	Close()
}

type plane struct {
	store store
	// m is the offset, address or descriptor by which the client knows the store.
	m             uint64
	length, least uint32
	Extent
}

// Buffer is one buffer of a queue.
type Buffer struct {
	index    uint32
	planes   []plane
	bytes    int64
	state    state
	prepared bool
	exported bool
	flags    uapi.BufferFlags
	stamp    Stamp
	// late keeps a buffer that is done from its client.
	late *time.Timer
	// fill is the write or read in progress, which may outlast the stream.
	fill *Fill
	// payload is what the client last said of an output buffer.
	payload Payload
	// copier is the fill that makes the payload's Data.
	copier Fill
}

// Stamp is what a buffer says about the frame in it.
type Stamp struct {
	Sequence uint32
	// Time is on CLOCK_MONOTONIC.
	Time    time.Duration
	Field   uapi.Field
	Corrupt bool
	// Flags and Timecode pass from an output buffer to a capture buffer, where
	// timestamps are copied.
	Flags    uapi.BufferFlags
	Timecode uapi.Timecode
	// Delay keeps the buffer, and those behind it, from the client for so long.
	Delay time.Duration
}

func (b *Buffer) giveBack() {
	if b.late != nil {
		b.late.Stop()
	}
	b.state, b.prepared, b.late = dequeued, false, nil
	b.setFilling(false)
}

func (b *Buffer) setFilling(filling bool) {
	for _, p := range b.planes {
		if mapped, ok := p.store.(*memory.Mapped); ok {
			mapped.SetFilling(filling)
		}
	}
}

// drop lets go of a plane's memory, once no fill uses it.
func (b *Buffer) drop(p *plane) {
	switch {
	case p.store == nil:
	case b.fill != nil && b.fill.uses(p.store):
		b.fill.dropped = append(b.fill.dropped, p.store)
	default:
		p.store.Close()
	}
	*p = plane{least: p.least}
}

// checkPlanes refuses a plane array that cannot describe b.
func (q *Queue) checkPlanes(b *Buffer, planes []uapi.Plane) error {
	if v4l2.Multiplanar(q.Type) && len(planes) < len(b.planes) {
		return devices.Refuse(unix.EINVAL, "the buffer has %d planes and the array %d", len(b.planes), len(planes))
	}
	return nil
}

// describe writes b into a client's struct.
func (q *Queue) describe(b *Buffer, to *uapi.Buffer, planes []uapi.Plane) {
	// Field by field, since the kernel leaves the struct's padding as it came.
	to.Index, to.Type, to.Memory = b.index, q.Type, q.memory
	to.Flags, to.Field, to.Sequence = b.flags|uapi.V4L2_BUF_FLAG_TIMESTAMP_MONOTONIC, b.stamp.Field, b.stamp.Sequence
	if q.CopyTimestamps {
		to.Flags = b.flags | uapi.V4L2_BUF_FLAG_TIMESTAMP_COPY
	}
	to.Timestamp = uapi.Timeval{Sec: int64(b.stamp.Time / time.Second), Usec: (b.stamp.Time % time.Second).Microseconds()}
	to.Timecode, to.Bytesused, to.Length, to.Reserved2, to.RequestFD = b.stamp.Timecode, 0, 0, 0, 0
	switch {
	case b.state == queued || b.late != nil:
		to.Flags |= uapi.V4L2_BUF_FLAG_QUEUED
	case b.state == done && b.stamp.Corrupt:
		to.Flags |= uapi.V4L2_BUF_FLAG_DONE | uapi.V4L2_BUF_FLAG_ERROR
	case b.state == done:
		to.Flags |= uapi.V4L2_BUF_FLAG_DONE
	case b.prepared:
		to.Flags |= uapi.V4L2_BUF_FLAG_PREPARED
	}
	for i, p := range b.planes {
		if mapped, ok := p.store.(*memory.Mapped); ok && (b.exported || mapped.WasMapped()) {
			to.Flags |= uapi.V4L2_BUF_FLAG_MAPPED
		}
		if v4l2.Multiplanar(q.Type) {
			to.Length++
			planes[i] = uapi.Plane{Bytesused: p.Used, DataOffset: p.Offset, Length: p.length, M: q.setM(planes[i].M, p.m)}
		} else {
			to.Bytesused, to.Length, to.M = p.Used, p.length, q.setM(to.M, p.m)
		}
	}
}

// setM stores m in the union, of which an offset or a descriptor fills half.
func (q *Queue) setM(union, m uint64) uint64 {
	if q.memory == uapi.V4L2_MEMORY_USERPTR {
		return m
	}
	return union>>32<<32 | uint64(uint32(m))
}

// Query serves VIDIOC_QUERYBUF, which any open file may call.
func (q *Queue) Query(v *uapi.Buffer, planes []uapi.Plane) error {
	if v.Type != q.Type {
		return errType
	}
	b, err := q.buffer(v.Index)
	if err == nil {
		err = q.checkPlanes(b, planes)
	}
	if err == nil {
		q.describe(b, v, planes)
	}
	return err
}

// Dequeue serves VIDIOC_DQBUF.
func (q *Queue) Dequeue(call chardev.Call, c *Client, v *uapi.Buffer, planes []uapi.Plane) error {
	if err := q.admit(c, v.Type); err != nil {
		return err
	}
	if err := q.awaitDone(call); err != nil {
		return err
	}
	if err := q.checkPlanes(q.done.peek(), planes); err != nil {
		return err
	}
	b := q.done.pop()
	q.describe(b, v, planes)
	v.Flags &^= uapi.V4L2_BUF_FLAG_DONE
	b.giveBack()
	if q.started {
		q.Driver.Dequeued()
	}
	return nil
}

// Export serves VIDIOC_EXPBUF.
func (q *Queue) Export(to feature.Installer, c *Client, e *uapi.Exportbuffer) error {
	if q.ownedByOther(c) {
		return errOwned
	}
	b, err := q.buffer(e.Index)
	switch {
	case err != nil:
		return err
	case q.memory != uapi.V4L2_MEMORY_MMAP:
		return devices.Refuse(unix.EINVAL, "only MMAP buffers can be exported")
	case e.Flags&^(unix.O_CLOEXEC|unix.O_ACCMODE) != 0:
		return devices.Refuse(unix.EINVAL, "the flags are limited to O_CLOEXEC and the access mode")
	case e.Type != q.Type:
		return errType
	case e.Plane >= uint32(len(b.planes)):
		return devices.Refuse(unix.EINVAL, "the buffer has no plane %d", e.Plane)
	case q.reader != nil:
		return errReading
	}
	fd, err := b.planes[e.Plane].store.(*memory.Mapped).Export(to, int(e.Flags))
	if err == nil {
		e.FD, b.exported = fd, true
	}
	return err
}

// Map decides on a client's mmap of the node.
func (q *Queue) Map(m feature.Mapping) unix.Errno {
	switch {
	case q.gone:
		return unix.ENODEV
	case !m.Readable && !q.Output:
		return unix.EINVAL
	case q.reader != nil:
		return unix.EBUSY
	case !q.Window.Map(m.Offset, m.Length):
		return unix.EINVAL
	}
	return 0
}
