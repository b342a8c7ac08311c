package transport

import (
	"math"
	"unsafe"

	"github.com/hanwen/go-fuse/v2/fuse"
	"github.com/sirupsen/logrus"
	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/cuse/chardev"
)

// A span is a range of the caller's memory.
type span struct {
	address uint64
	size    int
	access  chardev.Access
}

// A loan is a span and the buffer that stands for it.
type loan struct {
	span
	buffer []byte
}

// keptLoans is the longest list of loans that a finished call keeps.
const keptLoans = 256

// An ioctl is the state of a call that serves FUSE_IOCTL. On a mount the
// argument travels with the request and the reply, and other memory is copied
// straight from and to the caller. On CUSE all of it travels: see retry.go.
type ioctl struct {
	*call
	in        fuse.IoctlIn
	input     []byte // what the kernel has copied in and Fetch has not yet used
	loans     []loan
	fetched   int // how many loans are filled
	copyBack  bool
	installed []int

	granted plan // the spans that this round of a CUSE call carries
	again   bool // it needs another round
}

func (x *ioctl) reset() {
	clear(x.loans)
	if cap(x.loans) > keptLoans {
		x.loans = nil
	}
	x.input, x.loans, x.fetched, x.copyBack, x.again = nil, x.loans[:0], 0, false, false
	x.installed = x.installed[:0]
}

func (c *call) serveIoctl(request []byte) unix.Errno {
	x := &c.ioctl
	x.call = c
	input, ok := decode(request, &x.in)
	switch {
	case !ok || len(input) != int(x.in.InSize):
		return unix.EIO
	case x.in.Flags&fuse.IOCTL_DIR != 0:
		return unix.ENOTTY
	}
	if errno := c.attach(x.in.Fh); errno != 0 {
		return errno
	}
	x.input = c.arena.take(len(input))
	copy(x.input, input)
	c.awaitReleases()
	if x.unrestricted() {
		x.recallPlan()
	}

	delivered := false
	defer func() {
		if !delivered {
			for _, fd := range x.installed {
				_ = unix.Close(fd)
			}
		}
	}()
	errno := x.ask()
	if x.again {
		x.askAgain()
		return 0
	}
	var output []byte
	if x.copyBack {
		if errno == 0 && x.fetched < len(x.loans) {
			// CUSE could not write it, so neither transport does.
			panic("an ioctl succeeded with memory that it borrowed and never fetched")
		}
		var failure unix.Errno
		if output, failure = x.deliver(); failure != 0 {
			errno = failure
		}
	}
	// An error in the header would drop the output, which V4L2 returns even
	// from a call that fails.
	out := fuse.IoctlOut{Result: -int32(c.visible(errno))}
	delivered = c.reply(bytesOf(&out), output) && errno == 0
	return 0
}

func (x *ioctl) unrestricted() bool { return x.in.Flags&fuse.IOCTL_UNRESTRICTED != 0 }

// Request implements chardev.Ioctl.
func (x *ioctl) Request() uint32 { return x.in.Cmd }

// Argument implements chardev.Ioctl.
func (x *ioctl) Argument() uint64 { return x.in.Arg }

// Compat implements chardev.Ioctl.
func (x *ioctl) Compat() bool { return x.in.Flags&(fuse.IOCTL_COMPAT|ioctl32Bit) != 0 }

// CopyBack implements chardev.Ioctl.
func (x *ioctl) CopyBack() { x.copyBack = true }

// Borrow implements chardev.Ioctl.
func (x *ioctl) Borrow(address uint64, size int, access chardev.Access) []byte {
	buffer := x.arena.take(size)
	if size > 0 && access&(chardev.In|chardev.Out) != 0 {
		x.loans = append(x.loans, loan{span{address, size, access}, buffer})
	}
	return buffer
}

