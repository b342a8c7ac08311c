package streaming

import (
	"bytes"
	"fmt"
	"strings"
	"testing"

	"github.com/vsubdev/vsubdev/tests/bench"
)

// Unpaced frames are the same every time, so every client must save what read() gave.
func wantSameFrames(t *testing.T, r bench.Result, names ...string) {
	t.Helper()
	want := r.File(t, "read.raw")
	wantPictures(t, "read.raw", want, 6, smallFrame)
	if bytes.Equal(want[:smallFrame], want[5*smallFrame:]) {
		t.Error("nothing moves, so a stale buffer would pass for a frame")
	}
	for _, name := range names {
		if got := r.File(t, name+".raw"); !bytes.Equal(got, want) {
			t.Errorf("the %d bytes of %s differ from the %d of read()", len(got), name, len(want))
		}
	}
}

var readSix = fmt.Sprintf("dd if=/dev/video0 of=read.raw bs=%d count=6 status=none\n", smallFrame)

func TestClientsCaptureUnderRun(t *testing.T) {
	t.Parallel()
	r := newSmall(t, "").Run("--unpaced -p board.yaml -p board.yaml", readSix+`
		head -c $(stat -c %s read.raw) /dev/video0 >pieces.raw
		for memory in mmap user; do
			v4l2-ctl --stream-$memory --stream-count 6 --stream-to $memory.raw
		done
		v4l2-ctl --stream-mmap --stream-poll --stream-count 6 --stream-to poll.raw
		v4l2-ctl --stream-dmabuf --export-device /dev/video1 --stream-count 6 --stream-to dmabuf.raw
		yavta --capture=6 --nbufs 3 --file=yavta.raw /dev/video0
		yavta --capture=6 --nbufs 3 --userptr --file=yavta-user.raw /dev/video0
		ffmpeg -loglevel error -f v4l2 -input_format yuyv422 -video_size 64x48 -i /dev/video0 \
			-frames:v 6 -c copy -f rawvideo ffmpeg.raw
		for mode in mmap dmabuf rw; do
			gst-launch-1.0 -q v4l2src io-mode=$mode num-buffers=6 ! video/x-raw,format=YUY2,width=64,height=48 ! \
				filesink location=gst-$mode.raw
		done
	`)
	wantSameFrames(t, r, "pieces", "mmap", "user", "poll", "dmabuf", "yavta", "yavta-user", "ffmpeg", "gst-mmap", "gst-dmabuf", "gst-rw")
	if r.Log != "" {
		t.Errorf("the daemon logged:\n%s", r.Log)
	}
}

func TestClientsCaptureUnderServe(t *testing.T) {
	t.Parallel()
	r := newSmall(t, "").Serve("--unpaced -p board.yaml", readSix+`
		v4l2-ctl --stream-user --stream-count 6 --stream-to user.raw
		yavta --capture=6 --nbufs 3 --userptr --file=yavta.raw /dev/video0 >&2
		v4l2-ctl --stream-mmap --stream-count 1 2>&1 | grep -o 'VIDIOC_REQBUFS.*'
	`)
	wantSameFrames(t, r, "user", "yavta")
	r.WantOutput(t, "VIDIOC_REQBUFS returned -1 (Invalid argument)")
	wantLog(t, r, "no mmap", "vsubdevd run")
}

func TestPlanesHoldWhatOnePlaneDoes(t *testing.T) {
	t.Parallel()
	r := newSmall(t, "multiplanar: true").Run("--unpaced -p board.yaml -p board.yaml", `
		v4l2-ctl -v pixelformat=NV12 --stream-mmap --stream-count 3 --stream-to one.raw
		v4l2-ctl -d /dev/video1 -v pixelformat=NM12
		v4l2-ctl -v pixelformat=NM12 -V | grep -o 'Number of planes.*'
		for memory in mmap user 'dmabuf --export-device /dev/video1'; do
			v4l2-ctl --stream-$memory --stream-count 3 --stream-to two.raw
			cmp one.raw two.raw
		done
	`)
	r.WantOutput(t, "Number of planes  : 2")
	wantPictures(t, "NV12", r.File(t, "one.raw"), 3, 64*48*3/2)
}

func TestLibcameraCaptures(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		name, args, listed, stream string
		frame                      int
	}{
		{"vimc", "-p vimc", "Sensor B", "width=640,height=480,pixelformat=BGR888", 640 * 480 * 3},
		{"raw", "-p imx219 --no-dma-heap", "imx219", "role=raw,width=640,height=480,pixelformat=SRGGB10", 640 * 480 * 2},
		{"software ISP", "-p imx219", "imx219", "width=636,height=480,pixelformat=XRGB8888", 636 * 480 * 4},
	} {
		t.Run(c.name, func(t *testing.T) {
			r := bench.New(t).Run(c.args, "cam --list\ncam --camera 1 --capture=4 --file=frames.raw --stream "+c.stream+" >&2")
			if !strings.Contains(r.Stdout, c.listed) {
				t.Errorf("cam does not list %q\n%v", c.listed, r)
			}
			wantPictures(t, c.name, r.File(t, "frames.raw"), 4, c.frame)
		})
	}
}
