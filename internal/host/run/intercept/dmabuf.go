package intercept

import (
	"encoding/binary"
	"unsafe"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/internal/procfs"
)

const (
	exportBuffer    = 0xc0405610 // VIDIOC_EXPBUF
	heapAllocate    = 0xc0184800 // DMA_HEAP_IOCTL_ALLOC
	bufferSync      = 0x40086200 // DMA_BUF_IOCTL_SYNC
	bufferSetName32 = 0x40046201 // DMA_BUF_SET_NAME_A
	bufferSetName64 = 0x40086201 // DMA_BUF_SET_NAME_B
)

// bufferName is how /proc shows a memfd that stands for a dma-buf.
const bufferName = "/memfd:dmabuf (deleted)"

// descriptorFields says where an argument has the new descriptor and its open
// flags. These structs are the same for 32-bit clients.
var descriptorFields = map[uint32]struct{ size, fd, flags int }{
	exportBuffer: {size: 64, fd: 16, flags: 12},
	heapAllocate: {size: 24, fd: 8, flags: 12},
}

// ReturnsDescriptor tells whether the supervisor can deliver the descriptor that
// an ioctl makes.
func ReturnsDescriptor(request uint32) bool {
	_, ok := descriptorFields[request]
	return ok
}

// descriptorIoctl makes the client's call for it, on its own open file, because
// only a pending notification can give it a descriptor.
func (s *supervisor) descriptorIoctl(c *call) outcome {
	request := uint32(c.arguments[1])
	fields, known := descriptorFields[request]
	if _, ours := s.node(unix.AT_FDCWD, c.link()); !ours || !known {
		return proceed
	}
	file, err := c.takeFile()
	if err != nil {
		return answer(unix.EPERM)
	}
	defer func() { _ = unix.Close(file) }()
	if _, ours := s.node(file, ""); !ours { // another thread has replaced it
		return answer(unix.EBADF)
	}

	argument := make([]byte, fields.size)
	if errno := c.read(c.arguments[2], argument); errno != 0 {
		return answer(errno)
	}
	// Writing first finds read-only memory before a descriptor can be lost to it.
	if errno := c.write(c.arguments[2], argument); errno != 0 {
		return answer(errno)
	}
	if _, errno := ioctl(file, request, unsafe.Pointer(&argument[0])); errno != 0 {
		return answer(errno)
	}
	buffer, err := s.Claim(int32(binary.NativeEndian.Uint32(argument[fields.fd:])))
	if err != nil {
		return answer(unix.EIO)
	}
	defer func() { _ = unix.Close(buffer) }()
	given, errno := c.give(buffer, binary.NativeEndian.Uint32(argument[fields.flags:])&unix.O_CLOEXEC != 0)
	if errno != 0 {
		return answer(errno)
	}
	binary.NativeEndian.PutUint32(argument[fields.fd:], uint32(given))
	return answer(c.write(c.arguments[2], argument))
}

// takeFile returns a descriptor for the open file that the call names.
func (c *call) takeFile() (int, error) {
	const pidfdThread = unix.O_EXCL
	process, err := unix.PidfdOpen(int(c.tid), pidfdThread)
	if err != nil { // before Linux 6.9, only a group's leader has a pidfd
		process, err = unix.PidfdOpen(procfs.Process(int(c.tid)), 0)
	}
	if err != nil {
		return -1, err
	}
	defer func() { _ = unix.Close(process) }()
	return unix.PidfdGetfd(process, c.fd(), 0)
}

// bufferIoctl checks arguments as dma_buf_ioctl does. Shared memory needs no
// cache maintenance, and nothing shows the name.
func (s *supervisor) bufferIoctl(c *call) outcome {
	const syncReadWrite, syncEnd, maxName = 3, 4, 32
	address := c.arguments[2]
	switch uint32(c.arguments[1]) {
	case bufferSync:
		var argument [8]byte
		if errno := c.read(address, argument[:]); errno != 0 {
			return answer(errno)
		}
		if flags := binary.NativeEndian.Uint64(argument[:]); flags&^(syncReadWrite|syncEnd) != 0 || flags&syncReadWrite == 0 {
			return answer(unix.EINVAL)
		}
		return answer(0)
	case bufferSetName32, bufferSetName64:
		// Byte by byte, since the name may end just before an unmapped page.
		var letter [1]byte
		for i := range uint64(maxName) {
			if errno := c.read(address+i, letter[:]); errno != 0 || letter[0] == 0 {
				return answer(errno)
			}
		}
		return answer(unix.EINVAL)
	}
	return proceed
}
