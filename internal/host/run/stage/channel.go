package stage

import (
	"bytes"
	"encoding/binary"
	"encoding/gob"
	"errors"
	"io"
	"sync"

	"golang.org/x/sys/unix"
)

// The limits of a message, which has room for any command line and environment.
const maxMessage, maxFiles = 64 << 20, 3

// channel is one end of a stream socket between the stage and the daemon, or Join. Any
// goroutine may send, and one receives. A message goes as its length, which
// carries the descriptors, and its bytes.
type channel struct {
	sending sync.Mutex
	fd      int
}

func (c *channel) send(m message) error {
	var body bytes.Buffer
	if err := gob.NewEncoder(&body).Encode(m); err != nil {
		return err
	}
	data := append(binary.NativeEndian.AppendUint32(nil, uint32(body.Len())), body.Bytes()...)
	rights := unix.UnixRights(m.files...)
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

// receive drops the descriptors for which this process has no room.
func (c *channel) receive() (m message, err error) {
	var size [4]byte
	if err := c.fill(size[:], &m); err != nil {
		return m, err
	}
	length := binary.NativeEndian.Uint32(size[:])
	if length > maxMessage {
		return m, unix.EMSGSIZE
	}
	body := make([]byte, length)
	if err := c.fill(body, &m); err != nil {
		return m, err
	}
	err = gob.NewDecoder(bytes.NewReader(body)).Decode(&m)
	return m, err
}

func (c *channel) fill(data []byte, m *message) error {
	control := make([]byte, unix.CmsgSpace(4*maxFiles))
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
			m.files, _ = unix.ParseUnixRights(&headers[0])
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
