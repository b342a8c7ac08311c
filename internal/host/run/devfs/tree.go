// Package devfs is the /dev that COMMAND sees: a FUSE directory with the virtual
// nodes, and with mount points and links for the host's own entries.
//
// Only a regular FUSE file gets its ioctls served, and tools accept only a
// character device. So a node has two inodes, and every lookup of its name gets
// the one that suits the system call it is for. That costs a stat of any other
// path nothing.
package devfs

import (
	"cmp"
	"math"
	"runtime"
	"slices"
	"sync"
	"time"

	"github.com/hanwen/go-fuse/v2/fuse"
	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/cuse/chardev"
	"github.com/vsubdev/vsubdev/internal/host"
	"github.com/vsubdev/vsubdev/internal/host/run/view"
	"github.com/vsubdev/vsubdev/internal/transport"
)

// forever is how many seconds the kernel may keep what does not change.
const forever = math.MaxInt32

// pathStats are the calls that stat a path. /proc does not say whether a thread
// is 32-bit, and need not: in the other convention these numbers open no path.
var pathStats = map[string][]int{
	"amd64": {4, 6, 262, 332 /* i386: */, 106, 107, 195, 196, 300, 383},
	"arm64": {79, 291 /* arm: */, 106, 107, 195, 196, 327, 397},
}[runtime.GOARCH]

type entry struct {
	id   uint64
	attr fuse.Attr
	// seconds is how long the kernel may keep the name.
	seconds uint64
	hidden  bool

	children map[string]*entry // of a directory that is served here
	path     string            // of such a directory, below /dev
	target   string            // of a link
	// original is set on what stands for an entry of the host while that lasts.
	original *original
	file     *entry // of a virtual node: its regular file
}

// original is what tells one entry of the host's /dev from its successor.
type original struct {
	inode, device  uint64
	mode, uid, gid uint32
}

// Tree implements transport.Tree.
type Tree struct {
	// host is the host's /dev, as the daemon sees it.
	host        string
	devicesOpen bool
	made        uint64

	mu      sync.Mutex
	entries map[uint64]*entry
	root    *entry
	lastID  uint64
}

// New returns the tree for the host's device directory, and the mounts that
// complete it. devicesOpen tells that the mount's device inodes can be opened.
func New(host string, devicesOpen bool) (*Tree, []view.Entry) {
	t := &Tree{host: host, devicesOpen: devicesOpen, made: uint64(time.Now().Unix()), entries: map[uint64]*entry{}, lastID: transport.FirstTreeInode}
	t.root = t.newEntry(unix.S_IFDIR | 0o755)
	t.root.id, t.root.children = fuse.FUSE_ROOT_ID, map[string]*entry{}
	t.entries[t.root.id] = t.root
	t.insert(t.root, view.HostName, unix.S_IFDIR|0o755).hidden = true
	return t, t.adoptHost()
}

// newEntry belongs to root, whom a user namespace shows as it shows the host's.
func (t *Tree) newEntry(mode uint32) *entry {
	t.lastID++
	e := &entry{id: t.lastID, seconds: forever, attr: fuse.Attr{
		Ino: t.lastID - transport.FirstTreeInode, Mode: mode, Nlink: 1, Blksize: 4096,
		Atime: t.made, Mtime: t.made, Ctime: t.made,
	}}
	t.entries[e.id] = e
	return e
}

func (t *Tree) insert(dir *entry, name string, mode uint32) *entry {
	e := t.newEntry(mode)
	dir.children[name] = e
	return e
}

// directory returns the directory of that name in the root, or for "" the root.
func (t *Tree) directory(name string) *entry {
	if name == "" {
		return t.root
	}
	dir := t.root.children[name]
	if dir == nil || dir.children == nil {
		dir = t.insert(t.root, name, unix.S_IFDIR|0o755)
		dir.path, dir.children = name, map[string]*entry{}
	}
	return dir
}

