package transport

import (
	"runtime/debug"

	"github.com/hanwen/go-fuse/v2/fuse"
	"github.com/sirupsen/logrus"
	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/cuse/chardev"
)

// A call is a request being served. Calls are reused, with their memory.
type call struct {
	conn     *conn
	header   fuse.InHeader
	file     *file
	replied  bool
	detached bool
	ioctl    ioctl
	arena    arena

	// Guarded by loop.mu.
	interrupt   chan struct{}
	interrupted bool // interrupt is closed
	signalled   bool // and the caller has a signal pending
	cancel      func()
}

// serve answers one request and lets go of cn.
func (c *call) serve(cn *conn, received []byte) (detached bool) {
	if _, ok := decode(received, &c.header); !ok {
		cn.release()
		return false
	}
	c.conn, c.replied = cn, false
	// The loop's buffer passes to another goroutine if the call detaches.
	request := c.arena.take(len(received))
	copy(request, received)
	// No request may overtake a RELEASE until that is listed for awaitReleases.
	if opcode(c.header.Opcode) != opRelease {
		c.watch()
	}
	c.dispatchSafely(request)
	return c.finish()
}

func (c *call) dispatchSafely(request []byte) {
	defer c.survivePanic()
	if errno := c.dispatch(request); errno != 0 {
		c.fail(errno)
	}
}

// survivePanic, deferred, turns a device's panic into the failure of one call.
func (c *call) survivePanic() {
	if cause := recover(); cause != nil {
		logrus.WithFields(logrus.Fields{"panic": cause, "stack": string(debug.Stack())}).
			Error("a device panicked; the call fails with EIO")
		if !c.replied {
			c.fail(unix.EIO)
		}
	}
}

// dispatch returns an error to answer with, or 0 if no more is to be said.
func (c *call) dispatch(request []byte) unix.Errno {
	if int(c.header.Length) != len(request) {
		return unix.EIO
	}
	if m := c.conn.mount; m != nil && c.header.NodeId >= FirstTreeInode {
		return m.dispatchOwn(c, request)
	}
	switch opcode(c.header.Opcode) {
	case opIoctl:
		return c.serveIoctl(request)
	case opPoll:
		return c.poll(request)
	case opOpen:
		return c.open(request)
	case opRelease:
		return c.release(request)
	case opRead:
		return c.read(request)
	case opWrite:
		return c.write(request)
	case opFsync:
		return unix.EINVAL
	case opInterrupt:
		c.passInterrupt(request)
		return 0
	default:
		if c.conn.mount != nil {
			return c.conn.mount.dispatch(c, request)
		}
		return unix.ENOSYS
	}
}

func (c *call) finish() (detached bool) {
	cn, l := c.conn, c.conn.loop
	c.arena.reset()
	c.ioctl.reset()

	l.mu.Lock()
	defer l.mu.Unlock()
	detached = c.detached
	if detached {
		delete(cn.detached, c.header.Unique)
		l.changed.Broadcast()
	} else {
		l.watchdog.call = nil
	}
	if c.file != nil {
		c.file.calls--
	}
	if c.interrupted {
		c.interrupt = nil
	}
	c.conn, c.file, c.cancel, c.detached, c.interrupted, c.signalled = nil, nil, nil, false, false, false
	cn.users--
	cn.drainLocked()
	return detached
}

// reply reports whether the kernel took the answer.
func (c *call) reply(head, data []byte) bool {
	c.replied = true
	return send(c.conn.fd, c.header.Unique, 0, head, data) == 0
}

func (c *call) fail(errno unix.Errno) {
	// The kernel takes ERESTARTSYS only as the result of an ioctl.
	if errno = c.visible(errno); errno == chardev.Restart {
		errno = unix.EINTR
	}
	c.replied = true
	_ = send(c.conn.fd, c.header.Unique, -int32(errno), nil, nil)
}

// visible keeps numbers that are no errno from the client. The kernel resolves
// ERESTARTSYS only while it delivers a signal.
func (c *call) visible(errno unix.Errno) unix.Errno {
	if errno < chardev.Restart {
		return errno
	}
	c.conn.loop.mu.Lock()
	defer c.conn.loop.mu.Unlock()
	switch {
	case errno != chardev.Restart:
		return unix.EIO
	case c.signalled:
		return chardev.Restart
	case c.conn.closing:
		return unix.ENODEV
	default:
		return unix.EINTR
	}
}

// Caller implements chardev.Call.
func (c *call) Caller() chardev.Caller {
	return chardev.Caller{TID: int(c.header.Pid), UID: c.header.Uid, GID: c.header.Gid}
}

// Detach implements chardev.Call.
func (c *call) Detach() {
	c.conn.loop.mu.Lock()
	defer c.conn.loop.mu.Unlock()
	c.detachLocked()
}

// detachLocked lists the call before anyone reads another request, so an
// INTERRUPT finds either the call or that it has been answered.
func (c *call) detachLocked() {
	if c.detached {
		return
	}
	c.detached, c.conn.loop.watchdog.call = true, nil
	if c.interrupt == nil {
		c.interrupt = make(chan struct{})
	}
	if c.conn.closing {
		c.interruptLocked()
	}
	c.conn.detached[c.header.Unique] = c
	c.conn.loop.start()
}

// Interrupted implements chardev.Call.
func (c *call) Interrupted() <-chan struct{} {
	c.Detach()
	return c.interrupt
}

// OnInterrupt implements chardev.Call.
func (c *call) OnInterrupt(cancel func()) {
	c.conn.loop.mu.Lock()
	defer c.conn.loop.mu.Unlock()
	if c.cancel = cancel; c.interrupted {
		cancel()
	}
}

func (c *call) interruptLocked() {
	if c.interrupted {
		return
	}
	c.interrupted = true
	close(c.interrupt)
	if c.cancel != nil {
		c.cancel()
	}
}

func (c *call) passInterrupt(request []byte) {
	var in fuse.InterruptIn
	if _, ok := decode(request, &in); !ok {
		return
	}
	c.conn.loop.mu.Lock()
	defer c.conn.loop.mu.Unlock()
	if target := c.conn.detached[in.Unique]; target != nil {
		target.signalled = true
		target.interruptLocked()
	}
}

// An arena hands out zeroed, aligned memory that lasts until the call ends.
type arena struct {
	memory []byte
	used   int
}

// keptArena is the most memory that a finished call keeps.
const keptArena = 512 << 10

func (a *arena) take(size int) []byte {
	span := roundUp8(size)
	if a.used+span > len(a.memory) {
		// What was handed out stays in the old memory.
		a.memory, a.used = alignedBytes(max(span, min(2*len(a.memory), keptArena), 4096)), 0
	}
	buffer := a.memory[a.used : a.used+size : a.used+size]
	a.used += span
	clear(buffer)
	return buffer
}

func (a *arena) reset() {
	a.used = 0
	if len(a.memory) > keptArena {
		a.memory = nil
	}
}
