package transport

import (
	"math"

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

// A region is a span and the buffer that stands for it.
type region struct {
	span
	buffer []byte
}

// keptRegions is the longest list of regions that a finished call keeps.
const keptRegions = 256

// An ioctl is the state of a call that serves FUSE_IOCTL. On a mount the
// argument travels with the request and the reply, and other memory is copied
// straight from and to the caller. On CUSE all of it travels: see retry.go.
type ioctl struct {
	*call
	in        fuse.IoctlIn
	input     []byte // what the kernel has copied in and Fetch has not yet used
	regions   []region
	fetched   int // how many regions are filled
	copyBack  bool
	installed []int

	granted plan // the spans that this round of a CUSE call carries
	again   bool // it needs another round
}

func (x *ioctl) reset() {
	clear(x.regions)
	if cap(x.regions) > keptRegions {
		x.regions = nil
	}
	x.input, x.regions, x.fetched, x.copyBack, x.again = nil, x.regions[:0], 0, false, false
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
	case c.conn.mount != nil && c.conn.mount.intervene(x, input):
		return 0
	}
	if errno := c.attach(x.in.Fh); errno != 0 {
		return errno
	}
	x.input = input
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
	errno := x.file.served.Ioctl(x)
	if x.again {
		x.askAgain()
		return 0
	}
	var output []byte
	if x.copyBack {
		if errno == 0 && x.fetched < len(x.regions) {
			// CUSE could not write it, so neither transport does.
			panic("an ioctl succeeded with memory that it borrowed and never fetched")
		}
		var failure unix.Errno
		if output, failure = x.deliver(); failure != 0 {
			errno = failure
		}
	}
	if m := c.conn.mount; m != nil && errno == 0 {
		m.tree.Answered(c.Caller(), x.Request())
	}
	// An error in the header would drop the output, which V4L2 returns even
	// from a call that fails.
	out := fuse.IoctlOut{Result: -int32(c.visible(errno))}
	delivered = c.reply(bytesOf(&out), output) && errno == 0
	return 0
}

func (x *ioctl) unrestricted() bool { return x.in.Flags&fuse.IOCTL_UNRESTRICTED != 0 }

// Request implements chardev.Ioctl.
func (x *ioctl) Request() chardev.Request { return chardev.Request(x.in.Cmd) }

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
		x.regions = append(x.regions, region{span{address, size, access}, buffer})
	}
	return buffer
}

// Fetch implements chardev.Ioctl.
func (x *ioctl) Fetch() unix.Errno {
	limit := uint64(math.MaxUint64)
	if x.Compat() {
		limit = math.MaxUint32
	}
	for _, r := range x.regions[x.fetched:] {
		// A bad range that is only written fails the call after it has had its
		// effect, as with a driver. CUSE would answer one beyond 32 bits with EIO.
		early := r.access&chardev.In != 0 || x.Compat()
		if early && (r.address > limit || uint64(r.size) > limit-r.address) {
			return unix.EFAULT
		}
	}
	if x.unrestricted() {
		return x.fetchGranted()
	}
	remote := x.regions[x.fetched:]
	if x.fetched == 0 && x.argumentTravels(x.in.InSize) {
		if remote[0].access&chardev.In != 0 {
			copy(remote[0].buffer, x.input)
		}
		remote = remote[1:]
	}
	errno := x.copyRemote(remote, chardev.In)
	if errno == 0 {
		x.fetched = len(x.regions)
	}
	return errno
}

// argumentTravels tells whether the first region is the argument, and fits the
// room that the request or the reply has for it.
func (x *ioctl) argumentTravels(room uint32) bool {
	return len(x.regions) > 0 && x.regions[0].address == x.in.Arg && x.regions[0].size <= int(room)
}

// deliver returns the output that travels with the reply, and writes the rest.
func (x *ioctl) deliver() ([]byte, unix.Errno) {
	regions := x.regions[:x.fetched]
	if x.unrestricted() {
		return x.gatherOutput(regions), 0
	}
	var output []byte
	if len(regions) > 0 && x.argumentTravels(x.in.OutSize) {
		if regions[0].access&chardev.Out != 0 {
			output = regions[0].buffer
		}
		regions = regions[1:]
	}
	return output, x.copyRemote(regions, chardev.Out)
}

// copyRemote copies, in one direction, the regions that go that way.
func (x *ioctl) copyRemote(regions []region, direction chardev.Access) unix.Errno {
	const batch = 32
	var (
		local    [batch]unix.Iovec
		remote   [batch]unix.RemoteIovec
		n, total int
	)
	for i, r := range regions {
		if r.access&direction != 0 {
			local[n] = iovec(r.buffer)
			remote[n] = unix.RemoteIovec{Base: uintptr(r.address), Len: r.size}
			n++
			total += r.size
		}
		if n == batch || (n > 0 && i == len(regions)-1) {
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
func (x *ioctl) copyBatch(local []unix.Iovec, remote []unix.RemoteIovec, direction chardev.Access) (n int) {
	var err error
	if direction == chardev.In {
		n, err = unix.ProcessVMReadv(int(x.header.Pid), local, remote, 0)
	} else {
		n, err = unix.ProcessVMWritev(int(x.header.Pid), local, remote, 0)
	}
	if errno := errnoOf(err); errno != 0 && errno != unix.EFAULT && !x.conn.unreachable.Swap(true) {
		logrus.WithError(errno).WithField("thread", x.header.Pid).Warn(
			"cannot reach a client's memory, so its ioctls that carry arrays give EFAULT; " +
				"the client must be one that this process may trace")
	}
	return n
}

// Install implements feature.Installer. FUSE cannot give a process a descriptor, so
// it works only when the daemon itself has repeated a client's ioctl. The copy
// is then that caller's to pass on and close; its FD_CLOEXEC flag says what the
// client's should be. If the ioctl fails, the copy is closed here.
func (x *ioctl) Install(fd int, closeOnExec bool) (int32, unix.Errno) {
	if !x.fromProxy() {
		return -1, unix.ENOTTY
	}
	command := unix.F_DUPFD
	if closeOnExec {
		command = unix.F_DUPFD_CLOEXEC
	}
	dup, err := unix.FcntlInt(uintptr(fd), command, 0)
	if err != nil {
		return -1, errnoOf(err)
	}
	x.installed = append(x.installed, dup)
	return int32(dup), 0
}
