package intercept

import (
	"strconv"
	"unsafe"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/cuse/chardev"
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
	status, ours := s.node(file, "")
	if !ours { // another thread has replaced it
		return proceed
	}
	mapping := chardev.Mapping{
		Offset: int64(c.arguments[mapOffset]), Length: int64(c.arguments[mapLength]),
		Readable: c.arguments[mapProtection]&unix.PROT_READ != 0,
	}
	if c.wordSize == 4 {
		const mmap2Unit = 4096
		mapping.Offset *= mmap2Unit
	}
	if _, errno := ioctl(file, chardev.MapRequest, unsafe.Pointer(&mapping)); errno != 0 {
		return answer(errno)
	}
	if _, seen := s.watched.LoadOrStore(status.Ino, true); !seen {
		watch(file)
	}
	return proceed
}

// watch lets the daemon see whether clients write to a node's pages. Without that, as
// before Linux 6.5, it writes every frame in full.
func watch(file int) {
	if unix.Cachestat(uint(file), &unix.CachestatRange{Len: 1}, new(unix.Cachestat_t), 0) != nil {
		return
	}
	if fd, err := unix.Open("/proc/self/fd/"+strconv.Itoa(file), unix.O_RDWR|unix.O_CLOEXEC, 0); err == nil {
		_ = unix.IoctlSetInt(fd, chardev.WatchRequest, fd)
		_ = unix.Close(fd)
	}
}
