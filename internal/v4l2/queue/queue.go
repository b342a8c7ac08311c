// Package queue is the buffer queue of a video node. It keeps the rules of
// the kernel's videobuf2: who owns the queue, the states of a buffer, and the
// order in which faults are found.
package queue

import (
	"cmp"
	"sync"
	"time"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/cuse/chardev"
	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/internal/v4l2"
	"github.com/vsubdev/vsubdev/internal/v4l2/memory"
	"github.com/vsubdev/vsubdev/uapi"
)

// Driver is the device behind a queue. Its methods are called under the lock.
type Driver interface {
	// PlaneSizes returns the bytes that each plane of the current format needs.
	PlaneSizes() []uint32
	// Start begins to fill or read buffers, with Take and Finish.
	Start() error
	// Stop ends that. It must not wait for a fill in progress.
	Stop()
	// Queued tells a started driver that there is a buffer to take.
	Queued()
	// Dequeued tells a started driver that the client has taken a buffer back.
	Dequeued()
	// Changed tells that the result of Poll may have changed.
	Changed()
}

// Config describes a queue.
type Config struct {
	Type uapi.BufType
	// Output marks a queue whose buffers the client fills.
	Output bool
	Driver Driver
	// Accept, if set, can change or refuse what a client says of an output buffer.
	Accept func(chardev.Call, *Payload) error
	// MinQueued is how many buffers must be queued before the driver starts.
	MinQueued uint32
	// MinBuffers is the fewest that VIDIOC_REQBUFS makes; 0 stands for 2.
	MinBuffers uint32
	// EarlyPayload gives a capture buffer its bytesused as soon as it is prepared.
	EarlyPayload bool
	// CopyTimestamps marks a queue of a memory-to-memory node, whose timestamps are the client's.
	CopyTimestamps bool
	// Lock is held by the caller of every method. A method that waits lets go
	// of it meanwhile.
	Lock sync.Locker
	// Memories holds the V4L2_BUF_CAP_SUPPORTS_ bit of each memory type on offer.
	Memories uapi.BufferCaps
	Readable bool
	Window   *memory.Window
}

// Client stands for one open file. Only its identity matters.
type Client struct{ _ byte }

// Queue is the buffers of one node.
type Queue struct {
	Config
	owner   *Client
	memory  uapi.Memory
	buffers [MaxBuffers]*Buffer
	count   uint32
	bytes   int64
	peek    *Peek
	// busy outlasts the removal of every buffer, which a stream can survive.
	busy bool

	queued, done line
	// streaming is the client's view, and started the driver's.
	streaming, started bool
	// nothingQueued makes poll fail between REQBUFS or STREAMOFF and the first QBUF.
	nothingQueued bool
	// waiter is set while a DQBUF or read sleeps on wakeup. One may at a time.
	waiter bool
	wakeup chan struct{}
	// filling is the buffer that is being written or read, outside the lock.
	filling      *Buffer
	gone, failed bool
	reader       *reader
}

// New makes an empty queue.
func New(config Config) *Queue {
	config.MinBuffers = max(cmp.Or(config.MinBuffers, defaultMinBuffers), config.MinQueued+1)
	return &Queue{Config: config, wakeup: make(chan struct{}, 1)}
}

// These refusals are made once, for some are met on every frame.
var (
	errOwned     = devices.Refuse(unix.EBUSY, "another open file owns the buffer queue")
	errReading   = devices.Refuse(unix.EBUSY, "the node is capturing for read()")
	errStreaming = devices.Refuse(unix.EBUSY, "the node is streaming")
	errWaiter    = devices.Refuse(unix.EBUSY, "another call is waiting for a buffer")
	errStopped   = devices.Refuse(unix.EINVAL, "the node is not streaming")
	errType      = devices.Refuse(unix.EINVAL, "the buffer type is not the node's")
	errNoFrame   = devices.Refuse(unix.EAGAIN, "no buffer is done")
	errFailed    = devices.Refuse(unix.EIO, "the stream has failed; stop it and start it again")
)

// Busy reports whether buffers were made for the current format.
func (q *Queue) Busy() bool { return q.busy }

func (q *Queue) ownedByOther(c *Client) bool { return q.owner != nil && q.owner != c }

// admit makes the checks that the streaming ioctls share.
func (q *Queue) admit(c *Client, kind uapi.BufType) error {
	switch {
	case q.ownedByOther(c):
		return errOwned
	case q.reader != nil:
		return errReading
	case kind != q.Type:
		return errType
	}
	return nil
}

