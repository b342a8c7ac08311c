package feature

import (
	"os"

	"golang.org/x/sys/unix"
)

// MappableSize is the length of a node's range of offsets. It stays below 2 GiB
// because a 32-bit client without large-file support cannot open a longer file.
const MappableSize = 1<<31 - 1<<16

// Mappable is a chardev.Device whose node supports mmap(2), where Abilities.Mmap is set.
// All open files of the node share one range of offsets, MappableSize long.
type Mappable interface {
	// SetPages is called once, before the node can be opened.
	SetPages(Pages)
	// ReadPages fills dst for a fault on pages that were never stored or that
	// the kernel has evicted.
	ReadPages(offset int64, dst []byte)
	// WritePages receives pages that a client wrote through its mapping.
	WritePages(offset int64, src []byte)
}

// Pages is the memory under clients' mappings of a node. Its methods wait for
// page locks, so they must not be called on the request loop, nor under a lock
// that ReadPages or WritePages takes.
type Pages interface {
	// Store makes data visible at offset in every mapping.
	Store(offset int64, data []byte) error
	// Drop frees the pages of a range.
	Drop(offset, length int64) error
}

// MapChecker is a Mappable that decides on each mmap(2) of its node. FUSE tells
// a server nothing of those, so it is the host that asks.
type MapChecker interface {
	CheckMap(Mapping) unix.Errno
}

// Mapping is the arguments of an mmap(2) with MAP_SHARED.
type Mapping struct {
	Offset, Length int64
	Readable       bool
	_              [7]byte
}

// FirstMapOffset is below every buffer. A host hears of an mmap only through a seccomp
// filter, which sees the offset and not the file. So buffers have offsets that other
// programs do not use: high ones that are not round.
const FirstMapOffset = 768 << 20

// RoundOffset is the step of the offsets that no buffer has.
var RoundOffset = 16 * int64(os.Getpagesize())

// MapOffset returns the first offset, from a whole page on, at which a buffer can start.
func MapOffset(from int64) int64 {
	if from = max(from, FirstMapOffset); from%RoundOffset == 0 {
		from += int64(os.Getpagesize())
	}
	return from
}
