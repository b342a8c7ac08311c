package intercept

import (
	"unsafe"

	"golang.org/x/sys/unix"
)

// Listener is the descriptor on which the filter's calls arrive.
type Listener int

// notification is struct seccomp_notif.
type notification struct {
	id        uint64
	tid       uint32
	_         uint32
	number    uint32
	arch      uint32
	_         uint64
	arguments [6]uint64
}

// response is struct seccomp_notif_resp.
type response struct {
	id    uint64
	value int64
	err   int32
	flags uint32
}

// addition is struct seccomp_notif_addfd.
type addition struct {
	id          uint64
	flags       uint32
	source      uint32
	_           uint32
	targetFlags uint32
}

// outcome is how a call ends.
type outcome struct {
	// answered is false for a call that the kernel is to run as usual.
	answered bool
	value    int
	errno    unix.Errno
}

var proceed = outcome{}

func answer(errno unix.Errno) outcome { return outcome{answered: true, errno: errno} }

func ioctl(fd int, request uint32, argument unsafe.Pointer) (int, unix.Errno) {
	for {
		result, _, errno := unix.Syscall(unix.SYS_IOCTL, uintptr(fd), uintptr(request), uintptr(argument))
		if errno != unix.EINTR {
			return int(result), errno
		}
	}
}

func (l Listener) receive(n *notification) unix.Errno {
	*n = notification{}
	_, errno := ioctl(int(l), unix.SECCOMP_IOCTL_NOTIF_RECV, unsafe.Pointer(n))
	return errno
}

// reply fails only if the caller has gone.
func (l Listener) reply(id uint64, result outcome) {
	r := response{id: id, value: int64(result.value), err: -int32(result.errno)}
	if !result.answered {
		r.flags = unix.SECCOMP_USER_NOTIF_FLAG_CONTINUE
	}
	_, _ = ioctl(int(l), unix.SECCOMP_IOCTL_NOTIF_SEND, unsafe.Pointer(&r))
}

// call is an intercepted system call whose thread waits for the outcome.
type call struct {
	notification
	*systemCall
	listener Listener
	wordSize int
}

// fd is the first argument.
func (c *call) fd() int { return int(int32(c.arguments[0])) }

// pending tells that the thread still waits, so its id has not been reused.
func (c *call) pending() bool {
	_, errno := ioctl(int(c.listener), unix.SECCOMP_IOCTL_NOTIF_ID_VALID, unsafe.Pointer(&c.id))
	return errno == 0
}

// give adds a copy of fd to the caller's descriptors.
func (c *call) give(fd int, closeOnExec bool) (int, unix.Errno) {
	a := addition{id: c.id, source: uint32(fd)}
	if closeOnExec {
		a.targetFlags = unix.O_CLOEXEC
	}
	return ioctl(int(c.listener), unix.SECCOMP_IOCTL_NOTIF_ADDFD, unsafe.Pointer(&a))
}

func (c *call) read(address uint64, data []byte) unix.Errno {
	return c.transfer(unix.ProcessVMReadv, address, data)
}

func (c *call) write(address uint64, data []byte) unix.Errno {
	return c.transfer(unix.ProcessVMWritev, address, data)
}

func (c *call) transfer(move func(int, []unix.Iovec, []unix.RemoteIovec, uint) (int, error), address uint64, data []byte) unix.Errno {
	if !c.pending() {
		return unix.ESRCH
	}
	local := unix.Iovec{Base: &data[0]}
	local.SetLen(len(data))
	n, err := move(int(c.tid), []unix.Iovec{local}, []unix.RemoteIovec{{Base: uintptr(address), Len: len(data)}}, 0)
	if err != nil || n != len(data) {
		return unix.EFAULT
	}
	return 0
}
