package importing

import (
	"strings"
	"testing"

	"github.com/vsubdev/vsubdev/tests/bench"
)

// shown prints the values of some of v4l2-ctl's lines, or a pad's format, on one line.
const shown = `
	shown() { key=$1; shift; v4l2-ctl "$@" | sed -En "s#^\s*($key)\s*: ##p" | xargs -d '\n'; }
	pad() { media-ctl --get-v4l2 "$1" | xargs; }
`

func TestOwnersCommands(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		input, script string
		want          []string
	}{
		"a dump is one moment": {"at-rest.log", `
			v4l2-ctl -v pixelformat=BGR3; frame dma
			media-ctl -V '"cam":0 [fmt:SGRBG10_1X10/800x400]'; pad '"cam":0'
			media-ctl -V '"cam":0 [fmt:SGRBG12_1X12/100x64]'; pad '"cam":0'; pad '"cam":1'
			media-ctl -V '"a0.scaler":0 [fmt:RGB101010_1X30/100x64], "a0.scaler":1 [fmt:UYVY8_1X16/64x32]'
			v4l2-ctl -v width=64,height=32,pixelformat=UYVY; frame dma; frame embedded`,
			[]string{
				"60000",
				"[stream:0 fmt:SGRBG10_1X10/800x400 field:none colorspace:raw crop.bounds:(4,8)/800x400 crop:(4,8)/800x400]",
				"[stream:0 fmt:SGRBG12_1X12/100x64 field:none colorspace:raw crop.bounds:(4,8)/800x400 crop:(304,144)/200x128]",
				"[stream:0 fmt:unknown/20000x1 field:none]", "4096", "20000",
			}},
		"bounds are no limit, and a vendor's node scales": {"vendor-isp.log", `
			media-ctl -V '"cam":0 [fmt:SBGGR10_1X10/640x480]'; pad '"cam":0' | grep -o 'fmt:[^ ]*'
			v4l2-ctl -v width=64,height=48,pixelformat=NV12; frame rkisp_mainpath`,
			[]string{"fmt:SBGGR10_1X10/640x480", "4608"}},
		"a vendor's node crops": {"vendor-isp.log", `
			grab() { v4l2-ctl "$@" --stream-mmap --stream-count=1 2>/dev/null; }
			grab --stream-to=whole
			grab --stream-to=part --set-selection=target=crop,left=64,top=100,width=128,height=8 -v width=128,height=8
			cmp -n 256 -i $((2 * (320 * 100 + 64))):0 whole part
			v4l2-ctl --set-crop=left=300,top=-4,width=100,height=100; v4l2-ctl --get-crop
			media-ctl -V '"rkisp-isp-subdev":0 [fmt:SBGGR10_1X10/640x480]'; v4l2-ctl --get-crop
			v4l2-compliance | grep -E 'test (Cropping|Scaling)'`,
			[]string{"Crop: Left 300, Top 0, Width 20, Height 100", "Crop: Left 0, Top 0, Width 640, Height 480", "\ttest Cropping: OK", "\ttest Scaling: OK"}},
		"the media node's name": {"<(echo media-ctl -d 2 -p; cat vendor-isp.log)", `
			echo /dev/media*; media-ctl -d /dev/media2 -e cam; media-ctl -e cam
			vsubdevd unplug; test -L /dev/media2 || echo gone`,
			[]string{"/dev/media0", "/dev/v4l-subdev1", "/dev/v4l-subdev1", "gone"}},
		"a receiver without formats": {"formatless.log", `
			shown 'Width/Height|Pixel Format' -V
			v4l2-ctl -v width=640,height=480; pad 4:0 | grep -o 'fmt:[^ ]*'; frame dma`,
			[]string{"328/246 'GB10' (10-bit Bayer GBGB/RGRG)", "fmt:SGBRG10_1X10/640x480", "614400"}},
		"a vendor's node converts": {"<(sed 's/dma/mxc_isi.0.capture/; s/port/mxc-mipi-csi2.0/; s/SGBRG10_1X10/UYVY8_1X16/; s/^driver  .*/driver  mxc-md/' formatless.log)",
			"v4l2-ctl -v width=640,height=480,pixelformat=NV12; frame mxc_isi.0.capture", []string{"460800"}},
		"a dump that breaks off": {"<(sed '/entity 1:/,/^$/d; /entity 6:/,$d; s/port/csi/' formatless.log) 2>/dev/null", "frame Capture", []string{"161376"}},
		"a node's listing": {"formatless.log formatless-node.log", `
			shown 'Card type|Video input|Bytes per Line' --all
			shown 'Size|Interval' --list-formats-ext
			v4l2-ctl -v width=160,height=120; frame dma`,
			[]string{"toy card 0 (Port 3: ok) 704", "Discrete 328x246 Discrete 0.050s (20.000 fps) Discrete 160x120 Discrete 0.011s (90.000 fps)", "38400"}},
		"inherited controls": {"formatless.log --controls dma=listing.ctrls", `
			v4l2-ctl -L | diff listing.ctrls -
			v4l2-ctl -c vertical_blanking=500
			v4l2-ctl -d /dev/v4l-subdev1 -l | grep -o ' exposure .*max=[0-9]*' | grep -o 'max.*'`,
			[]string{"max=732"}},
		"a webcam": {"webcam.log", `
			v4l2-ctl -d 2 --list-formats-ext | diff <(sed -n '/^ioctl/,$p' webcam.log) -
			keys='Card type|Serial|Driver version|Video input|Width/Height|Transfer Function|Frames per second'
			v4l2-ctl -d 2 --all | grep -E "$keys|value=" | diff <(grep -E "$keys|value=" webcam.log) -
			v4l2-ctl -d 2 -c auto_exposure=1,white_balance_automatic=1
			v4l2-ctl -d 2 -l | awk '/inactive/ {print $1}'
			frame 'Toy Cam: Toy Cam'
			cam -c1 -C2 -s width=320,height=240,pixelformat=YUYV 2>/dev/null | grep -c 'bytesused: 153600'`,
			[]string{"white_balance_temperature", "153600", "2"}},
	} {
		t.Run(name, func(t *testing.T) {
			b := withFixtures(t)
			if r := b.Host("vsubdevd import " + c.input + " >board.yaml"); r.Stderr != "" {
				t.Errorf("warnings:\n%s", r.Stderr)
			}
			b.Run("-p board.yaml --unpaced", frame+shown+c.script).WantOutput(t, c.want...)
		})
	}
}

