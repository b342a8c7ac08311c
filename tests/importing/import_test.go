package importing

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/vsubdev/vsubdev/internal/profile"
	"github.com/vsubdev/vsubdev/tests/bench"
)

// withFixtures puts the importer's dumps and its listing in the bench's directory.
func withFixtures(t *testing.T) *bench.Bench {
	b := bench.New(t)
	folder := filepath.Join(bench.Module(t), "internal/profile/importer/testdata")
	names, _ := filepath.Glob(filepath.Join(folder, "*.*"))
	reports, _ := filepath.Glob(filepath.Join(folder, "reports/*.*"))
	for _, name := range append(names, reports...) {
		text, err := os.ReadFile(name)
		if err != nil {
			t.Fatal(err)
		}
		b.WriteFile(filepath.Base(name), string(text))
	}
	return b
}

// again dumps a board, imports that, and wants the same dump of the result.
const again = `
	again() {
		vsubdevd run -p $1 -- media-ctl -p >first.dump
		grep -q '^- entity' first.dump
		vsubdevd import - <first.dump >again.yaml
		vsubdevd run -p again.yaml -- media-ctl -p | diff first.dump -
		echo -n .
	}
`

func TestFixturesComeBack(t *testing.T) {
	t.Parallel()
	b := withFixtures(t)
	dumps, _ := filepath.Glob(b.Path("*.txt"))
	r := b.Host(`for dump in *.txt; do
		vsubdevd import $dump >$dump.yaml
		vsubdevd run -p $dump.yaml -- media-ctl -p | sed -n "/^$(head -n1 $dump)/,\$p" | diff -B $dump -
		echo -n .
	done`)
	old := b.Host(again+`for board in *.txt.yaml; do again $board; done`, bench.OldTools)
	for _, r := range []bench.Result{r, old} {
		if r.WantOutput(t, strings.Repeat(".", len(dumps))); r.Stderr != "" {
			t.Errorf("warnings:\n%s", r.Stderr)
		}
	}
}

func TestBundledBoardsComeBack(t *testing.T) {
	t.Parallel()
	script := again + "for board in " + strings.Join(profile.Boards(), " ") + "; do again $board; done"
	for name, options := range map[string][]bench.Option{"1.30": nil, "1.22": {bench.OldTools}} {
		t.Run(name, func(t *testing.T) {
			r := bench.New(t).Host(script, options...)
			if r.WantOutput(t, strings.Repeat(".", len(profile.Boards()))); r.Stderr != "" {
				t.Errorf("warnings:\n%s", r.Stderr)
			}
		})
	}
}

// frame prints the size of a frame from a node, or why there is none.
const frame = `
	frame() {
		rm -f frame
		v4l2-ctl -d $(media-ctl -e "$1") --stream-mmap --stream-count=1 --stream-to=frame 2>&1 | grep -o 'Broken pipe' || stat -c %s frame
	}
`

func TestImportedBoardsStream(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		dump, script string
		want         []string
	}{
		{"header.txt", `frame 'toy dma'
			media-ctl -V '3:0 [fmt:SGRBG10_1X10/160x120]'
			v4l2-ctl -d /dev/video11 -v width=160,height=120
			frame 'toy dma'`, []string{"153600", "38400"}},
		{"mismatch.txt", `frame dma
			media-ctl -V '"cam":0 [fmt:UYVY8_2X8/64x48], "mux":2 [fmt:UYVY8_2X8/64x48 field:none]'
			v4l2-ctl -v width=64,height=48,pixelformat=UYVY
			frame dma`, []string{"Broken pipe", "6144"}},
		{"isp.txt", `frame main
			media-ctl -V '"isp":0 [fmt:SGRBG10_1X10/320x240 compose:(0,0)/160x120]'
			v4l2-ctl -d /dev/video1 -v width=160,height=120
			frame main`, []string{"24576", "38400"}},
		{"routes.txt", `frame image; frame lines
			media-ctl -R '"csi" [0/0 -> 1/0 [1]]'
			media-ctl -V '"csi":0/0 [fmt:SRGGB10_1X10/640x480], "csi":1/0 [crop:(0,0)/64x48]'
			v4l2-ctl -v width=64,height=48
			frame image`, []string{"512000", "1600", "6144"}},
		{"known-sensor.txt", `frame image; frame embedded
			v4l2-ctl -d /dev/v4l-subdev0 -C horizontal_flip,vertical_flip
			v4l2-ctl -d /dev/v4l-subdev0 --list-subdev-framesizes code=0x3007 | grep -o '[0-9]*x[0-9]*$' | xargs`,
			[]string{"960000", "16384", "horizontal_flip: 1", "vertical_flip: 1", "3280x2464 1920x1080 1640x1232 640x480 800x600"}},
		{"inputs.txt", "frame dma", []string{"2764800"}},
		{"usb.txt", "v4l2-ctl --stream-mmap --stream-count=1 --stream-to=frame; stat -c %s frame", []string{"614400"}},
		{"<(sed '/entity 17/,$d' header.txt)", "frame 'toy dma'", []string{"153600"}},
	} {
		t.Run(c.dump, func(t *testing.T) {
			b := withFixtures(t)
			b.Host("vsubdevd import " + c.dump + " >board.yaml")
			b.Run("-p board.yaml", frame+c.script).WantOutput(t, c.want...)
		})
	}
}

