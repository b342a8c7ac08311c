package speed

import (
	"testing"

	"github.com/vsubdev/vsubdev/tests/bench"
)

// BenchmarkMJPEG captures 1280x720 at 30 frames a second for 10 s. On the chart only the
// ball moves; under a flickering light every pixel changes. The peer is FFmpeg's encoder
// on one thread, which is given frames that are drawn already.
func BenchmarkMJPEG(b *testing.B) {
	for name, mains := range map[string]string{"chart": "1", "flicker": "0"} {
		b.Run(name, func(b *testing.B) {
			report(b, bench.New(b).Run("-p webcam", `
				daemon=$(awk '/PPid/ { print $2 }' /proc/$PPID/status)
				v4l2-ctl -v width=1280,height=720,pixelformat=MJPG -c power_line_frequency=`+mains+` \
					--verbose --stream-mmap --stream-count 300 2>&1 | awk '
					{ for (i = 1; i < NF; i++) if ($i == "seq:") sequence = $(i + 1); else if ($i == "ts:") time[n++] = $(i + 1) }
					END { print "frames/s", (n - 1) / (time[n - 1] - time[0]); print "dropped", sequence + 1 - n }'
				awk '{ print "%core", ($14 + $15) / 10 }' /proc/$daemon/stat

				v4l2-ctl -v pixelformat=YUYV --stream-mmap --stream-count 1 --stream-to frame 2>/dev/null
				ffmpeg -v error -f rawvideo -pixel_format yuyv422 -s 1280x720 -i frame -pix_fmt yuvj420p -f rawvideo planar
				ffmpeg -benchmark -stream_loop 299 -f rawvideo -pixel_format yuvj420p -s 1280x720 -i planar \
					-c:v mjpeg -q:v 3 -huffman default -threads 1 -f null - 2>&1 | awk -F'[=s ]+' '/^bench: utime/ { print "FFmpeg-%core", $3 * 10 }'`))
		})
	}
}
