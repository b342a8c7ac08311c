package intercept

import (
	"unsafe"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/internal/transport/feature"
)

// The arguments of mmap and mmap2, once the descriptor has changed places with
// the address.
const (
	mapLength     = 1
	mapProtection = 2
	mapFlags      = 3
	mapDescriptor = 4
	mapOffset     = 5
)

// mmap lets a node refuse a shared mapping, which FUSE would grant at any offset.
func (s *supervisor) mmap(c *call) outcome {
	if _, ours := s.node(unix.AT_FDCWD, c.link()); !ours {
		return proceed
	}
	file, err := c.takeFile()
	if err != nil {
		return proceed
	}
	defer func() { _ = unix.Close(file) }()
	if _, ours := s.node(file, ""); !ours { // another thread has replaced it
		return proceed
	}
	mapping := feature.Mapping{
		Offset: int64(c.arguments[mapOffset]), Length: int64(c.arguments[mapLength]),
		Readable: c.arguments[mapProtection]&unix.PROT_READ != 0,
	}
	if c.wordSize == 4 {
		const mmap2Unit = 4096
		mapping.Offset *= mmap2Unit
	}
	if _, errno := ioctl(file, feature.MapRequest, unsafe.Pointer(&mapping)); errno != 0 {
		return answer(errno)
	}
	return proceed
}
