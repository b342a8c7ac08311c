package video

import (
	"os"
	"testing"
	"unsafe"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/cuse/chardev"
	"github.com/vsubdev/vsubdev/internal/media/board"
	"github.com/vsubdev/vsubdev/internal/profile"
	"github.com/vsubdev/vsubdev/internal/v4l2"
	"github.com/vsubdev/vsubdev/uapi"
)

const capture = uapi.V4L2_BUF_TYPE_VIDEO_CAPTURE

// rig is a board of a source, a receiver and a video node.
type rig struct {
	*Group
	node                    *Node
	source, receiver, video *board.Entity
}

func newRig(t *testing.T, source string, options Options) *rig {
	t.Helper()
	p, err := profile.Parse("board", `version: 1
entities:
  - {name: Source, `+source+`}
  - {name: Receiver, kind: csi2rx, format: SRGGB10_1X10/32x24}
  - {name: Capture, kind: capture, inherit_controls: true}
links: [{from: Source, to: Receiver}, {from: Receiver, to: Capture}]`)
	if err != nil {
		t.Fatal(err)
	}
	options.Abilities.Mmap = true
	e := p.Board.Entities
	r := &rig{Group: NewGroup(p.Board, options), source: e[0], receiver: e[1], video: e[2]}
	r.node = r.Add(r.video)
	return r
}

const fastSensor = "kind: sensor, modes: 32x24, pixel_rate: 10e6"

func (r *rig) locked(action func()) {
	r.board.Lock()
	defer r.board.Unlock()
	action()
}

// client is an open file, and the one call that it has in progress.
type client struct {
	chardev.Ioctl
	t        *testing.T
	file     chardev.File
	request  uapi.Request
	argument []byte
	// onBlock, if set, is started when a call goes to sleep.
	onBlock func()
}

func (r *rig) open(t *testing.T) *client {
	c := &client{t: t}
	c.file, _ = (&v4l2.Node{Backend: r.node}).Open(c, 0, func() {})
	t.Cleanup(func() { c.file.Release(c) })
	return c
}

func (*client) Caller() chardev.Caller                      { return chardev.Caller{TID: os.Getpid()} }
func (*client) Nonblocking() bool                           { return false }
func (*client) Compat() bool                                { return false }
func (*client) Argument() uint64                            { return 0 }
func (*client) Fetch() unix.Errno                           { return 0 }
func (*client) CopyBack()                                   {}
func (c *client) Request() chardev.Request                  { return chardev.Request(c.request) }
func (c *client) Borrow(uint64, int, chardev.Access) []byte { return c.argument }

func (c *client) Interrupted() <-chan struct{} {
	if c.onBlock != nil {
		go c.onBlock()
		c.onBlock = nil
	}
	return nil
}

func call[T any](c *client, want unix.Errno, request uapi.Request, argument T) T {
	c.t.Helper()
	c.request, c.argument = request, unsafe.Slice((*byte)(unsafe.Pointer(&argument)), unsafe.Sizeof(argument))
	if got := c.file.Ioctl(c); got != want {
		c.t.Fatalf("%v gives %q, want %q", request, got, want)
	}
	return argument
}

// start queues some buffers and asks for the stream.
func (c *client) start(want unix.Errno, queued uint32) {
	c.t.Helper()
	call(c, 0, uapi.VIDIOC_REQBUFS, uapi.Requestbuffers{Count: 4, Type: capture, Memory: uapi.V4L2_MEMORY_MMAP})
	for i := range queued {
		call(c, 0, uapi.VIDIOC_QBUF, uapi.Buffer{Index: i, Type: capture, Memory: uapi.V4L2_MEMORY_MMAP})
	}
	call(c, want, uapi.VIDIOC_STREAMON, capture)
}

func (c *client) dequeue(want unix.Errno) uapi.Buffer {
	c.t.Helper()
	return call(c, want, uapi.VIDIOC_DQBUF, uapi.Buffer{Type: capture})
}
