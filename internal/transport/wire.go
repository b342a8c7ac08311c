// Package transport speaks the FUSE wire protocol for device nodes. One request loop
// serves both CUSE channels (Server) and the regular files of a FUSE mount
// (Mount), and hands their system calls to a chardev.Device. It knows no V4L2.
//
// A node that it serves must never reach Go's poller, which would ask this very
// process whether the node is ready.
package transport

import (
	"unsafe"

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

func bytesOf[T any](value *T) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(value)), unsafe.Sizeof(*value))
}

// alignedBytes returns zeroed memory that any ABI struct can be laid over.
func alignedBytes(size int) []byte {
	words := make([]uint64, size/8+1)
	return unsafe.Slice((*byte)(unsafe.Pointer(&words[0])), size)
}

func roundUp8(size int) int { return (size + 7) &^ 7 }

// send writes a reply or, with unique 0, a notification whose code is status.
func send(fd int, unique uint64, status int32, head, data []byte) unix.Errno {
	return write(fd, fuse.OutHeader{Status: status, Unique: unique}, head, data, false)
}

// write keeps a brief message, which cannot wait for anything, from the runtime, whose
// monitor would otherwise take the processor away and give it back.
func write(fd int, header fuse.OutHeader, head, data []byte, brief bool) (errno unix.Errno) {
	header.Length = uint32(int(unsafe.Sizeof(header)) + len(head) + len(data))
	parts := [...]unix.Iovec{iovec(bytesOf(&header)), iovec(head), iovec(data)}
	if brief {
		_, _, errno = unix.RawSyscall(unix.SYS_WRITEV, uintptr(fd), uintptr(unsafe.Pointer(&parts)), uintptr(len(parts)))
	} else {
		_, _, errno = unix.Syscall(unix.SYS_WRITEV, uintptr(fd), uintptr(unsafe.Pointer(&parts)), uintptr(len(parts)))
	}
	return errno
}

func iovec(data []byte) unix.Iovec {
	return unix.Iovec{Base: unsafe.SliceData(data), Len: uint64(len(data))}
}

// receive takes one request from a descriptor that does not block.
func receive(fd int, buffer []byte) ([]byte, unix.Errno) {
	n, _, errno := unix.RawSyscall(unix.SYS_READ, uintptr(fd), uintptr(unsafe.Pointer(&buffer[0])), uintptr(len(buffer)))
	switch {
	case errno != 0:
		return nil, errno
	case n == 0:
		return nil, unix.ENODEV
	}
	return buffer[:n], 0
}
