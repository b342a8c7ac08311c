package transport

import (
	"errors"
	"fmt"
	"strings"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/cuse/chardev"
)

// errRefused is the kernel's refusal of a CUSE device. It gives no reason.
var errRefused = errors.New("the kernel refused the device: its name or number is in use")

// A Server serves any number of CUSE devices from one request loop.
type Server struct{ loop *loop }

// NewServer starts a server with no devices.
func NewServer() (*Server, error) {
	l, err := newLoop()
	if err != nil {
		return nil, fmt.Errorf("start the CUSE server: %w", err)
	}
	return &Server{l}, nil
}

// Close closes every channel and stops the loop.
func (s *Server) Close() { s.loop.close() }

// A Channel is a CUSE device, which exists until Close.
type Channel struct{ conn *conn }

// Register turns a newly opened /dev/cuse into a character device; major 0 lets
// the kernel choose one. It takes the descriptor over, even if it fails.
func (s *Server) Register(cuseFD int, name string, number chardev.Number, device chardev.Device) (*Channel, error) {
	cn := newConn(s.loop, cuseFD)
	cn.node = &node{device: device}
	err := initCUSE(cuseFD, name, number)
	if err == nil {
		err = s.loop.add(cn)
	}
	if err != nil {
		_ = unix.Close(cuseFD)
		return nil, fmt.Errorf("register %s as %v: %w", name, number, err)
	}
	return &Channel{cn}, nil
}

func initCUSE(fd int, name string, number chardev.Number) error {
	if name == "" || strings.ContainsRune(name, 0) {
		return errors.New("a name cannot be empty or hold a NUL")
	}
	in, _, err := firstRequest(fd, opCuseInit)
	if err != nil {
		return err
	}
	out := cuseInitOut{
		Major: protocolMajor, Minor: min(in.Minor, protocolMinor), Flags: cuseUnrestrictedIoctl,
		MaxRead: uint32(MaxTransfer), MaxWrite: uint32(MaxTransfer),
		DevMajor: number.Major, DevMinor: number.Minor,
	}
	if errno := send(fd, in.Unique, 0, bytesOf(&out), []byte("DEVNAME="+name+"\x00")); errno != 0 {
		return fmt.Errorf("answer CUSE_INIT: %w", errno)
	}
	// The kernel makes the device during that write, which succeeds either way;
	// it shows a failure by aborting the connection.
	state := []unix.PollFd{{Fd: int32(fd), Events: unix.POLLOUT}}
	for {
		if _, err = unix.Poll(state, 0); !errors.Is(err, unix.EINTR) {
			break
		}
	}
	if state[0].Revents&unix.POLLERR != 0 {
		return errRefused
	}
	return err
}

// Refuse makes open fail with ENODEV, and returns a channel that is closed once
// no file is open.
func (ch *Channel) Refuse() <-chan struct{} {
	ch.conn.loop.mu.Lock()
	defer ch.conn.loop.mu.Unlock()
	n := ch.conn.node
	n.refused = true
	if n.unused == nil {
		n.unused = make(chan struct{})
	}
	unused := n.unused
	n.reportUnusedLocked()
	return unused
}

// Admit undoes Refuse.
func (ch *Channel) Admit() {
	ch.conn.loop.mu.Lock()
	defer ch.conn.loop.mu.Unlock()
	ch.conn.node.refused = false
}

// Close removes the device, interrupts the calls that wait and releases the
// files that are still open, whose clients get ENOTCONN from then on. It must
// not be called on the request loop.
func (ch *Channel) Close() { ch.conn.close() }
