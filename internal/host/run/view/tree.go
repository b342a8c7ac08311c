package view

import (
	"cmp"
	"math"
	"os"
	"path"
	"slices"
	"sync"
	"time"

	"github.com/hanwen/go-fuse/v2/fuse"
	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/cuse/chardev"
	"github.com/vsubdev/vsubdev/internal/host/run/correct"
	"github.com/vsubdev/vsubdev/internal/host/run/mounts"
	"github.com/vsubdev/vsubdev/internal/transport"
	"github.com/vsubdev/vsubdev/uapi"
)

// forever is how many seconds the kernel may keep what does not change.
const forever = math.MaxInt32

// origin is who an entry is there for.
type origin uint8

const (
	board   origin = iota // it may go at any time, so the kernel must not keep its name
	fixed                 // a mount point, or a directory that stands for one of the machine
	machine               // it stands for an entry of the machine while that lasts
	client                // a program has made it
)

type entry struct {
	id     uint64
	attr   fuse.Attr
	origin origin
	// seconds is how long the kernel may keep the name.
	seconds uint64
	// An unlisted entry can be looked up, and a hidden one cannot.
	unlisted, hidden bool

	// Of a directory.
	children map[string]*entry
	follows  string // the machine's directory whose entries show through, if any
	writable bool
	inSysfs  bool

	data     string                  // of a link or a file
	store    func(string) unix.Errno // of a file that can be written
	original original                // of what stands for an entry of the machine
	number   *chardev.Number         // of a virtual node
}

// Tree implements transport.Tree.
type Tree struct {
	devicesOpen bool
	owner       fuse.Owner
	made        uint64

	mu           sync.Mutex
	entries      map[uint64]*entry
	root, covers *entry
	// directories holds those that Apply can name, by their path in the view.
	directories map[string]*entry
	steps       []mounts.Step
	lastInode   uint64
	clients     int // entries of that origin
}

// New returns a tree that has the machine's /dev, without its cameras. shared tells that
// several users may see it, and devicesOpen that its device inodes can be opened.
func New(shared, devicesOpen bool) *Tree {
	t := &Tree{
		devicesOpen: devicesOpen, owner: fuse.Owner{Uid: uint32(os.Geteuid()), Gid: uint32(os.Getegid())},
		made: uint64(time.Now().Unix()), entries: map[uint64]*entry{},
	}
	t.root = t.newEntry(unix.S_IFDIR | 0o755).fix()
	if shared {
		t.root.attr.Mode |= unix.S_ISVTX | 0o777
	}
	t.root.id, t.root.follows, t.root.writable = fuse.FUSE_ROOT_ID, "/dev", true
	t.entries[t.root.id] = t.root
	t.directories = map[string]*entry{"/dev": t.root}
	t.covers = t.insert(t.root, path.Base(coversDir), unix.S_IFDIR|0o755).fix()
	t.covers.unlisted = true
	t.adoptDev()
	return t
}

func (t *Tree) newEntry(mode uint32) *entry {
	t.lastInode++
	e := &entry{id: transport.FirstTreeInode + t.lastInode, attr: fuse.Attr{
		Ino: t.lastInode, Mode: mode, Nlink: 1, Blksize: 4096, Owner: t.owner,
		Atime: t.made, Mtime: t.made, Ctime: t.made,
	}}
	if mode&unix.S_IFMT == unix.S_IFDIR {
		e.children = map[string]*entry{}
	}
	t.entries[e.id] = e
	return e
}

// insert makes an entry of a board, in the place of any that has the name.
func (t *Tree) insert(dir *entry, name string, mode uint32) *entry {
	t.remove(dir, name)
	e := t.newEntry(mode)
	e.inSysfs, dir.children[name] = dir.inSysfs, e
	return e
}

func (t *Tree) remove(dir *entry, name string) {
	if e := dir.children[name]; e != nil {
		if e.origin == client {
			t.clients--
		}
		delete(t.entries, e.id)
		delete(dir.children, name)
	}
}

// fix marks an entry that is always there.
func (e *entry) fix() *entry {
	e.origin, e.seconds = fixed, forever
	return e
}

func (e *entry) fill(data string) { e.data, e.attr.Size = data, uint64(len(data)) }

