package cuse

import (
	"bytes"

	"github.com/hanwen/go-fuse/v2/fuse"
	"golang.org/x/sys/unix"
)

// A Tree gives a mount's files their names and attributes, among entries of its
// own. It knows a file by the number that Mount.Add returned, and numbers its
// other entries, but for the root, from FirstTreeInode. Its methods run on the
// request loop.
type Tree interface {
	// Lookup may ask which system call the caller is in; that is slow, and gives
	// -1 where it cannot be told.
	Lookup(parent uint64, name string, systemCall func() int) (fuse.EntryOut, unix.Errno)
	Attributes(inode uint64) (fuse.Attr, unix.Errno)
	Readlink(inode uint64) (string, unix.Errno)
	// List returns the entries whose Off is above position, in that order.
	List(inode, position uint64) []fuse.DirEntry
	// Make is mknod, mkdir or, with a target, symlink.
	Make(parent uint64, name string, mode, device uint32, target string) (fuse.EntryOut, unix.Errno)
	// Unlink is also rmdir.
	Unlink(parent uint64, name string) unix.Errno
}

// FirstTreeInode is above the number of any file of a mount.
const FirstTreeInode = 1 << 32

const (
	opReadlink opcode = 5
	opSymlink  opcode = 6
	opMknod    opcode = 8
	opMkdir    opcode = 9
	opUnlink   opcode = 10
	opRmdir    opcode = 11
)

// serveTree reports false for a request that is not about names.
func (m *Mount) serveTree(c *call, request []byte) (errno unix.Errno, served bool) {
	m.ownerFor(c) // the first caller is the one who mounted
	inode, body := c.header.NodeId, request[len(bytesOf(&c.header)):]
	switch opcode(c.header.Opcode) {
	case opLookup:
		return c.replyEntry(m.tree.Lookup(inode, firstName(body), c.systemCall)), true
	case opSetattr:
		// O_TRUNC and times mean nothing to a device; the rest would be lost.
		var in fuse.SetAttrIn
		if decode(request, &in); in.Valid&(fuse.FATTR_MODE|fuse.FATTR_UID|fuse.FATTR_GID) != 0 {
			return unix.EPERM, true
		}
		fallthrough
	case opGetattr:
		out := fuse.AttrOut{AttrValid: cacheSeconds}
		if out.Attr, errno = m.tree.Attributes(inode); errno == 0 {
			c.reply(bytesOf(&out), nil)
		}
	case opReadlink:
		var target string
		if target, errno = m.tree.Readlink(inode); errno == 0 {
			c.reply(nil, []byte(target))
		}
	case opReaddir:
		return m.listTree(c, request), true
	case opSymlink:
		_, target, _ := bytes.Cut(body, []byte{0})
		return c.replyEntry(m.tree.Make(inode, firstName(body), unix.S_IFLNK, 0, firstName(target))), true
	case opMknod:
		var in struct{ Mode, Rdev, _, _ uint32 }
		name, _ := decode(body, &in)
		return c.replyEntry(m.tree.Make(inode, firstName(name), in.Mode, in.Rdev, "")), true
	case opMkdir:
		var in struct{ Mode, _ uint32 }
		name, _ := decode(body, &in)
		return c.replyEntry(m.tree.Make(inode, firstName(name), in.Mode|unix.S_IFDIR, 0, "")), true
	case opUnlink, opRmdir:
		if errno = m.tree.Unlink(inode, firstName(body)); errno == 0 {
			c.reply(nil, nil)
		}
	default:
		return 0, false
	}
	return errno, true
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

func (m *Mount) listTree(c *call, request []byte) unix.Errno {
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
