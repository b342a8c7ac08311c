package stage

import (
	"encoding/binary"
	"errors"
	"io"
	"sync"

	"golang.org/x/sys/unix"
)

// channel is one end of the stream socket between the daemon and the stage. Any
// goroutine may send, and one receives. A message goes as its length, which
// carries the descriptor, and its bytes.
type channel struct {
	sending sync.Mutex
	fd      int
}

func (c *channel) send(m message) error {
	body := m.encode()
	data := append(binary.NativeEndian.AppendUint32(nil, uint32(len(body))), body...)
	var rights []byte
	if m.hasFile {
		rights = unix.UnixRights(m.file)
	}
	c.sending.Lock()
	defer c.sending.Unlock()
	for len(data) > 0 {
		n, err := unix.SendmsgN(c.fd, data, rights, nil, unix.MSG_NOSIGNAL)
		if errors.Is(err, unix.EINTR) {
			continue
		} else if err != nil {
			return err
		}
		data, rights = data[n:], nil
	}
	return nil
}

// receive leaves hasFile unset if there was no room for the descriptor.
func (c *channel) receive() (m message, err error) {
	var size [4]byte
	if err := c.fill(size[:], &m); err != nil {
		return m, err
	}
	body := make([]byte, binary.NativeEndian.Uint32(size[:]))
	if err := c.fill(body, &m); err != nil {
		return m, err
	}
	return m, m.decode(body)
}

func (c *channel) fill(data []byte, m *message) error {
	control := make([]byte, unix.CmsgSpace(4))
	for len(data) > 0 {
		n, controlLength, _, _, err := unix.Recvmsg(c.fd, data, control, unix.MSG_CMSG_CLOEXEC)
		switch {
		case errors.Is(err, unix.EINTR):
			continue
		case err != nil:
			return err
		case n == 0:
			return io.EOF
		}
		data = data[n:]
		if headers, _ := unix.ParseSocketControlMessage(control[:controlLength]); len(headers) > 0 {
			if fds, _ := unix.ParseUnixRights(&headers[0]); len(fds) > 0 {
				m.hasFile, m.file = true, fds[0]
			}
		}
	}
	return nil
}

// close must follow the last receive. Later sends fail.
func (c *channel) close() {
	c.sending.Lock()
	defer c.sending.Unlock()
	_ = unix.Close(c.fd)
	c.fd = -1
}
