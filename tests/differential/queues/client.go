package main

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"time"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/uapi"
)

const (
	// maxBuffers keeps below every driver's limit.
	maxBuffers = 8
	// slot is the room of one USERPTR buffer.
	slot = 1 << 18
	// transactionTime is vim2m's control.
	transactionTime = uapi.V4L2_CID_USER_BASE + 0x1000
)

// queue is what the client has learned of a queue from its answers.
type queue struct {
	kind      uapi.BufType
	memory    uapi.Memory
	format    uapi.Format
	count     uint32
	streaming bool
	// pending counts the buffers that are queued and not done.
	pending int
	user    []byte
}

func (q *queue) isOutput() bool { return q.kind == uapi.V4L2_BUF_TYPE_VIDEO_OUTPUT }

type client struct {
	*rand.Rand
	path string
	// fd makes most calls. other is a second open file, which is no owner.
	fd, other int
	// queues has two entries on a memory-to-memory node, the output first.
	queues []*queue
}

func newClient(path string, random *rand.Rand) (*client, error) {
	c := &client{Rand: random, path: path}
	var err error
	if c.other, err = unix.Open(path, unix.O_RDWR|unix.O_NONBLOCK, 0); err != nil {
		return nil, err
	}
	var device uapi.Capability
	if err := ioctl(c.other, uapi.VIDIOC_QUERYCAP, &device); err != nil {
		return nil, err
	}
	for _, q := range []struct {
		kind uapi.BufType
		caps uapi.DeviceCaps
	}{
		{uapi.V4L2_BUF_TYPE_VIDEO_OUTPUT, uapi.V4L2_CAP_VIDEO_OUTPUT},
		{uapi.V4L2_BUF_TYPE_VIDEO_CAPTURE, uapi.V4L2_CAP_VIDEO_CAPTURE},
	} {
		if device.DeviceCaps&(q.caps|uapi.V4L2_CAP_VIDEO_M2M) != 0 {
			user, err := unix.Mmap(-1, 0, maxBuffers*slot, unix.PROT_READ|unix.PROT_WRITE, unix.MAP_PRIVATE|unix.MAP_ANONYMOUS)
			if err != nil {
				return nil, err
			}
			c.queues = append(c.queues, &queue{kind: q.kind, user: user})
		}
	}
	return c, c.open()
}

func (c *client) isPair() bool { return len(c.queues) == 2 }

func (c *client) isDisplay() bool { return !c.isPair() && c.queues[0].isOutput() }

// open gives the queues small frames, and makes the device as quick as it can be.
func (c *client) open() (err error) {
	if c.fd, err = unix.Open(c.path, unix.O_RDWR|unix.O_NONBLOCK, 0); err != nil {
		return err
	}
	for _, q := range c.queues {
		*q = queue{kind: q.kind, memory: uapi.V4L2_MEMORY_MMAP, user: q.user, format: uapi.Format{Type: q.kind}}
		*q.format.Pix() = uapi.PixFormat{Width: 320, Height: 180, Pixelformat: uapi.V4L2_PIX_FMT_RGB24, Field: uapi.V4L2_FIELD_NONE}
		if c.isDisplay() {
			q.format.Pix().Field = uapi.V4L2_FIELD_INTERLACED // which is all that S-Video has
		}
		err = errors.Join(err, ioctl(c.fd, uapi.VIDIOC_S_FMT, &q.format))
	}
	switch {
	case c.isPair():
		return errors.Join(err, ioctl(c.fd, uapi.VIDIOC_S_CTRL, &uapi.Control{ID: transactionTime, Value: 1}))
	case !c.isDisplay():
		rate := uapi.Streamparm{Type: c.queues[0].kind}
		rate.Capture().Timeperframe = uapi.Fract{Numerator: 1, Denominator: 120}
		return errors.Join(err, ioctl(c.fd, uapi.VIDIOC_S_PARM, &rate))
	}
	return err
}

// running tells whether buffers can be done.
func (c *client) running() bool { return c.queues[0].streaming && c.queues[len(c.queues)-1].streaming }

// settle waits until the device has finished what it can: as many buffers of each
// queue as the shortest holds. A display keeps its last buffer.
func (c *client) settle() error {
	if !c.running() {
		return nil
	}
	jobs := c.queues[0].pending
	for _, q := range c.queues {
		jobs = min(jobs, q.pending)
	}
	if c.isDisplay() {
		jobs = max(jobs-1, 0)
	}
	deadline := time.Now().Add(time.Minute)
	for _, q := range c.queues {
		for q.pending -= jobs; c.held(q) != q.pending; time.Sleep(time.Millisecond) {
			if time.Now().After(deadline) {
				return fmt.Errorf("the %v queue holds %d buffers, not %d", q.kind, c.held(q), q.pending)
			}
		}
	}
	return nil
}

func (c *client) held(q *queue) (count int) {
	for i := range q.count {
		b := uapi.Buffer{Type: q.kind, Index: i}
		if ioctl(c.fd, uapi.VIDIOC_QUERYBUF, &b) == nil && b.Flags&uapi.V4L2_BUF_FLAG_QUEUED != 0 {
			count++
		}
	}
	return count
}

// outcome describes a call by its error, or else by what it returned.
func outcome(err error, format string, args ...any) string {
	if errno, failed := errors.AsType[unix.Errno](err); failed {
		return unix.ErrnoName(errno)
	}
	return "OK " + fmt.Sprintf(format, args...)
}
