// Package transport speaks the FUSE wire protocol for device nodes. One request loop
// serves both CUSE channels (Server, which package cuse makes public) and the regular
// files of a FUSE mount (Mount), and hands their system calls to a chardev.Device. It
// knows no V4L2.
//
// The loop is one goroutine that sleeps in epoll_wait and serves each request in place.
// A call that detaches, or that the watchdog finds still there after 5 ms, keeps that
// goroutine, and a new one takes over the loop. There is one lock, loop.mu, which is
// never held while a device's method runs.
//
// A node that it serves must never reach Go's poller, which would ask this very
// process whether the node is ready.
package transport

import (
	"errors"

	"github.com/hanwen/go-fuse/v2/fuse"
	"golang.org/x/sys/unix"
)

// The protocol version spoken here. 7.23 fixed the size of the INIT reply.
const (
	protocolMajor       = 7
	protocolMinor       = 39
	oldestProtocolMinor = 23
)

type opcode uint32

const (
	opLookup      opcode = 1
	opForget      opcode = 2
	opGetattr     opcode = 3
	opSetattr     opcode = 4
	opReadlink    opcode = 5
	opSymlink     opcode = 6
	opMknod       opcode = 8
	opMkdir       opcode = 9
	opUnlink      opcode = 10
	opRmdir       opcode = 11
	opRename      opcode = 12
	opOpen        opcode = 14
	opRead        opcode = 15
	opWrite       opcode = 16
	opStatfs      opcode = 17
	opRelease     opcode = 18
	opFsync       opcode = 20
	opInit        opcode = 26
	opOpendir     opcode = 27
	opReaddir     opcode = 28
	opReleasedir  opcode = 29
	opInterrupt   opcode = 36
	opIoctl       opcode = 39
	opPoll        opcode = 40
	opBatchForget opcode = 42
	opCuseInit    opcode = 4096
)

const (
	cuseUnrestrictedIoctl = 1 << 0
	pollScheduleNotify    = 1 << 0
	ioctl32Bit            = 1 << 3
)

// The messages that go-fuse does not export.
type (
	cuseInitOut struct {
		Major, Minor, _, Flags uint32
		MaxRead, MaxWrite      uint32
		DevMajor, DevMinor     uint32
		_                      [10]uint32
	}
	versionIn struct {
		fuse.InHeader
		Major, Minor uint32
	}
	pollIn struct {
		fuse.InHeader
		Fh, Kh        uint64
		Flags, Events uint32
	}
	pollOut    struct{ Revents, _ uint32 }
	ioctlIovec struct{ Base, Len uint64 }
	dirent     struct {
		Ino, Off      uint64
		NameLen, Type uint32
	}
)

// decode copies the head of message into out and returns what follows it.
func decode[T any](message []byte, out *T) (rest []byte, ok bool) {
	raw := bytesOf(out)
	if len(message) < len(raw) {
		return nil, false
	}
	return message[copy(raw, message):], true
}

func roundUp8(size int) int { return (size + 7) &^ 7 }

// send writes a reply or, with unique 0, a notification whose code is status.
func send(fd int, unique uint64, status int32, head, data []byte) unix.Errno {
	header := fuse.OutHeader{Status: status, Unique: unique}
	header.Length = uint32(len(bytesOf(&header)) + len(head) + len(data))
	return writev(fd, bytesOf(&header), head, data)
}

// receive takes one request from a descriptor that does not block.
func receive(fd int, buffer []byte) ([]byte, unix.Errno) {
	n, err := unix.Read(fd, buffer)
	switch {
	case err != nil:
		return nil, errnoOf(err)
	case n == 0:
		return nil, unix.ENODEV
	}
	return buffer[:n], 0
}

// errnoOf takes the error of a function of package unix, which is never wrapped.
func errnoOf(err error) unix.Errno {
	errno, _ := errors.AsType[unix.Errno](err)
	return errno
}
