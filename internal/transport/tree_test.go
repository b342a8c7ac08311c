package transport

import (
	"sync"

	"github.com/hanwen/go-fuse/v2/fuse"
	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/cuse/chardev"
	"github.com/vsubdev/vsubdev/internal/transport/feature"
)

const cacheSeconds = 1 << 30

// flatTree is one directory that holds the mount's files and cannot be changed.
type flatTree struct {
	mu    sync.Mutex
	names []fuse.DirEntry
}

func (t *flatTree) add(mount *Mount, name string, device chardev.Device) uint64 {
	inode := mount.Add(device)
	t.mu.Lock()
	defer t.mu.Unlock()
	t.names = append(t.names, fuse.DirEntry{Name: name, Mode: unix.S_IFREG, Ino: inode, Off: uint64(len(t.names) + 1)})
	return inode
}

func (t *flatTree) Lookup(_ chardev.Caller, _ uint64, name string) (fuse.EntryOut, unix.Errno) {
	for _, entry := range t.List(fuse.FUSE_ROOT_ID, 0) {
		if entry.Name == name {
			out, errno := t.Attributes(chardev.Caller{}, entry.Ino)
			return fuse.EntryOut{NodeId: entry.Ino, EntryValid: cacheSeconds, AttrValid: cacheSeconds, Attr: out.Attr}, errno
		}
	}
	return fuse.EntryOut{}, unix.ENOENT
}

func (*flatTree) Attributes(_ chardev.Caller, inode uint64) (fuse.AttrOut, unix.Errno) {
	if inode == fuse.FUSE_ROOT_ID {
		return fuse.AttrOut{AttrValid: cacheSeconds, Attr: fuse.Attr{Ino: inode, Mode: unix.S_IFDIR | 0o755, Nlink: 2}}, 0
	}
	return fuse.AttrOut{AttrValid: cacheSeconds, Attr: fuse.Attr{Ino: inode, Mode: unix.S_IFREG | 0o666, Nlink: 1, Size: feature.MappableSize}}, 0
}

func (t *flatTree) List(_, position uint64) []fuse.DirEntry {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.names[min(position, uint64(len(t.names))):]
}

func (*flatTree) Answered(chardev.Caller, chardev.Request)         {}
func (*flatTree) Statfs(chardev.Caller, uint64)                    {}
func (*flatTree) Read(uint64) (string, unix.Errno)                 { return "", unix.EINVAL }
func (*flatTree) Write(uint64, string) unix.Errno                  { return unix.EINVAL }
func (*flatTree) Unlink(chardev.Caller, uint64, string) unix.Errno { return unix.EPERM }
func (*flatTree) Rename(uint64, string, uint64, string) unix.Errno { return unix.EPERM }

func (*flatTree) Make(chardev.Caller, uint64, string, uint32, uint32, string) (fuse.EntryOut, unix.Errno) {
	return fuse.EntryOut{}, unix.EPERM
}
