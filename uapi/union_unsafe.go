package uapi

import "unsafe"

// PackedUint64 is a 64-bit field of a packed struct. A uint64 in its place
// would make Go align it to 8 bytes, which the kernel does not.
type PackedUint64 [2]uint32

// Pack64 returns v as a PackedUint64.
func Pack64(v uint64) PackedUint64 { return PackedUint64{uint32(v), uint32(v >> 32)} }

// Get returns the value.
func (p PackedUint64) Get() uint64 { return uint64(p[0]) | uint64(p[1])<<32 }

// Set stores v.
func (p *PackedUint64) Set(v uint64) { *p = Pack64(v) }

// view returns the member of a union, which starts at the union's first byte.
func view[Member, Union any](u *Union) *Member { return (*Member)(unsafe.Pointer(u)) }
