package v4l2

import (
	"sync"
	"sync/atomic"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/cuse/chardev"
	"github.com/vsubdev/vsubdev/ioctlsrv"
)

// Node makes a Backend a chardev.Device.
type Node struct {
	Backend Backend
	// Faults and Tracer may be nil.
	Faults Injector
	Tracer Tracer

	mu        sync.Mutex
	unplugged bool
	// files holds the open files that no unplug has reached.
	files map[*file]struct{}
}

// Unplug makes the open files fail with ENODEV for good, and open until Plug. It
// wakes blocked calls and pollers. The caller holds the board's lock.
func (n *Node) Unplug() {
	n.mu.Lock()
	defer n.mu.Unlock()
	n.unplugged = true
	for f := range n.files {
		close(f.gone)
		if blocking, ok := f.Handle.(Aborter); ok {
			blocking.Abort()
		}
		f.wake()
	}
	clear(n.files)
}

// Plug lets the node be opened again.
func (n *Node) Plug() {
	n.mu.Lock()
	defer n.mu.Unlock()
	n.unplugged = false
}

var lastFile atomic.Uint64

// Open implements chardev.Device.
func (n *Node) Open(call chardev.Call, flags int, wake func()) (chardev.File, unix.Errno) {
	r := n.begin(SysOpen)
	f := &file{node: n, wake: wake, gone: make(chan struct{})}
	err := f.open(call, flags)
	if r != nil {
		r.Flags = flags
		f.trace(r, call.Caller().TID, err)
	}
	if err != nil {
		return nil, ioctlsrv.Errno(err)
	}
	return f, 0
}

func (n *Node) admit(f *file) bool {
	n.mu.Lock()
	defer n.mu.Unlock()
	if n.unplugged {
		return false
	}
	if n.files == nil {
		n.files = map[*file]struct{}{}
	}
	n.files[f] = struct{}{}
	return true
}