func TestListingComesBack(t *testing.T) {
	t.Parallel()
	b := withFixtures(t)
	b.Host("vsubdevd import header.txt --controls 'toy: cam, 2/3 1-0036=listing.ctrls' --controls /dev/video11=- <listing.ctrls >board.yaml")
	// Under serve too, the nodes have the dump's names.
	b.BothWays("-p board.yaml", `
		v4l2-ctl -d /dev/v4l-subdev4 -L | diff listing.ctrls -
		v4l2-ctl -d /dev/video11 -L | diff listing.ctrls -
		media-ctl -p | diff -B header.txt -
		media-ctl -V '3:0 [fmt:SGRBG10_1X10/160x120]'
		v4l2-ctl -d /dev/v4l-subdev4 -C horizontal_blanking,vertical_blanking
	`, func(t *testing.T, r bench.Result) {
		r.WantOutput(t, "horizontal_blanking: 240", "vertical_blanking: 160")
	})
}

func TestBadInputIsNamed(t *testing.T) {
	t.Parallel()
	b := withFixtures(t)
	for command, want := range map[string]string{
		"echo hello | vsubdevd import -":                            "standard input: this is not the output of `media-ctl -p`",
		"vsubdevd import /dev/null":                                 "it is empty",
		"vsubdevd import listing.ctrls":                             "this is a listing of controls",
		"head -n12 header.txt | vsubdevd import -":                  "ends before its first entity",
		"vsubdevd run -- media-ctl --print-dot | vsubdevd import -": "--print-dot",
		"vsubdevd run -- vsubdevd import /dev/media0":               "this is a device node",
		"vsubdevd import isp.txt --controls cam":                    `"cam" is not ENTITY=FILE`,
		"vsubdevd import isp.txt --controls cma=listing.ctrls":      `no entity "cma"; did you mean "cam"?`,
		"vsubdevd import isp.txt --controls cam=isp.txt":            "isp.txt: this is not the output of `v4l2-ctl -l`",
		"vsubdevd import namesakes.txt --controls cam=isp.txt":      "give the id instead",
		"vsubdevd import - --controls cam=- <isp.txt":               "only once",
		"vsubdevd import isp.txt --dump 2":                          "isp.txt has only 1",
	} {
		if r := b.Host(command, bench.MayFail); r.Status != 1 || r.Stdout != "" || !strings.Contains(r.Stderr, want) {
			t.Errorf("%s: want status 1 and %q, got %v", command, want, r)
		}
	}
}

func TestTwoDumpsInOneFile(t *testing.T) {
	t.Parallel()
	withFixtures(t).Host(`
		cat usb.txt header.txt >both
		vsubdevd import both 2>&1 >first.yaml
		grep -c 'name: Camera 1' first.yaml
		vsubdevd import both --dump 2 | diff <(vsubdevd import header.txt) -
	`).WantOutput(t, `vsubdevd: warning: both: line 23: another dump starts here, with "toy: cam, 2/3 1-0036"; --dump 2 imports it`, "1")
}

func TestStrayBytesCostNothing(t *testing.T) {
	t.Parallel()
	withFixtures(t).Host(`
		{ printf 'Hallo,\nGr\xfc\xdfe\0\n'; cat header.txt; } | vsubdevd import - 2>&1 >board.yaml
		vsubdevd import header.txt | diff board.yaml -
	`).WantOutput(t, `vsubdevd: warning: standard input: line 2: here and below, bytes that are not UTF-8 are read as "?"`)
}
