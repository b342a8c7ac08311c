// Package cuse makes character devices that are served by this process, through Linux's
// CUSE (character devices in user space). It needs the cuse module, and access to
// /dev/cuse, which normally only root has.
//
// A device is a [chardev.Device]. It gets open, close, ioctl, poll and read; write fails
// with EINVAL, and CUSE has no mmap. The program in examples/counter is a whole one.
//
// # Threads and blocking
//
// One goroutine serves all devices of a [Server], a request at a time, and sleeps while
// there is none. A call that waits keeps that goroutine, and a new one carries on.
// Package chardev has the rules that follow for a device.
//
// Do not use a device from the process that serves it. If that process is killed during
// a call, the kernel waits for ever for it to answer itself.
//
// # Buffers
//
// The kernel copies all of a client's memory, so the server needs no access to the client.
// An ioctl takes one round trip for its argument, one for each level of pointers, and one
// for the answer. It can borrow [MaxTransfer] bytes in each direction, in 256 pieces, of
// which one that goes both ways counts twice; more gives ENOMEM.
package cuse

import (
	"os"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/cuse/chardev"
	"github.com/vsubdev/vsubdev/internal/transport"
)

// MaxTransfer returns the most memory that one ioctl can borrow in each direction, which
// is 32 pages.
func MaxTransfer() int { return transport.MaxTransfer }

// A Server serves any number of devices. Its methods, and those of its channels, may be
// called from several goroutines at once. No Close may be called from a device's method,
// since it waits for those.
type Server struct{ server *transport.Server }

// NewServer starts a server with no devices.
func NewServer() (*Server, error) {
	server, err := transport.NewServer()
	if err != nil {
		return nil, err
	}
	return &Server{server}, nil
}

// Register makes a device, for which devtmpfs makes the node /dev/NAME with mode 0600.
// With major 0 the kernel chooses the number, and shows it in /sys/class/cuse/NAME/dev.
func (s *Server) Register(name string, number chardev.Number, device chardev.Device) (*Channel, error) {
	const path = "/dev/cuse"
	fd, err := unix.Open(path, unix.O_RDWR|unix.O_CLOEXEC, 0)
	if err != nil {
		return nil, &os.PathError{Op: "open", Path: path, Err: err}
	}
	channel, err := s.server.Register(fd, name, number, device)
	if err != nil {
		return nil, err
	}
	return &Channel{channel}, nil
}

// Close closes every channel, and ends the server's goroutines.
func (s *Server) Close() { s.server.Close() }

// A Channel is the kernel's connection to one device, which exists until Close.
type Channel struct{ channel *transport.Channel }

// Refuse makes open fail with ENODEV, as for hardware that has been unplugged. Files that
// are open still reach the device. The result is closed once there are none.
func (c *Channel) Refuse() <-chan struct{} { return c.channel.Refuse() }

// Admit undoes Refuse.
func (c *Channel) Admit() { c.channel.Admit() }

// Close removes the device, interrupts the calls that wait and releases the files that
// are still open, whose clients get ENOTCONN from then on.
func (c *Channel) Close() { c.channel.Close() }
