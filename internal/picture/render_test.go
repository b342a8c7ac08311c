package picture

import (
	"bytes"
	"encoding/binary"
	"image"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/vsubdev/vsubdev/devices/pixfmt"
	"github.com/vsubdev/vsubdev/uapi"
)

func newRenderer(t testing.TB, pixel uapi.PixelFormat, width, height int) *Renderer {
	return NewRenderer(lookup(t, pixel).Layout(uint32(width), uint32(height), 0), pixfmt.Encoding{})
}

// whole is a layer that shows all of a field at its own size.
func whole(scene *Scene, width, height int) Layer {
	return Layer{
		View: View{
			Scene: scene, Field: image.Pt(width, height), Dest: image.Rect(0, 0, width, height),
			Window: Window{Width: float64(width), Height: float64(height)},
		},
		Response: Response{Gain: 1},
	}
}

func patterned(p Pattern, width, height int) Layer {
	l := whole(nil, width, height)
	l.View.Pattern = p
	return l
}

func render(t testing.TB, pixel uapi.PixelFormat, width, height int, layers ...Layer) []byte {
	return newRenderer(t, pixel, width, height).Render(layers, 0)
}

func rgbAt(frame []byte, width, x, y int) uint32 {
	p := frame[3*(y*width+x):]
	return uint32(p[0])<<16 | uint32(p[1])<<8 | uint32(p[2])
}

func TestPacking(t *testing.T) {
	// As 10-bit codes these are R 0x3c1, Gr 0x202, B 0x043 and Gb 0x100.
	raw := Pattern{Kind: Solid, Colour: [4]uint16{0xf048, 0x8090, 0x10f4, 0x4024}}
	red := Pattern{Kind: Solid, Colour: [4]uint16{0xffff}}
	for _, c := range []struct {
		pixel   uapi.PixelFormat
		pattern Pattern
		width   int
		want    string // two lines
	}{
		{uapi.V4L2_PIX_FMT_SRGGB8, raw, 2, "\xf0\x80\x40\x10"},
		{uapi.V4L2_PIX_FMT_SBGGR8, raw, 2, "\x10\x40\x80\xf0"},
		{uapi.V4L2_PIX_FMT_SGRBG8, raw, 2, "\x80\xf0\x10\x40"},
		{uapi.V4L2_PIX_FMT_SGBRG8, raw, 2, "\x40\x10\xf0\x80"},
		{uapi.V4L2_PIX_FMT_SRGGB10, raw, 2, "\xc1\x03\x02\x02\x00\x01\x43\x00"},
		{uapi.V4L2_PIX_FMT_SRGGB12, raw, 2, "\x04\x0f\x09\x08\x02\x04\x0f\x01"},
		{uapi.V4L2_PIX_FMT_SRGGB10P, raw, 4, "\xf0\x80\xf0\x80\x99\x40\x10\x40\x10\xcc"},
		{uapi.V4L2_PIX_FMT_SRGGB12P, raw, 2, "\xf0\x80\x94\x40\x10\xf2"},
		{uapi.V4L2_PIX_FMT_SRGGB14P, raw, 4, "\xf0\x80\xf0\x80\x12\x29\x91\x40\x10\x40\x10\x49\x9f\xf4"},
		{uapi.V4L2_PIX_FMT_SRGGB16, red, 1, "\xff\xff\x00\x00"},
		{uapi.V4L2_PIX_FMT_SRGGB10DPCM8, raw, 2, "\xf0\x80\x40\x10"},
		{uapi.V4L2_PIX_FMT_SRGGB10ALAW8, raw, 2, "\xfc\xdf\xbe\x80"},
		{uapi.V4L2_PIX_FMT_GREY, red, 1, "\x36\x36"},
		{uapi.V4L2_PIX_FMT_RGB24, raw, 1, "\xf0\x80\x10\xf0\x80\x10"},
		{uapi.V4L2_PIX_FMT_BGR24, raw, 1, "\x10\x80\xf0\x10\x80\xf0"},
		{uapi.V4L2_PIX_FMT_ARGB32, raw, 1, "\xff\xf0\x80\x10\xff\xf0\x80\x10"},
		{uapi.V4L2_PIX_FMT_XBGR32, raw, 1, "\x10\x80\xf0\xff\x10\x80\xf0\xff"},
		{uapi.V4L2_PIX_FMT_RGB565, raw, 1, "\x02\xf4\x02\xf4"},
		{uapi.V4L2_PIX_FMT_RGB565X, raw, 1, "\xf4\x02\xf4\x02"},
		// BT.601 has red at Y 81, Cb 90, Cr 240.
		{uapi.V4L2_PIX_FMT_YUYV, red, 2, "\x51\x5a\x51\xf0\x51\x5a\x51\xf0"},
		{uapi.V4L2_PIX_FMT_YVYU, red, 2, "\x51\xf0\x51\x5a\x51\xf0\x51\x5a"},
		{uapi.V4L2_PIX_FMT_UYVY, red, 2, "\x5a\x51\xf0\x51\x5a\x51\xf0\x51"},
		{uapi.V4L2_PIX_FMT_VYUY, red, 2, "\xf0\x51\x5a\x51\xf0\x51\x5a\x51"},
		{uapi.V4L2_PIX_FMT_NV12, red, 2, "\x51\x51\x51\x51\x5a\xf0"},
		{uapi.V4L2_PIX_FMT_NV61, red, 2, "\x51\x51\x51\x51\xf0\x5a\xf0\x5a"},
		{uapi.V4L2_PIX_FMT_NV24, red, 1, "\x51\x51\x5a\xf0\x5a\xf0"},
		{uapi.V4L2_PIX_FMT_YUV420, red, 4, "\x51\x51\x51\x51\x51\x51\x51\x51\x5a\x5a\xf0\xf0"},
		{uapi.V4L2_PIX_FMT_YUV422P, red, 2, "\x51\x51\x51\x51\x5a\x5a\xf0\xf0"},
		{uapi.V4L2_PIX_FMT_YVU444M, red, 1, "\x51\x51\xf0\xf0\x5a\x5a"},
		{uapi.V4L2_PIX_FMT_YUV24, red, 1, "\x51\x5a\xf0\x51\x5a\xf0"},
		{uapi.V4L2_PIX_FMT_IPU3_SRGGB10, raw, 25, strings.Repeat("\xc1\x0b\x18\xbc\x80", 6) + "\xc1\x03" + strings.Repeat("\x00\x0d\x01\xd0\x10", 6) + "\x00\x01"},
		{uapi.V4L2_PIX_FMT_NV21M, red, 2, "\x51\x51\x51\x51\xf0\x5a"},
	} {
		if got := render(t, c.pixel, c.width, 2, patterned(c.pattern, c.width, 2)); string(got) != c.want {
			t.Errorf("%v: got % x, want % x", c.pixel, got, c.want)
		}
	}
}

