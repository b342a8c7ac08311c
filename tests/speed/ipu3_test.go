package speed

import (
	"testing"

	"github.com/vsubdev/vsubdev/tests/bench"
)

// BenchmarkIPU3 takes 1920x1080 from the sensor's 5 megapixels, with libcamera's algorithms
// at work. It counts from the 60th frame, when they have settled. A frame is dropped
// where the sensor's timestamps lie more than a period and a half apart.
func BenchmarkIPU3(b *testing.B) {
	report(b, bench.New(b, bench.Backports).Run("-p ipu3", `
		daemon=$(awk '/PPid/ { print $2 }' /proc/$PPID/status)
		cam --camera 1 --capture=660 --metadata --stream width=1920,height=1080 | awk '
			/SensorTimestamp/ && ++n >= 60 {
				if (n == 60) first = $3; else if ($3 - last > 50e6) dropped += int(($3 - last) / 33.3e6 - 0.5)
				last = $3
			}
			END { print "frames/s", (n - 60) * 1e9 / (last - first); print "dropped", dropped + 0 }'
		awk '{ print "daemon-ms/frame", ($14 + $15) * 10 / 660 }' /proc/$daemon/stat`))
}
