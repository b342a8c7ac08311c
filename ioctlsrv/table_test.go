package ioctlsrv_test

import (
	"errors"
	"fmt"
	"slices"
	"testing"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/cuse/chardev"
	"github.com/vsubdev/vsubdev/internal/v4l2/v4l2test"
	"github.com/vsubdev/vsubdev/ioctlsrv"
	"github.com/vsubdev/vsubdev/uapi"
)

// list is the argument of reverse, which then fails with Errno.
type list struct {
	Address      uint64
	Count, Errno uint32
}

var (
	set     = ioctlsrv.IOW[uint32]('t', 1)
	get     = ioctlsrv.IOR[uint32]('t', 2)
	put     = ioctlsrv.IO('t', 3)
	reverse = ioctlsrv.IOWR[list]('t', 4)
)

// register is a device, and its one open file.
type register struct{ value uint32 }

var table = ioctlsrv.NewTable(
	ioctlsrv.On(set, func(r *register, _ *ioctlsrv.Call, value *uint32) error { r.value, *value = *value, 0; return nil }),
	ioctlsrv.On(get, func(r *register, _ *ioctlsrv.Call, value *uint32) error { *value += r.value; return nil }),
	ioctlsrv.Op[*register]{Request: put, Handler: func(r *register, c *ioctlsrv.Call) error { r.value = uint32(c.Argument()); return nil }},
	ioctlsrv.Op[*register]{
		Request: reverse,
		Arrays: func(_ *register, c *ioctlsrv.Call) error {
			l := ioctlsrv.Arg[list](c)
			if l.Count > 8 {
				return unix.E2BIG
			}
			ioctlsrv.Borrow[uint16](c, l.Address, int(l.Count), chardev.In|chardev.Out)
			return nil
		},
		Handler: func(_ *register, c *ioctlsrv.Call) error {
			slices.Reverse(ioctlsrv.Array[uint16](c, 0))
			if errno := unix.Errno(ioctlsrv.Arg[list](c).Errno); errno != 0 {
				return fmt.Errorf("as told: %w", errno)
			}
			return nil
		},
		CopyOnError: func(err error) bool { return errors.Is(err, unix.ENOSPC) },
	},
)

func (r *register) Open(chardev.Call, int, func()) (chardev.File, unix.Errno) { return r, 0 }
func (r *register) Ioctl(c chardev.Ioctl) unix.Errno                          { return ioctlsrv.Errno(table.Serve(r, c)) }
func (*register) Poll(chardev.Call, chardev.Events) chardev.Events            { return 0 }
func (*register) Release(chardev.Call)                                        {}

func TestTheArgumentGoesWhereItsRequestSays(t *testing.T) {
	r := new(register)
	f, _ := v4l2test.Open(r)
	value := uint32(7)
	if errno := v4l2test.Do(f, uapi.Request(set), &value); errno != 0 || r.value != 7 || value != 7 {
		t.Errorf("_IOW: %v; the device has %d and the client %d", errno, r.value, value)
	}
	if errno := f.Call(uapi.Request(put), 9); errno != 0 || r.value != 9 {
		t.Errorf("_IO: %v; the device has %d", errno, r.value)
	}
	if errno := v4l2test.Do(f, uapi.Request(get), &value); errno != 0 || value != 9 {
		t.Errorf("_IOR: %v; the client has %d", errno, value)
	}
	if errno := f.Call(uapi.Request(set), 0); errno != unix.EFAULT || r.value != 9 {
		t.Errorf("NULL: %v; the device has %d", errno, r.value)
	}
	if errno := v4l2test.Do(f, uapi.Request(ioctlsrv.IOW[uint16]('t', 1)), &value); errno != unix.ENOTTY {
		t.Errorf("another size: %v", errno)
	}
}

func TestArrays(t *testing.T) {
	f, _ := v4l2test.Open(new(register))
	for _, c := range []struct {
		list
		errno unix.Errno
		first uint16
	}{
		{list{Count: 3}, 0, 3},
		{list{Count: 0}, 0, 1},
		{list{Count: 4}, unix.EFAULT, 1},
		{list{Count: 9}, unix.E2BIG, 1},
		{list{Count: 3, Errno: uint32(unix.EINVAL)}, unix.EINVAL, 1},
		{list{Count: 3, Errno: uint32(unix.ENOSPC)}, unix.ENOSPC, 3},
	} {
		array := []uint16{1, 2, 3}
		c.Address = v4l2test.Lend(f, array)
		if errno := v4l2test.Do(f, uapi.Request(reverse), &c.list); errno != c.errno || array[0] != c.first {
			t.Errorf("%+v: %v, %v", c, errno, array)
		}
	}
}

func TestRequestsHaveTheKernelsNumbers(t *testing.T) {
	for got, want := range map[chardev.Request]uapi.Request{
		ioctlsrv.IO('V', 70):                  uapi.VIDIOC_LOG_STATUS,
		ioctlsrv.IOR[uapi.Capability]('V', 0): uapi.VIDIOC_QUERYCAP,
		ioctlsrv.IOW[int32]('V', 18):          uapi.VIDIOC_STREAMON,
		ioctlsrv.IOWR[uapi.Format]('V', 4):    uapi.VIDIOC_G_FMT,
	} {
		if uapi.Request(got) != want {
			t.Errorf("%v is %#x", want, got)
		}
	}
}

func TestAnErrorWithoutErrnoIsEIO(t *testing.T) {
	if errno := ioctlsrv.Errno(errors.New("broken")); errno != unix.EIO {
		t.Error(errno)
	}
}

func ignore[T any](*register, *ioctlsrv.Call, *T) error { return nil }

func TestAWrongTableIsRefused(t *testing.T) {
	type pointing struct{ To *byte }
	for name, build := range map[string]func(){
		"another size": func() { ioctlsrv.On(set, ignore[uint64]) },
		"a Go pointer": func() { ioctlsrv.On(ioctlsrv.IOW[pointing]('t', 1), ignore[pointing]) },
		"too large":    func() { ioctlsrv.IOW[[1 << 14]byte]('t', 1) },
		"two handlers": func() { ioctlsrv.NewTable(ioctlsrv.On(set, ignore[uint32]), ioctlsrv.On(set, ignore[int32])) },
		"no handler":   func() { ioctlsrv.NewTable(ioctlsrv.Op[*register]{Request: set}) },
	} {
		t.Run(name, func(t *testing.T) {
			defer func() {
				if recover() == nil {
					t.Error("no panic")
				}
			}()
			build()
		})
	}
}