func TestEncodings(t *testing.T) {
	red := []Layer{patterned(Pattern{Kind: Solid, Colour: [4]uint16{0xffff}}, 2, 1)}
	for encoding, want := range map[pixfmt.Encoding][]byte{
		{Rec709: true}:    {63, 102, 63, 240},
		{FullRange: true}: {76, 85, 76, 255},
	} {
		got := NewRenderer(lookup(t, uapi.V4L2_PIX_FMT_YUYV).Layout(2, 1, 0), encoding).Render(red, 0)
		if !bytes.Equal(got, want) {
			t.Errorf("%+v: got %v, want %v", encoding, got, want)
		}
	}
}

func TestPackMetadata(t *testing.T) {
	for pixel, want := range map[uapi.PixelFormat]string{
		uapi.V4L2_META_FMT_GENERIC_8:       "abc\x00",
		uapi.V4L2_META_FMT_GENERIC_CSI2_10: "abc\x00U",
		uapi.V4L2_META_FMT_GENERIC_CSI2_12: "abUc\x00U",
		uapi.V4L2_META_FMT_GENERIC_CSI2_14: "abc\x00UUU",
		uapi.V4L2_META_FMT_GENERIC_CSI2_16: "aUbUcU\x00U",
		uapi.V4L2_META_FMT_GENERIC_CSI2_20: "aUbUUcU\x00UU",
		uapi.V4L2_META_FMT_GENERIC_CSI2_24: "aUUbUUcUU\x00UU",
	} {
		layout := lookup(t, pixel).Layout(4, 1, 0)
		got := make([]byte, layout.Size())
		if PackMetadata(layout, got, []byte("abc")); string(got) != want {
			t.Errorf("%v: got %q, want %q", pixel, got, want)
		}
	}
}

