package pictures

import (
	"image"
	"strings"
	"testing"

	"github.com/vsubdev/vsubdev/internal/profile"
	"github.com/vsubdev/vsubdev/tests/bench"
)

func TestSensorCropsBinsAndFlips(t *testing.T) {
	b := bench.New(t)
	writeMap(t, b, "map.png", 410, 308, markA)
	// The driver's crop cannot be set.
	board, err := profile.Source("imx219")
	if err != nil {
		t.Fatal(err)
	}
	b.WriteFile("movable.yaml", strings.Replace(board, "use: imx219\n", "use: imx219\n    lacks: []\n", 1))
	r := b.Run("-p movable.yaml --unpaced --scene map.png", imx219+`
		expose; grab cropped "$capture"
		mode SRGGB10_1X10 1640 1232 RG10; grab binned "$capture"
		mode SRGGB8_1X8 640 480 RGGB; grab both "$capture"
		media-ctl -V "'$sensor':0 [crop:(8,8)/1280x960]"; grab moved "$capture"
		control "$sensor" horizontal_flip=1
		mode SGRBG10_1X10 1640 1232 BA10; grab mirrored "$capture"
		control "$sensor" vertical_flip=1
		mode SBGGR10_1X10 1640 1232 BG10; grab turned "$capture"
	`)
	load(t, r, "cropped", bayer("RGGB", 10, 64), 1920, 1080).is(t, part{680.0 / 3280, 692.0 / 2464, 2600.0 / 3280, 1772.0 / 2464, markA})
	load(t, r, "binned", bayer("RGGB", 10, 64), 1640, 1232).is(t, whole(markA))
	load(t, r, "both", bayer("RGGB", 8, 16), 640, 480).is(t, part{1000.0 / 3280, 752.0 / 2464, 2280.0 / 3280, 1712.0 / 2464, markA})
	load(t, r, "moved", bayer("RGGB", 8, 16), 640, 480).is(t, part{0, 0, 1280.0 / 3280, 960.0 / 2464, markA})
	load(t, r, "mirrored", bayer("GRBG", 10, 64), 1640, 1232).is(t, part{1, 0, 0, 1, markA})
	load(t, r, "turned", bayer("BGGR", 10, 64), 1640, 1232).is(t, part{1, 1, 0, 0, markA})
}

func TestAFlipLeavesTheDefaultBoardAbleToStream(t *testing.T) {
	b := bench.New(t)
	writeMap(t, b, "map.png", 410, 308, markA)
	r := b.Run("--unpaced --scene map.png", imx219+`
		expose; control "$sensor" horizontal_flip=1; grab mirrored "$capture"
	`)
	load(t, r, "mirrored", bayer("RGGB", 10, 64), 1920, 1080).is(t, part{2600.0 / 3280, 692.0 / 2464, 680.0 / 3280, 1772.0 / 2464, markA})
}

func TestSelections(t *testing.T) {
	b := bench.New(t)
	writeMap(t, b, "a.png", 320, 180, markA)
	writeMap(t, b, "b.png", 320, 180, markB)
	r := b.Run("--unpaced -p selections --scene 'Composer Sensor 1=b.png' --scene a.png", prelude+`
		media-ctl -V "'Crop':0 [crop:(640,180)/320x360]"
		shape 'Crop Capture' 320 360 UYVY; grab crop 'Crop Capture'

		media-ctl -V "'Splitter':0 [crop:(0,360)/640x360 compose:(0,0)/400x400]"
		media-ctl -V "'Splitter':1 [crop:(0,0)/200x400], 'Splitter':2 [crop:(200,200)/200x200]"
		shape 'Splitter Capture 0' 200 400 UYVY; shape 'Splitter Capture 1' 200 200 UYVY
		grab split0 'Splitter Capture 0'; grab split1 'Splitter Capture 1'

		media-ctl -V "'Composer':0 [compose:(0,0)/960x540], 'Composer':1 [crop:(0,0)/640x720 compose:(800,400)/400x600]"
		media-ctl -V "'Composer':3 [crop:(1000,700)/200x300]"
		shape 'Composer Capture 0' 1920 1080 UYVY; shape 'Composer Capture 1' 200 300 UYVY
		grab canvas 'Composer Capture 0'; grab corner 'Composer Capture 1'
	`)
	load(t, r, "crop", uyvy, 320, 360).is(t, part{0.5, 0.25, 0.75, 0.75, markA})
	load(t, r, "split0", uyvy, 200, 400).is(t, part{0, 0.5, 0.25, 1, markA})
	load(t, r, "split1", uyvy, 200, 200).is(t, part{0.25, 0.75, 0.5, 1, markA})

	canvas := load(t, r, "canvas", uyvy, 1920, 1080)
	canvas.shows(t, image.Rect(0, 0, 480, 540), part{0, 0, 0.5, 1, markA})
	canvas.shows(t, image.Rect(800, 400, 1200, 1000), part{0, 0, 0.5, 1, markB})
	canvas.has(t, 0.9, 0.1, rgb{})
	load(t, r, "corner", uyvy, 200, 300).is(t, part{0.25, 0.5, 0.5, 1, markB})
}

