package speed

import (
	"image"
	"runtime"
	"slices"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/devices/isp"
	"github.com/vsubdev/vsubdev/devices/pixfmt"
	"github.com/vsubdev/vsubdev/internal/picture"
	"github.com/vsubdev/vsubdev/tests/bench"
	"github.com/vsubdev/vsubdev/uapi"
)

var fullHD = image.Rect(0, 0, 1920, 1080)

func layoutOf(pixel uapi.PixelFormat) pixfmt.Layout {
	f, _ := pixfmt.Lookup(pixel)
	return f.Layout(uint32(fullHD.Dx()), uint32(fullHD.Dy()), 0)
}

// cpuMilliseconds returns the median processor time of a step, which other programs do not add to.
func cpuMilliseconds(b *testing.B, step func(i int)) float64 {
	b.Helper()
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	now := func() time.Duration {
		var t unix.Timespec
		if err := unix.ClockGettime(unix.CLOCK_THREAD_CPUTIME_ID, &t); err != nil {
			b.Fatal(err)
		}
		return time.Duration(t.Nano())
	}
	times := make([]time.Duration, 101)
	for i := range times {
		start := now()
		step(i)
		times[i] = now() - start
	}
	slices.Sort(times)
	return times[len(times)/2].Seconds() * 1000
}

// libcamera's figure is the difference that 200 more frames make to cam's time in user
// space. Its time in the kernel goes into buffers, not into pixels.
func BenchmarkISP(b *testing.B) {
	r := bench.New(b).Run("", `
		export LIBCAMERA_SOFTISP_MODE=cpu TIMEFORMAT=%3U
		for count in 20 220; do
			{ time cam -c1 --capture=$count -s width=1912,height=1080,pixelformat=BGR888 >cam.log 2>&1; } 2>>times
		done
		awk 'NR == 1 { first = $1 } END { print "libcamera-ms", ($1 - first) * 1000 / 200 }' times
		v4l2-ctl --get-fmt-video | grep -q 1920/1080
		for format in RG10 pRAA; do v4l2-ctl -v pixelformat=$format --stream-mmap --stream-count 1 --stream-to $format >&2; done`,
		bench.Backports)
	report(b, r)

	var p isp.Pipeline
	nv12, colour := layoutOf(uapi.V4L2_PIX_FMT_NV12), isp.Neutral()
	out := isp.Output{Frame: nv12.Frame(make([]byte, nv12.Size()))}
	colour.Gamma = isp.SRGB()
	zones, bins, grid := make([]isp.Zone, 32*32), make([]uint32, 256), isp.GridOver(fullHD, 32, 32)
	for unit, pixel := range map[string]uapi.PixelFormat{"RAW10-ms": uapi.V4L2_PIX_FMT_SRGGB10, "RAW10P-ms": uapi.V4L2_PIX_FMT_SRGGB10P} {
		raw := layoutOf(pixel).Frame(r.File(b, pixel.FourCC()))
		b.ReportMetric(cpuMilliseconds(b, func(int) {
			if err := p.Load(raw, isp.Uniform(1.0/16)); err != nil {
				b.Fatal(err)
			}
			p.Zones(zones, grid, isp.Uniform(0), isp.Uniform(0.98))
			p.Histogram(bins, isp.Histogram{Grid: grid, Mix: [3]float64{0.3, 0.6, 0.1}})
			if err := p.Develop(out, &colour); err != nil {
				b.Fatal(err)
			}
		}), unit)
	}
}

// BenchmarkRedraw has a drawn raw frame follow a control, beside a plain copy of that frame.
func BenchmarkRedraw(b *testing.B) {
	layout := layoutOf(uapi.V4L2_PIX_FMT_SRGGB10)
	r := picture.NewRenderer(layout, pixfmt.Encoding{})
	layers := []picture.Layer{{View: picture.View{
		Scene: picture.Chart("benchmark"), Field: fullHD.Size(), Dest: fullHD, Window: picture.Window{Width: 1920, Height: 1080},
	}}}
	frame, buffer := r.Render(layers, 0), make([]byte, layout.Size())
	oneCopy := cpuMilliseconds(b, func(int) { copy(buffer, frame) })
	exposure := cpuMilliseconds(b, func(i int) { layers[0].Response.Gain = 0.5 + float64(i)/200; r.Render(layers, uint32(i)) })
	focus := cpuMilliseconds(b, func(i int) { layers[0].Blur = 5 + float64(i)/20; r.Render(layers, uint32(i)) })
	report(b)
	b.ReportMetric(oneCopy, "copy-ms")
	b.ReportMetric(exposure/oneCopy, "exposure-copies")
	b.ReportMetric(focus/oneCopy, "focus-copies")
}