func TestPatterns(t *testing.T) {
	frame := render(t, uapi.V4L2_PIX_FMT_RGB24, 16, 2, patterned(Pattern{Kind: FadeToGrey}, 16, 2))
	for i, want := range []uint32{0xffffff, 0xffff00, 0x00ffff, 0x00ff00, 0xff00ff, 0xff0000, 0x0000ff, 0} {
		if top, bottom := rgbAt(frame, 16, 2*i, 0), rgbAt(frame, 16, 2*i, 1); top != want || bottom != 0x808080 {
			t.Errorf("bar %d fades from %06x to %06x, want %06x to 808080", i, top, bottom, want)
		}
	}
	got := render(t, uapi.V4L2_PIX_FMT_SRGGB8, 4, 2, patterned(Pattern{Kind: PN9, Bits: 8}, 4, 2))
	if want := "\xff\x83\xdf\x17\x32\x09\x4e\xd1"; string(got) != want {
		t.Errorf("PN9 is % x, want % x", got, want)
	}
	seen := map[string]int{}
	for variant := range 32 {
		frame := string(render(t, uapi.V4L2_PIX_FMT_RGB24, 640, 480, patterned(Pattern{Kind: Chequers, Variant: variant}, 640, 480)))
		if other, same := seen[frame]; same {
			t.Errorf("chequers %d and %d are the same", other, variant)
		}
		seen[frame] = variant
	}
}

func TestPatternNames(t *testing.T) {
	for name, want := range map[string]PatternKind{
		"Disabled": NoPattern, "No Pattern": NoPattern, "Eight Vertical Colour Bars": ColourBars, "75% Colorbar": ColourBars,
		"Colour Bars With Fade to Grey": FadeToGrey, "Gray Color Bars": FadeToGrey, "Pseudorandom Sequence (PN9)": PN9,
		"Solid Colour": Solid, "Random Data": Noise, "Color squares w/ rolling bar": ColourSquares, "Walking 1s": Chequers,
	} {
		if got := NamedPattern(name, 3).Kind; got != want {
			t.Errorf("%q is pattern %d, want %d", name, got, want)
		}
	}
}

func TestChartKeepsItsColoursAtAnySize(t *testing.T) {
	for _, scale := range []int{2, 7} {
		width, height := chartWidth*scale, chartHeight*scale
		frame := render(t, uapi.V4L2_PIX_FMT_RGB24, width, height, whole(Chart("test"), width, height))
		for i, want := range patches {
			if got := rgbAt(frame, width, (32+i%6*6)*scale, (39+i/6*6)*scale); got != want {
				t.Errorf("%dx%d: patch %d is %06x, want %06x", width, height, i, got, want)
			}
		}
	}
}

func TestRawIsLinearAboveBlackAndClips(t *testing.T) {
	const x, y = 114, 142 // the grey step of sRGB 0x80, which is 21.6% of white
	l := whole(Chart(""), 240, 180)
	r := newRenderer(t, uapi.V4L2_PIX_FMT_SRGGB10, 240, 180)
	for gain, want := range map[float64]uint16{0: 64, 0.25: 116, 1: 271, 2: 478, 5: 1023} {
		l.Response = Response{Gain: gain, BlackLevel: 64.0 / 1024}
		if got := binary.LittleEndian.Uint16(r.Render([]Layer{l}, 0)[2*(y*240+x+4):]); got != want {
			t.Errorf("gain %v gives %d, want %d", gain, got, want)
		}
	}
}

func TestAdjustments(t *testing.T) {
	for name, c := range map[string]struct {
		tint     Tint
		response Response
		want     uint32
	}{
		"no saturation":  {Tint{Saturation: -1}, Response{Gain: 1}, 0x7f7f7f},
		"third of a hue": {Tint{Hue: 1.0 / 3}, Response{Gain: 1}, 0x00ea00},
		"brighter":       {Tint{}, Response{Gain: 1, Brightness: 0.2}, 0xff3333},
		"less contrast":  {Tint{}, Response{Gain: 1, Contrast: -0.5}, 0xbf4040},
	} {
		l := whole(Chart(""), 240, 180)
		l.View.Tint, l.Response = c.tint, c.response
		if got := rgbAt(render(t, uapi.V4L2_PIX_FMT_RGB24, 240, 180, l), 240, 12, 12); got != c.want {
			t.Errorf("%s: the red corner is %06x, want %06x", name, got, c.want)
		}
	}
}

func TestFlipThenCropThenCompose(t *testing.T) {
	const width, height = 240, 180
	plain := render(t, uapi.V4L2_PIX_FMT_RGB24, width, height, whole(Chart("a"), width, height))
	l := whole(Chart("a"), width, height)
	l.View.HFlip, l.View.VFlip = true, true
	from, to := image.Rect(30, 20, 130, 120), image.Rect(7, 9, 107, 109)
	l.View.Scale(from, to)
	frame := render(t, uapi.V4L2_PIX_FMT_RGB24, width, height, l)
	for y := range height {
		for x := range width {
			var want uint32
			if p := image.Pt(x, y); p.In(to) {
				p = p.Sub(to.Min).Add(from.Min)
				want = rgbAt(plain, width, width-1-p.X, height-1-p.Y)
			}
			if got := rgbAt(frame, width, x, y); got != want {
				t.Fatalf("pixel %d,%d is %06x, want %06x", x, y, got, want)
			}
		}
	}
}

