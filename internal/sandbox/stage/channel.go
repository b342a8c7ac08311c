package stage

import (
	"bufio"
	"encoding/gob"
	"errors"
	"io"
	"sync"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/internal/sandbox/uevent"
	"github.com/vsubdev/vsubdev/internal/sandbox/view"
)

type subject uint8

const (
	// From the stage.
	mounted subject = iota // with /dev/fuse, or a Failure
	changed                // answers change, perhaps with a Failure
	claim                  // asks for the daemon's descriptor Number
	exited                 // with the status in Number, perhaps with a Failure

	// From the daemon.
	change    // Entries, then Events
	start     // Argv and Env
	signalled // passes on the signal Number
	claimed   // answers claim, with the descriptor
)

type message struct {
	Subject   subject
	Number    int
	Failure   *Failure
	Entries   []view.Entry
	Events    []uevent.Event
	Argv, Env []string
	// HasFile tells that file travels with the message.
	HasFile bool
	file    int
}

// channel is one end of the socket between the daemon and the stage. Any
// goroutine may send, and one receives.
type channel struct {
	fd      int
	decoder *gob.Decoder
	arrived []int // descriptors whose messages are still to be decoded

	sending sync.Mutex
	encoder *gob.Encoder
	writer  *bufio.Writer
	rights  []byte // go out with the next bytes
}

func newChannel(fd int) *channel {
	c := &channel{fd: fd}
	c.writer = bufio.NewWriter(c)
	c.encoder, c.decoder = gob.NewEncoder(c.writer), gob.NewDecoder(c)
	return c
}

func (c *channel) send(m message) error {
	c.sending.Lock()
	defer c.sending.Unlock()
	if m.HasFile {
		c.rights = unix.UnixRights(m.file)
	}
	if err := c.encoder.Encode(&m); err != nil {
		return err
	}
	return c.writer.Flush()
}

func (c *channel) receive() (m message, err error) {
	if err := c.decoder.Decode(&m); err != nil {
		return m, err
	}
	// The kernel drops a descriptor for which there is no room.
	if m.HasFile = m.HasFile && len(c.arrived) > 0; m.HasFile {
		m.file, c.arrived = c.arrived[0], c.arrived[1:]
	}
	return m, nil
}

// Write is for the encoder.
func (c *channel) Write(data []byte) (written int, err error) {
	for written < len(data) {
		n, err := unix.SendmsgN(c.fd, data[written:], c.rights, nil, unix.MSG_NOSIGNAL)
		if errors.Is(err, unix.EINTR) {
			continue
		} else if err != nil {
			return written, err
		}
		written, c.rights = written+n, nil
	}
	return written, nil
}

// Read is for the decoder.
func (c *channel) Read(data []byte) (int, error) {
	control := make([]byte, unix.CmsgSpace(4))
	for {
		n, controlLength, _, _, err := unix.Recvmsg(c.fd, data, control, unix.MSG_CMSG_CLOEXEC)
		switch {
		case errors.Is(err, unix.EINTR):
			continue
		case err != nil:
			return 0, err
		case n == 0:
			return 0, io.EOF
		}
		headers, _ := unix.ParseSocketControlMessage(control[:controlLength])
		for i := range headers {
			fds, _ := unix.ParseUnixRights(&headers[i])
			c.arrived = append(c.arrived, fds...)
		}
		return n, nil
	}
}

// close must follow the last receive. Later sends fail.
func (c *channel) close() {
	c.sending.Lock()
	defer c.sending.Unlock()
	_ = unix.Close(c.fd)
	c.fd = -1
}
