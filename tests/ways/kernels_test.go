package ways

import (
	"testing"

	"github.com/vsubdev/vsubdev/tests/bench"
)

// Before Linux 5.19 a signal ends a call that the stage is at work on, and before 6.6 a
// FUSE file cannot have both read and mmap.
func TestOlderKernels(t *testing.T) {
	for release, version := range map[string]string{"bullseye": "5.10.", "bookworm": "6.1."} {
		t.Run(release, func(t *testing.T) {
			b := bench.New(t, bench.InGuest, bench.Kernel(release))
			b.BuildC("capture", "testdata/capture.c")
			b.BuildC("stats", "testdata/stat.c")
			b.BuildC("exporter", "testdata/export.c")
			b.WriteFile("small.yaml", small)
			b.Run("--unpaced -p small.yaml", prelude+`
				single=/dev/video0
				same "$(capture $single mmap userptr)" '64x48 in 9216 bytes'
				same "$(stats $single)" "$(</sys/class/video4linux/video0/dev)"
				has " $(uname -r)" " `+version+`"
				exporter $single
				has "$(udevadm info $single)" SUBSYSTEM=video4linux
				has "$(head -c 100 $single 2>&1)" 'Invalid argument'
				[[ $(v4l2-ctl -d $single -D) != *Read/Write* ]]
				v4l2-compliance -d $single -s1 >report || { grep fail: report >&2; false; }
			`)
		})
	}
}
