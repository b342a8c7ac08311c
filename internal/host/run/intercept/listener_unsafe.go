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
	target      uint32
	targetFlags uint32
}

func (p program) install(flags uintptr) (Listener, error) {
	header := unix.SockFprog{Len: uint16(len(p)), Filter: &p[0]}
	fd, _, errno := unix.Syscall(unix.SYS_SECCOMP, unix.SECCOMP_SET_MODE_FILTER, flags, uintptr(unsafe.Pointer(&header)))
	if errno != 0 {
		return -1, errno
	}
	return Listener(fd), nil
}

func ioctl(fd int, request uint32, argument unsafe.Pointer) (int, unix.Errno) {
	for {
		result, _, errno := unix.Syscall(unix.SYS_IOCTL, uintptr(fd), uintptr(request), uintptr(argument))
		if errno != unix.EINTR {
			return int(result), errno
		}
	}
}

func (l Listener) receive() (n notification, errno unix.Errno) {
	_, errno = ioctl(int(l), unix.SECCOMP_IOCTL_NOTIF_RECV, unsafe.Pointer(&n))
	return n, errno
}

// reply fails only if the caller has gone.
func (l Listener) reply(id uint64, result outcome) {
	r := response{id: id, value: int64(result.value), err: -int32(result.errno)}
	if !result.answered {
		r.flags = unix.SECCOMP_USER_NOTIF_FLAG_CONTINUE
	}
	_, _ = ioctl(int(l), unix.SECCOMP_IOCTL_NOTIF_SEND, unsafe.Pointer(&r))
}

// pending tells that the thread still waits, so its id has not been reused.
func (c *call) pending() bool {
	_, errno := ioctl(int(c.listener), unix.SECCOMP_IOCTL_NOTIF_ID_VALID, unsafe.Pointer(&c.id))
	return errno == 0
}

// anyNumber lets give take the lowest number that is free.
const anyNumber = -1

// give puts a copy of fd among the caller's descriptors.
func (c *call) give(fd, number int, closeOnExec bool) (int, unix.Errno) {
	a := addition{id: c.id, source: uint32(fd)}
	if number != anyNumber {
		a.flags, a.target = unix.SECCOMP_ADDFD_FLAG_SETFD, uint32(number)
	}
	if closeOnExec {
		a.targetFlags = unix.O_CLOEXEC
	}
	return ioctl(int(c.listener), unix.SECCOMP_IOCTL_NOTIF_ADDFD, unsafe.Pointer(&a))
}
