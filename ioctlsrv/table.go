// Package ioctlsrv serves the ioctls of a [chardev.File] from one table. For each call it
// copies the argument in, calls a typed handler, and copies the argument out again, as a
// kernel driver does with copy_from_user and copy_to_user.
//
//	var add = ioctlsrv.IOWR[int64]('c', 1)
//
//	var table = ioctlsrv.NewTable(ioctlsrv.On(add, (*counter).add))
//
//	func (c *counter) Ioctl(call chardev.Ioctl) unix.Errno {
//		return ioctlsrv.Errno(table.Serve(c, call))
//	}
//
//	func (c *counter) add(_ *ioctlsrv.Call, value *int64) error {
//		*value = c.total.Add(*value)
//		return nil
//	}
//
// The program in examples/counter has the rest.
//
// # Threads and blocking
//
// A table never changes, and takes no lock. A handler runs on the goroutine that called
// [Table.Serve], so package chardev's rules hold for it: several may run at once, and one
// that is going to wait calls Interrupted on its [Call].
//
// # Buffers
//
// A handler runs once for a system call, with all of the client's memory already copied
// in, and changes that copy in place. The memory and the Call are reused when it returns,
// so that a call allocates nothing.
//
// A type that is laid over a client's memory must have the layout of its C counterpart, and
// no Go pointer: an address is a uint64. Nothing is translated for 32-bit clients, whose
// request has another number if its argument has another size.
package ioctlsrv

import (
	"encoding/binary"
	"errors"
	"fmt"
	"sync"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/cuse/chardev"
)

// Op says how one request is served on an open file of type F.
type Op[F any] struct {
	Request chardev.Request
	// Handler serves the call. [Errno] says what the client sees of its error.
	Handler func(F, *Call) error
	// Arrays, if set, runs when the argument has been copied in, and calls [Borrow] for
	// each array that the argument points to. It has to bound their lengths, which are
	// the client's. To follow pointers in those arrays it calls Fetch first, and returns
	// a failure of that. It can run several times for one call, and must change nothing.
	Arrays func(F, *Call) error
	// CopyOnError, if set, tells the errors of Handler after which the argument and
	// the arrays are copied out all the same.
	CopyOnError func(error) bool
}

// On returns the Op of a request whose argument is a T. It panics unless T is plain data
// of the size that the request encodes.
func On[F, T any](request chardev.Request, handler func(F, *Call, *T) error) Op[F] {
	var argument T
	if binary.Size(argument) <= 0 || sizeOf[T]() != request.Size() {
		panic(fmt.Sprintf("ioctlsrv: request %#x takes %d bytes of plain data, which a %T is not", request, request.Size(), argument))
	}
	return Op[F]{Request: request, Handler: func(file F, c *Call) error { return handler(file, c, Arg[T](c)) }}
}

// Table holds the ioctls of the open files of type F.
type Table[F any] struct{ ops map[chardev.Request]*Op[F] }

// NewTable returns a table. It panics if a request is there twice, or has no handler.
func NewTable[F any](ops ...Op[F]) *Table[F] {
	t := &Table[F]{ops: make(map[chardev.Request]*Op[F], len(ops))}
	for _, op := range ops {
		if t.ops[op.Request] != nil || op.Handler == nil {
			panic(fmt.Sprintf("ioctlsrv: request %#x needs exactly one handler", op.Request))
		}
		t.ops[op.Request] = &op
	}
	return t
}

var calls = sync.Pool{New: func() any { return new(Call) }}

// Serve answers an ioctl on a file. It gives ENOTTY for a request that is not in the
// table. The file's Ioctl method must return the [Errno] of the result, which may be
// the server's request for another run.
func (t *Table[F]) Serve(file F, ioctl chardev.Ioctl) error {
	op := t.ops[ioctl.Request()]
	if op == nil {
		return unix.ENOTTY
	}
	c := calls.Get().(*Call)
	c.Ioctl = ioctl
	defer func() {
		clear(c.Arrays)
		*c = Call{Arrays: c.Arrays[:0]}
		calls.Put(c)
	}()

	if err := op.copyIn(file, c); err != nil {
		return err
	}
	err := op.Handler(file, c)
	if err == nil || op.CopyOnError != nil && op.CopyOnError(err) {
		c.CopyBack()
	}
	return err
}

func (op *Op[F]) copyIn(file F, c *Call) error {
	if size := op.Request.Size(); size > 0 {
		c.Arg = c.Borrow(c.Argument(), size, op.Request.Access())
	}
	errno := c.Fetch()
	if errno == 0 && op.Arrays != nil {
		if err := op.Arrays(file, c); err != nil {
			return err
		}
		errno = c.Fetch()
	}
	if errno != 0 {
		return errno
	}
	return nil
}

// Errno returns what a client sees of an error: 0 for nil, the errno that it is or wraps,
// and else EIO.
func Errno(err error) unix.Errno {
	if errno, ok := errors.AsType[unix.Errno](err); ok || err == nil {
		return errno
	}
	return unix.EIO
}
