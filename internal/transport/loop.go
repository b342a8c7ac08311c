package transport

import (
	"fmt"
	"os"
	"sync"
	"sync/atomic"
	"time"

	"github.com/sirupsen/logrus"
	"golang.org/x/sys/unix"
)

const (
	// spareCalls bounds the finished calls kept for reuse.
	spareCalls = 32
	// stopID marks the loop's own eventfd among the connections.
	stopID = 0
)

// MaxTransfer is the most data that the kernel puts in one request: 32 pages,
// which a CUSE server cannot raise.
var MaxTransfer = 32 * os.Getpagesize()

// requestSize leaves room for the headers before MaxTransfer bytes of data.
var requestSize = MaxTransfer + 4096

// A loop reads the requests of any number of connections. One goroutine at a
// time owns it and serves each request in place; a call that has to wait keeps
// that goroutine and starts another for the loop.
type loop struct {
	epoll, stop int
	buffer      []byte // the owner's
	resume      func() // run, bound once so that starting it does not allocate
	goroutines  sync.WaitGroup
	closeOnce   sync.Once
	retries     retries
	limitLogged atomic.Bool // the limit on open files has been reported

	// mu also guards the mutable fields of connections, nodes and files. It is
	// never held while a device runs or the kernel may wait.
	mu       sync.Mutex
	changed  sync.Cond // a connection has drained, or a detached call has ended
	conns    map[int32]*conn
	lastID   int32
	closed   bool
	spare    []*call
	files    int
	watchdog watchdog
}

func newLoop() (*loop, error) {
	epoll, err := unix.EpollCreate1(unix.EPOLL_CLOEXEC)
	if err != nil {
		return nil, fmt.Errorf("epoll_create1: %w", err)
	}
	stop, err := unix.Eventfd(0, unix.EFD_CLOEXEC)
	if err != nil {
		_ = unix.Close(epoll)
		return nil, fmt.Errorf("eventfd: %w", err)
	}
	l := &loop{
		epoll:  epoll,
		stop:   stop,
		buffer: make([]byte, requestSize),
		conns:  map[int32]*conn{},
	}
	if err := l.watch(stop, stopID); err != nil {
		l.closeDescriptors()
		return nil, err
	}
	l.changed.L = &l.mu
	l.resume = l.run
	l.watchdog.timer = time.AfterFunc(stallTime, l.checkStall)
	l.start()
	return l, nil
}

func (l *loop) watch(fd int, id int32) error {
	if err := unix.EpollCtl(l.epoll, unix.EPOLL_CTL_ADD, fd, &unix.EpollEvent{Events: unix.EPOLLIN, Fd: id}); err != nil {
		return fmt.Errorf("epoll_ctl: %w", err)
	}
	return nil
}

// add starts to serve a connection that has completed its handshake.
func (l *loop) add(cn *conn) error {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.closed {
		return os.ErrClosed
	}
	l.lastID++
	cn.id = l.lastID
	if err := l.watch(cn.fd, cn.id); err != nil {
		return err
	}
	l.conns[cn.id] = cn
	return nil
}

// unwatchLocked stops reading from a connection.
func (l *loop) unwatchLocked(cn *conn) {
	if l.conns[cn.id] == cn {
		_ = unix.EpollCtl(l.epoll, unix.EPOLL_CTL_DEL, cn.fd, nil)
		delete(l.conns, cn.id)
	}
}

// start gives the loop to a new goroutine.
func (l *loop) start() {
	l.goroutines.Add(1)
	go l.resume()
}

func (l *loop) run() {
	defer l.goroutines.Done()
	c := l.takeCall()
	defer l.keepCall(c)
	for {
		cn, request := l.next()
		if cn == nil {
			return
		}
		if detached := c.serve(cn, request); detached {
			return
		}
	}
}

func (l *loop) takeCall() *call {
	l.mu.Lock()
	defer l.mu.Unlock()
	last := len(l.spare) - 1
	if last < 0 {
		return new(call)
	}
	c := l.spare[last]
	l.spare = l.spare[:last]
	return c
}

func (l *loop) keepCall(c *call) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if len(l.spare) < spareCalls {
		l.spare = append(l.spare, c)
	}
}

// next waits for a request and returns it with its connection held, or nil once
// the loop has stopped. It takes one event at a time, so epoll serves busy
// connections in turn.
func (l *loop) next() (*conn, []byte) {
	var events [1]unix.EpollEvent
	for {
		if n, _ := unix.EpollWait(l.epoll, events[:], -1); n != 1 {
			continue // a signal
		}
		if events[0].Fd == stopID {
			return nil, nil
		}
		cn := l.hold(events[0].Fd)
		if cn == nil {
			continue
		}
		request, errno := receive(cn.fd, l.buffer)
		switch errno {
		case 0:
			return cn, request
		case unix.EAGAIN, unix.EINTR, unix.ENOENT:
		default:
			l.lose(cn, errno)
		}
		cn.release()
	}
}

// hold returns nil for a connection that has ended.
func (l *loop) hold(id int32) *conn {
	l.mu.Lock()
	defer l.mu.Unlock()
	if cn := l.conns[id]; cn != nil && cn.holdLocked() {
		return cn
	}
	return nil
}

// lose ends a connection that the kernel has ended, by unmount or abort.
func (l *loop) lose(cn *conn, cause unix.Errno) {
	if cause != unix.ENODEV {
		logrus.WithError(cause).Error("cannot read requests from the kernel")
	}
	l.mu.Lock()
	l.unwatchLocked(cn)
	l.mu.Unlock()
	l.goroutines.Go(cn.close)
}

// close ends every connection and waits for the loop's goroutines.
func (l *loop) close() {
	l.closeOnce.Do(func() {
		l.mu.Lock()
		l.closed = true
		conns := make([]*conn, 0, len(l.conns))
		for _, cn := range l.conns {
			// All are interrupted first: a call on one may wait for a call on another.
			cn.shutLocked()
			conns = append(conns, cn)
		}
		l.mu.Unlock()
		for _, cn := range conns {
			cn.close()
		}
		one := uint64(1)
		_, _ = unix.Write(l.stop, bytesOf(&one))
		l.goroutines.Wait()
		l.watchdog.timer.Stop()
		l.closeDescriptors()
	})
}

func (l *loop) closeDescriptors() {
	_ = unix.Close(l.epoll)
	_ = unix.Close(l.stop)
}
