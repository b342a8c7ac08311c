package transport

import (
	"errors"
	"fmt"
	"sync"
	"sync/atomic"
	"time"

	"golang.org/x/sys/unix"
)

// handshakeTime bounds the wait for a request that the kernel has normally
// queued before the descriptor gets here.
const handshakeTime = 30 * time.Second

// A conn is one open /dev/cuse or /dev/fuse.
type conn struct {
	loop      *loop
	fd        int
	id        int32
	node      *node  // of a CUSE channel
	mount     *Mount // of a FUSE mount
	closeOnce sync.Once
	// unreachable is set once a client's memory has been reported out of reach.
	unreachable atomic.Bool

	// Guarded by loop.mu.
	users      int  // calls and notifications that need fd
	closing    bool // requests are refused
	drained    bool // fd has no users and gets none
	files      map[uint64]*file
	lastHandle uint64
	detached   map[uint64]*call // by the request's unique number
	releases   []chan struct{}  // each closed when a detached Release ends
}

func newConn(l *loop, fd int) *conn {
	return &conn{loop: l, fd: fd, files: map[uint64]*file{}, detached: map[uint64]*call{}}
}

// firstRequest makes fd non-blocking and returns the INIT request.
func firstRequest(fd int, want opcode) (versionIn, []byte, error) {
	var in versionIn
	if err := unix.SetNonblock(fd, true); err != nil {
		return in, nil, err
	}
	// The kernel refuses to read into less than FUSE_MIN_READ_BUFFER.
	buffer := make([]byte, 8192)
	request, errno := receive(fd, buffer)
	for deadline := time.Now().Add(handshakeTime); errno == unix.EAGAIN && time.Now().Before(deadline); {
		_, _ = unix.Poll([]unix.PollFd{{Fd: int32(fd), Events: unix.POLLIN}}, 1000)
		request, errno = receive(fd, buffer)
	}
	if errno != 0 {
		return in, nil, fmt.Errorf("read the first request: %w", errno)
	}
	if _, ok := decode(request, &in); !ok || opcode(in.Opcode) != want {
		return in, nil, errors.New("the first request is not the expected INIT")
	}
	if in.Major != protocolMajor || in.Minor < oldestProtocolMinor {
		return in, nil, fmt.Errorf("the kernel speaks FUSE %d.%d, and %d.%d or later is needed",
			in.Major, in.Minor, protocolMajor, oldestProtocolMinor)
	}
	return in, request, nil
}

// holdLocked keeps fd open until release.
func (cn *conn) holdLocked() bool {
	if cn.drained {
		return false
	}
	cn.users++
	return true
}

func (cn *conn) release() {
	cn.loop.mu.Lock()
	defer cn.loop.mu.Unlock()
	cn.users--
	cn.drainLocked()
}

func (cn *conn) drainLocked() {
	if cn.closing && cn.users == 0 && !cn.drained {
		cn.drained = true
		cn.loop.unwatchLocked(cn)
		cn.loop.changed.Broadcast()
	}
}

// notify sends a notification. That the kernel has forgotten its subject, or
// that the connection has ended, is no error: there is nobody left to tell.
func (cn *conn) notify(code int32, head, data []byte) error {
	cn.loop.mu.Lock()
	held := !cn.closing && cn.holdLocked()
	cn.loop.mu.Unlock()
	if !held {
		return nil
	}
	defer cn.release()
	// go-fuse keeps the codes negated.
	switch errno := send(cn.fd, 0, -code, head, data); errno {
	case 0, unix.ENOENT, unix.ENODEV:
		return nil
	default:
		return errno
	}
}

// shutLocked refuses new requests and interrupts those that wait. The loop
// goes on answering until the connection has drained, since a notification may
// be waiting for a page that an unanswered request has locked.
func (cn *conn) shutLocked() {
	cn.closing = true
	for _, c := range cn.detached {
		c.interruptLocked()
	}
	cn.drainLocked()
}

// close ends the connection and releases the files that were still open. It
// must not run on the request loop.
func (cn *conn) close() {
	cn.closeOnce.Do(func() {
		l := cn.loop
		l.mu.Lock()
		cn.shutLocked()
		for !cn.drained {
			l.changed.Wait()
		}
		files := cn.files
		cn.files = nil
		l.mu.Unlock()

		_ = unix.Close(cn.fd)
		for _, f := range files {
			c := &call{conn: cn, file: f, detached: true, interrupt: make(chan struct{})}
			c.interruptLocked() // nobody else has the call
			c.releaseOrphan()
		}
	})
}
