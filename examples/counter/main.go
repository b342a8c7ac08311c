// Counter makes /dev/counter, a character device with one ioctl, and serves it until it
// is interrupted. It needs root and the cuse module. client/add.c is a client.
package main

import (
	"context"
	"log"
	"os/signal"
	"sync/atomic"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/cuse"
	"github.com/vsubdev/vsubdev/cuse/chardev"
	"github.com/vsubdev/vsubdev/ioctlsrv"
)

// addition is the client's struct counter_addition.
type addition struct{ Amount, Total int64 }

var ioctls = ioctlsrv.NewTable(
	ioctlsrv.On(ioctlsrv.IOWR[addition]('c', 1), (*counter).add),
)

// counter is the device. Its open files have no state of their own, so it is those too.
type counter struct{ total atomic.Int64 }

func (c *counter) add(_ *ioctlsrv.Call, a *addition) error {
	if a.Amount < 0 {
		return unix.EINVAL
	}
	a.Total = c.total.Add(a.Amount)
	return nil
}

func (c *counter) Ioctl(call chardev.Ioctl) unix.Errno { return ioctlsrv.Errno(ioctls.Serve(c, call)) }

func (c *counter) Open(chardev.Call, int, func()) (chardev.File, unix.Errno) { return c, 0 }

func (*counter) Poll(chardev.Call, chardev.Events) chardev.Events { return 0 }

func (*counter) Release(chardev.Call) {}

func main() {
	interrupted, stop := signal.NotifyContext(context.Background(), unix.SIGINT, unix.SIGTERM)
	defer stop()
	server, err := cuse.NewServer()
	if err != nil {
		log.Fatal(err)
	}
	defer server.Close()
	if _, err := server.Register("counter", chardev.Number{}, new(counter)); err != nil {
		log.Fatal(err)
	}
	<-interrupted.Done()
}
