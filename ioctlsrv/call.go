package ioctlsrv

import "github.com/vsubdev/vsubdev/cuse/chardev"

// Call is an ioctl with its memory copied in. It is valid until the handler returns.
type Call struct {
	chardev.Ioctl
	// Arg is the copy of the argument.
	Arg []byte
	// Arrays holds the copy from each [Borrow], in their order.
	Arrays [][]byte
}

// Arg returns the argument, which must be a T.
func Arg[T any](c *Call) *T { return &view[T](c.Arg)[0] }

// Borrow adds count elements at an address of the client to the call's arrays. It is for
// [Op.Arrays]. With a count of 0 it adds an empty array, whatever the address.
func Borrow[T any](c *Call, address uint64, count int, access chardev.Access) {
	var memory []byte
	if count > 0 {
		memory = c.Borrow(address, count*sizeOf[T](), access)
	}
	c.Arrays = append(c.Arrays, memory)
}

// Array returns the nth array that was borrowed, or nil if there were fewer.
func Array[T any](c *Call, n int) []T {
	if n >= len(c.Arrays) {
		return nil
	}
	return view[T](c.Arrays[n])
}
