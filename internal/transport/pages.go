package transport

import (
	"fmt"

	"github.com/hanwen/go-fuse/v2/fuse"
	"github.com/sirupsen/logrus"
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
	if _, placed := device.(feature.MapChecker); placed && offset+uint64(size) <= feature.FirstMapOffset {
		// Zeros would pass for a picture.
		c.conn.mount.strayRead.Do(func() {
			logrus.Warn("a client has read a video node where it has no buffer, and gets SIGBUS or EINVAL: " +
				"mmap needs the offset from VIDIOC_QUERYBUF (--strict-mmap refuses others at once), and read needs Linux 6.6")
		})
		return unix.EINVAL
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
