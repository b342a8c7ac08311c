package transport

import (
	"fmt"
	"os"
	"runtime"
	"sync"
	"sync/atomic"
	"time"

	"github.com/sirupsen/logrus"
	"golang.org/x/sys/unix"
)

const (
	// spinTime is how long the loop polls before it sleeps. Clients send ioctls
	// in bursts, and waking a thread costs more than serving one.
	spinTime = 60 * time.Microsecond
	// spareCalls bounds the finished calls kept for reuse.
	spareCalls = 32
	// stopID marks the loop's own eventfd among the connections.
	stopID = 0
)

// maxTransfer is the most data that the kernel puts in one request: 32 pages,
// which a CUSE server cannot raise.
var maxTransfer = 32 * os.Getpagesize()

// requestSize leaves room for the headers before maxTransfer bytes of data.
var requestSize = maxTransfer + 4096

// A loop reads the requests of any number of connections. One goroutine at a
// time owns it and serves each request in place; a call that has to wait keeps
// that goroutine and starts another for the loop.
type loop struct {
	epoll, stop int
	spin        bool
	sleeper     *sleeper
	buffer      []byte // the owner's
	resume      func() // run, bound once so that starting it does not allocate
	goroutines  sync.WaitGroup
	closeOnce   sync.Once
	watchdog    watchdog
	retries     retries
	crowded     atomic.Bool // the limit on open files has been reported

	// mu also guards the mutable fields of connections, nodes and files. It is
	// never held while a device runs or the kernel may wait.
	mu      sync.Mutex
	changed sync.Cond // a connection has drained, or a detached call has ended
	conns   map[int32]*conn
	only    *conn // set while there is just one, which needs no epoll to spin on
	lastID  int32
	closed  bool
	spare   []*call
	files   int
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
		spin:   min(runtime.NumCPU(), runtime.GOMAXPROCS(0)) > 1,
		buffer: make([]byte, requestSize),
		conns:  map[int32]*conn{},
	}
	if err = l.watch(stop, stopID); err == nil {
		l.sleeper, err = newSleeper(epoll)
	}
	if err != nil {
		l.closeDescriptors()
		return nil, err
	}
	l.changed.L = &l.mu
	l.resume = l.run
	l.watchdog.init(l)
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
	l.findOnlyLocked()
	return nil
}

// unwatchLocked stops reading from a connection.
func (l *loop) unwatchLocked(cn *conn) {
	if l.conns[cn.id] == cn {
		_ = unix.EpollCtl(l.epoll, unix.EPOLL_CTL_DEL, cn.fd, nil)
		delete(l.conns, cn.id)
		l.findOnlyLocked()
	}
}

func (l *loop) findOnlyLocked() {
	l.only = nil
	if len(l.conns) == 1 {
		for _, l.only = range l.conns {
		}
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

// next waits for a request and returns it with its connection held, or nil
// once the loop has stopped.
func (l *loop) next() (*conn, []byte) {
	l.sleeper.served()
	began := time.Now()
	for spinning := l.spin; ; spinning = spinning && time.Since(began) < spinTime {
		cn, stopped := l.ready(spinning)
		if stopped {
			return nil, nil
		}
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

// ready returns, held, a connection that may have a request. It takes one
// event at a time, so epoll serves busy connections in turn.
func (l *loop) ready(spinning bool) (cn *conn, stopped bool) {
	var event unix.EpollEvent
	if spinning {
		l.mu.Lock()
		cn = l.only
		held := cn != nil && cn.holdLocked()
		l.mu.Unlock()
		if held {
			return cn, false
		}
	}
	if !l.poll(&event) {
		if !spinning {
			l.sleeper.sleep()
		}
		return nil, false
	}
	if event.Fd == stopID {
		return nil, true
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	if cn = l.conns[event.Fd]; cn == nil || !cn.holdLocked() {
		return nil, false
	}
	return cn, false
}

func (l *loop) poll(event *unix.EpollEvent) bool {
	if l.spin {
		return takeEvent(l.epoll, event)
	}
	return awaitEvent(l.epoll, event)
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
		l.sleeper.close()
		l.closeDescriptors()
	})
}

func (l *loop) closeDescriptors() {
	_ = unix.Close(l.epoll)
	_ = unix.Close(l.stop)
}