// attrSeconds makes the kernel ask at each stat of a node, whose answer needs correcting.
func (e *entry) attrSeconds() uint64 {
	if e.number != nil {
		return 0
	}
	return forever
}

func (e *entry) out() fuse.EntryOut {
	return fuse.EntryOut{NodeId: e.id, EntryValid: e.seconds, AttrValid: e.attrSeconds(), Attr: e.attr}
}

// get returns nil for an entry that has gone. Only an entry's children and its being
// hidden change once the kernel knows it, so the rest needs no lock.
func (t *Tree) get(inode uint64) *entry {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.entries[inode]
}

// Lookup implements transport.Tree.
func (t *Tree) Lookup(caller chardev.Caller, parent uint64, name string) (fuse.EntryOut, unix.Errno) {
	e := t.find(parent, name)
	if e == nil {
		return fuse.EntryOut{}, unix.ENOENT
	}
	if e.number != nil {
		correct.CachedStat(caller.TID, e.attr.Ino, *e.number)
	}
	return e.out(), 0
}

func (t *Tree) find(parent uint64, name string) *entry {
	t.mu.Lock()
	defer t.mu.Unlock()
	if dir := t.entries[parent]; dir != nil {
		t.follow(dir, name)
		if e := dir.children[name]; e != nil && !e.hidden {
			return e
		}
	}
	return nil
}

// Attributes implements transport.Tree.
func (t *Tree) Attributes(caller chardev.Caller, inode uint64) (fuse.AttrOut, unix.Errno) {
	e := t.get(inode)
	if e == nil {
		return fuse.AttrOut{}, unix.ENOENT
	}
	if e.number != nil {
		correct.Stat(caller.TID, e.attr.Ino, *e.number)
	}
	return fuse.AttrOut{AttrValid: e.attrSeconds(), Attr: e.attr}, 0
}

// Statfs implements transport.Tree.
func (t *Tree) Statfs(caller chardev.Caller, inode uint64) {
	if e := t.get(inode); e != nil && e.inSysfs {
		correct.Sysfs(caller.TID)
	}
}

// Answered implements transport.Tree.
func (*Tree) Answered(caller chardev.Caller, request chardev.Request) {
	// The size of the argument differs for 32-bit clients.
	const typeAndNumber = 0xffff
	if uapi.Request(request)&typeAndNumber == uapi.VIDIOC_QUERYBUF&typeAndNumber {
		correct.NextMmap(caller.TID)
	}
}

// Read implements transport.Tree.
func (t *Tree) Read(inode uint64) (string, unix.Errno) {
	switch e := t.get(inode); {
	case e == nil:
		return "", unix.ENODEV
	case e.store != nil:
		return "", unix.EACCES
	default:
		return e.data, 0
	}
}

// Write implements transport.Tree.
func (t *Tree) Write(inode uint64, text string) unix.Errno {
	switch e := t.get(inode); {
	case e == nil:
		return unix.ENODEV
	case e.store == nil:
		return unix.EACCES
	default:
		return e.store(text)
	}
}

// List implements transport.Tree. Positions follow the order in which entries were
// made, and fit the 32 bits that a client without large-file support has.
func (t *Tree) List(inode, position uint64) []fuse.DirEntry {
	t.mu.Lock()
	defer t.mu.Unlock()
	dir := t.entries[inode]
	if dir == nil {
		return nil
	}
	if position == 0 {
		t.followAll(dir)
	}
	list := []fuse.DirEntry{
		{Name: ".", Mode: unix.S_IFDIR, Ino: dir.attr.Ino, Off: 1},
		{Name: "..", Mode: unix.S_IFDIR, Ino: t.root.attr.Ino, Off: 2},
	}
	const dots = 2
	for name, e := range dir.children {
		listed := fuse.DirEntry{Name: name, Mode: e.attr.Mode, Ino: e.attr.Ino, Off: e.attr.Ino + dots}
		if e.number != nil {
			listed.Mode = unix.S_IFCHR
		}
		if !e.hidden && !e.unlisted {
			list = append(list, listed)
		}
	}
	list = slices.DeleteFunc(list, func(e fuse.DirEntry) bool { return e.Off <= position })
	slices.SortFunc(list, func(a, b fuse.DirEntry) int { return cmp.Compare(a.Off, b.Off) })
	return list
}
