package cuse

import (
	"fmt"
	"math"
	"os"
	"strings"
	"time"

	"github.com/hanwen/go-fuse/v2/fuse"
	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/internal/chardev"
)

const (
	// maxPages lets one request carry a megabyte of a read(2).
	maxPages = 256
	// maxReadahead keeps a fault from fetching much of the next buffer.
	maxReadahead = 64 << 10
)

var pageSize = os.Getpagesize()

// A Mount serves nodes as the regular files of a flat FUSE directory. They have
// mode 0666, and belong to whoever first looks at the mount.
type Mount struct {
	conn *conn
	made time.Time
	tree Tree // nil for the flat directory
	// proxy is the process that repeats clients' ioctls to get them a descriptor.
	proxy int
	// directMmap tells that a file can have both read(2) past the page cache and
	// shared mappings, which came with Linux 6.6.
	directMmap bool

	// Guarded by loop.mu.
	names     map[string]*node
	inodes    map[uint64]*node
	lastInode uint64
	owner     *fuse.Owner
}

// NewMount serves a /dev/fuse descriptor that has been mounted with a directory
// as its root. It takes the descriptor over, even if it fails. Clients are
// expected in the daemon's PID namespace, and so is the process that mounted it.
func NewMount(fuseFD int) (*Mount, error) {
	return NewTreeMount(fuseFD, nil, os.Getpid())
}

// NewTreeMount is NewMount with a tree in place of the flat directory, and with
// the process proxy as the one that may repeat clients' ioctls.
func NewTreeMount(fuseFD int, tree Tree, proxy int) (*Mount, error) {
	m := &Mount{made: time.Now(), tree: tree, proxy: proxy, names: map[string]*node{}, inodes: map[uint64]*node{}, lastInode: fuse.FUSE_ROOT_ID}
	if err := m.start(fuseFD); err != nil {
		_ = unix.Close(fuseFD)
		return nil, fmt.Errorf("serve the FUSE mount: %w", err)
	}
	return m, nil
}

func (m *Mount) start(fd int) error {
	_, request, err := firstRequest(fd, opInit)
	if err != nil {
		return err
	}
	var in fuse.InitIn
	copy(bytesOf(&in), request) // older kernels send less

	// Without ATOMIC_O_TRUNC the kernel asks before it truncates, and keeps the
	// pages of a file whose size does not change.
	flags := in.Flags64() & (fuse.CAP_BIG_WRITES | fuse.CAP_MAX_PAGES | fuse.CAP_PARALLEL_DIROPS |
		fuse.CAP_EXPLICIT_INVAL_DATA | fuse.CAP_INIT_EXT | fuse.CAP_DIRECT_IO_ALLOW_MMAP)
	m.directMmap = flags&fuse.CAP_DIRECT_IO_ALLOW_MMAP != 0
	out := fuse.InitOut{
		Major:        protocolMajor,
		Minor:        min(in.Minor, protocolMinor),
		MaxReadAhead: maxReadahead,
		Flags:        uint32(flags),
		Flags2:       uint32(flags >> 32),
		// RELEASE is a background request, and past this number it would be
		// overtaken by the client's next call.
		MaxBackground:       math.MaxUint16,
		CongestionThreshold: math.MaxUint16,
		MaxWrite:            uint32(maxTransfer),
		MaxPages:            maxPages,
	}
	if errno := send(fd, in.Unique, 0, bytesOf(&out), nil); errno != 0 {
		return fmt.Errorf("answer INIT: %w", errno)
	}

	l, err := newLoop()
	if err != nil {
		return err
	}
	m.conn = newConn(l, fd)
	m.conn.mount = m
	if err := l.add(m.conn); err != nil {
		l.close()
		return err
	}
	return nil
}

// Abilities returns what the mount's nodes can do. Descriptors holds only for
// requests that the daemon itself repeats on the client's file: Install then
// returns a descriptor of the daemon, for that caller to pass on and close, with
// FD_CLOEXEC set as the client's should be.
func (m *Mount) Abilities() chardev.Abilities {
	return chardev.Abilities{Read: m.directMmap, Mmap: true, Descriptors: true}
}

// Add makes a file and returns its inode number.
func (m *Mount) Add(name string, described chardev.Node) (inode uint64, err error) {
	if name == "" || name == "." || name == ".." || len(name) > unix.NAME_MAX || strings.ContainsAny(name, "/\x00") {
		return 0, fmt.Errorf("add %q: not a file name", name)
	}
	n := &node{Node: described, openFlags: fuse.FOPEN_STREAM | fuse.FOPEN_NONSEEKABLE | fuse.FOPEN_KEEP_CACHE | fuse.FOPEN_NOFLUSH}
	n.mappable, _ = described.Device.(chardev.Mappable)
	if n.mappable == nil || m.directMmap {
		n.openFlags |= fuse.FOPEN_DIRECT_IO
	}

	mu := &m.conn.loop.mu
	mu.Lock()
	m.lastInode++
	n.inode = m.lastInode
	mu.Unlock()
	if n.mappable != nil {
		n.mappable.SetPages(pages{m.conn, n.inode})
	}
	mu.Lock()
	defer mu.Unlock()
	if m.names[name] != nil {
		return 0, fmt.Errorf("add %q: %w", name, os.ErrExist)
	}
	m.names[name], m.inodes[n.inode] = n, n
	return n.inode, nil
}

// Remove takes a file away, and with it the bind mounts on top of it. Files that
// are open still reach the device; a bind mount of the file opens with ENODEV.
// Remove must not be called on the request loop.
func (m *Mount) Remove(name string) error {
	m.conn.loop.mu.Lock()
	n := m.names[name]
	if n != nil {
		delete(m.names, name)
		n.refused = true
		m.forgetLocked(n.inode, 0)
	}
	m.conn.loop.mu.Unlock()
	if n == nil {
		return fmt.Errorf("remove %q: %w", name, os.ErrNotExist)
	}
	out := fuse.NotifyInvalEntryOut{Parent: fuse.FUSE_ROOT_ID, NameLen: uint32(len(name))}
	if err := m.conn.notify(fuse.NOTIFY_INVAL_ENTRY, bytesOf(&out), append([]byte(name), 0)); err != nil {
		return fmt.Errorf("remove %q: %w", name, err)
	}
	return nil
}

// Close interrupts the calls that wait, closes the descriptor and releases the
// files that are still open. From then on clients get ENOTCONN.
func (m *Mount) Close() error {
	m.conn.loop.close()
	return nil
}
