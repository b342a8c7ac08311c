package streaming

import (
	"regexp"
	"strings"
	"testing"

	"github.com/vsubdev/vsubdev/internal/profile"
	"github.com/vsubdev/vsubdev/tests/bench"
)

var total = regexp.MustCompile(`(?m)^Total for .* /dev/video\d+: [1-9]`)

// wantCompliance checks that video nodes were tested, that nothing failed, and
// that some tests ran and were not just "Not Supported".
func wantCompliance(t *testing.T, r bench.Result, passed ...string) {
	t.Helper()
	if found := bench.Complaints(r.Stdout); found != nil || r.Status != 0 || !total.MatchString(r.Stdout) {
		t.Errorf("%s\n%v", strings.Join(found, "\n"), r)
	}
	for _, test := range passed {
		if !strings.Contains(r.Stdout, "test "+test+": OK\n") {
			t.Errorf("%q was not passed", test)
		}
	}
}

func TestEveryBoardComplies(t *testing.T) {
	t.Parallel()
	for _, name := range profile.Boards() {
		t.Run(name, func(t *testing.T) {
			r := bench.New(t).Run("-p "+name, "v4l2-compliance -m /dev/media0", bench.MayFail)
			wantCompliance(t, r, "VIDIOC_REQBUFS/CREATE_BUFS/QUERYBUF", "VIDIOC_EXPBUF")
		})
	}
}

// These streams are unpaced, since the tool warns of the gaps that a busy machine
// makes it leave.
func TestStreamingComplies(t *testing.T) {
	t.Parallel()
	passed := []string{"blocking wait", "MMAP (select, REQBUFS)", "MMAP (epoll, CREATE_BUFS)", "USERPTR (select)", "DMABUF (select)"}
	for name, c := range map[string]struct{ settings, board, setup string }{
		"single-planar": {board: "board.yaml", settings: "frame_sync: true, inherit_controls: true"},
		"multi-planar":  {board: "board.yaml", settings: "multiplanar: true, format: NV12M/64x48"},
		"imx219": {board: "imx219", setup: `
			media-ctl -V '"imx219 1-0010":0 [fmt:SRGGB10_1X10/640x480]'
			v4l2-ctl -v width=640,height=480,pixelformat=pRAA`},
		"vimc": {board: "vimc", setup: `
			media-ctl -V '"Sensor A":0 [fmt:SRGGB8_1X8/640x480]'
			v4l2-ctl -v pixelformat=RGGB
			node=/dev/video2 exporter=/dev/video5`},
		"metadata": {board: "embedded-data", setup: "node=/dev/video1 exporter=/dev/video0"},
	} {
		t.Run(name, func(t *testing.T) {
			// The tool needs another node to export dma-bufs, hence the second board.
			r := newSmall(t, c.settings).Run("--unpaced -p "+c.board+" -p "+c.board,
				"node=/dev/video0 exporter=/dev/video1\n"+c.setup+"\nv4l2-compliance -d $node -s10 -e $exporter", bench.MayFail)
			wantCompliance(t, r, passed...)
		})
	}
}

func TestUnusualNodesComply(t *testing.T) {
	t.Parallel()
	b := bench.New(t)
	b.WriteFile("board.yaml", `version: 1
entities:
  - {name: Input, kind: capture, pads: [source]}
  - {name: Planes, kind: capture, pads: [source], multiplanar: true}
  - {name: Parameters, kind: capture, pads: [source], metadata: true}
  - {name: ISP, kind: processor, pads: [sink, sink, sink, source, source]}
  - {name: Two Sinks, kind: capture, pads: [sink, [sink, must-connect]], size: {min: 32x32, max: 4096x4096, step: 16x2}, stride_align: 64}
links:
  - {from: Input, to: "ISP:0"}
  - {from: Planes, to: "ISP:1"}
  - {from: Parameters, to: "ISP:2"}
  - {from: "ISP:3", to: "Two Sinks:0", enabled: false}
  - {from: "ISP:4", to: "Two Sinks:1"}
`)
	wantCompliance(t, b.Run("-p board.yaml", "v4l2-compliance -m /dev/media0", bench.MayFail))
}

// docs/streaming.md lists these. The boards have each kind of node that is bundled.
func TestOnlyMmapFailsUnderServe(t *testing.T) {
	t.Parallel()
	r := newSmall(t, "").Serve("--unpaced -p board.yaml -p embedded-data -p vimc", `
		{
			v4l2-compliance -d /dev/video0 -s5 || true
			for node in /dev/video[123]; do v4l2-compliance -d $node || true; done
		} | grep -oE 'warn:.*|test .*: FAIL|test (USERPTR|read/write).*' | LC_ALL=C sort -u
	`)
	r.WantOutput(t,
		"test MMAP (epoll, CREATE_BUFS): FAIL",
		"test MMAP (epoll, REQBUFS): FAIL",
		"test MMAP (no poll, CREATE_BUFS): FAIL",
		"test MMAP (no poll, REQBUFS): FAIL",
		"test MMAP (select, CREATE_BUFS): FAIL",
		"test MMAP (select, REQBUFS): FAIL",
		"test USERPTR (no poll): OK",
		"test USERPTR (select): OK",
		"test VIDIOC_REMOVE_BUFS: FAIL",
		"test VIDIOC_REQBUFS/CREATE_BUFS/QUERYBUF: FAIL",
		"test blocking wait: FAIL",
		"test read/write: OK")
}
