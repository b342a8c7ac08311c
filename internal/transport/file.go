package transport

import (
	"slices"
	"sync/atomic"
	"time"

	"github.com/hanwen/go-fuse/v2/fuse"
	"github.com/sirupsen/logrus"
	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/cuse/chardev"
	"github.com/vsubdev/vsubdev/internal/transport/feature"
)

// Limits on open files; past either, open gives ENFILE.
const (
	maxFilesPerNode = 4096
	maxFiles        = 16384
)

// releaseTime is the longest that calls wait for an earlier close to take effect.
const releaseTime = time.Second

// A node is a CUSE device or a file of a mount.
type node struct {
	device    chardev.Device
	openFlags uint32
	mappable  feature.Mappable

	// Guarded by loop.mu.
	files   int
	refused bool          // it cannot be opened
	unused  chan struct{} // if set, closed when files drops to 0
}

// A file is an open file description.
type file struct {
	conn   *conn
	node   *node
	handle uint64
	served chardev.File
	// reading is held from a Read to its reply, for which its bytes must last.
	reading chan struct{}
	// nonblocking is O_NONBLOCK as it was last seen.
	nonblocking atomic.Bool
	// polled is the kernel's handle for the file while a poller waits, else 0.
	polled atomic.Uint64

	// Guarded by loop.mu.
	calls int
	// lastRequest numbers the latest call on the file, and lastThread has made it.
	lastRequest uint64
	lastThread  uint32
}

// wake tells pollers to ask again, which renews their interest.
func (f *file) wake() {
	if handle := f.polled.Swap(0); handle != 0 {
		_ = f.conn.notify(fuse.NOTIFY_POLL, bytesOf(&handle), nil)
	}
}

func (c *call) open(request []byte) unix.Errno {
	var in fuse.OpenIn
	if _, ok := decode(request, &in); !ok {
		return unix.EIO
	}
	if c.fromProxy() {
		c.reply(bytesOf(&fuse.OpenOut{Fh: proxyHandle, OpenFlags: fuse.FOPEN_KEEP_CACHE | fuse.FOPEN_NOFLUSH}), nil)
		return 0
	}
	c.awaitReleases()
	n, errno := c.countFile()
	if errno == unix.ENFILE && !c.conn.loop.limitLogged.Swap(true) {
		logrus.Warnf("too many open files: the limits are %d to a node and %d in all; open gives ENFILE until some are closed",
			maxFilesPerNode, maxFiles)
	}
	if errno != 0 {
		return errno
	}
	f := &file{conn: c.conn, node: n, reading: make(chan struct{}, 1)}
	f.nonblocking.Store(in.Flags&unix.O_NONBLOCK != 0)
	l := c.conn.loop
	l.mu.Lock()
	c.file, f.calls = f, 1
	l.mu.Unlock()
	defer func() {
		if f.handle == 0 {
			f.uncount()
		}
	}()

	f.served, errno = n.device.Open(c, int(in.Flags), f.wake)
	if errno == unix.ENOSYS {
		// The kernel would take that for success, and never ask again.
		return unix.EOPNOTSUPP
	} else if errno != 0 {
		return errno
	}

	l.mu.Lock()
	c.conn.lastHandle++
	f.handle = c.conn.lastHandle
	c.conn.files[f.handle] = f
	l.mu.Unlock()
	// The reply fails only if the connection has ended, which releases the file.
	c.reply(bytesOf(&fuse.OpenOut{Fh: f.handle, OpenFlags: n.openFlags}), nil)
	return 0
}

// countFile finds the node to be opened and charges it with one more file.
func (c *call) countFile() (*node, unix.Errno) {
	l := c.conn.loop
	l.mu.Lock()
	defer l.mu.Unlock()
	n := c.nodeLocked()
	switch {
	case n == nil || n.refused || c.conn.closing:
		return nil, unix.ENODEV
	case n.files >= maxFilesPerNode || l.files >= maxFiles:
		return nil, unix.ENFILE
	}
	n.files++
	l.files++
	return n, 0
}

func (f *file) uncount() {
	l, n := f.conn.loop, f.node
	f.polled.Store(0)
	l.mu.Lock()
	defer l.mu.Unlock()
	l.files--
	n.files--
	n.reportUnusedLocked()
}

func (n *node) reportUnusedLocked() {
	if n.files == 0 && n.unused != nil {
		close(n.unused)
		n.unused = nil
	}
}

func (c *call) nodeLocked() *node {
	if c.conn.mount != nil {
		return c.conn.mount.inodes[c.header.NodeId]
	}
	return c.conn.node
}

