// Package v4l2test is a client and a transport in one, for tests that make more
// calls than a real node could take in the time.
package v4l2test

import (
	"unsafe"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/cuse/chardev"
	"github.com/vsubdev/vsubdev/uapi"
)

// File is an open, non-blocking file of a device. It is for one goroutine.
type File struct {
	chardev.File
	// Is32Bit makes the calls those of a 32-bit process.
	Is32Bit bool

	memory [][]byte
	call   call
}

// Open opens a device.
func Open(device chardev.Device) (*File, unix.Errno) {
	f := &File{}
	f.call.file = f
	var errno unix.Errno
	f.File, errno = device.Open(&f.call, unix.O_RDWR|unix.O_NONBLOCK, func() {})
	return f, errno
}

// Close releases the file.
func (f *File) Close() { f.Release(&f.call) }

// Ready polls the file.
func (f *File) Ready(wanted chardev.Events) chardev.Events { return f.Poll(&f.call, wanted) }

// offsetBits keeps the addresses of a few arrays within 32 bits.
const offsetBits = 24

// Lend makes memory the client's for the next call, and returns its address.
func Lend[T any](f *File, memory []T) uint64 {
	var element T
	bytes := unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(memory))), len(memory)*int(unsafe.Sizeof(element)))
	f.memory = append(f.memory, bytes)
	return uint64(len(f.memory)) << offsetBits
}

// Do makes an ioctl whose argument points to arg.
func Do[T any](f *File, request uapi.Request, arg *T) unix.Errno {
	return f.Call(request, Lend(f, unsafe.Slice(arg, 1)))
}

// Call makes an ioctl, and takes back the memory that was lent.
func (f *File) Call(request uapi.Request, argument uint64) unix.Errno {
	c := &f.call
	*c = call{file: f, request: request, argument: argument, regions: c.regions[:0], arena: c.arena[:0]}
	errno := f.Ioctl(c)
	for _, r := range c.regions {
		if c.copyBack && r.access&chardev.Out != 0 {
			if memory := f.at(r); memory == nil {
				errno = unix.EFAULT
			} else {
				copy(memory, r.buffer)
			}
		}
	}
	f.memory = f.memory[:0]
	return errno
}

// at returns the client's memory behind a region, or nil if it has none there.
func (f *File) at(r region) []byte {
	index, offset := r.address>>offsetBits-1, int(r.address&(1<<offsetBits-1))
	if index >= uint64(len(f.memory)) || offset+len(r.buffer) > len(f.memory[index]) {
		return nil
	}
	return f.memory[index][offset:][:len(r.buffer)]
}

type region struct {
	address uint64
	buffer  []byte
	access  chardev.Access
}

type call struct {
	file     *File
	request  uapi.Request
	argument uint64
	regions  []region
	fetched  int
	copyBack bool
	arena    []uint64
}

var interrupted = func() chan struct{} {
	c := make(chan struct{})
	close(c)
	return c
}()

func (*call) Caller() chardev.Caller       { return chardev.Caller{} }
func (*call) Detach()                      {}
func (*call) Interrupted() <-chan struct{} { return interrupted }
func (*call) OnInterrupt(cancel func())    { cancel() }
func (*call) Nonblocking() bool            { return true }
func (c *call) Request() chardev.Request   { return chardev.Request(c.request) }
func (c *call) Argument() uint64           { return c.argument }
func (c *call) Compat() bool               { return c.file.Is32Bit }
func (c *call) CopyBack()                  { c.copyBack = true }

func (c *call) Borrow(address uint64, size int, access chardev.Access) []byte {
	start := len(c.arena)
	for range size/8 + 1 {
		c.arena = append(c.arena, 0)
	}
	buffer := unsafe.Slice((*byte)(unsafe.Pointer(&c.arena[start])), size)
	c.regions = append(c.regions, region{address, buffer, access})
	return buffer
}

func (c *call) Fetch() unix.Errno {
	for ; c.fetched < len(c.regions); c.fetched++ {
		if r := c.regions[c.fetched]; r.access&chardev.In != 0 && len(r.buffer) > 0 {
			if copy(r.buffer, c.file.at(r)) == 0 {
				return unix.EFAULT
			}
		}
	}
	return 0
}
