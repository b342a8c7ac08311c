package v4l2

import (
	"bytes"
	"slices"
	"time"

	"github.com/vsubdev/vsubdev/ioctlsrv"
	"github.com/vsubdev/vsubdev/uapi"
)

// Injector makes the ioctls of a node slow or fail on request.
type Injector interface {
	// Inject is asked before the backend, which never sees a call that it fails.
	// It waits no longer than until gone is closed.
	Inject(c *Call, gone <-chan struct{}) error
}

// Tracer hears of the calls on a node.
type Tracer interface {
	// Tracing is asked on every call, and no Record is made while it is false.
	Tracing() bool
	// Trace is called before the client has its answer, and must not block.
	Trace(*Record)
}

// Syscall names a system call on a node.
type Syscall string

// The system calls that a Tracer hears of.
const (
	SysOpen  Syscall = "open"
	SysClose Syscall = "close"
	SysRead  Syscall = "read"
	SysIoctl Syscall = "ioctl"
)

// Record is a finished call.
type Record struct {
	Syscall Syscall
	Start   time.Time
	// File tells the open files of all nodes apart. It is 0 if open failed.
	File    uint64
	Process Process
	Err     error

	// Flags is that of an open.
	Flags int
	// Size is what a read asked for, and Read what it got.
	Size, Read int

	Request uapi.Request
	// Before is what the backend was given, and After what the client got back.
	Before, After Memory
	// Blocks names what a parameter buffer sets.
	Blocks []string
}

// maxBlocks bounds a Record's Blocks, which a client can repeat at will.
const maxBlocks = 128

// Traced tells whether anybody listens to the call.
func (c *Call) Traced() bool { return c.record != nil }

// TraceBlocks adds the blocks of a parameter buffer to a call that is traced.
func (c *Call) TraceBlocks(names []string) {
	c.record.Blocks = slices.Clone(names[:min(len(names), maxBlocks)])
}

// Memory is a copy of what a call has borrowed. Arg is nil if there was nothing.
type Memory struct {
	Arg []byte
	// Arrays is in the order that Array has.
	Arrays [][]byte
}

// MaxRecorded is the most that a Memory holds of a call's arrays.
const MaxRecorded = 16 << 10

const sliceSize = 24

// Size returns how many bytes the copy takes.
func (m Memory) Size() int {
	size := len(m.Arg)
	for _, array := range m.Arrays {
		size += sliceSize + len(array)
	}
	return size
}

func (c *Call) memory() Memory {
	m, room := Memory{Arg: bytes.Clone(c.Arg)}, MaxRecorded
	for _, array := range c.Arrays {
		// The slice itself counts, or a thousand empty payloads would be free.
		if room -= sliceSize; room < 0 {
			break
		}
		array = array[:min(len(array), room)]
		room -= len(array)
		m.Arrays = append(m.Arrays, bytes.Clone(array))
	}
	return m
}

// Call lets Arg and Array read the copy.
func (m Memory) Call() *Call { return &Call{Call: &ioctlsrv.Call{Arg: m.Arg, Arrays: m.Arrays}} }

// begin returns nil while nobody listens.
func (n *Node) begin(syscall Syscall) *Record {
	if n.Tracer == nil || !n.Tracer.Tracing() {
		return nil
	}
	return &Record{Syscall: syscall, Start: time.Now()}
}

func (f *file) trace(r *Record, tid int, err error) {
	known := f.user.Load()
	// The kernel does not say who closes a file.
	if r.Syscall != SysClose && (known == nil || known.thread != tid || known.opening) {
		known = &user{Process: processOf(tid), thread: tid, opening: r.Syscall == SysOpen}
		f.user.Store(known)
	}
	if known != nil {
		r.Process = known.Process
	}
	r.File, r.Err = f.id, err
	f.node.Tracer.Trace(r)
}

// user spares most calls the look into /proc.
type user struct {
	Process
	thread int
	// opening is set for an opener, which may be a shell that has yet to exec.
	opening bool
}