// attach makes the call one of those running on the file with this handle.
func (c *call) attach(handle uint64) unix.Errno {
	c.conn.loop.mu.Lock()
	defer c.conn.loop.mu.Unlock()
	f := c.conn.files[handle]
	switch {
	case c.conn.closing:
		return unix.ENODEV
	case f == nil:
		return unix.EBADF
	}
	c.file = f
	f.calls++
	f.lastRequest, f.lastThread = c.header.Unique, c.header.Pid
	return 0
}

// awaitReleases lets earlier closes take effect before the call does. On a
// mount close(2) returns before its RELEASE is served, yet a client may rely on
// its stream having stopped and its buffers being free.
func (c *call) awaitReleases() {
	c.conn.loop.mu.Lock()
	releases := slices.Clone(c.conn.releases)
	c.conn.loop.mu.Unlock()
	if len(releases) == 0 {
		return
	}
	c.Detach()
	timeout := time.NewTimer(releaseTime)
	defer timeout.Stop()
	for _, done := range releases {
		select {
		case <-done:
		case <-timeout.C:
			return
		}
	}
}

func (c *call) release(request []byte) unix.Errno {
	var in fuse.ReleaseIn
	if _, ok := decode(request, &in); !ok {
		return unix.EIO
	}
	if errno := c.attach(in.Fh); errno != 0 {
		return errno
	}
	cn, l, f := c.conn, c.conn.loop, c.file
	done := make(chan struct{})
	defer func() {
		l.mu.Lock()
		defer l.mu.Unlock()
		cn.releases = slices.DeleteFunc(cn.releases, func(other chan struct{}) bool { return other == done })
		close(done)
	}()

	l.mu.Lock()
	delete(cn.files, in.Fh)
	if cn.mount != nil {
		cn.releases = append(cn.releases, done)
	}
	for f.calls > 1 {
		c.detachLocked()
		l.changed.Wait()
	}
	l.mu.Unlock()

	defer f.uncount()
	c.watch()
	f.served.Release(c)
	c.reply(nil, nil)
	return 0
}

// releaseOrphan releases a file that was open when its connection ended.
func (c *call) releaseOrphan() {
	c.replied = true
	defer c.survivePanic()
	defer c.file.uncount()
	c.file.served.Release(c)
}

func (c *call) poll(request []byte) unix.Errno {
	var in pollIn
	if _, ok := decode(request, &in); !ok {
		return unix.EIO
	}
	if errno := c.attach(in.Fh); errno != 0 {
		return errno
	}
	c.awaitReleases()
	// Armed first, so that no change falls between the answer and the wait.
	if in.Flags&pollScheduleNotify != 0 {
		c.file.polled.Store(in.Kh)
	}
	ready := c.file.served.Poll(c, chardev.Events(in.Events))
	c.reply(bytesOf(&pollOut{Revents: uint32(ready)}), nil)
	return 0
}

func (c *call) read(request []byte) unix.Errno {
	var in fuse.ReadIn
	if _, ok := decode(request, &in); !ok {
		return unix.EIO
	}
	// Only read(2) names a lock owner; the page cache has none.
	if c.conn.mount != nil && in.ReadFlags&fuse.READ_LOCKOWNER == 0 {
		return c.readPages(in.Offset, in.Size)
	}
	if errno := c.attach(in.Fh); errno != 0 {
		return errno
	}
	f := c.file
	reader, ok := f.served.(chardev.Reader)
	if !ok {
		return unix.EINVAL
	}
	f.nonblocking.Store(in.Flags&unix.O_NONBLOCK != 0)
	c.awaitReleases()
	select {
	case f.reading <- struct{}{}:
	default:
		select {
		case f.reading <- struct{}{}:
		case <-c.Interrupted():
			return chardev.Restart
		}
	}
	defer func() { <-f.reading }()

	// A stream has no position, so every read(2) starts at offset 0.
	data, errno := reader.Read(c, int(in.Size), in.Offset > 0)
	if errno == 0 {
		c.reply(nil, data[:min(len(data), int(in.Size))])
	}
	return errno
}

func (c *call) write(request []byte) unix.Errno {
	var in fuse.WriteIn
	data, ok := decode(request, &in)
	switch {
	case !ok || len(data) != int(in.Size):
		return unix.EIO
	case in.WriteFlags&fuse.WRITE_CACHE == 0:
		return unix.EINVAL
	}
	return c.writePages(in.Offset, data)
}
