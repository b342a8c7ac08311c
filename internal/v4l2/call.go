package v4l2

import (
	"unsafe"

	"github.com/vsubdev/vsubdev/cuse/chardev"
)

// Call is an ioctl with all its memory copied in. Handlers change that memory
// in place, and must not keep it.
type Call struct {
	chardev.Ioctl
	Op *Op

	arg []byte
	// arrays holds what the argument points to, in the order of its fields. For
	// the control ioctls the payload of each control follows the control array.
	arrays [][]byte
}

// Arg returns the argument. T must be the type that the table gives the request.
func Arg[T any](c *Call) *T { return &view[T](c.arg)[0] }

// Bytes returns the argument's memory.
func (c *Call) Bytes() []byte { return c.arg }

// Array returns the nth array that the argument points to. It is empty if the
// client gave no room for it.
func Array[T any](c *Call, n int) []T {
	if n >= len(c.arrays) {
		return nil
	}
	return view[T](c.arrays[n])
}

// Payload returns the memory behind the pointer of the nth control of an
// extended control call: as much as the client offers and the control can use.
func (c *Call) Payload(n int) []byte { return Array[byte](c, 1+n) }

func view[T any](b []byte) []T {
	var element T
	return unsafe.Slice((*T)(unsafe.Pointer(unsafe.SliceData(b))), len(b)/int(unsafe.Sizeof(element)))
}

func (c *Call) copyIn(h Handle) error {
	op := c.Op
	if op.Type == nil {
		return nil
	}
	var access chardev.Access
	if op.Request.Writes() {
		access |= chardev.In
	}
	if op.Request.Reads() {
		access |= chardev.Out
	}
	c.arg = c.Borrow(c.Argument(), op.Request.Size(), access)
	if errno := c.Fetch(); errno != 0 {
		return errno
	}
	if op.input != 0 {
		clear(c.arg[op.input:])
	}
	if op.nested == nil {
		return nil
	}
	if err := op.nested(c, h); err != nil {
		return err
	}
	if errno := c.Fetch(); errno != 0 {
		return errno
	}
	return nil
}
