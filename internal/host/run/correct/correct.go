// Package correct changes what stat, statfs and mmap tell a client, where FUSE cannot
// give the right answer: only a regular file gets its ioctls served, a FUSE file system
// cannot call itself sysfs, and it cannot refuse a mapping.
//
// The kernel asks the daemon in the middle of such a call. The daemon then arranges
// for the thread to stop before it returns to its program, and edits its buffer. Calls
// on other files never come here, and a signal cannot make one fail.
package correct

import (
	"encoding/binary"
	"runtime"
	"sync"

	"github.com/sirupsen/logrus"
	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/cuse/chardev"
	"github.com/vsubdev/vsubdev/internal/procfs"
)

// Stat makes a character device of the regular file with an inode number, if the
// thread is in a call that asks for its status. The thread must be waiting for a FUSE
// reply, which is to be sent once Stat has returned.
func Stat(tid int, inode uint64, number chardev.Number) {
	call := procfs.SystemCall(tid)
	if known, ok := statCalls[runtime.GOARCH][call.Number]; ok {
		known.correct(tid, call, inode, number)
	}
}

// CachedStat is Stat for the lookup of the file's name. That is all that the daemon hears of
// a statx which takes cached attributes, or wants no field that a file system keeps.
func CachedStat(tid int, inode uint64, number chardev.Number) {
	call := procfs.SystemCall(tid)
	flags, mask := call.Arguments[2], call.Arguments[3]
	if known := statCalls[runtime.GOARCH][call.Number]; known.layout == statx &&
		(flags&unix.AT_STATX_DONT_SYNC != 0 || mask&unix.STATX_BASIC_STATS == 0) {
		known.correct(tid, call, inode, number)
	}
}

func (known statCall) correct(tid int, call procfs.Call, inode uint64, number chardev.Number) {
	l := known.layout
	edit(tid, call.Arguments[known.buffer], l.length(), func(status []byte) bool {
		// A call that has failed leaves the buffer as it was.
		mode := l.mode.get(status)
		if mode&unix.S_IFMT != unix.S_IFREG || l.inode.get(status) != inode {
			return false
		}
		l.mode.put(status, mode&^unix.S_IFMT|unix.S_IFCHR)
		l.size.put(status, 0)
		l.device.put(status, l.encode(number.Major, number.Minor))
		return true
	})
}

// Sysfs makes sysfs of a FUSE file system, if the thread is in a call that asks for
// its type: libudev takes no device from elsewhere. The rules are those of Stat.
func Sysfs(tid int) {
	call := procfs.SystemCall(tid)
	buffer, ok := statfsCalls[runtime.GOARCH][call.Number]
	if !ok {
		return
	}
	// The type comes first in every struct statfs.
	edit(tid, call.Arguments[buffer], 4, func(kind []byte) bool {
		if binary.LittleEndian.Uint32(kind) != unix.FUSE_SUPER_MAGIC {
			return false
		}
		binary.LittleEndian.PutUint32(kind, unix.SYSFS_MAGIC)
		return true
	})
}

var warning sync.Once

// edit lets change rewrite some of a thread's memory when its system call has ended.
func edit(tid int, address uint64, length int, change func([]byte) bool) {
	err := afterCall(tid, func() {
		data := make([]byte, length)
		if procfs.ReadMemory(tid, address, data) == nil && change(data) {
			_ = procfs.WriteMemory(tid, address, data) // another thread may have unmapped it
		}
	})
	if err != nil && !killed(tid) {
		warning.Do(func() {
			logrus.WithError(err).WithField("process", procfs.Name(tid)).Warn(
				"cannot stop a client in its stat, so it sees a node as a regular file, and libudev finds none; " +
					"vsubdevd must be allowed to ptrace the client, or else its debugger")
		})
	}
}
