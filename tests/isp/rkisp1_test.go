package isp

import (
	"fmt"
	"strings"
	"testing"

	"github.com/vsubdev/vsubdev/tests/bench"
)

// tinyIMX219 sees the whole chart in frames that an emulated machine can keep up with.
const tinyIMX219 = `
version: 1
use: imx219
format: SRGGB10_1X10/320x240 colorspace:raw xfer:none ycbcr:601 quantization:full-range
modes: [{size: 320x240, crop: "(8,8)/3280x2460", frame_length: 1763}]
`

// The sensor sends red 456, green 328 and blue 200 of 1024. Every figure follows from
// those and from what testdata/rkisp1.c sets.
func TestRkisp1BlocksDoWhatTheKernelHeaderSays(t *testing.T) {
	t.Parallel()
	b := bench.New(t)
	b.BuildC("rkisp1", "testdata/rkisp1.c")
	b.WriteFile("tiny.yaml", tinyIMX219)
	for format, size := range map[string]string{"fixed": "RK1P has 3048 bytes", "extensible": "RK1E has 4400 bytes"} {
		r := b.Run("-p rkisp1 --sensor tiny.yaml --trace trace", `
			v4l2-ctl -d "$(media-ctl -e 'imx219 1-0010')" \
				-c test_pattern=2,red_pixel_value=456,green_red_pixel_value=328,green_blue_pixel_value=328,blue_pixel_value=200
			media-ctl -V '"rkisp1_resizer_selfpath":1 [fmt:YUYV8_2X8/320x240]'
			rkisp1 `+format)
		r.WantOutput(t, size, "RK1S has 260 bytes",
			"plain: rgb 114 82 50, measured 0xf, white 76800 of 114 82 50, mean 81, luminance 8136, bins 3:288 5:288 7:288",
			"black: rgb 98 66 18, measured 0xf, white 76800 of 98 66 18, mean 60, luminance 6019, bins 1:288 4:288 6:288",
			"gains: rgb 49 66 54, measured 0xf, white 76800 of 49 66 54, mean 56, luminance 5589, bins 3:576 4:288",
			"matrix: rgb 66 83 70, measured 0xf, white 76800 of 66 83 70, mean 72, luminance 7243, bins 4:576 5:288",
			"gamma: rgb 103 129 109, measured 0xf, white 76800 of 66 83 70, mean 72, luminance 7243, bins 4:576 5:288",
			"grey: rgb 109 109 109, measured 0xf, white 76800 of 66 83 70, mean 72, luminance 7243, bins 4:576 5:288",
			"no histogram: rgb 109 109 109, measured 0x7, white 76800 of 66 83 70, mean 72, luminance 7243, bins",
			"short: Invalid argument")
		if trace := r.Text(t, "trace"); !strings.Contains(trace, `"awb_gain"`) || !strings.Contains(trace, `"dpf_strength"`) {
			t.Errorf("the trace of the %s format does not name the blocks", format)
		}
	}
}

func TestRkisp1KeepsItsDriversRules(t *testing.T) {
	t.Parallel()
	bench.New(t).Run("-p rkisp1 --unpaced", `
		set_and_show() { media-ctl -V "$1 [$2]"; media-ctl --get-v4l2 "$1" | xargs | sed 's/stream:0 //'; }
		set_and_show '"rkisp1_isp":0' 'fmt:SRGGB10_1X10/640x480'
		set_and_show '"rkisp1_isp":0' 'fmt:SRGGB10_1X10/1920x1080'
		set_and_show '"rkisp1_isp":2' 'crop:(3,3)/101x7'
		set_and_show '"rkisp1_resizer_selfpath":0' 'fmt:SRGGB10_1X10/1920x1080'
		set_and_show '"rkisp1_resizer_selfpath":1' 'fmt:YUYV8_1_5X8/4000x1'
		vsubdevd reset
		for node in 0 1; do v4l2-ctl -d $node --list-formats | grep -oP "]: '\K...." | xargs; done

		media-ctl -l '"rkisp1_isp":2 -> "rkisp1_resizer_selfpath":0 [0]'
		for pad in '"rkisp1_isp":2' '"rkisp1_resizer_mainpath":0'; do media-ctl -V "$pad [fmt:SRGGB10_1X10/1920x1080]"; done
		v4l2-ctl -d 0 -v pixelformat=RG10 --stream-mmap --stream-count 1 --stream-to raw >&2
		wc -c <raw`,
	).WantOutput(t,
		"[fmt:SRGGB10_1X10/640x480 field:none colorspace:raw xfer:none ycbcr:601 quantization:full-range crop.bounds:(0,0)/640x480 crop:(0,0)/640x480]",
		"[fmt:SRGGB10_1X10/1920x1080 field:none colorspace:raw xfer:none ycbcr:601 quantization:full-range crop.bounds:(0,0)/1920x1080 crop:(0,0)/640x480]",
		"[fmt:YUYV8_2X8/102x32 field:none colorspace:raw xfer:none ycbcr:601 quantization:lim-range crop.bounds:(0,0)/640x480 crop:(4,3)/102x32]",
		"[fmt:YUYV8_2X8/1920x1080 field:none colorspace:srgb xfer:srgb ycbcr:601 quantization:lim-range crop.bounds:(0,0)/1920x1080 crop:(0,0)/1920x1080]",
		"[fmt:YUYV8_1_5X8/1920x16 field:none colorspace:srgb xfer:srgb ycbcr:601 quantization:lim-range]",
		"YUYV 422P NV16 NV61 NM16 NM61 YM61 GREY NV21 NV12 NM21 NM12 YU12 YV12 RGGB GRBG GBRG BA81 RG10 BA10 GB10 BG10 RG12 BA12 GB12 BG12",
		"YUYV 422P NV16 NV61 NM16 NM61 YM61 GREY XR24 RGBP NV21 NV12 NM21 NM12 YU12 YV12",
		"4147200")
}

