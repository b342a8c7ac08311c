package pixfmt

import "unsafe"

// bytesOf shows codes as the little-endian words that they are on amd64 and arm64.
func bytesOf(codes []uint16) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(codes))), 2*len(codes))
}
