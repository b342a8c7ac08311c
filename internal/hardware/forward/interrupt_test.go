package forward

import (
	"errors"
	"testing"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/cuse/chardev"
	"github.com/vsubdev/vsubdev/internal/v4l2"
)

// signalled is a call whose client has a signal before the driver goes to sleep.
type signalled struct{ chardev.Call }

func (signalled) OnInterrupt(cancel func()) { cancel() }

func (signalled) Interrupted() <-chan struct{} {
	closed := make(chan struct{})
	close(closed)
	return closed
}

func TestAClientsSignalEndsASleepInTheKernel(t *testing.T) {
	fd, err := unix.Eventfd(0, unix.EFD_CLOEXEC)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = unix.Close(fd) }()
	err = interruptibly(signalled{}, func() error {
		_, err := unix.Read(fd, make([]byte, 8))
		return err
	})
	if !errors.Is(err, v4l2.ErrInterrupted) {
		t.Errorf("got %v", err)
	}
}
