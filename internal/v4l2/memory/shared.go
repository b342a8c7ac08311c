// Package memory is where frames are written: memory shared with clients by
// descriptor, clients' own memory, and the pages under their mappings of a node.
package memory

import (
	"errors"
	"fmt"
	"os"
	"runtime/debug"
	"strconv"
	"sync"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/internal/transport/feature"
)

// dmabufName is the name of every memfd that stands in for a dma-buf. The
// stage of `run` knows them by it, to answer the dma-buf ioctls.
const dmabufName = "dmabuf"

// errNotDMABuf is the refusal of a descriptor that neither VIDIOC_EXPBUF nor
// the dma-heap gave out.
var errNotDMABuf = errors.New("it came neither from VIDIOC_EXPBUF nor from /dev/dma_heap/system")

// pageAlign rounds size up to whole pages.
func pageAlign(size int64) int64 {
	page := int64(os.Getpagesize())
	return (size + page - 1) / page * page
}

// DMABuf is a memfd that stands in for a dma-buf. Its size is sealed, so no
// client can take pages from under the daemon's mapping.
type DMABuf struct {
	fd    int
	inode uint64
	size  int64
}

// NewDMABuf makes a buffer of at least size bytes. It takes no memory until it
// is written.
func NewDMABuf(size int64) (DMABuf, error) {
	fd, err := unix.MemfdCreate(dmabufName, unix.MFD_CLOEXEC|unix.MFD_ALLOW_SEALING)
	if err != nil {
		return DMABuf{}, fmt.Errorf("memfd_create: %w", err)
	}
	d := DMABuf{fd: fd, size: pageAlign(size)}
	if err = unix.Ftruncate(fd, d.size); err == nil {
		_, err = unix.FcntlInt(uintptr(fd), unix.F_ADD_SEALS, unix.F_SEAL_SHRINK|unix.F_SEAL_GROW|unix.F_SEAL_SEAL)
	}
	if err != nil {
		d.Close()
		return DMABuf{}, fmt.Errorf("sizing a memfd: %w", err)
	}
	return d, nil
}

// Export gives a client a descriptor with the access mode and O_CLOEXEC of flags.
func (d DMABuf) Export(to feature.Installer, flags int) (int32, error) {
	fd, err := reopen(d.fd, flags&unix.O_ACCMODE)
	if err != nil {
		return -1, err
	}
	defer closeFD(fd)
	installed, errno := to.Install(fd, flags&unix.O_CLOEXEC != 0)
	if errno != 0 {
		return -1, errno
	}
	return installed, nil
}

// Size is a whole number of pages.
func (d DMABuf) Size() int64 { return d.size }

// Close leaves the memory to the clients that hold it.
func (d DMABuf) Close() { closeFD(d.fd) }

// OpenDMABuf opens the buffer behind descriptor fd of thread tid. The
// descriptor may be anything, such as a file whose server never answers, so it
// is only looked at until it has proved to be a memfd.
func OpenDMABuf(tid int, fd int32) (DMABuf, error) {
	handle, err := unix.Open(fmt.Sprintf("/proc/%d/fd/%d", tid, fd), unix.O_PATH|unix.O_CLOEXEC, 0)
	if errors.Is(err, unix.ENOENT) {
		return DMABuf{}, errors.New("it is not open")
	} else if err != nil {
		return DMABuf{}, fmt.Errorf("looking at the client's descriptors: %w", err)
	}
	defer closeFD(handle)

	var stat unix.Statx_t
	if unix.Statx(handle, "", unix.AT_EMPTY_PATH|unix.AT_STATX_DONT_SYNC, unix.STATX_INO, &stat) != nil || !isMemfd(&stat) {
		return DMABuf{}, errNotDMABuf
	}
	if name, _ := os.Readlink(ownPath(handle)); name != "/memfd:"+dmabufName+" (deleted)" {
		return DMABuf{}, errNotDMABuf
	}
	d := DMABuf{inode: stat.Ino}
	if d.fd, err = reopen(handle, unix.O_RDWR); err != nil {
		return DMABuf{}, err
	}
	// The size counts only once it is known that it cannot shrink.
	seals, err := unix.FcntlInt(uintptr(d.fd), unix.F_GET_SEALS, 0)
	if err == nil {
		d.size, err = unix.Seek(d.fd, 0, unix.SEEK_END)
	}
	if err != nil || seals&unix.F_SEAL_SHRINK == 0 {
		d.Close()
		return DMABuf{}, errNotDMABuf
	}
	return d, nil
}

// memfdDevice is the device number that all memfds but those of huge pages share.
var memfdDevice = sync.OnceValue(func() uint64 {
	d, err := NewDMABuf(0)
	if err != nil {
		return 0
	}
	defer d.Close()
	var stat unix.Stat_t
	if unix.Fstat(d.fd, &stat) != nil {
		return 0
	}
	return stat.Dev
})

func isMemfd(stat *unix.Statx_t) bool {
	return unix.Mkdev(stat.Dev_major, stat.Dev_minor) == memfdDevice()
}

func ownPath(fd int) string { return "/proc/self/fd/" + strconv.Itoa(fd) }

// reopen makes an open file with its own access mode and position. O_NONBLOCK
// keeps a client's lease on the file from holding the daemon up.
func reopen(fd, access int) (int, error) {
	opened, err := unix.Open(ownPath(fd), access|unix.O_CLOEXEC|unix.O_NONBLOCK, 0)
	if err != nil {
		return -1, fmt.Errorf("reopening a memfd: %w", err)
	}
	return opened, nil
}

// closeFD is for files with nothing to flush, whose close cannot fail.
func closeFD(fd int) { _ = unix.Close(fd) }

// Shared is a DMABuf that the daemon has mapped.
type Shared struct {
	DMABuf
	data []byte
}

// Share maps the first size bytes of d, and takes it over even if that fails.
func Share(d DMABuf, size int) (*Shared, error) {
	data, err := unix.Mmap(d.fd, 0, size, unix.PROT_READ|unix.PROT_WRITE, unix.MAP_SHARED)
	if err != nil {
		d.Close()
		return nil, fmt.Errorf("mapping a buffer: %w", err)
	}
	return &Shared{DMABuf: d, data: data}, nil
}

// Bytes returns the memory, which is valid until Close.
func (s *Shared) Bytes() []byte { return s.data }

// Write copies a frame to the start of the buffer.
func (s *Shared) Write(frame []byte) error { return guardedCopy(s.data, frame) }

// Read copies a frame from the start of the buffer.
func (s *Shared) Read(frame []byte) error { return guardedCopy(frame, s.data) }

// Close leaves the memory to the clients that hold it.
func (s *Shared) Close() {
	_ = unix.Munmap(s.data) // It fails only for a range that Mmap did not return.
	s.DMABuf.Close()
}

// guardedCopy survives the SIGBUS that a memfd gives when the system refuses
// it a page, as it can under strict overcommit.
func guardedCopy(dst, src []byte) (err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		if recover() != nil {
			err = errors.New("the system has no memory for the buffer")
		}
	}()
	copy(dst, src)
	return nil
}
