package soak

import (
	"fmt"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/vsubdev/vsubdev/tests/bench"
)

// The script's parent is the stage under run, which holds descriptors too.
const script = `
holdings() { echo "$(cut -d' ' -f5- "$METER") $(ls /proc/$PPID/fd | wc -l)"; }
# settled waits until two readings agree.
settled() {
	local last= now
	until now=$(holdings); [[ $now == "$last" ]]; do last=$now; sleep 0.5; done
	echo "$now"
}
crowd 0 >/dev/null
# A node keeps one descriptor from when it is first mapped.
for node in /dev/video*; do v4l2-ctl -d $node --stream-%s --stream-count 1 2>/dev/null; done
before=$(settled)
heap=$(cat "$METER.heap")
crowd %d
for _ in {1..30}; do
	after=$(settled)
	paste <(printf '%%s\n' $before) <(printf '%%s\n' $after) | awk '$2 > $1 { exit 1 }' && break
done || { echo "goroutines, descriptors, buffers, the parent's descriptors: $before before, $after after" >&2; exit 1; }
grown=$(($(cat "$METER.heap") - heap))
# Spare calls, threads and tables that are made on first use come to a third of this.
((grown < 512)) || { echo "the heap has grown by $grown KiB" >&2; exit 1; }
v4l2-ctl --stream-user --stream-count 3 --stream-to /tmp/frames.$$
stat -c '%%s bytes' /tmp/frames.$$
rm /tmp/frames.$$
`

func TestSoak(t *testing.T) {
	t.Parallel()
	soak := func(t *testing.T, way func(*bench.Bench, string, string, ...bench.Option) bench.Result, meter, memory string, cycles int) {
		b := bench.New(t, bench.Daemon("../bench/metered"), bench.Race, bench.Deadline(15*time.Minute))
		b.BuildC("crowd", "testdata/crowd.c")
		r := way(b, "-p mux", fmt.Sprintf(script, memory, cycles), bench.Env("METER="+meter))
		t.Log(r.Stdout)
		if regexp.MustCompile(`\b0 `).MatchString(r.Stdout) || !strings.HasSuffix(r.Stdout, "kills\n1843200 bytes\n") || strings.Contains(r.Log, "level=error") {
			t.Errorf("something never happened, or the daemon logged an error\n%v", r)
		}
	}
	t.Run("run", func(t *testing.T) { soak(t, (*bench.Bench).Run, "meter", "mmap", 20) })
	t.Run("serve", func(t *testing.T) { soak(t, (*bench.Bench).Serve, "/tmp/meter", "user", 3) })
}

func TestLargeBoards(t *testing.T) {
	t.Parallel()
	b := bench.New(t)
	b.WriteFile("500.yaml", bench.LargeBoard(500))
	b.WriteFile("200.yaml", bench.LargeBoard(200))
	const list = `media-ctl -p | grep -c 'device node name'; v4l2-ctl -d "$(media-ctl -e 'Sensor 49')" -C analogue_gain`
	if r := b.Run("-p 500.yaml", list); r.Stdout != "500\nanalogue_gain: 0\n" {
		t.Errorf("under run:\n%v", r)
	}
	r := b.Serve("-p 200.yaml", list+"\nif vsubdevd serve -p 500.yaml; then exit 1; fi")
	if r.Stdout != "200\nanalogue_gain: 0\n" || !strings.Contains(r.Stderr, "CUSE carries 131072 in one ioctl") {
		t.Errorf("under serve:\n%v", r)
	}
}