// manual holds exposure and white balance where they are right for the usual light.
const manual = `
frames:
  - 0:
      ExposureTimeMode: 1
      ExposureTime: 24500
      AnalogueGainMode: 1
      AnalogueGain: 1.0
      AwbEnable: false
      ColourGains: [1.83, 1.55]
`

// The two boards share one boot of the emulated machine.
func TestLibcameraOnRkisp1AndImx8mp(t *testing.T) {
	t.Parallel()
	b := bench.New(t, bench.NoDaemon, bench.Env("LIBCAMERA_PIPELINES_MATCH_LIST=rkisp1,imx8-isi"))
	b.WriteFile("tiny.yaml", tinyIMX219)
	b.WriteFile("manual.yaml", manual)
	const small = "width=160,height=120,pixelformat=NV12"
	const both = "-s " + small + " -s width=320,height=240,pixelformat=NV12"
	b.WriteFile("rkisp1.sh", recordingFunctions+fmt.Sprintf(`
		sleep() { command sleep 1; } # each look at the log costs the emulated machine a process
		keep() { for file in cam.log marks frames.bin; do mv $file $1-$file; done; vsubdevd reset; }
		record -s %[1]s; %[2]s keep auto
		record -s %[1]s --script manual.yaml; %[2]s keep manual
		cam -c1 --capture=4 -s role=raw --file=rkisp1-raw`, small, dimTheLight))
	b.WriteFile("imx8mp.sh", `
		cam -c1 --capture=4 -s role=raw,width=640,height=480 --file=imx8mp-raw
		cam -c1 --capture=2 `+both+` --file='imx8mp-#'`)
	r := b.ARMCamera(`
		vsubdevd run -p rkisp1 --sensor tiny.yaml --unpaced -- sh -eu rkisp1.sh
		vsubdevd run -p rkisp1 --sensor tiny.yaml -- cam -c1 --capture=30 ` + both + ` --file='rkisp1-#'
		vsubdevd run -p imx8mp --unpaced -- sh -eu imx8mp.sh
		for board in rkisp1 imx8mp; do for n in 0 1; do
			mv "$(ls $board-cam0-stream$n-* | tail -n1)" $board-stream$n
		done; done
		rm ./*-cam0-*`)

	s := stream{width: 160, height: 120, stride: 160, field: 120}
	recorded := func(name string) recording {
		return newRecording(t, s, r.Text(t, name+"-cam.log"), r.Text(t, name+"-marks"), r.File(t, name+"-frames.bin"))
	}
	recorded("auto").wantSettled(t)
	recorded("manual").wantUncorrected(t)
	for board, rawSize := range map[string]int{"rkisp1": 320 * 240 * 2, "imx8mp": 640 * 480} {
		s.pictures(t, r.File(t, board+"-stream0"))[0].wantChart(t)
		stream{width: 320, height: 240, stride: 320, field: 120}.pictures(t, r.File(t, board+"-stream1"))[0].wantChart(t)
		if got := len(r.File(t, board+"-raw")); got != 4*rawSize {
			t.Errorf("four raw frames of %s have %d bytes, want %d", board, got, 4*rawSize)
		}
	}
}
