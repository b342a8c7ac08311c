// Package intercept answers, through seccomp user notification, the few system calls
// that FUSE cannot answer as a driver would: mmap of a buffer, the ioctls that make or
// take a dma-buf, and the making of a udev monitor's socket.
//
// A signal can make any filtered call fail with EINTR, whichever file it is for. So the
// filter takes only calls whose arguments no other program has a use for.
package intercept

import (
	"encoding/binary"
	"fmt"
	"os"
	"runtime"
	"slices"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/internal/procfs"
	"github.com/vsubdev/vsubdev/internal/transport"
)

// Stage is what the supervisor needs to know. Its methods are called from
// several goroutines at once.
type Stage interface {
	// Serves tells whether a file is one of the daemon's.
	Serves(file *unix.Statx_t) bool
	// Claim turns the number that a node's ioctl returned, a descriptor of the
	// daemon, into one of this process.
	Claim(number int32) (int, error)
	// UeventSocket makes the socket of a udev monitor.
	UeventSocket(kind int) (int, error)
}

type supervisor struct{ Stage }

// outcome is how a call ends.
type outcome struct {
	// answered is false for a call that the kernel is to run as usual.
	answered bool
	value    int
	errno    unix.Errno
}

var proceed = outcome{}

func answer(errno unix.Errno) outcome { return outcome{answered: true, errno: errno} }

// call is an intercepted system call whose thread waits for the outcome.
type call struct {
	notification
	abi
	listener Listener
}

// link is the path of the open file that an argument names.
func (c *call) link(argument int) string {
	return fmt.Sprintf("/proc/%d/fd/%d", c.tid, int32(c.arguments[argument]))
}

func (c *call) read(address uint64, data []byte) unix.Errno {
	// The thread's id cannot have been reused if it still waits afterwards.
	if procfs.ReadMemory(int(c.tid), address, data) != nil || !c.pending() {
		return unix.EFAULT
	}
	return 0
}

// Serve answers calls until the listener fails. It must not run on a thread that
// has the filter.
func (l Listener) Serve(stage Stage) error {
	s := &supervisor{stage}
	for {
		switch n, errno := l.receive(); errno {
		case 0:
			go func() { l.reply(n.id, s.handle(&call{notification: n, listener: l})) }()
		case unix.ENOENT: // the caller was interrupted
		default:
			return os.NewSyscallError("receiving a seccomp notification", errno)
		}
	}
}

func (s *supervisor) handle(c *call) outcome {
	for _, convention := range abis[runtime.GOARCH] {
		if convention.arch == c.notification.arch {
			c.abi = convention
		}
	}
	if c.compat {
		for i := range c.arguments {
			c.arguments[i] &= 1<<32 - 1
		}
	}
	switch operation(slices.Index(c.numbers, c.number)) {
	case opIoctl:
		return s.ioctl(c)
	case opMmap:
		return s.mmap(c)
	case opSocket:
		return s.socket(c, int(int32(c.arguments[1])))
	case opSocketcall:
		return s.socketcall(c)
	}
	return proceed
}

// open opens the file behind a client's descriptor, if that is a node. It may be any
// file, so it is only looked at until it has proved to be one.
func (s *supervisor) open(link string) (node transport.Proxy, ours bool) {
	handle, err := unix.Open(link, unix.O_PATH|unix.O_CLOEXEC, 0)
	if err != nil {
		return node, false
	}
	defer func() { _ = unix.Close(handle) }()
	if !s.isNode(handle) {
		return node, false
	}
	node, err = transport.OpenProxy(fmt.Sprint("/proc/self/fd/", handle))
	return node, err == nil
}

// isNode goes by the cached status, which troubles no server.
func (s *supervisor) isNode(fd int) bool {
	var status unix.Statx_t
	return unix.Statx(fd, "", unix.AT_EMPTY_PATH|unix.AT_STATX_DONT_SYNC, unix.STATX_TYPE, &status) == nil &&
		status.Mode&unix.S_IFMT == unix.S_IFREG && s.Serves(&status)
}

// socketcall is socket with its arguments in memory, where no filter can look.
func (s *supervisor) socketcall(c *call) outcome {
	var words [12]byte
	word := func(n int) int { return int(binary.NativeEndian.Uint32(words[4*n:])) }
	if c.read(c.arguments[1], words[:]) != 0 || word(0) != unix.AF_NETLINK || word(2) != unix.NETLINK_KOBJECT_UEVENT {
		return proceed
	}
	return s.socket(c, word(1))
}

// socket leaves a monitor on the machine's bus if there can be no private one.
func (s *supervisor) socket(c *call, kind int) outcome {
	fd, err := s.UeventSocket(kind)
	if err != nil {
		return proceed
	}
	defer func() { _ = unix.Close(fd) }()
	given, errno := c.give(fd, anyNumber, kind&unix.SOCK_CLOEXEC != 0)
	return outcome{answered: true, value: given, errno: errno}
}
