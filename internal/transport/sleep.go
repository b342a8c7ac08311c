package transport

import (
	"fmt"
	"os"
	"runtime"
	"syscall"
	"time"
	"unsafe"

	"golang.org/x/sys/unix"
)

// A sleeper waits in Go's poller until an epoll instance has an event. A thread that
// blocks in the kernel would keep its processor for 10 ms, during which the runtime's
// monitor wakes some eighty times and other goroutines may have none.
//
// The instance is not given to the poller itself, whose thread would then be woken by
// every request, but to a bell that rings once each time it is set.
type sleeper struct {
	epoll, bellFD int
	bell          *os.File
	poller        syscall.RawConn
	awake         int // requests since the last sleep
}

func newSleeper(epoll int) (*sleeper, error) {
	fd, err := unix.EpollCreate1(unix.EPOLL_CLOEXEC)
	if err != nil {
		return nil, fmt.Errorf("epoll_create1: %w", err)
	}
	_ = unix.SetNonblock(fd, true) // which makes os.NewFile use the poller
	s := &sleeper{epoll: epoll, bellFD: fd, bell: os.NewFile(uintptr(fd), "bell")}
	if s.poller, err = s.bell.SyscallConn(); err == nil {
		err = unix.EpollCtl(fd, unix.EPOLL_CTL_ADD, epoll, &unix.EpollEvent{})
	}
	if err == nil {
		err = s.bell.SetDeadline(time.Time{}) // fails unless the poller has taken it
	}
	if err != nil {
		s.close()
		return nil, fmt.Errorf("epoll_ctl: %w", err)
	}
	return s, nil
}

func (s *sleeper) sleep() {
	event := unix.EpollEvent{Events: unix.EPOLLIN | unix.EPOLLONESHOT}
	_, _, _ = unix.RawSyscall6(unix.SYS_EPOLL_CTL, uintptr(s.bellFD), unix.EPOLL_CTL_MOD, uintptr(s.epoll), uintptr(unsafe.Pointer(&event)), 0, 0)
	_ = s.poller.Read(hasRung) // fails only after close
	s.awake = 0
}

func hasRung(bell uintptr) bool { return takeEvent(int(bell), new(unix.EpollEvent)) }

// longBurst is a number of requests that takes about half a millisecond.
const longBurst = 24

// served counts a request. The thread that the poller has woken may have been the one
// that watched the timers, so in a long burst the runtime is made to wake another.
func (s *sleeper) served() {
	if s.awake++; s.awake == longBurst {
		runtime.Gosched()
	}
}

// takeEvent does not wait.
func takeEvent(epoll int, event *unix.EpollEvent) bool {
	n, _, _ := unix.RawSyscall6(unix.SYS_EPOLL_PWAIT, uintptr(epoll), uintptr(unsafe.Pointer(event)), 1, 0, 0, 0)
	return n == 1
}

// awaitEvent waits for a millisecond. On one core that stands in for the polling, since
// a burst would pay for the bell with every request.
func awaitEvent(epoll int, event *unix.EpollEvent) bool {
	n, _ := unix.EpollWait(epoll, unsafe.Slice(event, 1), 1)
	return n == 1
}

func (s *sleeper) close() { _ = s.bell.Close() }
