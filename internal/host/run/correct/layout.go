package correct

import (
	"encoding/binary"

	"golang.org/x/sys/unix"
)

// field is where a little-endian integer lies in a struct.
type field struct{ offset, size int }

func (f field) end() int { return f.offset + f.size }

func (f field) get(data []byte) uint64 {
	var whole [8]byte
	copy(whole[:], data[f.offset:f.end()])
	return binary.LittleEndian.Uint64(whole[:])
}

func (f field) put(data []byte, value uint64) {
	copy(data[f.offset:f.end()], binary.LittleEndian.AppendUint64(nil, value))
}

// layout is the part of one struct stat that tells a device from a regular file.
type layout struct {
	inode, mode, device, size field
	encode                    func(major, minor uint32) uint64
}

func (l *layout) length() int { return max(l.device.end(), l.size.end()) }

var (
	statAMD64  = &layout{field{8, 8}, field{24, 4}, field{40, 8}, field{48, 8}, unix.Mkdev}
	statARM64  = &layout{field{8, 8}, field{16, 4}, field{32, 8}, field{48, 8}, unix.Mkdev}
	stat32     = &layout{field{4, 4}, field{8, 2}, field{16, 4}, field{20, 4}, unix.Mkdev}
	stat64I386 = &layout{field{12, 4}, field{16, 4}, field{32, 8}, field{44, 8}, unix.Mkdev}
	stat64ARM  = &layout{field{12, 4}, field{16, 4}, field{32, 8}, field{48, 8}, unix.Mkdev}
	statx      = &layout{field{32, 8}, field{28, 2}, field{128, 8}, field{40, 8}, sideBySide}
)

func sideBySide(major, minor uint32) uint64 { return uint64(major) | uint64(minor)<<32 }

// statCall tells which argument of a call is its buffer, and what that holds.
type statCall struct {
	buffer int
	layout *layout
}

// statCalls has the native and the 32-bit calls of each GOARCH, by number. /proc does
// not say which convention a thread is in, and need not: only i386's open shares a
// number and reaches a node, and its flags are not the address of a node's status.
var statCalls = map[string]map[int]statCall{
	"amd64": {
		4: {1, statAMD64}, 5: {1, statAMD64}, 6: {1, statAMD64}, 262: {2, statAMD64}, 332: {4, statx},
		106: {1, stat32}, 107: {1, stat32}, 108: {1, stat32},
		195: {1, stat64I386}, 196: {1, stat64I386}, 197: {1, stat64I386}, 300: {2, stat64I386}, 383: {4, statx},
	},
	"arm64": {
		79: {2, statARM64}, 80: {1, statARM64}, 291: {4, statx},
		106: {1, stat32}, 107: {1, stat32}, 108: {1, stat32},
		195: {1, stat64ARM}, 196: {1, stat64ARM}, 197: {1, stat64ARM}, 327: {2, stat64ARM}, 397: {4, statx},
	},
}

// statfsCalls gives the argument that is the buffer of statfs, fstatfs and their 32-bit kin.
var statfsCalls = map[string]map[int]int{
	"amd64": {137: 1, 138: 1, 99: 1, 100: 1, 268: 2, 269: 2},
	"arm64": {43: 1, 44: 1, 99: 1, 100: 1, 266: 2, 267: 2},
}
