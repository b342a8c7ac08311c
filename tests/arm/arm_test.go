package arm

import (
	"regexp"
	"strings"
	"testing"

	"github.com/vsubdev/vsubdev/tests/bench"
)

// client prints sums of the chart and of the colour bars, for each kind of memory that it is given.
const client = `
media-ctl -V '"imx219 1-0010":0 [fmt:SRGGB10_1X10/640x480]'
v4l2-ctl -v width=640,height=480,pixelformat=pRAA
for memory; do
	for pattern in 0 1; do
		v4l2-ctl -d /dev/v4l-subdev0 -c test_pattern=$pattern
		echo "pattern $pattern: $(v4l2-ctl --stream-$memory --stream-count 8 --stream-to - 2>/dev/null | md5sum)"
	done
done
`

// v4l2-compliance 1.22 predates much of the ABI, so time32 is spared that.
const script = `
for abi in arm64 time64 time32; do
	su user -c "PATH=/clients/$abi/bin:$PATH vsubdevd run --unpaced -- sh -eu client mmap user"
done
for abi in arm64 time64; do
	su user -c "vsubdevd run -- /clients/$abi/bin/v4l2-compliance -m /dev/media0" | grep -E 'fail:|warn:|^Grand'
done
vsubdevd serve --unpaced 2>log &
until grep -q ready log; do kill -0 $!; sleep 1; done
for abi in arm64 time64 time32; do
	PATH=/clients/$abi/bin:$PATH sh -eu client user
done
kill $!
wait $!
`

func TestBothWaysWithEveryABI(t *testing.T) {
	b := bench.New(t)
	_, bars, _ := strings.Cut(b.Run("--unpaced", "set -- mmap"+client).Stdout, "\n")
	console := b.ARM("cat >client <<'END'" + client + "END" + script)
	// The chart is drawn with floating point, which arm64 rounds in its own way.
	chart := regexp.MustCompile(`pattern 0: (.*\n)`).FindStringSubmatch(console)
	if chart == nil || strings.HasSuffix(bars, chart[1]) || strings.Count(console, chart[0]+bars) != 9 {
		t.Errorf("want nine times one chart, and %s\n%s", bars, console)
	}
	if strings.Count(console, "Failed: 0, Warnings: 2") != 2 || strings.Count(console, bench.FixedCrop) != 4 {
		t.Errorf("want two reports with only the driver's own warnings:\n%s", console)
	}
}
