package queue

import (
	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/cuse/chardev"
	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/internal/v4l2"
	"github.com/vsubdev/vsubdev/internal/v4l2/memory"
	"github.com/vsubdev/vsubdev/uapi"
)

// readBuffers is one more than the kernel's two, because a frame that was read
// to its end is the transport's until the next read.
const readBuffers = 3

// reader is a queue's state while it captures for read().
type reader struct {
	current *Buffer
	unread  []byte
}

func (q *Queue) startReading(c *Client) error {
	switch {
	case q.streaming || q.count > 0:
		return devices.Refuse(unix.EBUSY, "the node has buffers for streaming")
	case len(q.Driver.PlaneSizes()) > 1:
		return devices.Refuse(unix.EBUSY, "read() cannot carry a format of several planes")
	}
	count, err := q.allocateSet(uapi.V4L2_MEMORY_MMAP, max(readBuffers, q.MinQueued+2))
	if err != nil {
		return err
	}
	for _, b := range q.buffers[:count] {
		q.prepare(b)
		q.push(b)
	}
	if err := q.streamOn(); err != nil {
		q.queued, q.busy = line{}, false
		q.free(0, count)
		return err
	}
	q.reader, q.owner = &reader{}, c
	return nil
}

// Read serves read(2), as chardev.Reader describes. No read spans two frames.
func (q *Queue) Read(call chardev.Call, c *Client, size int, continued bool) ([]byte, error) {
	switch {
	case q.gone:
		return nil, v4l2.ErrUnplugged
	case !q.Readable:
		return nil, devices.Refuse(unix.EINVAL, "the node has no read()")
	case q.ownedByOther(c):
		return nil, errOwned
	case q.waiter:
		return nil, errWaiter
	case q.reader == nil:
		if err := q.startReading(c); err != nil {
			return nil, err
		}
	}
	r := q.reader
	if len(r.unread) == 0 && !continued {
		if r.current != nil {
			q.prepare(r.current)
			q.push(r.current)
			q.Driver.Queued()
			r.current = nil
		}
		if err := q.awaitDone(call); err != nil {
			return nil, err
		}
		r.current = q.done.pop()
		r.current.giveBack()
		p := r.current.planes[0]
		r.unread = p.store.(*memory.Mapped).Bytes()[:p.Used]
	}
	data := r.unread[:min(size, len(r.unread))]
	r.unread = r.unread[len(data):]
	return data, nil
}
