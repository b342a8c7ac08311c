package devices

import "unsafe"

// View returns the start of data as a T, or nil if data is too short or is not
// aligned for a T. The Bytes of a [Buffer] are aligned for any T. T must hold
// nothing but integers, in arrays and structs.
func View[T any](data []byte) *T {
	var t *T
	start := unsafe.Pointer(unsafe.SliceData(data))
	if uintptr(len(data)) < unsafe.Sizeof(*t) || uintptr(start)%unsafe.Alignof(*t) != 0 {
		return nil
	}
	return (*T)(start)
}
