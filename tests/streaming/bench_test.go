package streaming

import (
	"fmt"
	"strings"
	"testing"

	"github.com/vsubdev/vsubdev/tests/bench"
)

// fullHD is a board with one 1920x1080 RAW10 stream at 60 frames a second.
const fullHD = `version: 1
entities:
  - {name: Sensor, kind: sensor, modes: 1920x1080, line_length: 2200, frame_length: 1125, pixel_rate: 148500000}
  - {name: Receiver, kind: csi2rx, format: SRGGB10_1X10/1920x1080}
  - {name: Capture, kind: capture}
links:
  - {from: Sensor, to: Receiver}
  - {from: Receiver, to: Capture}
`

// usage is a reading of ../bench/metered.
type usage struct{ time, cpu, allocations, peakKiB float64 }

// BenchmarkFullHD has v4l2-ctl capture under run, into four buffers a stream. An
// op is a frame of each stream. The figures are the whole daemon's, from when the
// streams have warmed up.
func BenchmarkFullHD(b *testing.B) {
	for _, c := range []struct {
		streams        int
		fourCC, memory string
	}{{1, "RG10", "mmap"}, {1, "pRAA", "mmap"}, {1, "RG10", "user"}, {4, "RG10", "mmap"}, {4, "pRAA", "mmap"}} {
		b.Run(fmt.Sprintf("streams=%d/%s/%s", c.streams, c.fourCC, c.memory), func(b *testing.B) {
			const warmUp, rate = 30, 60
			rig := bench.New(b, bench.Daemon("../bench/metered"))
			rig.WriteFile("board.yaml", fullHD)
			r := rig.Run(strings.Repeat("-p board.yaml ", c.streams), fmt.Sprintf(`
				cat meter
				for node in /dev/video*; do
					v4l2-ctl -d $node -v pixelformat=%s --verbose --stream-%s=4 >${node#/dev/}.log 2>&1 &
				done
				for node in /dev/video*; do
					until test $(grep -c seq: ${node#/dev/}.log) -ge %d; do sleep 0.1; done
				done
				cat meter
				sleep %f
				cat meter
				kill $(jobs -p)
			`, c.fourCC, c.memory, warmUp, float64(b.N+1)/rate))

			var idle, from, to usage
			readings := strings.NewReader(r.Stdout)
			for _, u := range []*usage{&idle, &from, &to} {
				if _, err := fmt.Fscan(readings, &u.time, &u.cpu, &u.allocations, &u.peakKiB, new(int), new(int), new(int)); err != nil {
					b.Fatalf("%v\n%v", err, r)
				}
			}
			slowest, dropped := float64(rate), 0
			for i := range c.streams {
				frames := stamps(b, r, fmt.Sprintf("video%d.log", i))[warmUp-2:]
				first, last := frames[0], frames[len(frames)-1]
				slowest = min(slowest, float64(len(frames)-1)/(last.time-first.time).Seconds())
				dropped += last.sequence - first.sequence + 1 - len(frames)
			}
			elapsed := to.time - from.time
			b.ReportMetric(1e9/slowest, "ns/op")
			b.ReportMetric(slowest, "fps")
			b.ReportMetric(float64(dropped), "dropped")
			b.ReportMetric(100*(to.cpu-from.cpu)/elapsed, "%core")
			b.ReportMetric((to.allocations-from.allocations)/(elapsed/1e9*slowest*float64(c.streams)), "allocs/frame")
			b.ReportMetric((to.peakKiB-idle.peakKiB)/1024, "MiB")
		})
	}
}
