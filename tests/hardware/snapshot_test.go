package hardware

import (
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/vsubdev/vsubdev/internal/profile"
	"github.com/vsubdev/vsubdev/tests/bench"
)

func TestSnapshotOfVimc(t *testing.T) {
	b := newBench(t)
	r := b.Guest(library+`
		media-ctl -V '"Sensor A":0[fmt:SBGGR8_1X8/320x240],"Scaler":0[crop:(8,8)/400x300]' -l '"Debayer A":1->"Scaler":0[0]'
		v4l2-ctl -d /dev/v4l-subdev0 -c hue=-3,test_pattern=4
		v4l2-ctl -d /dev/video0 -v width=320,height=240,pixelformat=BA81 --stream-mmap --stream-to /tmp/frames 2>/dev/null &
		until [ -s /tmp/frames ]; do kill -0 $!; sleep 0.1; done
		describe /dev/media0 >real
		vsubdevd snapshot /dev/media0 >board.yaml 2>warnings
		describe /dev/media0 | diff real -
		kill $!; wait $! || true
		diff /dev/null warnings
		rmmod vimc
		start serve -p board.yaml
		describe /dev/media0 >served
		v4l2-compliance -M /dev/media0
		for n in /dev/v4l-subdev*; do v4l2-compliance -u $n; done
	`, bench.Modules("cuse", "vimc"))
	if diff := cmp.Diff(r.Text(t, "real"), r.Text(t, "served")); diff != "" {
		t.Errorf("(-vimc +snapshot):\n%s", diff)
	}
	if n := strings.Count(r.Stdout, "Failed: 0, Warnings: 0"); n != 9 {
		t.Errorf("%d of the 9 media and sub-device nodes are compliant: %v", n, r)
	}
	// Video nodes need mmap to pass, which only run has.
	checkCompliant(t, b.Run("-p board.yaml", "v4l2-compliance -m /dev/media0", bench.MayFail).Stdout)
}

// checkSnapshot returns the profile.
func checkSnapshot(t *testing.T, b *bench.Bench, board string) string {
	t.Helper()
	r := b.Run("-p "+board+" --trace trace", library+`
		describe /dev/media0 | sed -E 's/^(serial +).*/\1/' >real # which a snapshot leaves out
		vsubdevd snapshot /dev/media0 >snapshot.yaml`)
	if r.Stderr != "" {
		t.Errorf("the snapshot warns:\n%s", r.Stderr)
	}
	checkOnlyReads(t, r)
	r = b.Run("-p snapshot.yaml", library+"describe /dev/media0 >served; v4l2-compliance -m /dev/media0 || true")
	if diff := cmp.Diff(r.Text(t, "real"), r.Text(t, "served")); diff != "" {
		t.Errorf("(-board +snapshot):\n%s", diff)
	}
	checkCompliant(t, r.Stdout)
	return r.Text(t, "snapshot.yaml")
}

func TestSnapshotOfEveryBundledProfile(t *testing.T) {
	for _, board := range profile.Boards() {
		t.Run(board, func(t *testing.T) {
			t.Parallel()
			if text := checkSnapshot(t, newBench(t), board); strings.Contains(text, "quirks:") {
				t.Errorf("a rule was not learned, and is a constant instead:\n%s", text)
			}
		})
	}
}

// The snapshot must answer as the board does to what it was never shown.
func TestSnapshotLearnsTheRules(t *testing.T) {
	for board, changes := range map[string]string{
		"scaler-pipeline": `media-ctl -V '"Frontend":0[fmt:SBGGR8_1X8/1001x9999],"Scaler":0[fmt:SRGGB8_1X8/900x700 crop:(3,3)/801x601 compose:(0,0)/333x222]'`,
		"selections":      `media-ctl -V '"Composer":0[compose:(1500,900)/777x333],"Composer":3[crop:(9,9)/5000x11],"Splitter":0[crop:(1,1)/99x77]'`,
		"vimc":            `media-ctl -V '"Debayer A":0[fmt:SBGGR10_1X10/9x9999],"Scaler":0[crop:(1,1)/99x77],"Scaler":1[fmt:BGR888_1X24/333x222]'`,
		"imx219":          `v4l2-ctl -d /dev/v4l-subdev0 -c horizontal_flip=1; media-ctl -V '"imx219 1-0010":0[fmt:SRGGB8_1X8/700x500]'`,
		"mux":             `media-ctl -R '"Receiver"[0/0->1/0[1],0/1->1/1[1]]' || echo refused; media-ctl -R '"Bridge"[0/0->2/3[1]]'`,
	} {
		t.Run(board, func(t *testing.T) {
			b, script := newBench(t), changes+"; media-ctl -p"
			want := b.Run("-p "+board, "vsubdevd snapshot /dev/media0 >snapshot.yaml;"+script).Stdout
			if diff := cmp.Diff(want, b.Run("-p snapshot.yaml", script).Stdout); diff != "" {
				t.Errorf("(-board +snapshot):\n%s", diff)
			}
		})
	}
}

func TestSnapshotOfControlsAndSerialNumbers(t *testing.T) {
	b := newBench(t)
	const show = `
		v4l2-ctl -d /dev/v4l-subdev0 -L -C table | grep -v serial_number
		v4l2-ctl -d /dev/v4l-subdev0 -c gain_automatic=0 -l | grep gain`
	want := b.Run("-p arrays.yaml", "vsubdevd snapshot /dev/media0 >whole.yaml; vsubdevd snapshot /dev/v4l-subdev0 >lone.yaml"+show)
	for _, name := range []string{"whole.yaml", "lone.yaml"} {
		if diff := cmp.Diff(want.Stdout, b.Run("-p "+name, show).Stdout); diff != "" {
			t.Errorf("%s (-board +snapshot):\n%s", name, diff)
		}
		if text := want.Text(t, name); strings.Contains(text, "80417") || strings.Contains(text, "77120") {
			t.Errorf("%s has a serial number:\n%s", name, text)
		}
	}
}
