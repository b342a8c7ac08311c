package intercept

import (
	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/internal/transport/feature"
)

// The arguments of mmap and mmap2.
const (
	mapLength     = 1
	mapProtection = 2
	mapFlags      = 3
	mapDescriptor = 4
	mapOffset     = 5
)

// mmap lets a node refuse a shared mapping, which FUSE would grant at any offset.
func (s *supervisor) mmap(c *call) outcome {
	node, ours := s.open(c.link(mapDescriptor))
	if !ours {
		return proceed
	}
	defer node.Close()
	if errno := node.CheckMap(feature.Mapping{
		Offset: int64(c.arguments[mapOffset]) * int64(c.offsetUnit()), Length: int64(c.arguments[mapLength]),
		Readable: c.arguments[mapProtection]&unix.PROT_READ != 0,
	}); errno != 0 {
		return answer(errno)
	}
	return proceed
}