// StreamOn serves VIDIOC_STREAMON.
func (q *Queue) StreamOn(c *Client, kind uapi.BufType) error {
	if err := q.admit(c, kind); err != nil || q.streaming {
		return err
	}
	switch {
	case q.count == 0:
		return devices.Refuse(unix.EINVAL, "no buffers were requested")
	case q.count < q.MinQueued:
		return devices.Refuse(unix.EINVAL, "the node needs %d buffers to stream", q.MinQueued)
	}
	return q.streamOn()
}

func (q *Queue) streamOn() error {
	err := q.feedDriver()
	q.streaming = err == nil
	return err
}

// feedDriver tells the driver of the queued buffers, and starts it once it has enough.
func (q *Queue) feedDriver() error {
	if !q.started {
		if uint32(q.queued.length) < q.MinQueued {
			return nil
		}
		if err := q.Driver.Start(); err != nil {
			return err
		}
		q.started = true
	}
	q.Driver.Queued()
	return nil
}

// StreamOff serves VIDIOC_STREAMOFF. Nothing is written after it returns.
func (q *Queue) StreamOff(call chardev.Call, c *Client, kind uapi.BufType) error {
	if err := q.admit(c, kind); err != nil {
		return err
	}
	q.settle(call, q.cancel())
	return nil
}

// Release follows the last close of a client's file.
func (q *Queue) Release(call chardev.Call, c *Client) {
	if q.ownedByOther(c) {
		return
	}
	written := q.cancel()
	q.reader, q.owner, q.busy = nil, nil, false
	q.free(0, MaxBuffers)
	q.settle(call, written)
}

// Abort stops the stream for good, as an unplug does. The buffers stay until
// their owner closes the node.
func (q *Queue) Abort() {
	q.gone = true
	q.cancel()
}

// Fail makes a stream give EIO until it is stopped.
func (q *Queue) Fail() {
	q.failed = true
	q.wake()
}

// cancel stops the driver and gives every buffer back to the client. If one is
// being written, it returns a channel that is closed when that ends.
func (q *Queue) cancel() (written <-chan struct{}) {
	if q.started {
		q.Driver.Stop()
	}
	q.streaming, q.started, q.failed, q.nothingQueued = false, false, false, true
	q.queued, q.done = line{}, line{}
	for _, b := range q.buffers {
		if b != nil {
			b.giveBack()
		}
	}
	q.wake()
	if q.filling == nil {
		return nil
	}
	return q.abandon()
}

// stuckWrite is how long a signalled client still waits for a write to end.
// Only memory whose server has stopped answering takes that long.
const stuckWrite = 2 * time.Second

func (q *Queue) settle(call chardev.Call, written <-chan struct{}) {
	if written == nil {
		return
	}
	q.Lock.Unlock()
	defer q.Lock.Lock()
	select {
	case <-written:
		return
	case <-call.Interrupted():
	}
	select {
	case <-written:
	case <-time.After(stuckWrite):
	}
}

func (q *Queue) wake() {
	select {
	case q.wakeup <- struct{}{}:
	default:
	}
	q.Driver.Changed()
}

// awaitDone returns once a buffer is done.
func (q *Queue) awaitDone(call chardev.Call) error {
	for mayBlock := false; ; {
		switch {
		case q.gone:
			return v4l2.ErrUnplugged
		case q.waiter:
			return errWaiter
		case !q.streaming:
			return errStopped
		case q.failed:
			return errFailed
		case q.hasDone():
			return nil
		case !mayBlock:
			q.Lock.Unlock()
			mayBlock = !call.Nonblocking()
			q.Lock.Lock()
			if !mayBlock {
				return errNoFrame
			}
		case !q.sleep(call):
			return v4l2.ErrInterrupted
		}
	}
}

func (q *Queue) sleep(call chardev.Call) (woken bool) {
	select {
	case <-q.wakeup: // left over from a change that the caller has seen
	default:
	}
	q.waiter = true
	q.Lock.Unlock()
	select {
	case <-q.wakeup:
		woken = true
	case <-call.Interrupted():
	}
	q.Lock.Lock()
	q.waiter = false
	return woken
}

// line is buffers in the order in which they came.
type line struct {
	slots         [MaxBuffers]*Buffer
	first, length int
}

func (l *line) push(b *Buffer) {
	l.slots[(l.first+l.length)%MaxBuffers] = b
	l.length++
}

// unpush takes back the last push.
func (l *line) unpush() {
	l.length--
	l.slots[(l.first+l.length)%MaxBuffers] = nil
}

func (l *line) peek() *Buffer { return l.slots[l.first] }

func (l *line) pop() *Buffer {
	b := l.peek()
	l.slots[l.first] = nil
	l.first, l.length = (l.first+1)%MaxBuffers, l.length-1
	return b
}
