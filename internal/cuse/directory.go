package cuse

import (
	"bytes"
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/hanwen/go-fuse/v2/fuse"
	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/internal/chardev"
)

// cacheSeconds lets the kernel keep names and attributes, which never change.
const cacheSeconds = math.MaxInt32

// dispatch serves the requests that only a file system gets. The kernel
// remembers ENOSYS, so FLUSH, ACCESS and the xattr requests come at most once.
func (m *Mount) dispatch(c *call, request []byte) unix.Errno {
	if m.tree != nil {
		if errno, served := m.serveTree(c, request); served {
			return errno
		}
	}
	body := request[len(bytesOf(&c.header)):]
	switch opcode(c.header.Opcode) {
	case opLookup:
		return m.lookup(c, body)
	case opGetattr, opSetattr:
		// O_TRUNC arrives as SETATTR, and means nothing to a device.
		return m.getattr(c)
	case opForget, opBatchForget:
		m.forget(c, request)
	case opOpendir:
		c.reply(bytesOf(&fuse.OpenOut{}), nil)
	case opReaddir:
		return m.readdir(c, request)
	case opReleasedir:
		c.reply(nil, nil)
	case opStatfs:
		c.reply(bytesOf(&fuse.StatfsOut{Bsize: uint32(pageSize), Frsize: uint32(pageSize), NameLen: unix.NAME_MAX}), nil)
	default:
		return unix.ENOSYS
	}
	return 0
}

// ownerFor returns the owner of the files. It is taken from the first request
// that needs it, because the kernel refuses to open for writing a file whose
// owner the mount's user namespace does not map.
func (m *Mount) ownerFor(c *call) fuse.Owner {
	m.conn.loop.mu.Lock()
	defer m.conn.loop.mu.Unlock()
	if m.owner == nil {
		m.owner = new(c.header.Owner)
	}
	return *m.owner
}

// attributes describes a file, or with nil the directory.
func (m *Mount) attributes(c *call, n *node) fuse.Attr {
	made := uint64(m.made.Unix())
	attr := fuse.Attr{
		Ino: fuse.FUSE_ROOT_ID, Mode: unix.S_IFDIR | 0o755, Nlink: 2, Owner: m.ownerFor(c),
		Atime: made, Mtime: made, Ctime: made, Blksize: uint32(pageSize),
	}
	if n != nil {
		attr.Ino, attr.Mode, attr.Nlink = n.inode, unix.S_IFREG|0o666, 1
		if n.mappable != nil {
			attr.Size = chardev.MappableSize
		}
	}
	return attr
}

func (m *Mount) lookup(c *call, body []byte) unix.Errno {
	name, _, _ := bytes.Cut(body, []byte{0})
	m.conn.loop.mu.Lock()
	n := m.names[string(name)]
	if n != nil {
		n.lookups++
	}
	m.conn.loop.mu.Unlock()
	if n == nil {
		return unix.ENOENT
	}
	c.reply(bytesOf(&fuse.EntryOut{NodeId: n.inode, EntryValid: cacheSeconds, AttrValid: cacheSeconds, Attr: m.attributes(c, n)}), nil)
	return 0
}

func (m *Mount) getattr(c *call) unix.Errno {
	m.conn.loop.mu.Lock()
	n := c.nodeLocked()
	m.conn.loop.mu.Unlock()
	if n == nil && c.header.NodeId != fuse.FUSE_ROOT_ID {
		return unix.ENOENT
	}
	c.reply(bytesOf(&fuse.AttrOut{AttrValid: cacheSeconds, Attr: m.attributes(c, n)}), nil)
	return 0
}

func (m *Mount) forget(c *call, request []byte) {
	m.conn.loop.mu.Lock()
	defer m.conn.loop.mu.Unlock()
	if opcode(c.header.Opcode) == opForget {
		var in fuse.ForgetIn
		if _, ok := decode(request, &in); ok {
			m.forgetLocked(in.NodeId, in.Nlookup)
		}
		return
	}
	var one forgetOne
	rest, _ := decode(request, &batchForgetIn{})
	for rest, ok := decode(rest, &one); ok; rest, ok = decode(rest, &one) {
		m.forgetLocked(one.NodeID, one.Nlookup)
	}
}

// forgetLocked lets go of a removed file once the kernel has.
func (m *Mount) forgetLocked(inode, lookups uint64) {
	if n := m.inodes[inode]; n != nil {
		n.lookups -= min(lookups, n.lookups)
		if n.refused && n.lookups == 0 {
			delete(m.inodes, inode)
		}
	}
}

// readdir lists files by inode number, which serves as the position.
func (m *Mount) readdir(c *call, request []byte) unix.Errno {
	var in fuse.ReadIn
	if _, ok := decode(request, &in); !ok {
		return unix.EIO
	}
	m.conn.loop.mu.Lock()
	files := maps.Clone(m.names)
	m.conn.loop.mu.Unlock()

	var listing []byte
	byInode := func(a, b string) int { return cmp.Compare(files[a].inode, files[b].inode) }
	for _, name := range slices.SortedFunc(maps.Keys(files), byInode) {
		inode := files[name].inode
		if inode <= in.Offset {
			continue
		}
		head := bytesOf(&dirent{Ino: inode, Off: inode, NameLen: uint32(len(name)), Type: unix.DT_REG})
		entry := make([]byte, roundUp8(len(head)+len(name)))
		if len(listing)+len(entry) > int(in.Size) {
			break
		}
		copy(entry[copy(entry, head):], name)
		listing = append(listing, entry...)
	}
	c.reply(nil, listing)
	return 0
}
