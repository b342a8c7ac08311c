package v4l2

import (
	"errors"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/cuse/chardev"
	"github.com/vsubdev/vsubdev/internal/transport/feature"
	"github.com/vsubdev/vsubdev/ioctlsrv"
)

// Call is an ioctl with all its memory copied in. Handlers change that memory in
// place, and must not keep it. The arrays are in the order of the argument's fields;
// for the control ioctls the payload of each control follows the control array.
type Call struct {
	*ioctlsrv.Call
	Op *Op

	file   *file
	record *Record // nil while nobody traces
}

// Arg returns the argument. T must be the type that the table gives the request.
func Arg[T any](c *Call) *T { return ioctlsrv.Arg[T](c.Call) }

// Array returns the nth array that the argument points to. It is empty if the
// client gave no room for it.
func Array[T any](c *Call, n int) []T { return ioctlsrv.Array[T](c.Call, n) }

// Payload returns the memory behind the pointer of the nth control of an
// extended control call: as much as the client offers and the control can use.
func (c *Call) Payload(n int) []byte { return Array[byte](c, 1+n) }

// Install implements feature.Installer.
func (c *Call) Install(fd int, closeOnExec bool) (int32, unix.Errno) {
	return feature.InstallerOf(c.Ioctl).Install(fd, closeOnExec)
}

// ioctls is the table as ioctlsrv takes it. Every request has the same handler, which
// leads through faults and trace to the file's handle.
var ioctls = func() *ioctlsrv.Table[*Call] {
	rows := make([]ioctlsrv.Op[*Call], len(table))
	for i, op := range table {
		rows[i] = ioctlsrv.Op[*Call]{
			Request: chardev.Request(op.Request), Arrays: (*Call).prepare, Handler: (*Call).handle, CopyOnError: op.copiesOn,
		}
	}
	return ioctlsrv.NewTable(rows...)
}()

// prepare does what video_usercopy does between the argument and its arrays.
func (c *Call) prepare(copied *ioctlsrv.Call) error {
	c.Call = copied
	if c.Op.input != 0 {
		clear(c.Arg[c.Op.input:])
	}
	if c.Op.nested == nil {
		return nil
	}
	return c.Op.nested(c, c.file.Handle)
}

func (c *Call) handle(*ioctlsrv.Call) (err error) {
	f := c.file
	if c.record != nil {
		c.record.Before = c.memory()
	}
	if f.node.Faults != nil {
		err = f.node.Faults.Inject(c, f.gone)
	}
	if around, ok := f.node.Backend.(Interceptor); ok && err == nil {
		err = around.Intercept(c, f.Handle)
	} else if err == nil {
		err = f.Handle.Ioctl(c)
	}
	if err != nil && f.unplugged() {
		return ErrUnplugged
	}
	if c.record != nil && (err == nil || c.Op.copiesOn(err)) {
		c.record.After = c.memory()
	}
	return err
}

// copiesOn tells the failures after which the client gets its memory back.
func (op *Op) copiesOn(err error) bool {
	errno := ioctlsrv.Errno(err)
	return errno == op.partial || op.alwaysCopy && errno != unix.ENOTTY && !errors.Is(err, ErrUnplugged)
}
