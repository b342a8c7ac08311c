// Package chardev is the boundary between the code that answers system calls
// on a device node and the transports that deliver them. Neither side knows the
// other: a transport knows no V4L2, and a device does not know whether it is
// reached through CUSE or through FUSE.
package chardev

import "golang.org/x/sys/unix"

// Restart is the kernel's ERESTARTSYS. A call that a signal interrupted returns
// it, and the client sees EINTR or, under SA_RESTART, has its call repeated.
const Restart unix.Errno = 512

// Events is a set of poll(2) bits.
type Events uint32

// Caller is the thread that made a call, as the daemon's namespaces see it.
type Caller struct {
	// TID is 0 if the thread is outside the daemon's PID namespace.
	TID      int
	UID, GID uint32
}

// Device is what stands behind a node. Its methods, and those of its files,
// may be called from several goroutines at once.
type Device interface {
	// Open makes the state of one open file. The file calls wake, from any
	// goroutine and under any lock, when the result of Poll may have changed.
	Open(call Call, flags int, wake func()) (File, unix.Errno)
}

// File is one open file description.
type File interface {
	// Ioctl serves one request. It borrows and fetches all the memory it needs
	// before it changes anything, and returns a failure of Fetch as it is.
	Ioctl(call Ioctl) unix.Errno
	// Poll reports readiness without blocking.
	Poll(call Call, wanted Events) Events
	// Release follows the last close, once no other call on the file runs.
	Release(call Call)
}

// Reader is a File that supports read(2); on any other, read gives EINVAL.
type Reader interface {
	// Read returns at most size bytes, which must stay unchanged until the next
	// Read or Release. The kernel cuts a large read(2) into several calls;
	// continued is set on all but the first, and a short result ends the read.
	Read(call Call, size int, continued bool) ([]byte, unix.Errno)
}

// Call is a request in progress. It is valid until the method that received it
// returns. Methods run on the transport's request loop, so one that may take
// long calls Detach or Interrupted first.
type Call interface {
	Caller() Caller
	// Detach hands the request loop to another goroutine. It may be repeated.
	Detach()
	// Interrupted detaches, and returns a channel that is closed when the
	// caller takes a signal or is killed, or the transport shuts down.
	Interrupted() <-chan struct{}
	// Nonblocking tells whether the file has O_NONBLOCK now. It is slow: ask
	// only when the call would otherwise block.
	Nonblocking() bool
}

// Access is the direction in which borrowed memory is copied.
type Access uint8

// In is copied from the client by Fetch; Out is copied to it after CopyBack.
const (
	In Access = 1 << iota
	Out
)

// Ioctl is an ioctl(2) in progress.
type Ioctl interface {
	Call
	Request() uint32
	// Argument is the third argument of the system call, usually an address.
	Argument() uint64
	// Compat tells that the caller is a 32-bit process.
	Compat() bool
	// Borrow returns an 8-byte-aligned buffer that stands for size bytes of the
	// caller's memory. It is zero until Fetch fills it. The first range borrowed
	// must be the argument itself, of the size and direction that the request
	// number encodes. The caller of Borrow bounds size.
	Borrow(address uint64, size int, access Access) []byte
	// Fetch fills the buffers borrowed since the last Fetch. Any result but 0
	// ends the call: EFAULT for a bad address, ENOMEM for more than the
	// transport can carry, or a value of the transport's own that makes it
	// collect the memory from the kernel and call File.Ioctl again.
	Fetch() unix.Errno
	// CopyBack asks that every Out buffer be written to the caller when the
	// call returns, whatever its result.
	CopyBack()
	// Install gives the caller a descriptor for the daemon's open file fd, which
	// stays the daemon's to close. It works for the requests in
	// Node.DescriptorRequests, where Abilities.Descriptors is set.
	Install(fd int, closeOnExec bool) (int32, unix.Errno)
}

// MappableSize is the length of a node's range of offsets. It stays below 2 GiB
// because a 32-bit client without large-file support cannot open a longer file.
const MappableSize = 1<<31 - 1<<16

// Mappable is a Device whose node supports mmap(2), where Abilities.Mmap is set.
// All open files of the node share one range of offsets, MappableSize long.
type Mappable interface {
	// SetPages is called once, before the node can be opened.
	SetPages(Pages)
	// ReadPages fills dst for a fault on pages that were never stored or that
	// the kernel has evicted.
	ReadPages(offset int64, dst []byte)
	// WritePages receives pages that a client wrote through its mapping.
	WritePages(offset int64, src []byte)
}

// Pages is the memory under clients' mappings of a node. Its methods wait for
// page locks, so they must not be called on the request loop, nor under a lock
// that ReadPages or WritePages takes.
type Pages interface {
	// Store makes data visible at offset in every mapping.
	Store(offset int64, data []byte) error
	// Drop frees the pages of a range.
	Drop(offset, length int64) error
}

// MapChecker is a Mappable that decides on each mmap(2) of its node. FUSE tells
// a server nothing of those, so it is the host that asks.
type MapChecker interface {
	CheckMap(Mapping) unix.Errno
}

// Mapping is the arguments of an mmap(2) with MAP_SHARED.
type Mapping struct {
	Offset, Length int64
	Readable       bool
	_              [7]byte
}

// MapRequest is the ioctl, _IOW(0xe5, 0xff, Mapping), by which a host asks a
// node that it has open. The transport answers it.
const MapRequest = 0x4018e5ff

// Abilities is what a transport can do beyond ioctl and poll.
type Abilities struct {
	Read        bool // read(2) reaches a Reader
	Mmap        bool // mmap(2) reaches a Mappable
	Descriptors bool // Ioctl.Install works
	// MaxTransfer is the most memory that one ioctl can borrow in each
	// direction, or 0 if the transport sets no limit.
	MaxTransfer int
}
