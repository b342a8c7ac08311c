package cuse

import (
	"github.com/hanwen/go-fuse/v2/fuse"
	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/cuse/chardev"
)

// The kernel tells a server of a write through a mapping only when it writes the page
// back, half a minute later. cachestat(2) knows at once, but needs an open file. The
// daemon must not wait for itself, so the proxy opens one, and the daemon takes a copy.

// watchHandle is that of the proxy's files, which no device hears of.
const watchHandle = 0

func (c *call) fromProxy() bool {
	return c.conn.mount != nil && unix.Tgkill(c.conn.mount.proxy, int(c.header.Pid), 0) == nil
}

func (c *call) openWatch() unix.Errno {
	c.reply(bytesOf(&fuse.OpenOut{Fh: watchHandle, OpenFlags: fuse.FOPEN_KEEP_CACHE | fuse.FOPEN_NOFLUSH}), nil)
	return 0
}

// takeWatch serves chardev.WatchRequest.
func (c *call) takeWatch(in *fuse.IoctlIn) unix.Errno {
	if in.Cmd != chardev.WatchRequest || !c.fromProxy() {
		return unix.EBADF
	}
	process, err := unix.PidfdOpen(c.conn.mount.proxy, 0)
	if err != nil {
		return unix.EPERM
	}
	defer func() { _ = unix.Close(process) }()
	c.conn.loop.mu.Lock()
	if n := c.nodeLocked(); n != nil && n.watch.Load() == nil {
		if fd, err := unix.PidfdGetfd(process, int(in.Arg), 0); err == nil {
			n.watch.Store(&fd)
		}
	}
	c.conn.loop.mu.Unlock()
	c.reply(bytesOf(&fuse.IoctlOut{}), nil)
	return 0
}

// Clean implements chardev.Pages.
func (p pages) Clean(offset, length int64) bool {
	fd := p.node.watch.Load()
	var state unix.Cachestat_t
	return fd != nil && unix.Cachestat(uint(*fd), &unix.CachestatRange{Off: uint64(offset), Len: uint64(length)}, &state, 0) == nil &&
		state.Dirty == 0 && state.Writeback == 0
}

// closeWatches follows the end of the connection, since the last reference to a mount
// can make the kernel wait for its server.
func (m *Mount) closeWatches() {
	m.conn.loop.mu.Lock()
	defer m.conn.loop.mu.Unlock()
	for _, n := range m.inodes {
		if fd := n.watch.Swap(nil); fd != nil {
			_ = unix.Close(*fd)
		}
	}
}
