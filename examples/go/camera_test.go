package camera

import (
	"errors"
	"os/exec"
	"syscall"
	"testing"

	"github.com/vsubdev/vsubdev/vsubdevtest"
)

const lens = "dw9714 1-000c"

func skipIfShort(t *testing.T) {
	if testing.Short() {
		t.Skip("needs /dev/fuse and user namespaces")
	}
}

func TestFocusTriesAgain(t *testing.T) {
	skipIfShort(t)
	vsubdevtest.Run(t, "imx219", func(b *vsubdevtest.Board) {
		b.AddFault(vsubdevtest.Fault{Entity: lens, Control: "focus_absolute", Errno: syscall.EREMOTEIO, Times: 2})
		if err := Focus(b.Node(lens), 300); err != nil {
			t.Fatal(err)
		}
		if got := b.Control(lens, "focus_absolute"); got != "300" {
			t.Errorf("the lens is at %s", got)
		}
		sets := 0
		for _, call := range b.Trace() {
			if call.Ioctl == "VIDIOC_S_CTRL" {
				sets++
			}
		}
		if sets != 3 {
			t.Errorf("Focus made %d tries", sets)
		}
	})
}

func TestFocusWithoutALens(t *testing.T) {
	skipIfShort(t)
	vsubdevtest.Run(t, "imx219", func(b *vsubdevtest.Board) {
		// Child processes see the nodes too.
		if err := exec.Command("test", "-c", b.Node(lens)).Run(); err != nil {
			t.Fatal(err)
		}
		b.Unplug(lens)
		if err := Focus(b.Node(lens), 300); !errors.Is(err, syscall.ENOENT) {
			t.Errorf("got %v", err)
		}
	})
}
