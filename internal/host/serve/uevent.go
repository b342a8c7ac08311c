package serve

import (
	"errors"
	"os"
	"path/filepath"
	"strings"

	"github.com/sirupsen/logrus"
	"golang.org/x/sys/unix"
)

// The netlink groups on which the kernel announces a device, and on which udev
// repeats that once it has applied its rules.
const (
	kernelGroup = 1 << iota
	udevGroup
)

// listen follows device events. Nodes work without, so failure is no error.
func (h *Host) listen() {
	fd, err := unix.Socket(unix.AF_NETLINK, unix.SOCK_RAW|unix.SOCK_CLOEXEC|unix.SOCK_NONBLOCK, unix.NETLINK_KOBJECT_UEVENT)
	if err == nil {
		if err = unix.Bind(fd, &unix.SockaddrNetlink{Family: unix.AF_NETLINK, Groups: kernelGroup | udevGroup}); err != nil {
			_ = unix.Close(fd)
		}
	}
	if err != nil {
		logrus.WithError(err).Warn("cannot follow device events, so udev may change the nodes' permissions")
		return
	}
	h.uevents = os.NewFile(uintptr(fd), "uevents")
	h.goroutines.Go(func() {
		message := make([]byte, 8192)
		for {
			switch n, err := h.uevents.Read(message); {
			case errors.Is(err, unix.ENOBUFS):
				h.restoreAll()
			case err != nil:
				return
			default:
				h.handleEvent(string(message[:n]))
			}
		}
	})
}

// handleEvent acts on an event about a name that is ours.
func (h *Host) handleEvent(event string) {
	property := func(key string) string {
		_, value, _ := strings.Cut(event, "\x00"+key+"=")
		value, _, _ = strings.Cut(value, "\x00")
		return value
	}
	h.mu.Lock()
	defer h.mu.Unlock()
	s := h.slots[filepath.Base(property("DEVNAME"))]
	if s == nil || !s.shown {
		return
	}
	fromUdev := strings.HasPrefix(event, "libudev\x00")
	switch {
	case fromUdev:
		s.restore()
	case property("SUBSYSTEM") != "cuse" && strings.HasPrefix(event, "add@"):
		// Drivers number their nodes without looking at /dev. The name stays ours:
		// to yield it would turn clients of a virtual camera on a real one.
		logrus.WithField("device", "/sys"+property("DEVPATH")).Warnf(
			"a real device wants the name %s and is left without a node; to use both, load its driver before vsubdevd starts", s.path())
	}
}

// restoreAll makes up for events that were lost.
func (h *Host) restoreAll() {
	h.mu.Lock()
	defer h.mu.Unlock()
	for _, s := range h.slots {
		if s.shown {
			s.restore()
		}
	}
}

// restore undoes what udev has done to the node's permissions: to udev it is
// no camera, and its rules know nothing of the node's ceiling.
func (s *slot) restore() {
	if err := s.make(); err != nil {
		logrus.WithError(err).Warn("cannot restore a node's permissions")
	}
}
