package main

import (
	"errors"
	"fmt"
	"hash/crc32"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/uapi"
)

// calls holds each kind of call with its weight. A call returns its name and
// arguments, and its outcome.
var calls = []struct {
	weight int
	make   func(c *client, q *queue, fd int) (call, outcome string)
}{
	{30, (*client).enqueue}, {20, (*client).dequeue}, {5, (*client).prepare}, {8, (*client).query}, {10, (*client).poll},
	{8, (*client).streamOn}, {3, (*client).streamOff}, {6, (*client).request}, {2, (*client).create},
	{2, (*client).setFormat}, {2, (*client).export}, {3, (*client).flip}, {1, (*client).reopen},
}

func pick[T any](c *client, choices ...T) T { return choices[c.IntN(len(choices))] }

// rarely returns usual, but one time in eight one of the others.
func rarely[T any](c *client, usual T, others ...T) T {
	if other := pick(c, others...); c.IntN(8) == 0 {
		return other
	}
	return usual
}

func (c *client) step() string {
	q, fd, file := pick(c, c.queues...), c.fd, "owner"
	// The other file of a memory-to-memory node has queues of its own, and on any node
	// it would become the owner of an empty queue.
	if c.IntN(16) == 0 && !c.isPair() && q.count > 0 {
		fd, file = c.other, "other"
	}
	for n, i := c.IntN(100), 0; ; i++ {
		if n -= calls[i].weight; n < 0 {
			call, outcome := calls[i].make(c, q, fd)
			return fmt.Sprintf("%s (%v, %s): %s", call, q.kind, file, outcome)
		}
	}
}

func (c *client) kind(q *queue) uapi.BufType {
	if c.IntN(32) == 0 {
		return uapi.V4L2_BUF_TYPE_VBI_CAPTURE
	}
	return q.kind
}

// bufferCaps are those that do not depend on requests or on the removal of buffers.
const bufferCaps = uapi.V4L2_BUF_CAP_SUPPORTS_MMAP | uapi.V4L2_BUF_CAP_SUPPORTS_USERPTR |
	uapi.V4L2_BUF_CAP_SUPPORTS_DMABUF | uapi.V4L2_BUF_CAP_SUPPORTS_ORPHANED_BUFS

func (c *client) request(q *queue, fd int) (call, result string) {
	a := uapi.Requestbuffers{Type: c.kind(q), Count: c.Uint32N(5), Memory: rarely(c, pick(c, uapi.V4L2_MEMORY_MMAP, uapi.V4L2_MEMORY_USERPTR), 0)}
	call = fmt.Sprintf("REQBUFS type %d, %d of %v", a.Type, a.Count, a.Memory)
	err := ioctl(fd, uapi.VIDIOC_REQBUFS, &a)
	if err == nil {
		q.count, q.memory, q.pending = a.Count, a.Memory, 0
	}
	return call, outcome(err, "count %d, capabilities %v", a.Count, a.Capabilities&bufferCaps)
}

func (c *client) create(q *queue, fd int) (call, result string) {
	a := uapi.CreateBuffers{Count: min(c.Uint32N(3), maxBuffers-q.count), Memory: q.memory, Format: q.format}
	size := &a.Format.Pix().Sizeimage
	*size = rarely(c, pick(c, *size, *size+4096), *size-1, 0)
	call = fmt.Sprintf("CREATE_BUFS %d of %d bytes", a.Count, *size)
	err := ioctl(fd, uapi.VIDIOC_CREATE_BUFS, &a)
	if err == nil {
		q.count += a.Count
	}
	return call, outcome(err, "index %d, count %d", a.Index, a.Count)
}

func (c *client) setFormat(q *queue, fd int) (call, result string) {
	a := q.format
	err := ioctl(fd, uapi.VIDIOC_S_FMT, &a)
	p := a.Pix()
	return "S_FMT", outcome(err, "%v %dx%d, stride %d, size %d, %v", p.Pixelformat, p.Width, p.Height, p.Bytesperline, p.Sizeimage, p.Field)
}

// buffer makes one for QBUF or PREPARE_BUF.
func (c *client) buffer(q *queue) (b uapi.Buffer, description string) {
	size := q.format.Pix().Sizeimage
	b = uapi.Buffer{
		Type: c.kind(q), Index: rarely(c, c.Uint32N(max(q.count, 1)), maxBuffers-1), Memory: q.memory,
		Bytesused: rarely(c, size, 0, size-1, slot+1), Field: rarely(c, uapi.V4L2_FIELD_NONE, uapi.V4L2_FIELD_ANY, uapi.V4L2_FIELD_TOP),
		Flags: rarely(c, 0, uapi.V4L2_BUF_FLAG_KEYFRAME, uapi.V4L2_BUF_FLAG_ERROR, uapi.V4L2_BUF_FLAG_TIMECODE),
	}
	b.Timestamp.Sec = 1 + c.Int64N(1000)
	if length := rarely(c, slot, size-1, 0); q.memory == uapi.V4L2_MEMORY_USERPTR {
		b.M, b.Length = address(q.user[b.Index*slot:]), length
	}
	return b, fmt.Sprintf("type %d, index %d, %d of %d bytes, %v, flags %#x", b.Type, b.Index, b.Bytesused, b.Length, b.Field, uint32(b.Flags))
}

// describe leaves out what depends on the clock, or on a mapping.
func (c *client) describe(b *uapi.Buffer) string {
	text := fmt.Sprintf("index %d, %d of %d bytes, %v, flags %#x", b.Index, b.Bytesused, b.Length, b.Field, uint32(b.Flags&^uapi.V4L2_BUF_FLAG_MAPPED))
	if c.isPair() {
		text += fmt.Sprintf(", sequence %d at %d s", b.Sequence, b.Timestamp.Sec)
	}
	return text
}

