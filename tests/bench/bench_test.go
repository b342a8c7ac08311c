package bench_test

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/vsubdev/vsubdev/tests/bench"
)

var standIn = bench.Daemon("./testdata/daemon")

func equal(t *testing.T, what, got, want string) {
	t.Helper()
	if got != want {
		t.Errorf("%s is %q, want %q", what, got, want)
	}
}

func contains(t *testing.T, text string, wants ...string) {
	t.Helper()
	for _, want := range wants {
		if !strings.Contains(text, want) {
			t.Errorf("no %q in:\n%s", want, text)
		}
	}
}

func TestToolsRunOnTheHost(t *testing.T) {
	r := bench.New(t, bench.NoDaemon).Host(`
		media-ctl --version
		v4l2-ctl --version
		v4l2-compliance --version
		cam --list 2>&1
		yavta --help
		ffmpeg -v error -f lavfi -i color=size=16x16 -frames 1 picture.png
		ffprobe -v error -of csv -show_entries stream=width,height picture.png
		gst-launch-1.0 -q videotestsrc num-buffers=1 ! fakesink
		gst-inspect-1.0 v4l2src
		udevadm --version
		strace -e trace=exit_group true 2>&1
		echo "mocked:" $(umockdev-run -- ls /sys)
		echo 'digraph { a }' | dot -Tsvg
	`)
	contains(t, r.Stdout, "media-ctl 1.30", "v4l2-ctl 1.30", "v4l2-compliance 1.30", "libcamera v0.4",
		"Usage: yavta", "stream,16,16", "video4linux2", "\n257\n", "exit_group(0)", "mocked: bus class\n", "<svg")
}

func TestOrdinaryUser(t *testing.T) {
	r := bench.New(t, bench.NoDaemon).Host(`
		[ $(id -u) != 0 ]
		exec 3<>/dev/fuse
		touch made ~/made
		unshare --user --map-root-user --mount id -u
	`)
	equal(t, "the user in a new namespace", r.Stdout, "0\n")
}

func TestAsRoot(t *testing.T) {
	r := bench.New(t, bench.NoDaemon).Host(`id -u; v4l2-ctl --version`, bench.AsRoot)
	contains(t, r.Stdout, "0\nv4l2-ctl 1.30")
}

func TestResult(t *testing.T) {
	t.Setenv("OURS", "leaked")
	b := bench.New(t, bench.NoDaemon, bench.Env("FIRST=it's $one"))
	r := b.Host(`echo "$FIRST $SECOND ${OURS-}"; echo complaint >&2; exit 7`, bench.MayFail, bench.Env("SECOND=two"))
	if want := (bench.Result{Status: 7, Stdout: "it's $one two \n", Stderr: "complaint\n", Dir: b.Dir}); r != want {
		t.Errorf("got %#v, want %#v", r, want)
	}
}

func TestBothWays(t *testing.T) {
	b := bench.New(t, standIn, bench.OldTools)
	b.WriteFile("notes", "test\n")
	b.BuildC("sizes", "testdata/sizes.c")
	b.BuildGo("client", "./testdata/daemon")

	var ways []string
	b.BothWays(`'two words'`, `
		[ $WAY = run ] || grep -qx ready $DAEMON_LOG
		echo $WAY >>notes
		sizes
		client run '' -- echo from Go 2>/dev/null
		v4l2-ctl --version
	`, func(t *testing.T, r bench.Result) {
		way := filepath.Base(t.Name())
		ways = append(ways, way)
		equal(t, "stdout", r.Stdout, "6.12 8 8\nfrom Go\nv4l2-ctl 1.22.1\n")
		equal(t, "stderr", r.Stderr, "")
		log := fmt.Sprintf("already started: %s \"two words\"\n", way)
		if way == "serve" {
			log += "ready\nstopped\n"
		}
		equal(t, "the log", r.Log, log)

		equal(t, "the shared file", r.Text(t, "notes"), "test\n"+way+"\n")
	})
	equal(t, "the list of subtests", strings.Join(ways, " "), "run serve")
}

func TestInGuest(t *testing.T) {
	b := bench.New(t, standIn)
	b.BuildC("time32", "testdata/sizes.c", bench.I386...)
	b.BuildC("time64", "testdata/sizes.c", bench.I386Time64...)
	r := b.Run("calm", `echo $WAY $(id -u); time32; time64`, bench.InGuest)
	equal(t, "stdout", r.Stdout, "run 65534\n6.12 4 4\n6.12 4 8\n")
}

func TestGuest(t *testing.T) {
	r := bench.New(t, bench.NoDaemon).Guest(`
		echo "$(uname -r | cut -d. -f1,2) on $(nproc), as $(id -u), with" $(ls /sys/class/net)
		modprobe cuse
		[ -c /dev/cuse ]
		as-user sh -ec 'exec 3<>/dev/fuse; touch made; unshare --user --map-root-user --mount true'
		v4l2-compliance -m /dev/media0 | tail -n 1
		cam -c 1 --capture=2 2>&1
	`, bench.Modules("vimc"), bench.Udev)
	contains(t, r.Stdout, "6.12 on 2, as 0, with lo\n", "Grand Total for vimc", "Failed: 0, Warnings: 0", "seq: 000001")
}
