// Package forward passes the calls on a virtual node to a real one.
package forward

import (
	"errors"
	"sync"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/cuse/chardev"
	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/internal/hardware"
	"github.com/vsubdev/vsubdev/internal/host"
	"github.com/vsubdev/vsubdev/internal/v4l2"
	"github.com/vsubdev/vsubdev/uapi"
)

// maxCalls bounds the threads that one slow device can hold.
const maxCalls = 32

// backend is the v4l2.Backend of a forwarded node.
type backend struct {
	node *hardware.Node
	// readOnly refuses every call that would change the hardware.
	readOnly bool
	// renumber gives our number for a real node's. Media nodes have it.
	renumber func(chardev.Number) chardev.Number
	// changed, if set, is called after a call has changed the hardware.
	changed func()

	turns   chan struct{}
	unknown unknownLog
	// pointers remembers which controls hold a pointer: a type never changes.
	pointers sync.Map // of uapi.ControlID to bool
}

func newBackend(node *hardware.Node, readOnly bool) *backend {
	return &backend{node: node, readOnly: readOnly, turns: make(chan struct{}, maxCalls)}
}

// file is a client's open file, and the real one that belongs to it alone.
type file struct {
	*backend
	real *hardware.File
	wake func()
	// capsMu keeps the client's capabilities still while they decide on a write.
	capsMu sync.Mutex

	mu      sync.Mutex
	watched bool
	// wakeUps counts the real file's wake-ups.
	wakeUps uint64
	waiters v4l2.Waiters
	aborted bool
}

// Open implements v4l2.Backend.
func (b *backend) Open(call chardev.Call, flags int, wake func()) (v4l2.Handle, error) {
	f := &file{backend: b, wake: wake}
	err := b.inTurn(call, func() error {
		return hardware.As(call.Caller(), func() (err error) {
			f.real, err = b.node.OpenAs(flags & unix.O_ACCMODE)
			return err
		})
	})
	switch {
	case err != nil:
		return nil, err
	case b.node.Class == host.Media:
		return mediaFile{f}, nil
	}
	return f, nil
}

// Release implements v4l2.Handle.
func (f *file) Release(call chardev.Call) {
	call.Detach()
	if f.watched {
		theWatcher.remove(f)
	}
	f.real.Close()
}

// inTurn does work on the real device.
func (b *backend) inTurn(call chardev.Call, work func() error) error {
	select {
	case b.turns <- struct{}{}:
	default:
		select {
		case b.turns <- struct{}{}:
		case <-call.Interrupted():
			return v4l2.ErrInterrupted
		}
	}
	defer func() { <-b.turns }()
	return interruptibly(call, work)
}

// ask makes one call on the real file, on behalf of a client's.
func ask[T any](f *file, call chardev.Call, request uapi.Request, arg *T) error {
	return f.inTurn(call, func() error { return hardware.Ioctl(f.real, request, arg) })
}

// pass makes the client's call, whose argument must hold none of its pointers.
func (f *file) pass(c *v4l2.Call) error {
	var arg *byte
	if len(c.Arg) > 0 {
		arg = &c.Arg[0]
	}
	return ask(f, c, c.Op.Request, arg)
}

var errReadOnly = devices.Refuse(unix.EPERM, "the real device is forwarded read-only")

// Ioctl implements v4l2.Handle.
func (f *file) Ioctl(c *v4l2.Call) error {
	r, known := rules[c.Op.Request]
	if !known || r.classes&(1<<f.node.Class) == 0 {
		f.Unknown(c.Op.Request)
		return errUnknown
	}
	if f.readOnly && r.needsCaps {
		c.Detach()
		f.capsMu.Lock()
		defer f.capsMu.Unlock()
	}
	writes := r.writes != nil && (f.readOnly || f.changed != nil) && r.writes(f, c)
	if writes && f.readOnly {
		return f.refuse(c)
	}
	err := r.serve(f, c)
	if writes && err == nil {
		f.changed()
	}
	return err
}

func (f *file) refuse(c *v4l2.Call) error {
	if c.Op.Request == uapi.VIDIOC_S_EXT_CTRLS {
		// This tells the client that no control was changed.
		a := v4l2.Arg[uapi.ExtControls](c)
		a.ErrorIdx = a.Count
	}
	if f.poll(c, unix.POLLPRI)&unix.POLLHUP != 0 {
		return hardware.ErrGone
	}
	return errReadOnly
}

func (f *file) queryCap(c *v4l2.Call) error {
	err := f.pass(c)
	if f.readOnly {
		v4l2.Arg[uapi.SubdevCapability](c).Capabilities |= uapi.V4L2_SUBDEV_CAP_RO_SUBDEV
	}
	return err
}

// dequeue waits without a thread, since the real file never blocks.
func (f *file) dequeue(c *v4l2.Call) error {
	for {
		wakeUps := f.watch(c)
		err := f.pass(c)
		if !errors.Is(err, unix.ENOENT) {
			return err
		}
		f.mu.Lock()
		switch {
		case f.aborted:
			err = v4l2.ErrUnplugged
		case f.wakeUps == wakeUps:
			err = f.waiters.Wait(c, &f.mu, err)
		default:
			err = nil
		}
		f.mu.Unlock()
		if err != nil {
			return err
		}
	}
}

// Abort implements v4l2.Aborter.
func (f *file) Abort() {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.aborted = true
	f.waiters.Wake()
}

// Poll implements v4l2.Handle.
func (f *file) Poll(call chardev.Call, wanted chardev.Events) chardev.Events {
	f.watch(call)
	if f.node.Class != host.Video {
		return f.poll(call, wanted)
	}
	// To poll a video node for data can start its stream. Ours never has one.
	ready := f.poll(call, wanted&unix.POLLPRI)
	if wanted&(unix.EPOLLIN|unix.EPOLLOUT|unix.EPOLLRDNORM|unix.EPOLLWRNORM) != 0 {
		ready |= unix.POLLERR
	}
	return ready
}

func (f *file) poll(call chardev.Call, wanted chardev.Events) chardev.Events {
	fds := []unix.PollFd{{Fd: int32(f.real.FD), Events: int16(wanted)}}
	err := f.inTurn(call, func() error {
		_, err := unix.Poll(fds, 0)
		return err
	})
	if err != nil {
		return 0
	}
	return chardev.Events(uint16(fds[0].Revents))
}

// watch makes sure that the real file's wake-ups arrive, and counts them so far.
func (f *file) watch(call chardev.Call) uint64 {
	f.mu.Lock()
	first, wakeUps := !f.watched, f.wakeUps
	f.watched = true
	f.mu.Unlock()
	if first {
		call.Detach()
		theWatcher.add(f)
	}
	return wakeUps
}

func (f *file) wakeUp() {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.wakeUps++
	f.waiters.Wake()
	f.wake()
}
