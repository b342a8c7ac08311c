package v4l2

import (
	"runtime/debug"
	"sync"
	"sync/atomic"

	"github.com/sirupsen/logrus"
	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/cuse/chardev"
	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/ioctlsrv"
	"github.com/vsubdev/vsubdev/uapi"
)

// A file takes the calls on one open file through faults and trace to its handle.
type file struct {
	Handle
	node  *Node
	id    uint64
	media bool
	wake  func()
	// gone is closed by an unplug.
	gone chan struct{}
	user atomic.Pointer[user]
}

func (f *file) open(call chardev.Call, flags int) (err error) {
	defer survive(&err)
	if f.Handle, err = f.node.Backend.Open(call, flags, f.wake); err != nil {
		return err
	}
	_, f.media = f.Handle.(GraphSizer)
	if !f.node.admit(f) {
		f.Handle.Release(call)
		return ErrUnplugged
	}
	f.id = lastFile.Add(1)
	return nil
}

func (f *file) unplugged() bool {
	select {
	case <-f.gone:
		return true
	default:
		return false
	}
}

var calls = sync.Pool{New: func() any { return new(Call) }}

// survive turns a model's panic into the failure of one call.
func survive(err *error) {
	if cause := recover(); cause != nil {
		logrus.WithField("stack", string(debug.Stack())).Errorf("a call failed with EIO after a panic: %v", cause)
		*err = devices.Refuse(unix.EIO, "panic: %v", cause)
	}
}

func (f *file) Ioctl(raw chardev.Ioctl) unix.Errno {
	if native := translate(raw); native != nil {
		defer native.release()
		raw = native
	}
	r := f.node.begin(SysIoctl)
	err := f.serve(raw, r)
	errno := ioctlsrv.Errno(err)
	// Values above Restart are not errors: they ask the transport to retry.
	if r != nil && errno <= chardev.Restart {
		r.Request = uapi.Request(raw.Request())
		f.trace(r, raw.Caller().TID, err)
	}
	return errno
}

// serve keeps the call's memory in r, unless that is nil.
func (f *file) serve(raw chardev.Ioctl, r *Record) (err error) {
	defer survive(&err)
	op := Lookup(uapi.Request(raw.Request()))
	if f.unplugged() {
		return ErrUnplugged
	} else if op == nil || op.IsMedia() != f.media {
		return f.refuse(raw)
	}
	c := calls.Get().(*Call)
	*c = Call{Op: op, file: f, record: r}
	defer func() {
		*c = Call{}
		calls.Put(c)
	}()
	return ioctls.Serve(c, raw)
}

// refuse answers a request that is not in the node's table. V4L2 reads the
// argument before it looks the request up; the media core does not.
func (f *file) refuse(raw chardev.Ioctl) error {
	request := uapi.Request(raw.Request())
	if !f.media && request.Writes() {
		raw.Borrow(raw.Argument(), request.Size(), chardev.In)
		if errno := raw.Fetch(); errno != 0 {
			return errno
		}
	}
	if reporter, ok := f.node.Backend.(UnknownReporter); ok {
		reporter.Unknown(request)
	}
	return ErrUnsupported
}

func (f *file) Read(call chardev.Call, size int, continued bool) (data []byte, errno unix.Errno) {
	r := f.node.begin(SysRead)
	if reader, ok := f.Handle.(chardev.Reader); !ok {
		errno = unix.EINVAL
	} else if f.unplugged() {
		errno = unix.ENODEV
	} else {
		data, errno = reader.Read(call, size, continued)
	}
	if r != nil {
		var err error
		if r.Size, r.Read = size, len(data); errno != 0 {
			err = errno
		}
		f.trace(r, call.Caller().TID, err)
	}
	return data, errno
}

func (f *file) Poll(call chardev.Call, wanted chardev.Events) chardev.Events {
	switch {
	case !f.unplugged():
		return f.Handle.Poll(call, wanted)
	case f.media:
		return unix.POLLERR | unix.POLLHUP
	}
	return unix.POLLERR | unix.POLLHUP | unix.POLLPRI
}

func (f *file) Release(call chardev.Call) {
	r := f.node.begin(SysClose)
	f.node.mu.Lock()
	delete(f.node.files, f)
	f.node.mu.Unlock()
	f.Handle.Release(call)
	if r != nil {
		f.trace(r, 0, nil)
	}
}
