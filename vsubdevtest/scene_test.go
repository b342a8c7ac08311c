package vsubdevtest_test

import (
	"bytes"
	"os/exec"
	"testing"

	"github.com/vsubdev/vsubdev/vsubdevtest"
)

func TestEachChangeOfTheWorldShows(t *testing.T) {
	needNamespaces(t)
	vsubdevtest.Run(t, "imx219", func(b *vsubdevtest.Board) {
		frame := func() []byte {
			out, err := exec.Command("timeout", "60", "head", "-c", "4147200", "/dev/video0").Output()
			if err != nil || len(out) == 0 {
				t.Fatalf("%d bytes of a frame: %v", len(out), err)
			}
			return out
		}
		usual := frame()
		for name, change := range map[string]func(){
			"brightness": func() { b.SetLight("", 0.25, 5000) },
			"colour":     func() { b.SetLight("", 1, 3200) },
			"distance":   func() { b.SetBestFocus("imx219 1-0010", 600) },
			"picture":    func() { b.SetScene("", "../docs/demo.png") },
		} {
			if change(); bytes.Equal(frame(), usual) {
				t.Errorf("another %s changes nothing", name)
			}
			if b.Reset(); !bytes.Equal(frame(), usual) {
				t.Errorf("a reset does not undo another %s", name)
			}
		}
	}, vsubdevtest.Unpaced())
}
