// Package chardev is the boundary between the code that answers system calls on a
// character device and the server that delivers them, such as package cuse. To write a
// device, implement [Device] and [File]; package ioctlsrv does the copying for its ioctls.
//
// # Threads
//
// The methods of a device and of its files may run on several goroutines at once, also
// for one file, so the device does its own locking. Only [File.Release] is sure to run
// alone on its file. A panic fails that one call with EIO.
//
// # Blocking
//
// A method starts on the server's request loop, where no other request is served
// meanwhile. One that is going to wait calls [Call.Interrupted], which frees the loop,
// and returns [Restart] when that channel closes: until it returns, its client cannot
// even be killed. A method that keeps the loop for 5 ms is taken off it anyway.
//
// # Buffers
//
// A [Call], and the memory from [Ioctl.Borrow], are reused once the method has returned.
// Copy what you keep.
//
// CUSE gets at a client's memory by asking the kernel to repeat the request, so
// [File.Ioctl] can run several times for one system call. Every run but the last ends at a
// failing [Ioctl.Fetch]. An ioctl therefore changes nothing before its last Fetch.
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
// returns.
type Call interface {
	Caller() Caller
	// Detach hands the request loop to another goroutine. It may be repeated.
	Detach()
	// Interrupted detaches, and returns a channel that is closed when the
	// caller takes a signal or is killed, or the server shuts down.
	Interrupted() <-chan struct{}
	// OnInterrupt has cancel called when the channel of Interrupted closes, or at once
	// if it has, and does not detach. It is for work that is nearly always quick, such
	// as a system call. cancel replaces an earlier one, may run on any goroutine, and
	// must neither block nor use the Call.
	OnInterrupt(cancel func())
	// Nonblocking tells whether the file has O_NONBLOCK now. It is slow: ask
	// only when the call would otherwise block.
	Nonblocking() bool
}

// Ioctl is an ioctl(2) in progress.
type Ioctl interface {
	Call
	Request() Request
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
	// server can carry, or a value of the server's own that makes it
	// collect the memory from the kernel and call File.Ioctl again.
	Fetch() unix.Errno
	// CopyBack asks that every Out buffer be written to the caller when the
	// call returns, whatever its result.
	CopyBack()
}
