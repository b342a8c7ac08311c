// Package intercept answers, through seccomp user notification, the few system
// calls that a FUSE file cannot answer as a device would: fstat, mmap, the ioctls that
// make or take a dma-buf, and what libudev asks of sysfs and netlink.
package intercept

import (
	"bytes"
	"encoding/binary"
	"os"
	"runtime"
	"strconv"
	"unsafe"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/cuse/chardev"
)

// Sandbox is what the supervisor needs to know. Its methods are called from
// several goroutines at once.
type Sandbox interface {
	// Node returns the device number of a file that is a virtual node.
	Node(file *unix.Statx_t) (chardev.Number, bool)
	// Claim turns the number that a node's ioctl returned, a descriptor of the
	// daemon, into one of this process.
	Claim(number int32) (int, error)
	// UeventSocket makes the socket of a udev monitor.
	UeventSocket(kind int) (int, error)
}

type supervisor struct {
	Sandbox
	listener    Listener
	conventions []abi
	proc        int
	// The request loop's buffers: a path below /proc, and where that leads.
	link   []byte
	target [unix.PathMax]byte
}

// Serve answers calls until the listener fails. It must not run on a thread that
// has the filter.
func (l Listener) Serve(sandbox Sandbox) error {
	proc, err := unix.Open("/proc", unix.O_PATH|unix.O_CLOEXEC, 0)
	if err != nil {
		return &os.PathError{Op: "open", Path: "/proc", Err: err}
	}
	defer func() { _ = unix.Close(proc) }()
	s := &supervisor{Sandbox: sandbox, listener: l, conventions: abis[runtime.GOARCH], proc: proc}
	var n notification
	for {
		switch errno := l.receive(&n); errno {
		case 0:
			s.dispatch(&n)
		case unix.ENOENT: // the caller was interrupted
		default:
			return os.NewSyscallError("receiving a seccomp notification", errno)
		}
	}
}

// dispatch lets a call on any other file proceed at once. It judges by the name
// of the open file, which the kernel gives without asking the file system; all
// that could wait, a client's memory included, is left to another goroutine.
func (s *supervisor) dispatch(n *notification) {
	convention, known := identify(s.conventions, n.arch, n.number)
	var handle func(*supervisor, *call) outcome
	switch {
	case known == nil:
	case known.operation == opSocket:
		handle = (*supervisor).socket
	case known.operation == opSocketcall:
		handle = (*supervisor).socketcall
	case known.operation == opMmap:
		// Every other call has its descriptor first.
		n.arguments[0], n.arguments[mapDescriptor] = n.arguments[mapDescriptor], n.arguments[0]
		fallthrough
	default:
		handle = handlerFor(known.operation, s.fileName(n))
	}
	if handle == nil {
		s.listener.reply(n.id, proceed)
		return
	}
	c := &call{notification: *n, systemCall: known, listener: s.listener, wordSize: convention.wordSize}
	if c.wordSize == 4 {
		for i := range c.arguments {
			c.arguments[i] &= 1<<32 - 1
		}
	}
	go func() { s.listener.reply(c.id, handle(s, c)) }()
}

func handlerFor(op operation, name []byte) func(*supervisor, *call) outcome {
	switch {
	case op == opFstatfs || op == opFstatfs64:
		if mayBeSysfs(name) {
			return (*supervisor).statfs
		}
	case op == opIoctl && string(name) == bufferName:
		return (*supervisor).bufferIoctl
	case !mayBeNode(name):
	case op == opIoctl:
		return (*supervisor).descriptorIoctl
	case op == opMmap:
		return (*supervisor).mmap
	default:
		return (*supervisor).stat
	}
	return nil
}

// mayBeNode looks at the last element only, since a client may have mounted
// /dev elsewhere.
func mayBeNode(name []byte) bool {
	name = name[bytes.LastIndexByte(name, '/')+1:]
	for _, prefix := range [...]string{"video", "v4l-subdev", "media", "system"} {
		if rest, ok := bytes.CutPrefix(name, []byte(prefix)); ok {
			rest = bytes.TrimLeft(rest, "0123456789")
			return len(rest) == 0 || string(rest) == " (deleted)"
		}
	}
	return false
}

// fileName is empty for a bad descriptor. It is valid until the next call.
func (s *supervisor) fileName(n *notification) []byte {
	s.link = append(appendLink(s.link[:0], n), 0)
	length, _, errno := unix.RawSyscall6(unix.SYS_READLINKAT, uintptr(s.proc),
		uintptr(unsafe.Pointer(&s.link[0])), uintptr(unsafe.Pointer(&s.target)), uintptr(len(s.target)), 0, 0)
	if errno != 0 {
		return nil
	}
	return s.target[:length]
}

// appendLink appends the path, below /proc, of the call's descriptor.
func appendLink(path []byte, n *notification) []byte {
	path = append(strconv.AppendUint(path, uint64(n.tid), 10), "/fd/"...)
	return strconv.AppendInt(path, int64(int32(n.arguments[0])), 10)
}

func (c *call) link() string { return string(appendLink([]byte("/proc/"), &c.notification)) }

// node returns the status that a driver's node would have, if the file is one of
// ours. The cached status is enough to tell, and troubles no server.
func (s *supervisor) node(dir int, path string) (status unix.Statx_t, ok bool) {
	if unix.Statx(dir, path, unix.AT_EMPTY_PATH|unix.AT_STATX_DONT_SYNC, unix.STATX_BASIC_STATS, &status) != nil {
		return status, false
	}
	number, ok := s.Node(&status)
	status.Mode = status.Mode&^unix.S_IFMT | unix.S_IFCHR
	status.Rdev_major, status.Rdev_minor = number.Major, number.Minor
	status.Size, status.Blocks = 0, 0
	return status, ok
}

// socketcall is socket with its arguments in memory, where no filter can look.
func (s *supervisor) socketcall(c *call) outcome {
	var words [12]byte
	word := func(n int) uint64 { return uint64(binary.NativeEndian.Uint32(words[4*n:])) }
	if c.read(c.arguments[1], words[:]) != 0 || word(0) != unix.AF_NETLINK || word(2) != unix.NETLINK_KOBJECT_UEVENT {
		return proceed
	}
	c.arguments[1] = word(1)
	return s.socket(c)
}

// socket leaves a monitor on the host's bus if there can be no private one.
func (s *supervisor) socket(c *call) outcome {
	kind := int(int32(c.arguments[1]))
	fd, err := s.UeventSocket(kind)
	if err != nil {
		return proceed
	}
	defer func() { _ = unix.Close(fd) }()
	given, errno := c.give(fd, kind&unix.SOCK_CLOEXEC != 0)
	return outcome{answered: true, value: given, errno: errno}
}