// Fetch implements chardev.Ioctl.
func (x *ioctl) Fetch() unix.Errno {
	limit := uint64(math.MaxUint64)
	if x.Compat() {
		limit = math.MaxUint32
	}
	for _, l := range x.loans[x.fetched:] {
		// A bad range that is only written fails the call after it has had its
		// effect, as with a driver. CUSE would answer one beyond 32 bits with EIO.
		early := l.access&chardev.In != 0 || x.Compat()
		if early && (l.address > limit || uint64(l.size) > limit-l.address) {
			return unix.EFAULT
		}
	}
	if x.unrestricted() {
		return x.fetchGranted()
	}
	remote := x.loans[x.fetched:]
	if x.fetched == 0 && x.argumentTravels(x.in.InSize) {
		if remote[0].access&chardev.In != 0 {
			copy(remote[0].buffer, x.input)
		}
		remote = remote[1:]
	}
	errno := x.copyRemote(remote, chardev.In)
	if errno == 0 {
		x.fetched = len(x.loans)
	}
	return errno
}

// argumentTravels tells whether the first loan is the argument, and fits the
// room that the request or the reply has for it.
func (x *ioctl) argumentTravels(room uint32) bool {
	return len(x.loans) > 0 && x.loans[0].address == x.in.Arg && x.loans[0].size <= int(room)
}

// deliver returns the output that travels with the reply, and writes the rest.
func (x *ioctl) deliver() ([]byte, unix.Errno) {
	loans := x.loans[:x.fetched]
	if x.unrestricted() {
		return x.gatherOutput(loans), 0
	}
	var output []byte
	if len(loans) > 0 && x.argumentTravels(x.in.OutSize) {
		if loans[0].access&chardev.Out != 0 {
			output = loans[0].buffer
		}
		loans = loans[1:]
	}
	return output, x.copyRemote(loans, chardev.Out)
}

// copyRemote copies, in one direction, the loans that go that way.
func (x *ioctl) copyRemote(loans []loan, direction chardev.Access) unix.Errno {
	const batch = 32
	var (
		local    [batch]unix.Iovec
		remote   [batch]ioctlIovec
		n, total int
	)
	for i, l := range loans {
		if l.access&direction != 0 {
			local[n], remote[n] = iovec(l.buffer), ioctlIovec{l.address, uint64(l.size)}
			n++
			total += l.size
		}
		if n == batch || (n > 0 && i == len(loans)-1) {
			if x.copyBatch(local[:n], remote[:n], direction) != total {
				return unix.EFAULT
			}
			n, total = 0, 0
		}
	}
	return 0
}

// copyBatch returns how many bytes it copied. The thread ID is safe to use:
// the kernel keeps even a killed caller until its request is answered.
func (x *ioctl) copyBatch(local []unix.Iovec, remote []ioctlIovec, direction chardev.Access) int {
	trap := uintptr(unix.SYS_PROCESS_VM_READV)
	if direction == chardev.Out {
		trap = unix.SYS_PROCESS_VM_WRITEV
	}
	if w := &x.conn.loop.watchdog; w.enter(x.call) {
		defer w.leave(x.call)
	}
	n, _, errno := unix.Syscall6(trap, uintptr(x.header.Pid),
		uintptr(unsafe.Pointer(&local[0])), uintptr(len(local)),
		uintptr(unsafe.Pointer(&remote[0])), uintptr(len(remote)), 0)
	if errno != 0 && errno != unix.EFAULT && !x.conn.unreachable.Swap(true) {
		logrus.WithError(errno).WithField("thread", x.header.Pid).Warn(
			"cannot reach a client's memory, so its ioctls that carry arrays give EFAULT; " +
				"the client must be one that this process may trace")
	}
	return int(n)
}

// Install implements chardev.Ioctl. FUSE cannot give a process a descriptor, so
// it works only when the daemon itself has repeated a client's ioctl. The copy
// is then that caller's to pass on and close; its FD_CLOEXEC flag says what the
// client's should be. If the ioctl fails, the copy is closed here.
func (x *ioctl) Install(fd int, closeOnExec bool) (int32, unix.Errno) {
	if m := x.conn.mount; m == nil || unix.Tgkill(m.proxy, int(x.header.Pid), 0) != nil {
		return -1, unix.ENOTTY
	}
	command := unix.F_DUPFD
	if closeOnExec {
		command = unix.F_DUPFD_CLOEXEC
	}
	dup, _, errno := unix.Syscall(unix.SYS_FCNTL, uintptr(fd), uintptr(command), 0)
	if errno != 0 {
		return -1, errno
	}
	x.installed = append(x.installed, int(dup))
	return int32(dup), 0
}
