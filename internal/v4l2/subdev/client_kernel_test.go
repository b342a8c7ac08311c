package subdev_test

import (
	"testing"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/internal/media/board"
	"github.com/vsubdev/vsubdev/internal/profile"
	"github.com/vsubdev/vsubdev/internal/v4l2"
	"github.com/vsubdev/vsubdev/internal/v4l2/subdev"
	"github.com/vsubdev/vsubdev/internal/v4l2/v4l2test"
	"github.com/vsubdev/vsubdev/uapi"
)

// The tests in the *_kernel_test.go files hold rules of Linux 6.12 that its
// vimc driver cannot show.

// kernelClient is an open file of a profile's only entity.
type kernelClient struct {
	*v4l2test.File
	t      *testing.T
	entity *board.Entity
}

func newKernelClient(t *testing.T, entity string) kernelClient {
	t.Helper()
	p, err := profile.Parse("kernel.yaml", "version: 1\nentities:\n  - "+entity)
	if err != nil {
		t.Fatal(err)
	}
	e := p.Board.Entities[0]
	f, errno := v4l2test.Open(&v4l2.Node{Backend: subdev.Subdev{Entity: e}})
	if errno != 0 {
		t.Fatal(errno)
	}
	t.Cleanup(f.Close)
	return kernelClient{f, t, e}
}

// kernelCall returns the argument of a call that must end with want.
func kernelCall[T any](c kernelClient, want unix.Errno, request uapi.Request, arg T) T {
	c.t.Helper()
	if errno := v4l2test.Do(c.File, request, &arg); errno != want {
		c.t.Fatalf("%v gave errno %d, want %d", request, errno, want)
	}
	return arg
}
