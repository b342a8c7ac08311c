package capture

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/internal/media/board"
	"github.com/vsubdev/vsubdev/internal/profile"
	"github.com/vsubdev/vsubdev/tests/bench"
	"github.com/vsubdev/vsubdev/uapi"
)

func newBench(t *testing.T) *bench.Bench {
	t.Parallel()
	b := bench.New(t)
	b.BuildGo("ischart", "./testdata/ischart")
	return b
}

func load(t *testing.T, name string) *board.Board {
	p, err := profile.Load(name)
	if err != nil {
		t.Fatal(err)
	}
	return p.Board
}

// imageNodes lists the nodes that links, enabled or not, lead to from a camera.
func imageNodes(b *board.Board) []*board.Entity {
	fed := b.Downstream((*board.Entity).IsCamera)
	return slices.DeleteFunc(slices.Clone(b.Entities), func(e *board.Entity) bool {
		return e.Video == nil || !e.Video.Captures() || e.Video.IsMetadata() || !fed[e]
	})
}

func isMonochrome(e *board.Entity) bool {
	f, _ := e.Format(e.Active(), devices.Stream{})
	info, _ := f.Code.Info()
	return e.IsSource() && info.Family == uapi.FamilyMono
}

func TestEveryBoardAndPartGivesTheChart(t *testing.T) {
	for _, name := range profile.Names() {
		t.Run(name, func(t *testing.T) {
			b, board, want := newBench(t), load(t, name), "colour"
			if slices.ContainsFunc(board.Entities, isMonochrome) {
				want = "grey"
			} else if len(imageNodes(board)) == 0 {
				want = "vsubdevd: no video node captures images from a source"
			}
			b.Host(fmt.Sprintf(`if vsubdevd capture -p %s -o out.jpg >lines 2>said; then ischart out.jpg; else cat said; fi`, name)).WantOutput(t, want)
		})
	}
}

// Each node starts from what the ones before it have left.
func TestEveryNodeOfEveryBoardGivesAPicture(t *testing.T) {
	for _, name := range profile.Boards() {
		nodes := imageNodes(load(t, name))
		if len(nodes) < 2 {
			continue
		}
		t.Run(name, func(t *testing.T) {
			var script strings.Builder
			for _, e := range nodes {
				fmt.Fprintf(&script, "vsubdevd capture media0:%d -o out.jpg >&2; ischart out.jpg\n", e.ID)
			}
			if r := newBench(t).Run("--unpaced -p "+name, script.String()); strings.Contains(r.Stdout, "flat") {
				t.Errorf("a picture is blank: %v", r)
			}
		})
	}
}

// The board is spoilt twice over: capture mends it once, and its lines the second time.
func TestThePrintedLinesDoTheSame(t *testing.T) {
	for _, c := range []struct{ board, node, spoil string }{
		{"vimc", "RGB/YUV Capture", `media-ctl -l '"Debayer A":1 -> "Scaler":0 [0]'; v4l2-ctl -d /dev/video2 -v width=64,colorspace=rec709,field=top`},
		{"rpi5", "rp1-cfe-fe-image0", `media-ctl -V '"imx219 10-0010":0 [fmt:SRGGB10_1X10/640x480]'`},
		{"mux", "DMA 1", `media-ctl -R '"Bridge" [0/0 -> 2/0 [1]]'; media-ctl -R '"Receiver" [0/0 -> 2/1 [1]]'; media-ctl -V '"Sensor B":0 [fmt:UYVY8_1X16/640x480]'`},
		{"embedded-data", "Image Capture", `media-ctl -V '"Sensor":0 [fmt:SRGGB8_1X8/640x480]'`},
	} {
		t.Run(c.board, func(t *testing.T) {
			newBench(t).Run("--unpaced -p "+c.board, fmt.Sprintf(`
				state() { vsubdevd status --json | jq -c '.boards[] | [.links, [.entities[] | .pads, .routes]]'; }
				%[2]s
				vsubdevd capture '%[1]s' -o first.png >lines
				test -s lines
				state >captured
				vsubdevd reset
				%[2]s
				bash -eu lines
				state | diff captured -
				vsubdevd capture '%[1]s' -o second.png
				cmp first.png second.png
			`, c.node, c.spoil)).WantOutput(t, "")
		})
	}
}

func TestEveryKindOfPixelFormatIsDeveloped(t *testing.T) {
	b := newBench(t)
	b.WriteFile("board.yaml", `
version: 1
entities:
  - {name: S, kind: sensor, modes: 320x240, black_level: 4096, codes: [SGBRG10_1X10, SBGGR12_1X12, SRGGB10_ALAW8_1X8, Y10_1X10, YUYV8_1X16, RGB565_1X16]}
  - {name: C, kind: capture, multiplanar: true, stride_align: 256}
links: [{from: S, to: C}]`)
	b.BothWays("-p board.yaml", `
		for pair in SGBRG10_1X10:pGAA SBGGR12_1X12:BG12 SRGGB10_ALAW8_1X8:aRA8 Y10_1X10:Y10P YUYV8_1X16:NM12 RGB565_1X16:RGBP; do
			media-ctl -V "'S':0 [fmt:${pair%:*}/320x240]"
			v4l2-ctl -v pixelformat=${pair#*:}
			vsubdevd capture -o - >$pair.png
			ischart $pair.png
		done
	`, func(t *testing.T, r bench.Result) {
		r.WantOutput(t, "colour", "colour", "colour", "grey", "colour", "colour")
	})
}

func TestCaptureReachesARunFromOutside(t *testing.T) {
	newBench(t).Host(`
		socket=$(mktemp -u)
		vsubdevd run -p mux --socket $socket -- sh -c 'touch ready; sleep 1000' &
		until test -e ready; do sleep 0.05; done
		vsubdevd capture --socket $socket 'DMA 1' -o out.png
		ischart out.png
		kill $!
		wait
	`).WantOutput(t, "colour")
}

func TestCaptureSaysWhatIsWrong(t *testing.T) {
	r := newBench(t).Run("-p mux -p embedded-data", `
		echo kept >out.png
		refused() { if vsubdevd capture "$@" 2>&1; then exit 1; fi; }
		refused
		refused -o out.gif
		refused -o out.png 'DMA 7'
		refused -o out.png 'Metadata Capture'
		refused -o out.png --socket absent
		vsubdevd fault add 'DMA 0' --frames corrupt >/dev/null
		refused -o out.png --timeout 200ms
		v4l2-ctl -d /dev/video1 --stream-mmap >/dev/null 2>&1 &
		until vsubdevd status | grep -q 'streaming on /dev/video1'; do sleep 0.05; done
		refused -o out.png video1
		cat out.png
	`)
	wants := []string{
		"as in -o out.png", "ends in none of", `did you mean "DMA 0"`, "the nodes of its board that do are [/dev/video2]", "as with -p imx219",
		"no good frame came within 200ms", "another client is streaming", "kept",
	}
	if lines := strings.Split(strings.TrimSpace(r.Stdout), "\n"); !slices.EqualFunc(lines, wants, strings.Contains) {
		t.Errorf("want %q in\n%s", wants, r.Stdout)
	}
}
