package transport

import (
	"bytes"

	"github.com/hanwen/go-fuse/v2/fuse"
	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/cuse/chardev"
)

// A Tree gives a mount's files their names and attributes, among entries of its
// own. It knows a file by the number that Mount.Add returned, and numbers its
// other entries, but for the root, from FirstTreeInode. Its methods run on the
// request loop.
type Tree interface {
	// The caller of these three waits in its system call until they have returned.
	Lookup(caller chardev.Caller, parent uint64, name string) (fuse.EntryOut, unix.Errno)
	Attributes(caller chardev.Caller, inode uint64) (fuse.AttrOut, unix.Errno)
	Statfs(caller chardev.Caller, inode uint64)
	// Answered is told of each ioctl that a device has served, before its caller is.
	Answered(caller chardev.Caller, request chardev.Request)
	// Read returns the target of a link, or all of one of the tree's own files.
	Read(inode uint64) (string, unix.Errno)
	// Write gets each write(2) to such a file. It does not run on the request loop.
	Write(inode uint64, text string) unix.Errno
	// List returns the entries whose Off is above position, in that order.
	List(inode, position uint64) []fuse.DirEntry
	// Make is mknod, mkdir or, with a target, symlink.
	Make(caller chardev.Caller, parent uint64, name string, mode, device uint32, target string) (fuse.EntryOut, unix.Errno)
	// Unlink is also rmdir.
	Unlink(caller chardev.Caller, parent uint64, name string) unix.Errno
	Rename(parent uint64, name string, newParent uint64, newName string) unix.Errno
}

// FirstTreeInode is above the number of any file of a mount.
const FirstTreeInode = 1 << 32

// dispatch serves the requests that only a file system gets. The kernel
// remembers ENOSYS, so FLUSH, ACCESS and the xattr requests come at most once.
func (m *Mount) dispatch(c *call, request []byte) (errno unix.Errno) {
	inode, body := c.header.NodeId, request[len(bytesOf(&c.header)):]
	switch opcode(c.header.Opcode) {
	case opLookup:
		return c.replyEntry(m.tree.Lookup(c.Caller(), inode, firstName(body)))
	case opForget, opBatchForget:
		// These take no answer, and the tree keeps its entries.
	case opOpendir:
		c.reply(bytesOf(&fuse.OpenOut{}), nil)
	case opReleasedir:
		c.reply(nil, nil)
	case opStatfs:
		m.tree.Statfs(c.Caller(), inode)
		c.reply(bytesOf(&fuse.StatfsOut{Bsize: uint32(pageSize), Frsize: uint32(pageSize), NameLen: unix.NAME_MAX}), nil)
	case opSetattr:
		// O_TRUNC and times mean nothing to a device; the rest would be lost.
		var in fuse.SetAttrIn
		if decode(request, &in); in.Valid&(fuse.FATTR_MODE|fuse.FATTR_UID|fuse.FATTR_GID) != 0 {
			return unix.EPERM
		}
		fallthrough
	case opGetattr:
		var out fuse.AttrOut
		if out, errno = m.tree.Attributes(c.Caller(), inode); errno == 0 {
			c.reply(bytesOf(&out), nil)
		}
	case opReadlink:
		var target string
		if target, errno = m.tree.Read(inode); errno == 0 {
			c.reply(nil, []byte(target))
		}
	case opReaddir:
		return m.list(c, request)
	case opSymlink:
		_, target, _ := bytes.Cut(body, []byte{0})
		return c.replyEntry(m.tree.Make(c.Caller(), inode, firstName(body), unix.S_IFLNK, 0, firstName(target)))
	case opMknod:
		var in struct{ Mode, Rdev, _, _ uint32 }
		name, _ := decode(body, &in)
		return c.replyEntry(m.tree.Make(c.Caller(), inode, firstName(name), in.Mode, in.Rdev, ""))
	case opMkdir:
		var in struct{ Mode, _ uint32 }
		name, _ := decode(body, &in)
		return c.replyEntry(m.tree.Make(c.Caller(), inode, firstName(name), in.Mode|unix.S_IFDIR, 0, ""))
	case opUnlink, opRmdir:
		if errno = m.tree.Unlink(c.Caller(), inode, firstName(body)); errno == 0 {
			c.reply(nil, nil)
		}
	case opRename:
		var newParent uint64
		names, _ := decode(body, &newParent)
		_, newName, _ := bytes.Cut(names, []byte{0})
		if errno = m.tree.Rename(inode, firstName(names), newParent, firstName(newName)); errno == 0 {
			c.reply(nil, nil)
		}
	default:
		return unix.ENOSYS
	}
	return errno
}

// dispatchOwn serves the requests for an entry of the tree's own, whose files have no state.
func (m *Mount) dispatchOwn(c *call, request []byte) (errno unix.Errno) {
	switch opcode(c.header.Opcode) {
	case opOpen:
		c.reply(bytesOf(&fuse.OpenOut{OpenFlags: fuse.FOPEN_DIRECT_IO | fuse.FOPEN_NOFLUSH}), nil)
	case opRelease, opFsync:
		c.reply(nil, nil)
	case opPoll:
		c.reply(bytesOf(&pollOut{Revents: unix.EPOLLIN | unix.EPOLLOUT | unix.EPOLLRDNORM | unix.EPOLLWRNORM}), nil)
	case opIoctl:
		return unix.ENOTTY
	case opRead:
		var in fuse.ReadIn
		decode(request, &in)
		var text string
		if text, errno = m.tree.Read(c.header.NodeId); errno == 0 {
			text = text[min(in.Offset, uint64(len(text))):]
			c.reply(nil, []byte(text[:min(int(in.Size), len(text))]))
		}
	case opWrite:
		text, _ := decode(request, new(fuse.WriteIn))
		c.Detach()
		if errno = m.tree.Write(c.header.NodeId, string(text)); errno == 0 {
			c.reply(bytesOf(&fuse.WriteOut{Size: uint32(len(text))}), nil)
		}
	default:
		return m.dispatch(c, request)
	}
	return errno
}

func firstName(body []byte) string {
	name, _, _ := bytes.Cut(body, []byte{0})
	return string(name)
}

func (c *call) replyEntry(entry fuse.EntryOut, errno unix.Errno) unix.Errno {
	if errno == 0 {
		c.reply(bytesOf(&entry), nil)
	}
	return errno
}

func (m *Mount) list(c *call, request []byte) unix.Errno {
	var in fuse.ReadIn
	if _, ok := decode(request, &in); !ok {
		return unix.EIO
	}
	var listing []byte
	for _, e := range m.tree.List(c.header.NodeId, in.Offset) {
		head := bytesOf(&dirent{Ino: e.Ino, Off: e.Off, NameLen: uint32(len(e.Name)), Type: e.Mode & unix.S_IFMT >> 12})
		entry := make([]byte, roundUp8(len(head)+len(e.Name)))
		if len(listing)+len(entry) > int(in.Size) {
			break
		}
		copy(entry[copy(entry, head):], e.Name)
		listing = append(listing, entry...)
	}
	c.reply(nil, listing)
	return 0
}
