package streaming

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/vsubdev/vsubdev/tests/bench"
)

func TestTheQueueKeepsTheKernelsRules(t *testing.T) {
	t.Parallel()
	b := bench.New(t)
	b.BuildC("rules", "testdata/rules.c")
	const script = `
		media-ctl -V '"Sensor A":0 [fmt:SRGGB8_1X8/640x480]'
		v4l2-ctl -v pixelformat=RGGB
		rules /dev/video0
	`
	kernel := b.Guest(script, bench.Modules("vimc"))
	if !strings.Contains(kernel.Stdout, "the mapping has a frame: 1") {
		t.Fatalf("the kernel's driver gave no frame\n%v", kernel)
	}
	lines := strings.Split(strings.TrimSpace(kernel.Stdout), "\n")
	b.Run("-p vimc --strict-mmap", script).WantOutput(t, lines...)

	// Without the flag, only an mmap at offset 0 goes unchecked.
	unchecked := func(line string) bool { return strings.HasPrefix(line, "map without buffers") }
	got := strings.Split(strings.TrimSpace(b.Run("-p vimc", script).Stdout), "\n")
	if !slices.Equal(slices.DeleteFunc(got, unchecked), slices.DeleteFunc(lines, unchecked)) {
		t.Errorf("without --strict-mmap:\n%s", strings.Join(got, "\n"))
	}
}

func TestFramesGoOnlyWhereTheClientCouldWrite(t *testing.T) {
	t.Parallel()
	b := newSmall(t, "")
	b.BuildC("userptr", "testdata/userptr.c")
	b.BothWays("-p board.yaml", fmt.Sprintf(`
		head -c %d /dev/zero >zeros
		chmod 444 zeros
		if [ $WAY = serve ]; then
			cp zeros /tmp/zeros
			chmod 666 /dev/video0
			as-user userptr /dev/video0 /tmp/zeros
			cmp zeros /tmp/zeros
		else
			userptr /dev/video0 zeros
		fi
	`, smallFrame), func(t *testing.T, r bench.Result) {
		r.WantOutput(t,
			"own memory: frame, written",
			"null: EFAULT",
			"kernel address: EFAULT",
			"read-only: EFAULT",
			"shared read-only file: EFAULT",
			"private read-only file: EFAULT",
			"hole: EFAULT",
			"protected while queued: error, untouched",
			"file mapped over it while queued: error, untouched",
			"same address after exec: error, untouched")
	})
}

// USERPTR buffers always get every byte, so they show what the others must hold.
func TestAFrameReplacesAllThatABufferHeld(t *testing.T) {
	t.Parallel()
	b := bench.New(t)
	b.BuildC("scribble", "testdata/scribble.c")
	const script = `
		media-ctl -V '"Sensor A":0 [fmt:SRGGB8_1X8/640x480]'
		v4l2-ctl -v pixelformat=RGGB --stream-user --stream-count 60 --stream-to want.raw
		for way in never mapping sync export; do
			scribble /dev/video0 $way | cmp - want.raw
		done
		if cmp -s -n 307200 want.raw want.raw 0 307200; then exit 1; fi
	`
	b.Run("-p vimc --unpaced", script)
	b.Run("-p vimc --unpaced", script, bench.InGuest)
}

// Dirty pages must not make the mount wait for a daemon that has gone.
func TestAKilledDaemonEndsWithPagesDirty(t *testing.T) {
	t.Parallel()
	b := bench.New(t)
	b.BuildC("scribble", "testdata/scribble.c")
	r := b.Host(`
		mkfifo frames
		vsubdevd run -p vimc -- sh -c '
			media-ctl -V "\"Sensor A\":0 [fmt:SRGGB8_1X8/640x480]"
			v4l2-ctl -v pixelformat=RGGB
			exec scribble /dev/video0 mapping' >frames &
		exec <frames
		head -c $((30 * 307200)) | wc -c
		kill -KILL $!
		wait $! || echo $?
		cat >/dev/null`, bench.Deadline(2*time.Minute))
	r.WantOutput(t, "9216000", "137")
}