func (e *entry) out() fuse.EntryOut {
	return fuse.EntryOut{NodeId: e.id, EntryValid: e.seconds, AttrValid: forever, Attr: e.attr}
}

// Lookup implements transport.Tree.
func (t *Tree) Lookup(parent uint64, name string, systemCall func() int) (fuse.EntryOut, unix.Errno) {
	e := t.find(parent, name)
	switch {
	case e == nil:
		return fuse.EntryOut{}, unix.ENOENT
	case e.file != nil && !slices.Contains(pathStats, systemCall()):
		return e.file.out(), 0
	}
	return e.out(), 0
}

func (t *Tree) find(parent uint64, name string) *entry {
	t.mu.Lock()
	defer t.mu.Unlock()
	dir := t.entries[parent]
	if dir == nil || dir.children == nil {
		return nil
	}
	t.follow(dir, name)
	if e := dir.children[name]; e != nil && (e.file == nil || !e.hidden) {
		return e
	}
	return nil
}

// Attributes implements transport.Tree.
func (t *Tree) Attributes(inode uint64) (fuse.Attr, unix.Errno) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if e := t.entries[inode]; e != nil {
		return e.attr, 0
	}
	return fuse.Attr{}, unix.ESTALE
}

// Readlink implements transport.Tree.
func (t *Tree) Readlink(inode uint64) (string, unix.Errno) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if e := t.entries[inode]; e != nil {
		return e.target, 0
	}
	return "", unix.ESTALE
}

// List implements transport.Tree. Positions follow the order in which entries were
// made, and fit the 32 bits that a client without large-file support has.
func (t *Tree) List(inode, position uint64) []fuse.DirEntry {
	t.mu.Lock()
	defer t.mu.Unlock()
	dir := t.entries[inode]
	if dir == nil || dir.children == nil {
		return nil
	}
	if position == 0 {
		t.followAll(dir)
	}
	const dots = 2
	list := []fuse.DirEntry{
		{Name: ".", Mode: unix.S_IFDIR, Ino: dir.attr.Ino, Off: 1},
		{Name: "..", Mode: unix.S_IFDIR, Ino: t.root.attr.Ino, Off: 2},
	}
	for name, e := range dir.children {
		if !e.hidden {
			list = append(list, fuse.DirEntry{Name: name, Mode: e.attr.Mode, Ino: e.attr.Ino, Off: e.id - transport.FirstTreeInode + dots})
		}
	}
	list = slices.DeleteFunc(list, func(e fuse.DirEntry) bool { return e.Off <= position })
	slices.SortFunc(list, func(a, b fuse.DirEntry) int { return cmp.Compare(a.Off, b.Off) })
	return list
}

// Node is a virtual node's name.
type Node struct {
	tree  *Tree
	entry *entry
}

// AddNode adds a hidden node for a file of the mount. dir is "" or one name.
func (t *Tree) AddNode(dir, name string, file uint64, size uint64, number chardev.Number, permissions host.Permissions) Node {
	t.mu.Lock()
	defer t.mu.Unlock()
	device := t.insert(t.directory(dir), name, unix.S_IFCHR|uint32(permissions.Mode.Perm()))
	device.hidden, device.seconds = true, 0
	device.attr.Ino = view.InodeOf(number)
	device.attr.Owner = fuse.Owner{Uid: permissions.UID, Gid: permissions.GID}

	device.file = &entry{id: file, attr: device.attr}
	device.file.attr.Mode, device.file.attr.Size = unix.S_IFREG|uint32(permissions.Mode.Perm()), size
	t.entries[file] = device.file
	device.attr.Rdev = uint32(unix.Mkdev(number.Major, number.Minor))
	return Node{t, device}
}

// SetVisible takes effect at once, since the kernel keeps no node's name.
func (n Node) SetVisible(visible bool) {
	n.tree.mu.Lock()
	defer n.tree.mu.Unlock()
	n.entry.hidden = !visible
}
