package ioctlsrv

import "github.com/vsubdev/vsubdev/cuse/chardev"

// IO is the kernel's _IO: a request for which nothing is copied. Its handler finds the
// third argument of the system call in the Argument method of its [Call].
func IO(kind, number byte) chardev.Request { return chardev.NewRequest(0, kind, number, 0) }

// IOR is the kernel's _IOR: the client reads a T.
func IOR[T any](kind, number byte) chardev.Request {
	return chardev.NewRequest(chardev.Out, kind, number, sizeOf[T]())
}

// IOW is the kernel's _IOW: the client writes a T.
func IOW[T any](kind, number byte) chardev.Request {
	return chardev.NewRequest(chardev.In, kind, number, sizeOf[T]())
}

// IOWR is the kernel's _IOWR: the client writes a T and reads it back.
func IOWR[T any](kind, number byte) chardev.Request {
	return chardev.NewRequest(chardev.In|chardev.Out, kind, number, sizeOf[T]())
}
