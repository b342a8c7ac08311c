package chardev

// Access is the directions in which a client's memory is copied.
type Access uint8

// In is copied from the client, and Out to it. They are the kernel's _IOC_WRITE and
// _IOC_READ.
const (
	In Access = 1 << iota
	Out
)

// Request is an ioctl number.
type Request uint32

// The layout of asm-generic/ioctl.h.
const (
	kindShift   = 8
	sizeShift   = 16
	accessShift = 30
	maxSize     = 1<<(accessShift-sizeShift) - 1
)

// NewRequest is the kernel's _IOC. It panics for a size that does not fit in 14 bits.
func NewRequest(access Access, kind, number byte, size int) Request {
	if size < 0 || size > maxSize {
		panic("chardev: the size of an ioctl's argument does not fit its number")
	}
	return Request(access)<<accessShift | Request(size)<<sizeShift | Request(kind)<<kindShift | Request(number)
}

// Size returns the size of the argument in bytes.
func (r Request) Size() int { return int(r >> sizeShift & maxSize) }

// Access returns the directions in which the argument is copied.
func (r Request) Access() Access { return Access(r >> accessShift) }