func TestBlurLowersDetailAndKeepsBrightness(t *testing.T) {
	for _, pixel := range []uapi.PixelFormat{uapi.V4L2_PIX_FMT_SRGGB8, uapi.V4L2_PIX_FMT_GREY} {
		l := whole(Chart("a"), 480, 360)
		r := newRenderer(t, pixel, 480, 360)
		lastDetail, firstMean := math.Inf(1), 0.0
		for _, l.Blur = range []float64{0, 0.2, 0.5, 1, 2.5, 6, 15} {
			var detail, mean float64
			frame := r.Render([]Layer{l}, 0)
			for i := 2; i < len(frame); i++ {
				step := float64(frame[i]) - float64(frame[i-2])
				detail += step * step
				mean += float64(frame[i]) / float64(len(frame))
			}
			if l.Blur == 0 {
				firstMean = mean
			}
			if detail >= lastDetail || math.Abs(mean-firstMean) > 0.5 {
				t.Errorf("%v, blur %v: detail %.0f after %.0f, mean %.1f after %.1f", pixel, l.Blur, detail, lastDetail, mean, firstMean)
			}
			lastDetail = detail
		}
	}
}

func TestOnlyTheBallMoves(t *testing.T) {
	layers := []Layer{whole(Chart("a"), 480, 360)}
	r := newRenderer(t, uapi.V4L2_PIX_FMT_RGB24, 480, 360)
	first := slices.Clone(r.Render(layers, 0))
	quarter := r.Render(layers, orbitFrames/4)
	const orange, topX, topY, rightX, rightY = 0xff8a1e, 314, 149, 359, 194
	if rgbAt(first, 480, topX, topY) != orange || rgbAt(quarter, 480, rightX, rightY) != orange || rgbAt(quarter, 480, topX, topY) == orange {
		t.Error("the ball did not go from the top of the star to its right")
	}
	if !bytes.Equal(first, r.Render(layers, orbitFrames)) {
		t.Error("the frame after one orbit is not the first again")
	}
}

// Whatever was drawn before, a frame must equal that of a new renderer, in every format
// and at sizes that end inside a group of pixels.
func TestRedrawingEqualsDrawingAfresh(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	scenes := []*Scene{Chart("a"), {photo: gradient(9, 5)}}
	for _, f := range pixfmt.Formats() {
		if f.Class == pixfmt.Metadata {
			continue
		}
		width, height := 1+random.IntN(90), 1+random.IntN(70)
		layout := f.Layout(uint32(width), uint32(height), uint32(random.IntN(400)))
		r := NewRenderer(layout, pixfmt.Encoding{})
		layers := []Layer{whole(scenes[0], width, height), whole(scenes[0], width, height)}
		for sequence := range uint32(24) {
			switch l := &layers[random.IntN(2)]; random.IntN(10) {
			case 0:
				l.Response.Gain = 2 * random.Float64()
			case 1:
				l.Blur = float64(random.IntN(3)) * 40 * random.Float64()
			case 2:
				l.View.HFlip, l.View.Scene = !l.View.HFlip, scenes[random.IntN(2)]
			case 3:
				l.View.Dest = image.Rect(random.IntN(100)-9, random.IntN(80)-9, random.IntN(100), random.IntN(80))
			case 4:
				l.View.Pattern = Pattern{Kind: PatternKind(random.IntN(2) * random.IntN(6)), Bits: 10}
			}
			shown := layers[:2-sequence/20]
			frame := r.Render(shown, 7*sequence)
			want := NewRenderer(layout, pixfmt.Encoding{}).Render(shown, 7*sequence)
			if !bytes.Equal(frame, want) {
				t.Fatalf("%v %dx%d: frame %d differs for %+v", f.Pixel, width, height, sequence, shown)
			}
		}
	}
}

func TestExposureAndFocusAllocateNothing(t *testing.T) {
	layers := []Layer{whole(Chart("a"), 320, 240)}
	layers[0].Blur = 3.9
	r := newRenderer(t, uapi.V4L2_PIX_FMT_SRGGB10P, 320, 240)
	var sequence uint32
	if n := testing.AllocsPerRun(20, func() {
		sequence++
		layers[0].Response.Gain += 0.01
		layers[0].Blur -= 0.1
		r.Render(layers, sequence)
	}); n != 0 {
		t.Errorf("%v allocations a frame", n)
	}
}

func lookup(t testing.TB, pixel uapi.PixelFormat) *pixfmt.Format {
	t.Helper()
	f, ok := pixfmt.Lookup(pixel)
	if !ok {
		t.Fatalf("no format %v", pixel)
	}
	return f
}