func (c *client) prepare(q *queue, fd int) (call, result string) {
	b, description := c.buffer(q)
	err := ioctl(fd, uapi.VIDIOC_PREPARE_BUF, &b)
	return "PREPARE_BUF " + description, outcome(err, "%s", c.describe(&b))
}

func (c *client) enqueue(q *queue, fd int) (call, result string) {
	b, description := c.buffer(q)
	if seed := byte(c.Uint32()); q.isOutput() {
		c.withBytes(q, b.Index, func(data []byte) {
			for i := range data {
				data[i] = seed + byte(i) + byte(i>>8)
			}
		})
	}
	err := ioctl(fd, uapi.VIDIOC_QBUF, &b)
	if err == nil {
		q.pending++
	}
	if c.running() {
		return "QBUF " + description, outcome(err, "") // it may be done already
	}
	return "QBUF " + description, outcome(err, "%s", c.describe(&b))
}

// withBytes reaches the frame in a buffer that exists and is the client's.
func (c *client) withBytes(q *queue, index uint32, use func([]byte)) {
	b, size := uapi.Buffer{Type: q.kind, Index: index}, q.format.Pix().Sizeimage
	if ioctl(c.fd, uapi.VIDIOC_QUERYBUF, &b) != nil || b.Flags&(uapi.V4L2_BUF_FLAG_QUEUED|uapi.V4L2_BUF_FLAG_PREPARED) != 0 {
		return
	}
	if q.memory == uapi.V4L2_MEMORY_USERPTR {
		use(q.user[index*slot:][:size])
	} else if data, err := unix.Mmap(c.fd, int64(b.Offset()), int(size), unix.PROT_READ|unix.PROT_WRITE, unix.MAP_SHARED); err == nil {
		use(data)
		_ = unix.Munmap(data) // it came from Mmap
	}
}

func (c *client) dequeue(q *queue, fd int) (call, result string) {
	b := uapi.Buffer{Type: c.kind(q), Memory: q.memory}
	call = fmt.Sprint("DQBUF type ", uint32(b.Type))
	err := ioctl(fd, uapi.VIDIOC_DQBUF, &b)
	text := c.describe(&b)
	if err == nil && c.isPair() && !q.isOutput() {
		c.withBytes(q, b.Index, func(data []byte) { text += fmt.Sprintf(", content %08x", crc32.ChecksumIEEE(data)) })
	}
	return call, outcome(err, "%s", text)
}

func (c *client) query(q *queue, fd int) (call, result string) {
	b := uapi.Buffer{Type: c.kind(q), Index: c.Uint32N(q.count + 1)}
	call = fmt.Sprintf("QUERYBUF type %d, index %d", b.Type, b.Index)
	err := ioctl(fd, uapi.VIDIOC_QUERYBUF, &b)
	return call, outcome(err, "%s", c.describe(&b))
}

func (c *client) export(q *queue, fd int) (call, result string) {
	a := uapi.Exportbuffer{Type: c.kind(q), Index: c.Uint32N(q.count + 1), Flags: unix.O_RDWR}
	call = fmt.Sprintf("EXPBUF type %d, index %d", a.Type, a.Index)
	err := ioctl(fd, uapi.VIDIOC_EXPBUF, &a)
	if err == nil {
		err = unix.Close(int(a.FD))
	}
	return call, outcome(err, "")
}

func (c *client) streamOn(q *queue, fd int) (call, result string) {
	kind := c.kind(q)
	err := ioctl(fd, uapi.VIDIOC_STREAMON, &kind)
	q.streaming = q.streaming || err == nil
	return fmt.Sprint("STREAMON type ", uint32(kind)), outcome(err, "")
}

func (c *client) streamOff(q *queue, fd int) (call, result string) {
	kind := c.kind(q)
	if c.isPair() {
		kind = q.kind // after a refused STREAMOFF, the kernel runs no more jobs
	}
	err := ioctl(fd, uapi.VIDIOC_STREAMOFF, &kind)
	if err == nil {
		q.streaming, q.pending = false, 0
	}
	return fmt.Sprint("STREAMOFF type ", uint32(kind)), outcome(err, "")
}

func (c *client) poll(q *queue, fd int) (call, result string) {
	fds := []unix.PollFd{{Fd: int32(fd), Events: pick[int16](c, unix.POLLIN, unix.POLLOUT, unix.POLLIN|unix.POLLOUT)}}
	if q.count == 0 && !c.isPair() {
		fds[0].Events = unix.POLLPRI // the others would start read() or write()
	}
	_, err := unix.Poll(fds, 0)
	for errors.Is(err, unix.EINTR) {
		_, err = unix.Poll(fds, 0)
	}
	return fmt.Sprintf("poll %#x", fds[0].Events), outcome(err, "%#x", fds[0].Revents)
}

func (c *client) flip(_ *queue, fd int) (call, result string) {
	a := uapi.Control{ID: pick(c, uapi.V4L2_CID_HFLIP, uapi.V4L2_CID_VFLIP), Value: c.Int32N(2)}
	if !c.isPair() {
		return "nothing", "OK"
	}
	return fmt.Sprintf("S_CTRL %v=%d", a.ID, a.Value), outcome(ioctl(fd, uapi.VIDIOC_S_CTRL, &a), "")
}

func (c *client) reopen(*queue, int) (call, result string) {
	return "close and open", outcome(errors.Join(unix.Close(c.fd), c.open()), "")
}
