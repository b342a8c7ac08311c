package intercept

import (
	"encoding/binary"
	"fmt"
	"os"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/internal/procfs"
	"github.com/vsubdev/vsubdev/internal/transport"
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

func (s *supervisor) ioctl(c *call) outcome {
	if !ReturnsDescriptor(uint32(c.arguments[1])) {
		if name, _ := os.Readlink(c.link(0)); name == bufferName {
			return bufferIoctl(c)
		}
		return proceed
	}
	node, ours := s.open(c.link(0))
	if !ours {
		return proceed
	}
	defer node.Close()
	if errno := s.giveDescriptor(c, node); errno != 0 {
		return answer(errno)
	}
	return proceed
}

// giveDescriptor makes the client's call for it, because only a pending notification can
// give it a descriptor. The call then goes on to the daemon, which has the answer ready.
// So it is the kernel that writes the client's memory: before Linux 5.19, a signal can
// end the call while this is at work.
func (s *supervisor) giveDescriptor(c *call, node transport.Proxy) unix.Errno {
	result := transport.Answer{Thread: c.tid, Request: uint32(c.arguments[1])}
	fields := descriptorFields[result.Request]
	if errno := c.read(c.arguments[2], result.Argument[:fields.size]); errno != 0 {
		return errno
	}
	if errno := s.repeat(c, node, &result); errno != 0 {
		return errno
	}
	buffer, err := s.Claim(int32(binary.NativeEndian.Uint32(result.Argument[fields.fd:])))
	if err != nil {
		return unix.EIO
	}
	defer func() { _ = unix.Close(buffer) }()
	closeOnExec := binary.NativeEndian.Uint32(result.Argument[fields.flags:])&unix.O_CLOEXEC != 0
	given, errno := c.give(buffer, c.unclaimed(node), closeOnExec)
	if errno != 0 {
		return errno
	}
	binary.NativeEndian.PutUint32(result.Argument[fields.fd:], uint32(given))
	result.Descriptor, result.Inode = int64(given), inodeOf(fmt.Sprint("/proc/self/fd/", buffer))
	return node.Leave(result)
}

// repeat makes the call on the client's own open file, where that can be had.
func (s *supervisor) repeat(c *call, node transport.Proxy, result *transport.Answer) unix.Errno {
	file, err := c.takeFile()
	if err != nil { // as under Docker's seccomp profile
		return node.RepeatOnLatest(result)
	}
	defer func() { _ = unix.Close(file) }()
	if !s.isNode(file) { // another thread has replaced it
		return unix.EBADF
	}
	return transport.Repeat(file, result)
}

// unclaimed returns the descriptor that an interrupted call has left with the thread,
// which has never learnt of it, or else anyNumber.
func (c *call) unclaimed(node transport.Proxy) int {
	earlier := node.Waiting(c.tid)
	if earlier.Inode == 0 {
		return anyNumber
	}
	link := fmt.Sprintf("/proc/%d/fd/%d", c.tid, earlier.Descriptor)
	if name, _ := os.Readlink(link); name != bufferName || inodeOf(link) != earlier.Inode {
		return anyNumber
	}
	return int(earlier.Descriptor)
}

func inodeOf(path string) uint64 {
	var status unix.Stat_t
	_ = unix.Stat(path, &status) // 0 stands for none
	return status.Ino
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
	return unix.PidfdGetfd(process, int(int32(c.arguments[0])), 0)
}

// bufferIoctl checks arguments as dma_buf_ioctl does. Shared memory needs no
// cache maintenance, and nothing shows the name.
func bufferIoctl(c *call) outcome {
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
