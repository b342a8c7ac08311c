package pictures

import (
	"math"
	"regexp"
	"strconv"
	"testing"

	"github.com/vsubdev/vsubdev/tests/bench"
)

// timed is a prelude for scripts that record timestamps.
const timed = imx219 + `
# timing NAME ENTITY
timing() { v4l2-ctl -d "$(media-ctl -e "$2")" --verbose --stream-mmap --stream-count 6 --stream-to "$1" >"$1.log" 2>&1; }
`

var stamp = regexp.MustCompile(`seq: +(\d+) .*ts: (\d+\.\d+)`)

// checkPeriod takes the shortest period, since a busy machine only slows the clock.
func checkPeriod(t *testing.T, r bench.Result, name string, want float64) {
	t.Helper()
	shortest, lastNumber, lastTime := math.Inf(1), 0.0, math.Inf(-1)
	for _, m := range stamp.FindAllStringSubmatch(r.Text(t, name+".log"), -1) {
		number, _ := strconv.ParseFloat(m[1], 64)
		time, _ := strconv.ParseFloat(m[2], 64)
		shortest, lastNumber, lastTime = min(shortest, (time-lastTime)/(number-lastNumber)), number, time
	}
	if !(math.Abs(shortest-want) < 3e-6) {
		t.Errorf("%s: frames are %.6f s apart, want %.6f\n%s", name, shortest, want, r.File(t, name+".log"))
	}
}

func TestPeriodFromBlanking(t *testing.T) {
	r := bench.New(t).Run("", timed+`
		mode SRGGB8_1X8 640 480 RGGB; timing default "$capture"
		control "$sensor" vertical_blanking=3000; timing slow "$capture"
	`)
	checkPeriod(t, r, "default", 3448*1763/182.4e6)
	checkPeriod(t, r, "slow", 3448*3480/182.4e6)
}

func TestPeriodOfVimc(t *testing.T) {
	r := bench.New(t).Run("-p vimc", timed+`
		media-ctl -V "'Sensor A':0 [fmt:SRGGB8_1X8/64x48], 'Debayer A':0 [fmt:SRGGB8_1X8/64x48], 'Scaler':0 [fmt:RGB888_1X24/64x48]"
		shape 'RGB/YUV Capture' 64 48 RGB3
		shape 'Raw Capture 0' 64 48 RGGB; timing raw 'Raw Capture 0'
	`)
	checkPeriod(t, r, "raw", 1.0/60)
}

func TestIntervalsAndVideoInputs(t *testing.T) {
	b := bench.New(t)
	writeMap(t, b, "vga.png", 160, 120, markA)
	writeMap(t, b, "pal.png", 180, 144, markB)
	b.WriteFile("board.yaml", `
version: 1
entities:
  - {name: Sensor, use: ov5640, scene: vga.png}
  - {name: HDMI, kind: hdmi, timings: 640x480p59.94, scene: vga.png}
  - {name: Unplugged, kind: hdmi, timings: 640x480p59.94, signal: none}
  - {name: Decoder, kind: decoder, scene: pal.png}
  - {name: Sensor Capture, kind: capture}
  - {name: HDMI Capture, kind: capture, format: RGB24/640x480}
  - {name: Unplugged Capture, kind: capture, format: RGB24/640x480}
  - {name: Decoder Capture, kind: capture}
links:
  - {from: Sensor, to: Sensor Capture}
  - {from: HDMI, to: HDMI Capture}
  - {from: Unplugged, to: Unplugged Capture}
  - {from: Decoder, to: Decoder Capture}
`)
	r := b.Run("-p board.yaml", timed+`
		media-ctl -V "'Sensor':0 [fmt:UYVY8_1X16/640x480@1/15]"; timing interval 'Sensor Capture'
		timing hdmi 'HDMI Capture'
		grab unplugged 'Unplugged Capture'
		timing pal 'Decoder Capture'
		v4l2-ctl -d "$(media-ctl -e Decoder)" --set-standard ntsc
		shape 'Decoder Capture' 720 480 UYVY; timing ntsc 'Decoder Capture'
	`)
	checkPeriod(t, r, "interval", 1.0/15)
	checkPeriod(t, r, "hdmi", 800*525/25.175e6)
	checkPeriod(t, r, "pal", 1.0/25)
	checkPeriod(t, r, "ntsc", 1001.0/30000)
	load(t, r, "hdmi", rgb24, 640, 480).is(t, whole(markA))
	load(t, r, "pal", uyvy, 720, 576).is(t, whole(markB))
	load(t, r, "unplugged", rgb24, 640, 480).has(t, 0.5, 0.5, rgb{0, 0, 255})
}

func TestEmbeddedData(t *testing.T) {
	r := bench.New(t).Run("--unpaced -p embedded-data", prelude+`
		control Sensor exposure=291,analogue_gain=77,vertical_blanking=100
		grab data 'Metadata Capture' 3
	`)
	const line = 1920 * 10 / 8
	data := r.File(t, "data")
	if len(data) != 3*2*line {
		t.Fatalf("three frames have %d bytes", len(data))
	}
	for n := range 3 {
		var tagged []byte
		for i, b := range data[n*2*line:][:line] {
			if i%5 != 4 {
				tagged = append(tagged, b)
			}
		}
		registers := parseCCS(t, tagged)
		if got := registers[0x0005]; got != n {
			t.Errorf("frame %d has the count %d", n, got)
		}
		for address, want := range map[int]int{0x0202: 291, 0x0204: 77, 0x0340: 1180, 0x034c: 1920, 0x034e: 1080} {
			if got := registers[address]<<8 | registers[address+1]; got != want {
				t.Errorf("register %#04x of frame %d holds %d, want %d", address, n, got, want)
			}
		}
	}
}

func parseCCS(t *testing.T, data []byte) map[int]int {
	t.Helper()
	if data[0] != 0x0a {
		t.Fatalf("the data starts with %#x", data[0])
	}
	registers, address := map[int]int{}, 0
	for data = data[1:]; data[0] != 0x07; data = data[2:] {
		switch value := int(data[1]); data[0] {
		case 0xaa:
			address = value<<8 | address&0xff
		case 0xa5:
			address = address&0xff00 | value
		case 0x5a:
			registers[address] = value
			address++
		default:
			t.Fatalf("unknown tag %#x", data[0])
		}
	}
	return registers
}
