// Package uevent tells udev monitors about virtual devices.
//
// Only root may broadcast on the host's uevent sockets, and the whole machine
// would hear it. So monitors get their sockets from a network namespace that
// has no other use, and the host's events are repeated there.
package uevent

import (
	"bytes"
	"encoding/binary"
	"errors"
	"runtime"
	"sync"

	"golang.org/x/sys/unix"
)

// The multicast groups, as masks.
const (
	kernelGroup = 1
	udevGroup   = 2
)

// Bus is the private namespace. It is made when the first monitor asks for a
// socket, and lasts as long as the process.
type Bus struct {
	// HearsKernel is set in the initial user namespace, whose network namespaces
	// all get the kernel's events, but for those of network devices.
	HearsKernel bool

	mu       sync.Mutex
	inside   chan func() // run on the thread that is in the namespace
	sender   int
	sequence uint64
}

// Socket is socket(AF_NETLINK, kind, NETLINK_KOBJECT_UEVENT) on the bus.
func (b *Bus) Socket(kind int) (fd int, err error) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.inside == nil {
		if err := b.start(); err != nil {
			return -1, err
		}
	}
	done := make(chan struct{})
	b.inside <- func() {
		fd, err = socket(kind)
		close(done)
	}
	<-done
	return fd, err
}

// Announce sends an event as the kernel would, and then as udevd would.
func (b *Bus) Announce(event Event) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.inside == nil {
		return
	}
	b.sequence++
	b.sendAsKernel(event.kernelMessage())
	b.sendAsUdev(event.udevMessage(b.sequence))
}

func socket(kind int) (int, error) {
	return unix.Socket(unix.AF_NETLINK, kind|unix.SOCK_CLOEXEC, unix.NETLINK_KOBJECT_UEVENT)
}

func (b *Bus) start() error {
	host, err := socket(unix.SOCK_RAW)
	if err != nil {
		return err
	}
	inside, started := make(chan func()), make(chan error)
	go func() {
		runtime.LockOSThread() // for good: the thread is of no use to others
		err := unix.Bind(host, &unix.SockaddrNetlink{Family: unix.AF_NETLINK, Groups: kernelGroup | udevGroup})
		if err == nil {
			err = unix.Unshare(unix.CLONE_NEWNET)
		}
		if err == nil {
			b.sender, err = socket(unix.SOCK_RAW)
		}
		started <- err
		for err == nil {
			(<-inside)()
		}
	}()
	if err := <-started; err != nil {
		return errors.Join(err, unix.Close(host))
	}
	b.inside = inside
	go b.repeat(host)
	return nil
}

// repeat passes on the host's events, except those of its cameras.
func (b *Bus) repeat(host int) {
	buffer := make([]byte, 64<<10)
	for {
		n, from, err := unix.Recvfrom(host, buffer, 0)
		if errors.Is(err, unix.EINTR) || errors.Is(err, unix.ENOBUFS) {
			continue
		}
		address, ok := from.(*unix.SockaddrNetlink)
		if err != nil || !ok {
			return
		}
		switch message := buffer[:n]; {
		case inSubsystem(message, "video4linux", "media"):
		case address.Groups == udevGroup:
			b.sendAsUdev(message)
		case !b.HearsKernel || inSubsystem(message, "net", "queues"):
			message, _, _ = bytes.Cut(message, []byte("SEQNUM="))
			b.sendAsKernel(message)
		}
	}
}

// sendAsKernel has the kernel broadcast the message, since monitors take kernel
// events from nobody else. Like any uevent, it is lost on a full socket.
func (b *Bus) sendAsKernel(message []byte) {
	header := make([]byte, unix.NLMSG_HDRLEN)
	binary.NativeEndian.PutUint32(header, uint32(len(header)+len(message)))
	binary.NativeEndian.PutUint16(header[4:], unix.NLMSG_MIN_TYPE)
	binary.NativeEndian.PutUint16(header[6:], unix.NLM_F_REQUEST)
	_ = unix.Sendto(b.sender, append(header, message...), unix.MSG_DONTWAIT, &unix.SockaddrNetlink{Family: unix.AF_NETLINK})
}

func (b *Bus) sendAsUdev(message []byte) {
	_ = unix.Sendto(b.sender, message, unix.MSG_DONTWAIT, &unix.SockaddrNetlink{Family: unix.AF_NETLINK, Groups: udevGroup})
}
