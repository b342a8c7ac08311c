package view

import "github.com/vsubdev/vsubdev/cuse/chardev"

// HostDev is where the view has the host's /dev. No listing shows it.
const HostDev = "/dev/" + HostName

// A node's inode number has its device number in it, so that an open file tells
// which device it is. It fits the 32 bits that old clients have for it.
const (
	nodeBit   = 1 << 30
	minorBits = 20
)

// NumberOf returns the device number of the virtual node with an inode number.
func NumberOf(inode uint64) (chardev.Number, bool) {
	return chardev.Number{Major: uint32(inode &^ nodeBit >> minorBits), Minor: uint32(inode) & (1<<minorBits - 1)}, inode&nodeBit != 0
}

// InodeOf is the reverse of NumberOf.
func InodeOf(number chardev.Number) uint64 {
	return nodeBit | uint64(number.Major)<<minorBits | uint64(number.Minor)
}
