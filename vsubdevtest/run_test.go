package vsubdevtest_test

import (
	"flag"
	"os"
	"os/exec"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"
	"unsafe"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/uapi"
	"github.com/vsubdev/vsubdev/vsubdevtest"
)

func needNamespaces(t *testing.T) {
	if testing.Short() {
		t.Skip("needs /dev/fuse and user namespaces")
	}
}

func ioctl[T any](t *testing.T, node string, request uapi.Request, arg *T) syscall.Errno {
	t.Helper()
	file, err := os.OpenFile(node, os.O_RDWR, 0)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = file.Close() }()
	_, _, errno := syscall.Syscall(syscall.SYS_IOCTL, file.Fd(), uintptr(request), uintptr(unsafe.Pointer(arg)))
	return errno
}

func TestBoard(t *testing.T) {
	needNamespaces(t)
	vsubdevtest.Run(t, "hdmi", func(b *vsubdevtest.Board) {
		input := b.Node("HDMI Bridge")
		var timings uapi.DVTimings
		b.Signal(input, "1280x720p60")
		if _ = ioctl(t, input, uapi.VIDIOC_QUERY_DV_TIMINGS, &timings); timings.BT.Width != 1280 {
			t.Errorf("the signal is %+v", timings)
		}
		if _ = ioctl(t, input, uapi.VIDIOC_S_DV_TIMINGS, &timings); len(b.Mismatches()) != 1 {
			t.Errorf("mismatches: %q", b.Mismatches())
		}
		if b.Reset(); len(b.Mismatches()) != 0 {
			t.Errorf("after a reset: %q", b.Mismatches())
		}
		if b.SetControl(input, "power_present", "0"); b.Control(input, "Power Present") != "0" {
			t.Error("the control was not set")
		}

		sensor := b.Node("media1:Sensor A")
		format := uapi.SubdevFormat{Which: uapi.V4L2_SUBDEV_FORMAT_ACTIVE}
		b.AddFault(vsubdevtest.Fault{Entity: sensor, Ioctl: "VIDIOC_SUBDEV_S_FMT", Errno: syscall.EIO, Delay: time.Millisecond})
		_ = ioctl(t, sensor, uapi.VIDIOC_SUBDEV_S_FMT, &format)
		b.ClearFaults()
		b.Unplug("")
		b.Plug("")
		_ = ioctl(t, sensor, uapi.VIDIOC_SUBDEV_S_FMT, &format)
		calls := slices.DeleteFunc(b.Trace(), func(c vsubdevtest.Call) bool { return c.Ioctl != "VIDIOC_SUBDEV_S_FMT" })
		if len(calls) != 2 || calls[0].Errno != syscall.EIO || calls[0].PID != os.Getpid() || calls[1].Errno != 0 {
			t.Errorf("traced %v", calls)
		}
	}, vsubdevtest.Profile("mux"))
}

func init() {
	devices.Register("flash", func(devices.Entity, *struct{}) (*devices.Model, error) {
		return &devices.Model{Function: uapi.MEDIA_ENT_F_FLASH}, nil
	})
}

func TestAModelOfTheTestsOwn(t *testing.T) {
	needNamespaces(t)
	t.Chdir("testdata")
	vsubdevtest.Run(t, "flash.yaml", func(b *vsubdevtest.Board) {
		var caps uapi.SubdevCapability
		if _ = ioctl(t, b.Node("Flash"), uapi.VIDIOC_SUBDEV_QUERYCAP, &caps); caps.Capabilities != uapi.V4L2_SUBDEV_CAP_RO_SUBDEV {
			t.Errorf("got %+v", caps)
		}
	}, vsubdevtest.ReadOnly())
}

func TestUnpacedFramesComeAtOnce(t *testing.T) {
	needNamespaces(t)
	vsubdevtest.Run(t, "testdata/hourly.yaml", func(b *vsubdevtest.Board) {
		out, err := exec.Command("timeout", "60", "head", "-c", "9216", b.Node("Capture")).Output()
		if err != nil || len(out) != 3*64*48 {
			t.Errorf("%d bytes of three frames: %v", len(out), err)
		}
	}, vsubdevtest.Unpaced())
}

var subject = flag.Bool("subject", false, "run the tests that TestOutcomes watches")

func TestSubject(t *testing.T) {
	if !*subject {
		return
	}
	for name, test := range map[string]func(*testing.T, *vsubdevtest.Board){
		"passes (a+b)": func(t *testing.T, _ *vsubdevtest.Board) { t.Log("a line from inside") },
		"fails": func(t *testing.T, b *vsubdevtest.Board) {
			t.Error("wrong on purpose:", ioctl(t, b.Node("Sensor A"), uapi.VIDIOC_G_CTRL, &uapi.Control{}))
		},
		"skips":   func(t *testing.T, _ *vsubdevtest.Board) { t.Skip("not today") },
		"panics":  func(*testing.T, *vsubdevtest.Board) { panic("on purpose") },
		"refused": func(_ *testing.T, b *vsubdevtest.Board) { b.Unplug("Sensor C") },
		"nests":   func(t *testing.T, _ *vsubdevtest.Board) { vsubdevtest.Run(t, "mux", func(*vsubdevtest.Board) {}) },
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			vsubdevtest.Run(t, "mux", func(b *vsubdevtest.Board) { test(t, b) })
		})
	}
	t.Run("twice", func(t *testing.T) {
		vsubdevtest.Run(t, "mux", func(b *vsubdevtest.Board) { t.Log("first:", b.Node("Sensor B")) })
		vsubdevtest.Run(t, "hdmi", func(b *vsubdevtest.Board) { t.Log("second:", b.Node("HDMI Bridge")) })
	})
	t.Run("strays", func(t *testing.T) {
		if os.Getenv("VSUBDEVD_SOCKET") == "" {
			vsubdevtest.Run(t, "mux", func(*vsubdevtest.Board) {})
		}
	})
}

func TestOutcomes(t *testing.T) {
	needNamespaces(t)
	cmd := exec.Command("/proc/self/exe", "-test.run=TestSubject", "-test.v", "-subject")
	cmd.Env = append(os.Environ(), "VSUBDEVD_SOCKET=")
	output, _ := cmd.CombinedOutput()
	for _, want := range []string{
		"\n    --- PASS: TestSubject/passes_(a+b)", "a line from inside",
		"\n    --- FAIL: TestSubject/fails", "wrong on purpose", "VIDIOC_G_CTRL(value=0) = EINVAL",
		"\n    --- SKIP: TestSubject/skips", "not today",
		"\n    --- FAIL: TestSubject/panics", "panic: on purpose",
		"\n    --- FAIL: TestSubject/refused", `there is no entity or node "Sensor C"`,
		"\n    --- FAIL: TestSubject/nests", "inside Run",
		"\n    --- PASS: TestSubject/twice", "first: /dev/v4l-subdev1", "second: /dev/v4l-subdev0",
		"\n    --- FAIL: TestSubject/strays", "did not come to this call",
	} {
		if !strings.Contains(string(output), want) {
			t.Errorf("missing: %q", want)
		}
	}
	if t.Failed() {
		t.Logf("%s", output)
	}
}
