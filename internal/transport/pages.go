package transport

import (
	"fmt"

	"github.com/hanwen/go-fuse/v2/fuse"
	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/internal/transport/feature"
)

// pages is the page cache of a mount's file.
type pages struct {
	conn  *conn
	inode uint64
}

func inRange(offset, length int64) bool {
	return offset >= 0 && length >= 0 && length <= feature.MappableSize-offset
}

// Store implements feature.Pages.
func (p pages) Store(offset int64, data []byte) error {
	if !inRange(offset, int64(len(data))) {
		return fmt.Errorf("store %d bytes at offset %d: %w", len(data), offset, unix.ERANGE)
	}
	out := fuse.NotifyStoreOut{Nodeid: p.inode, Offset: uint64(offset), Size: uint32(len(data))}
	return p.conn.notify(fuse.NOTIFY_STORE_CACHE, bytesOf(&out), data)
}

// Drop implements feature.Pages.
func (p pages) Drop(offset, length int64) error {
	if offset < 0 || length < 0 {
		return fmt.Errorf("drop %d bytes at offset %d: %w", length, offset, unix.ERANGE)
	}
	if length == 0 {
		// To the kernel that means the rest of the file.
		return nil
	}
	out := fuse.NotifyInvalInodeOut{Ino: p.inode, Off: offset, Length: length}
	return p.conn.notify(fuse.NOTIFY_INVAL_INODE, bytesOf(&out), nil)
}

// mappable returns the device behind the pages that a request names.
func (c *call) mappable(offset uint64, length int) (feature.Mappable, unix.Errno) {
	c.conn.loop.mu.Lock()
	defer c.conn.loop.mu.Unlock()
	n := c.nodeLocked()
	if n == nil || n.mappable == nil || length > maxPages*pageSize || !inRange(int64(offset), int64(length)) {
		return nil, unix.EINVAL
	}
	return n.mappable, 0
}

func (c *call) readPages(offset uint64, size uint32) unix.Errno {
	device, errno := c.mappable(offset, int(size))
	if errno != 0 {
		return errno
	}
	// Always in full: the kernel takes a short read for the end of the file.
	data := c.arena.take(int(size))
	device.ReadPages(int64(offset), data)
	c.reply(nil, data)
	return 0
}

func (c *call) writePages(offset uint64, data []byte) unix.Errno {
	device, errno := c.mappable(offset, len(data))
	if errno != 0 {
		return errno
	}
	device.WritePages(int64(offset), data)
	c.reply(bytesOf(&fuse.WriteOut{Size: uint32(len(data))}), nil)
	return 0
}

// ask passes an ioctl to its file, unless it is the host's question about an
// mmap, which a node without pages refuses as a driver without mmap does.
func (x *ioctl) ask() unix.Errno {
	if x.in.Cmd != feature.MapRequest || x.unrestricted() {
		return x.file.served.Ioctl(x)
	}
	var mapping feature.Mapping
	_, whole := decode(x.input, &mapping)
	if checker, ok := x.file.node.mappable.(feature.MapChecker); ok && whole {
		return checker.CheckMap(mapping)
	}
	if x.file.node.mappable == nil {
		return unix.ENODEV
	}
	return 0
}
