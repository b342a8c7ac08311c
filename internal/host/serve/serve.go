// Package serve makes device nodes for the whole machine, through CUSE. It is
// the host.Host of `vsubdevd serve`.
package serve

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"sync"

	"github.com/sirupsen/logrus"
	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/cuse"
	"github.com/vsubdev/vsubdev/internal/host"
	"github.com/vsubdev/vsubdev/internal/transport/feature"
)

// Options says who may open the nodes, which belong to root.
type Options struct {
	// Mode is the nodes' permission bits; 0 means 0660.
	Mode fs.FileMode
	// Group is a name or a number; empty means video where that group exists.
	Group string
}

// Host is the machine's /dev and sysfs.
type Host struct {
	permissions host.Permissions
	mediaMajor  uint32
	server      *cuse.Server
	uevents     *os.File  // nil if the kernel's events cannot be heard
	janitor     *exec.Cmd // nil if it could not be started
	goroutines  sync.WaitGroup
	warnSysfs   sync.Once

	mu     sync.Mutex // also guards the slots
	closed bool
	claims *claims
	slots  map[string]*slot
	media  map[*host.Board]string // the name of each board's media node
}

// Open prepares to make nodes, and clears what a killed daemon has left. If this
// machine cannot make them, the error is that of Check.
func Open(options Options) (*Host, error) {
	permissions, err := options.permissions()
	if err != nil {
		return nil, err
	}
	h := &Host{permissions: permissions, slots: map[string]*slot{}, media: map[*host.Board]string{}}
	if h.mediaMajor, err = probe(); err != nil {
		return nil, err
	}
	lockFD, err := openCUSE()
	if err != nil {
		return nil, err
	}
	h.claims = &claims{fd: lockFD, root: "/"}
	if h.server, err = cuse.NewServer(); err != nil {
		h.claims.close()
		return nil, err
	}
	h.claims.removeStaleNodes()
	dropStaleCovers()
	if h.janitor, err = startJanitor(); err != nil {
		logrus.WithError(err).Warn("if vsubdevd is killed, its mounts in sysfs will be listed until it starts again")
	}
	h.listen()
	return h, nil
}

// Abilities implements host.Host.
func (h *Host) Abilities() feature.Abilities {
	return feature.Abilities{Read: true, MaxTransfer: cuse.MaxTransfer()}
}

// Add implements host.Host.
func (h *Host) Add(node host.Node) (host.Slot, error) {
	if int(node.Class) >= len(prefixes) {
		return nil, errors.New("a dma-heap needs `vsubdevd run`: CUSE cannot hand out descriptors")
	}
	h.mu.Lock()
	defer h.mu.Unlock()
	if h.closed {
		return nil, os.ErrClosed
	}
	major := uint32(host.VideoMajor)
	if node.Class == host.Media {
		major = h.mediaMajor
	}
	name, number, err := h.claims.claim(node.Class, node.Index, major)
	if err != nil {
		return nil, err
	}
	s := &slot{
		host:    h,
		node:    node,
		devNode: devNode{name: name, number: number, permissions: below(h.permissions, node.Ceiling)},
	}
	h.slots[name] = s
	if node.Class == host.Media {
		h.media[node.Board] = name
	}
	return s, nil
}

// Expose implements host.Host. A real node stays where it is.
func (h *Host) Expose(path string, _ *host.Board) (host.Place, error) {
	var stat unix.Stat_t
	if err := unix.Stat(path, &stat); err != nil {
		return host.Place{}, &fs.PathError{Op: "stat", Path: path, Err: err}
	}
	number, ok := numberOf(&stat)
	if !ok {
		return host.Place{}, fmt.Errorf("%s is not a character device", path)
	}
	return host.Place{Path: path, Number: number}, nil
}

// Close removes every node. Files that are still open give ENOTCONN.
func (h *Host) Close() error {
	h.mu.Lock()
	if h.closed {
		h.mu.Unlock()
		return nil
	}
	h.closed = true
	var err error
	for _, s := range h.slots {
		s.stopRetiring()
		err = errors.Join(err, s.withdraw())
	}
	h.mu.Unlock()

	if h.uevents != nil {
		_ = h.uevents.Close()
	}
	h.server.Close()
	h.goroutines.Wait()
	h.claims.close()
	if h.janitor != nil {
		_ = h.janitor.Process.Kill()
		_ = h.janitor.Wait()
	}
	return err
}
