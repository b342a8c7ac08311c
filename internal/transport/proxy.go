package transport

import (
	"maps"

	"github.com/hanwen/go-fuse/v2/fuse"
	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/internal/procfs"
	"github.com/vsubdev/vsubdev/internal/transport/feature"
)

// FUSE tells a server nothing of mmap, and cannot give a client a descriptor. So a mount has
// a proxy: another process, which intercepts those calls and speaks for the client. This
// file has both sides of what the two say, as ioctls on a file that the proxy has opened.

const (
	// proxyHandle is that of the proxy's files, which no device hears of.
	proxyHandle = 0

	mapRequest     = 0x4018e5ff // _IOW(0xe5, 0xff, feature.Mapping)
	repeatRequest  = 0xc058e5fe // _IOWR(0xe5, 0xfe, Answer)
	leaveRequest   = 0x4058e5fd // _IOW(0xe5, 0xfd, Answer)
	waitingRequest = 0xc058e5fc // _IOWR(0xe5, 0xfc, Answer)

	// maxAnswers bounds those left for threads that have ended.
	maxAnswers = 1024
)

// Answer is a client's ioctl that makes a descriptor, and then its result.
type Answer struct {
	Argument        [64]byte
	Thread, Request uint32
	// Descriptor is the one that the client was given, and Inode that of its file.
	Descriptor int64
	Inode      uint64
}

// Proxy is a node as the proxy has opened it.
type Proxy struct{ fd int }

// OpenProxy must be called by the process that NewMount was told of.
func OpenProxy(path string) (Proxy, error) {
	fd, err := unix.Open(path, unix.O_RDONLY|unix.O_CLOEXEC, 0)
	return Proxy{fd}, err
}

// Close closes the file.
func (p Proxy) Close() { _ = unix.Close(p.fd) }

// CheckMap asks whether a driver would grant a mapping.
func (p Proxy) CheckMap(m feature.Mapping) unix.Errno {
	return sendIoctl(p.fd, mapRequest, bytesOf(&m))
}

// Repeat makes a's call on the client's own open file. The descriptor that it returns is
// the daemon's: see Mount.Abilities.
func Repeat(file int, a *Answer) unix.Errno { return sendIoctl(file, a.Request, a.Argument[:]) }

// RepeatOnLatest is Repeat for a proxy that cannot get hold of the client's file. It takes
// the one of this node that the thread has used last, or else that anybody has.
func (p Proxy) RepeatOnLatest(a *Answer) unix.Errno {
	return sendIoctl(p.fd, repeatRequest, bytesOf(a))
}

// Leave makes a the answer to its thread's next such call.
func (p Proxy) Leave(a Answer) unix.Errno { return sendIoctl(p.fd, leaveRequest, bytesOf(&a)) }

// Waiting returns the answer that a thread has not come for, or the zero Answer.
func (p Proxy) Waiting(thread uint32) Answer {
	a := Answer{Thread: thread}
	_ = sendIoctl(p.fd, waitingRequest, bytesOf(&a)) // a failure leaves it without a descriptor
	return a
}

func (c *call) fromProxy() bool {
	m := c.conn.mount
	return m != nil && unix.Tgkill(m.proxy, int(c.header.Pid), 0) == nil
}

// intervene sees every ioctl on a mount first. Unless it has answered, the call goes to the
// file that x names by then.
func (m *Mount) intervene(x *ioctl, input []byte) (answered bool) {
	var a Answer
	var output []byte
	var errno unix.Errno
	switch _, whole := decode(input, &a); {
	case x.in.Fh != proxyHandle:
		if a, answered = m.takeAnswer(x.header.Pid, x.in.Cmd); !answered {
			return false
		}
		output = a.Argument[:min(len(a.Argument), int(x.in.OutSize))]
	case x.in.Cmd == mapRequest:
		errno = x.checkMap(input)
	case x.in.Cmd == repeatRequest && whole:
		// The argument comes first in an Answer, so it is where the device expects it.
		x.in.Fh, x.in.Cmd = x.latestFile(a.Thread), a.Request
		return false
	case x.in.Cmd == leaveRequest && whole:
		m.leaveAnswer(a)
	case x.in.Cmd == waitingRequest && whole:
		output = m.waitingAnswer(a.Thread)
	default:
		errno = unix.ENOTTY
	}
	x.reply(bytesOf(&fuse.IoctlOut{Result: -int32(errno)}), output)
	return true
}

func (m *Mount) takeAnswer(thread, request uint32) (a Answer, ok bool) {
	m.conn.loop.mu.Lock()
	defer m.conn.loop.mu.Unlock()
	if a, ok = m.answers[thread]; !ok || a.Request != request {
		return a, false
	}
	delete(m.answers, thread)
	return a, true
}

func (m *Mount) leaveAnswer(a Answer) {
	m.conn.loop.mu.Lock()
	defer m.conn.loop.mu.Unlock()
	if len(m.answers) >= maxAnswers {
		maps.DeleteFunc(m.answers, func(thread uint32, _ Answer) bool { return procfs.State(int(thread)) == 0 })
	}
	m.answers[a.Thread] = a
}

func (m *Mount) waitingAnswer(thread uint32) []byte {
	m.conn.loop.mu.Lock()
	defer m.conn.loop.mu.Unlock()
	return bytesOf(new(m.answers[thread]))
}

// checkMap refuses for a node without pages, as a driver without mmap does.
func (c *call) checkMap(input []byte) unix.Errno {
	device, errno := c.mappable(0, 0)
	if errno != 0 {
		return unix.ENODEV
	}
	var mapping feature.Mapping
	_, whole := decode(input, &mapping)
	if checker, ok := device.(feature.MapChecker); ok && whole {
		c.awaitReleases()
		return checker.CheckMap(mapping)
	}
	return 0
}

// latestFile returns the handle for RepeatOnLatest.
func (c *call) latestFile(thread uint32) (handle uint64) {
	c.conn.loop.mu.Lock()
	defer c.conn.loop.mu.Unlock()
	var best uint64
	for _, f := range c.conn.files {
		rank := f.lastRequest
		if f.lastThread == thread {
			rank |= 1 << 63
		}
		if f.node == c.nodeLocked() && rank >= best {
			best, handle = rank, f.handle
		}
	}
	return handle
}
