package transport

import (
	"fmt"
	"math"
	"os"
	"sync"
	"sync/atomic"

	"github.com/hanwen/go-fuse/v2/fuse"
	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/cuse/chardev"
	"github.com/vsubdev/vsubdev/internal/transport/feature"
)

const (
	// maxPages lets one request carry a megabyte of a read(2).
	maxPages = 256
	// maxReadahead keeps a fault from fetching much of the next buffer.
	maxReadahead = 64 << 10
)

var pageSize = os.Getpagesize()

// A Mount serves nodes as the regular files of a FUSE file system, whose names
// come from a Tree.
type Mount struct {
	conn *conn
	tree Tree
	// proxy is the process that speaks for clients: see proxy.go.
	proxy int
	// directMmap tells that a file can have both read(2) past the page cache and
	// shared mappings, which came with Linux 6.6.
	directMmap bool

	lastInode atomic.Uint64
	strayRead sync.Once

	// Guarded by loop.mu.
	inodes  map[uint64]*node
	answers map[uint32]Answer // by thread
}

// NewMount serves a /dev/fuse descriptor that has been mounted with a directory
// as its root. It takes the descriptor over, even if it fails. Clients are
// expected in the daemon's PID namespace, and so is the process that mounted it.
// proxy is the process that may repeat clients' ioctls.
func NewMount(fuseFD int, tree Tree, proxy int) (*Mount, error) {
	m := &Mount{tree: tree, proxy: proxy, inodes: map[uint64]*node{}, answers: map[uint32]Answer{}}
	m.lastInode.Store(fuse.FUSE_ROOT_ID)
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
		MaxWrite:            uint32(MaxTransfer),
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
func (m *Mount) Abilities() feature.Abilities {
	return feature.Abilities{Read: m.directMmap, Mmap: true, Descriptors: true}
}

// Add makes a file and returns its inode number, by which the tree names it.
func (m *Mount) Add(device chardev.Device) (inode uint64) {
	n := &node{device: device, openFlags: fuse.FOPEN_STREAM | fuse.FOPEN_NONSEEKABLE | fuse.FOPEN_KEEP_CACHE | fuse.FOPEN_NOFLUSH}
	n.mappable, _ = device.(feature.Mappable)
	if n.mappable == nil || m.directMmap {
		n.openFlags |= fuse.FOPEN_DIRECT_IO
	}

	inode = m.lastInode.Add(1)
	// The device is complete before the loop can find it.
	if n.mappable != nil {
		n.mappable.SetPages(pages{m.conn, inode})
	}
	m.conn.loop.mu.Lock()
	defer m.conn.loop.mu.Unlock()
	m.inodes[inode] = n
	return inode
}

// Close interrupts the calls that wait, closes the descriptor and releases the
// files that are still open. From then on clients get ENOTCONN.
func (m *Mount) Close() { m.conn.loop.close() }
