package forward

import (
	"errors"
	"sync"

	"github.com/sirupsen/logrus"
	"golang.org/x/sys/unix"
)

// A watcher hears the wake-ups of all real files on one thread, which runs only
// while there are any. Go's own poller will not do: it does not ask for POLLPRI,
// and a real node that is slow to answer would stall it.
type watcher struct {
	mu    sync.Mutex
	files map[int32]*file
	// stop is an eventfd in epoll. The thread closes both.
	epoll, stop int
}

var theWatcher watcher

func (w *watcher) add(f *file) {
	epoll, err := w.register(f)
	if err == nil {
		// Edges alone: a pending event stays until the client takes it.
		err = unix.EpollCtl(epoll, unix.EPOLL_CTL_ADD, f.real.FD, &unix.EpollEvent{Events: unix.EPOLLPRI | unix.EPOLLET, Fd: int32(f.real.FD)})
	}
	if err != nil {
		logrus.WithError(err).WithField("node", f.node.Path).Error("cannot wait for the real device's events")
	}
}

func (w *watcher) register(f *file) (epoll int, err error) {
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.files == nil {
		if err := w.start(); err != nil {
			return -1, err
		}
	}
	w.files[int32(f.real.FD)] = f
	return w.epoll, nil
}

func (w *watcher) start() (err error) {
	if w.epoll, err = unix.EpollCreate1(unix.EPOLL_CLOEXEC); err != nil {
		return err
	}
	if w.stop, err = unix.Eventfd(0, unix.EFD_CLOEXEC); err != nil {
		return errors.Join(err, unix.Close(w.epoll))
	}
	if err := unix.EpollCtl(w.epoll, unix.EPOLL_CTL_ADD, w.stop, &unix.EpollEvent{Events: unix.EPOLLIN, Fd: int32(w.stop)}); err != nil {
		return errors.Join(err, unix.Close(w.epoll), unix.Close(w.stop))
	}
	w.files = map[int32]*file{}
	go w.run(w.epoll, w.stop)
	return nil
}

// remove precedes the closing of the real file, which takes it out of epoll.
func (w *watcher) remove(f *file) {
	w.mu.Lock()
	defer w.mu.Unlock()
	if delete(w.files, int32(f.real.FD)); w.files != nil && len(w.files) == 0 {
		w.files = nil
		_, _ = unix.Write(w.stop, []byte{7: 1})
	}
}

func (w *watcher) run(epoll, stop int) {
	defer func() { _, _ = unix.Close(epoll), unix.Close(stop) }()
	var events [32]unix.EpollEvent
	for {
		n, _ := unix.EpollWait(epoll, events[:], -1)
		for _, event := range events[:max(n, 0)] {
			if int(event.Fd) == stop {
				return
			}
			w.mu.Lock()
			if f := w.files[event.Fd]; f != nil {
				f.wakeUp()
			}
			w.mu.Unlock()
		}
	}
}
