package ioctlsrv

import "unsafe"

func sizeOf[T any]() int {
	var value T
	return int(unsafe.Sizeof(value))
}

// view lays as many T over memory as it holds. The server has aligned it.
func view[T any](memory []byte) []T {
	return unsafe.Slice((*T)(unsafe.Pointer(unsafe.SliceData(memory))), len(memory)/sizeOf[T]())
}