func TestKnownDriversBringTheirRules(t *testing.T) {
	t.Parallel()
	bench.New(t).Host(shown+`
		export -f shown
		vsubdevd run -p rpi5 -- media-ctl -p >cfe.dump
		for flag in "" --as-dumped; do
			vsubdevd import $flag cfe.dump >board.yaml
			vsubdevd run -p board.yaml -- bash -c '
				echo /dev/media*
				shown "Bytes per Line" -v width=1640,height=1232,pixelformat=pRAA -V
				v4l2-ctl --stream-mmap --stream-count=1 2>&1 | grep -Eo "Invalid argument|Broken pipe"'
		done
		vsubdevd run -p rpi5 -- sh -c 'for m in /dev/media*; do media-ctl -d $m -p; done | tee both.dump' | vsubdevd import - >board.yaml
		vsubdevd run -p board.yaml -- sh -c 'for m in /dev/media*; do media-ctl -d $m -p; done' | diff both.dump -
	`).WantOutput(t, "/dev/media0 /dev/media1", "2064", "Invalid argument", "/dev/media0", "2050", "Broken pipe")
}

func TestLibcameraCapturesFromAnImportedISP(t *testing.T) {
	t.Parallel()
	bench.New(t, bench.Backports).Host(`
		# Linux 5.8 showed no format on the receiver's sink pad.
		vsubdevd run -p ipu3 -- media-ctl -p | sed '0,/fmt:/{/fmt:/d}' | vsubdevd import - >board.yaml
		vsubdevd check board.yaml 2>&1
		vsubdevd run -p board.yaml --unpaced -- cam -c1 -C2 -s width=640,height=480 2>/dev/null | grep -c bytesused
	`).WantOutput(t, "board.yaml: ok (entities: 10, links: 5)", "2")
}

func TestCheckAndImportSayWhatIsWrong(t *testing.T) {
	t.Parallel()
	b := withFixtures(t)
	for script, want := range map[string][]string{
		"cat mismatch.txt": {`/dev/video0 ("dma") cannot stream as it stands`, `it does not know the driver "imported"`},
		"sed 's/^driver  .*/driver  sun6i-csi/' header.txt":                         {"it needs Linux 5.0, and the kernel is 4.4.7"},
		"sed 's/ENABLED//' formatless.log":                                          {"has no enabled link"},
		"vsubdevd run -p rkisp1 -- media-ctl -p | sed 's/0xa$/0x0/; s/imx219/toy/'": {"it refuses the hw_revision 0", `do not know the sensor "toy 1-0010"`},
		"vsubdevd run -p rkisp1 -- media-ctl -p | sed 's/rkisp1_isp/isp/'":          {`no model works behind the ISP of "rkisp1"`},
		"sed 's/\\bimage\\b/unicam-image/' known-sensor.txt":                        {`a second media device, with the driver "bcm2835-isp"`},
		"vsubdevd run -- sh -c 'media-ctl -p; echo v4l2-ctl -d /dev/v4l-subdev0 -l; v4l2-ctl -d /dev/v4l-subdev0 -l | grep -v pixel_rate'": {
			`"imx219 1-0010" lacks the controls [pixel_rate]`,
		},
	} {
		r := b.Host(script + ` | vsubdevd import - >board.yaml; sed -n 's/^# //p' board.yaml | xargs -d '\n'; vsubdevd check board.yaml >/dev/null`)
		for _, part := range want {
			if !strings.Contains(r.Stdout, part) || !strings.Contains(r.Stderr, part) {
				t.Errorf("%s: want %q in the profile and from check, got %v", script, part, r)
			}
		}
	}
	b.Host(`vsubdevd import mismatch.txt >board.yaml; vsubdevd check board.yaml 2>&1 | sed -n 's/.*mend it with: //p' >mend`)
	b.Run("-p board.yaml", frame+`frame dma; . ./mend; frame dma | grep -c '^[1-9]'`).WantOutput(t, "Broken pipe", "1")
}