func TestScalerPipeline(t *testing.T) {
	b := bench.New(t)
	writeMap(t, b, "map.png", 256, 192, markA)
	r := b.Run("--unpaced -p scaler-pipeline --scene map.png", prelude+`
		media-ctl -V "'Frontend':0 [fmt:SGRBG8_1X8/2048x1536], 'Scaler':0 [fmt:SGRBG8_1X8/2046x1534]"
		media-ctl -V "'Scaler':1 [fmt:SGRBG8_1X8/1280x960]"
		shape Capture 1280 960 GRBG; grab scaled Capture
		media-ctl -V "'Scaler':0 [crop:(1024,0)/1022x768 compose:(0,0)/320x240]"
		shape Capture 320 240 GRBG; grab zoomed Capture
	`)
	load(t, r, "scaled", bayer("GRBG", 8, 0), 1280, 960).is(t, whole(markA))
	load(t, r, "zoomed", bayer("GRBG", 8, 0), 320, 240).is(t, part{0.5, 0, 1, 0.5, markA})
}

func TestTrimAndMounting(t *testing.T) {
	b := bench.New(t)
	writeMap(t, b, "map.png", 200, 200, markA)
	b.WriteFile("board.yaml", `
version: 1
entities:
  - name: Sensor
    kind: sensor
    format: RGB888_1X24/200x200
    scene: map.png
    controls: {camera_sensor_rotation: {min: 180, max: 180, default: 180}}
  - name: Frontend
    kind: processor
    format: RGB888_1X24/200x200
    pads: [sink, {flags: source, trim: 80x40}]
  - {name: Capture, kind: capture, format: RGB24/120x160}
links:
  - {from: Sensor, to: Frontend}
  - {from: Frontend, to: Capture}
`)
	r := b.Run("--unpaced -p board.yaml", prelude+`
		grab inverted Capture
		control Sensor horizontal_flip=1,vertical_flip=1; grab upright Capture
	`)
	load(t, r, "inverted", rgb24, 120, 160).is(t, part{0.8, 0.9, 0.2, 0.1, markA})
	load(t, r, "upright", rgb24, 120, 160).is(t, part{0.2, 0.1, 0.8, 0.9, markA})
}

func TestPicturesFollowTheRoutes(t *testing.T) {
	b := bench.New(t)
	writeMap(t, b, "a.png", 160, 90, markA)
	writeMap(t, b, "b.png", 160, 90, markB)
	b.BothWays("-p mux --scene 'Sensor A=a.png' --scene 'Sensor B=b.png'", prelude+`
		both() {
			grab "$1.0" 'DMA 0' & first=$!
			grab "$1.1" 'DMA 1'
			wait $first
		}
		both straight
		media-ctl -R "'Receiver' [0/0 -> 2/0 [1], 0/1 -> 1/0 [1]]"; both swapped
		media-ctl -R "'Bridge' [0/0 -> 2/1 [1], 1/0 -> 2/0 [1]]"; both twice
	`, func(t *testing.T, r bench.Result) {
		for name, mark := range map[string]float64{
			"straight.0": markA, "straight.1": markB, "swapped.0": markB, "swapped.1": markA, "twice.0": markA, "twice.1": markB,
		} {
			load(t, r, name, bayer("RGGB", 10, 0), 640, 480).is(t, part{1.0 / 6, 1.0 / 18, 5.0 / 6, 17.0 / 18, mark})
		}
	})
}
