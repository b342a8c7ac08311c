package hardware

import (
	"runtime"
	"unsafe"
)

// Address returns what the kernel is told of an array, which stays in place
// until the pinner lets go. That of an empty array is 0.
func Address[T any](pinner *runtime.Pinner, array []T) uint64 {
	if len(array) == 0 {
		return 0
	}
	pinner.Pin(&array[0])
	return uint64(uintptr(unsafe.Pointer(&array[0])))
}
