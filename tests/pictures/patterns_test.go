package pictures

import (
	"testing"

	"github.com/vsubdev/vsubdev/tests/bench"
)

var bars = []rgb{{255, 255, 255}, {255, 255, 0}, {0, 255, 255}, {0, 255, 0}, {255, 0, 255}, {255, 0, 0}, {0, 0, 255}, {}}

func TestSensorPatterns(t *testing.T) {
	r := bench.New(t).Run("--unpaced", imx219+`
		mode SRGGB10_1X10 640 480 RG10
		control "$sensor" exposure=10,red_pixel_value=1,green_red_pixel_value=300,green_blue_pixel_value=700,blue_pixel_value=1022
		for item in 1 2 3 4; do
			control "$sensor" test_pattern=$item; grab item$item "$capture"
		done
	`)
	item := func(n string) frame { return load(t, r, "item"+n, bayer("RGGB", 10, 0), 640, 480) }
	for i, want := range bars {
		item("1").has(t, (float64(i)+0.5)/8, 0.5, want)
		item("3").has(t, (float64(i)+0.5)/8, 0, want)
		item("3").has(t, (float64(i)+0.5)/8, 0.999, rgb{188, 188, 188})
	}
	solid := item("2")
	if got := [...]float64{solid.code(8, 8), solid.code(9, 8), solid.code(8, 9), solid.code(9, 9)}; got != [...]float64{1, 300, 700, 1022} {
		t.Errorf("a cell of the solid colour holds %v", got)
	}

	var bits []int
	for x, pn9 := 0, item("4"); x < 640; x++ {
		for shift := 9; shift >= 0; shift-- {
			bits = append(bits, int(pn9.code(x, 0))>>shift&1)
		}
	}
	for i := 9; i < len(bits); i++ {
		if bits[0] != 1 || bits[i] != bits[i-9]^bits[i-5] {
			t.Fatalf("bit %d does not continue the PN9 sequence", i)
		}
	}
}

func TestVimcPatternsAndColourControls(t *testing.T) {
	r := bench.New(t).Run("--unpaced -p vimc", prelude+`
		media-ctl -V "'Sensor A':0 [fmt:SRGGB8_1X8/640x480]"
		shape 'Raw Capture 0' 640 480 RGGB
		shape 'RGB/YUV Capture' 640 480 RGB3
		control 'Sensor A' show_information=2
		for item in $(seq 0 21); do
			control 'Sensor A' test_pattern=$item; grab item$item 'RGB/YUV Capture'
		done
		for setting in brightness=192 contrast=0 saturation=0 hue=85 horizontal_flip=1; do
			control 'Sensor A' test_pattern=0,brightness=128,contrast=128,saturation=128,hue=0
			control 'Sensor A' $setting; grab ${setting%=*} 'RGB/YUV Capture'
		done
	`)
	get := func(name string) frame { return load(t, r, name, rgb24, 640, 480) }
	for i, c := range bars {
		at, dim := (float64(i)+0.5)/8, rgb{c[0] * 0.75, c[1] * 0.75, c[2] * 0.75}
		get("item0").has(t, at, 0.5, dim)
		get("item1").has(t, at, 0.5, c)
		get("item3").has(t, 0.5, at, c)
		get("horizontal_flip").has(t, 1-at, 0.5, dim)
		get("brightness").has(t, at, 0.5, rgb{dim[0] + 64, dim[1] + 64, dim[2] + 64})
		get("contrast").has(t, at, 0.5, rgb{128, 128, 128})
		grey := 0.2126*dim[0] + 0.7152*dim[1] + 0.0722*dim[2]
		get("saturation").has(t, at, 0.5, rgb{grey, grey, grey})
	}
	if red := get("hue").at(5.5/8, 0.5); red[1] < red[0]+100 || red[1] < red[2]+100 {
		t.Errorf("a third of a turn of hue makes red %.0f, want green", red)
	}
	for name, want := range map[string]rgb{"item5": {}, "item6": bars[0], "item7": bars[5], "item8": bars[3], "item9": bars[6]} {
		get(name).has(t, 0.3, 0.3, want)
	}
	get("item10").has(t, 8.0/640, 8.0/480, bars[0])
	get("item10").has(t, 24.0/640, 8.0/480, rgb{})
	get("item19").has(t, 0.505, 0.1, rgb{})
	get("item20").has(t, 0.25, 0.5, rgb{64, 64, 64})
}
