package speed

import (
	"fmt"
	"os"
	"strconv"
	"strings"
	"testing"

	"github.com/vsubdev/vsubdev/tests/bench"
)

// report takes each line "UNIT VALUE" of a script's output for a figure.
func report(b *testing.B, results ...bench.Result) {
	b.Helper()
	b.ReportMetric(0, "ns/op")
	for _, r := range results {
		for line := range strings.Lines(r.Stdout) {
			unit, text, _ := strings.Cut(strings.TrimSpace(line), " ")
			value, err := strconv.ParseFloat(text, 64)
			if err != nil {
				b.Fatalf("%v\n%v", err, r)
			}
			b.ReportMetric(value, unit)
		}
	}
}

// newRig has the peers. Its client is linked dynamically, as umockdev needs.
func newRig(b *testing.B, options ...bench.Option) *bench.Bench {
	b.Helper()
	rig := bench.New(b, options...)
	rig.BuildC("empty", "testdata/empty.c", "-lfuse3")
	rig.BuildC("measure", "testdata/measure.c")
	source, err := os.ReadFile("testdata/measure.c")
	if err != nil {
		b.Fatal(err)
	}
	rig.WriteFile("measure.c", string(source))
	rig.WriteFile("device", "P: /devices/virtual/input/event0\nN: input/event0\nE: DEVNAME=/dev/input/event0\nE: SUBSYSTEM=input\nA: dev=13:64\n")
	rig.WriteFile("replies", "@DEV /dev/input/event0\nEVIOCGVERSION 0 01000100\n")
	rig.Host("gcc -O2 -o dynamic measure.c")
	return rig
}

// ratio is a shell function that prints a figure, given its unit and two times.
const ratio = `
	ratio() { awk "BEGIN { print \"$1\", $2 / $3 }"; }`

// On one core the client and the server take turns, so the time is the work of both, and
// does not depend on how fast the machine wakes another core.
func BenchmarkIoctlUnderRun(b *testing.B) {
	rig := newRig(b)
	for _, cores := range []struct{ name, pin string }{
		{"one-core", `taskset -cp "$(awk '/Cpus_allowed_list/ { print $2 + 0 }' /proc/$$/status)" $$ >/dev/null`},
		{"all-cores", ""},
	} {
		b.Run(cores.name, func(b *testing.B) {
			report(b, rig.Host(cores.pin+ratio+`
				ours=$(vsubdevd run -- ./dynamic format 100000 /dev/v4l-subdev0)
				controls=$(vsubdevd run -- ./dynamic controls 100000 /dev/v4l-subdev0)
				touch file
				libfuse=$(unshare -Urm sh -c 'empty file & until [ -s file ]; do sleep 0.1; done; ./dynamic format 100000 file; kill $!')
				umockdev=$(umockdev-run -d device -i /dev/input/event0=replies -- ./dynamic evdev 20000 /dev/input/event0)
				printf '%s-µs %s\n' vsubdevd $ours vsubdevd-controls $controls libfuse $libfuse umockdev $umockdev
				ratio vsubdevd/libfuse $ours $libfuse
				ratio vsubdevd/umockdev $ours $umockdev`))
		})
	}
}

func BenchmarkAllocations(b *testing.B) {
	report(b, newRig(b, bench.Daemon("../bench/metered")).Run("", `
		for call in format controls; do
			before=$(cut -d' ' -f3 meter)
			measure $call 100000 /dev/v4l-subdev0 >/dev/null
			awk "{ print \"$call-allocs/call\", (\$3 - $before) / 100000 }" meter
		done`))
}

// A server's writes are its replies, so they count the round trips.
func BenchmarkIoctlUnderServe(b *testing.B) {
	report(b, newRig(b).Serve("", `
		empty --cuse empty &
		until [ -e /dev/empty ]; do sleep 0.1; done
		for call in format controls; do
			for server in "vsubdevd $DAEMON_PID /dev/v4l-subdev0" "libfuse $! /dev/empty"; do
				set -- $server
				before=$(awk '/syscw/ { print $2 }' /proc/$2/io)
				echo $1-$call-µs "$(measure $call 5000 $3)"
				awk "/syscw/ { printf \"$1-$call-trips %.1f\\n\", (\$2 - $before) / 5000 }" /proc/$2/io
			done
		done`))
}

// umockdev-run is behind a shell wrapper here, so vsubdevd gets one too. check loads
// the program and builds the board, and makes no namespaces.
func BenchmarkStart(b *testing.B) {
	report(b, newRig(b).Host(ratio+`
		ms() { measure spawn "$@" | awk '{ print $1 / 1000 }'; }
		ours=$(ms 200 sh -c 'exec vsubdevd run -- true')
		umockdev=$(ms 200 umockdev-run -d device -- true)
		printf '%s-ms %s\n' vsubdevd "$ours" umockdev "$umockdev"
		ratio vsubdevd/umockdev $ours $umockdev
		echo check-ms "$(ms 200 sh -c 'exec vsubdevd check imx219 >/dev/null')"
		echo 64-at-once-ms "$(ms 25 sh -c 'for i in $(seq 64); do vsubdevd run -- true & done; wait')"`))
}

// The processes are watched from outside, since a client's look at /dev would wake one.
func BenchmarkIdle(b *testing.B) {
	report(b, newRig(b).Host(`
		vsubdevd run -- sh -c 'media-ctl -p >/dev/null; echo $PPID >stage; exec sleep 60' &
		sleep 3
		total() { for pid in $! $(<stage); do cat /proc/$pid/$1; done | awk "/$2/ { sum += \$2 } END { print sum / $3 }"; }
		before=$(total 'task/*/status' ctxt_switches 1)
		sleep 20
		echo wake-ups $(($(total 'task/*/status' ctxt_switches 1) - before))
		echo PSS-MB "$(total smaps_rollup ^Pss: 1000)"
		echo RSS-MB "$(total smaps_rollup ^Rss: 1000)"
		kill $!`))
}

func BenchmarkStat(b *testing.B) {
	report(b, newRig(b).Host(`
		for way in plain run; do
			prefix=; [ $way = plain ] || prefix='vsubdevd run --'
			echo $way-stat-µs "$($prefix measure stat 200000 /usr/bin/env)"
			echo $way-fstat-µs "$($prefix measure fstat 50000 /usr/bin/env)"
			echo $way-ls-µs "$($prefix measure spawn 25 sh -c 'ls -lR /usr/include/linux >/dev/null')"
			echo $way-grep-µs "$($prefix measure spawn 25 sh -c 'grep -rc x /usr/include/linux >/dev/null')"
		done
		echo node-fstat-µs "$(vsubdevd run -- measure fstat 5000 /dev/video0)"`))
}

func BenchmarkLargeBoards(b *testing.B) {
	rig := newRig(b)
	for _, entities := range []int{48, 500, 2000} {
		b.Run(fmt.Sprint(entities), func(b *testing.B) {
			rig.WriteFile("board.yaml", bench.LargeBoard(entities))
			report(b, rig.Host(`
				measure spawn 25 vsubdevd run -p board.yaml -- true | awk '{ print "start-ms", $1 / 1000 }'
				vsubdevd run -p board.yaml -- sh -c 'ulimit -n $(ulimit -Hn)
					measure spawn 25 sh -c "media-ctl -p >/dev/null" | awk "{ print \"enumerate-ms\", \$1 / 1000 }"
					daemon=$(awk "/PPid/ { print \$2 }" /proc/$PPID/status)
					awk "/VmHWM/ { sum += \$2 } END { print \"peak-MB\", sum / 1000 }" /proc/$PPID/status /proc/$daemon/status'`))
		})
	}
}
