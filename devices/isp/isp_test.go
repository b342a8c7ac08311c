package isp

import (
	"bytes"
	"image"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/vsubdev/vsubdev/devices/pixfmt"
	"github.com/vsubdev/vsubdev/uapi"
)

func allFormats() []*pixfmt.Format {
	var all []*pixfmt.Format
	for _, pixel := range uapi.PixelFormats() {
		if f, known := pixfmt.Lookup(pixel); known {
			all = append(all, f)
		}
	}
	return all
}

func newFrame(pixel uapi.PixelFormat, width, height int) pixfmt.Frame {
	f, _ := pixfmt.Lookup(pixel)
	layout := f.Layout(uint32(width), uint32(height), 0)
	return layout.Frame(make([]byte, layout.Size()))
}

// mosaic returns what a sensor with a black level of 1/16 makes of a scene.
func mosaic(pixel uapi.PixelFormat, width, height int, scene func(x, y int) [3]float64) pixfmt.Frame {
	f := newFrame(pixel, width, height)
	group, _ := f.Format.Group()
	codes := make([]uint16, (width+group-1)/group*group)
	for y := range height {
		for x := range width {
			level := scene(x, y)[bytes.IndexByte([]byte("RGB"), f.Format.Order[y&1*2+x&1])]
			codes[x] = uint16((level + 1.0/16) * float64(int(1)<<f.Format.Bits))
		}
		f.Format.Pack(f.Line(y), codes)
	}
	return f
}

// quarters has a colour in each quarter of 64x48 pixels.
func quarters(x, y int) [3]float64 {
	return [2][2][3]float64{{{0.5, 0.25, 0.125}, {0.125, 0.5, 0.25}}, {{0.25, 0.125, 0.5}, {0.75, 0.75, 0.75}}}[y/24][x/32]
}

func load(t testing.TB, f pixfmt.Frame) *Pipeline {
	t.Helper()
	p := new(Pipeline)
	if err := p.Load(f, Uniform(1.0/16)); err != nil {
		t.Fatal(err)
	}
	return p
}

func develop(t testing.TB, p *Pipeline, out Output, c Colour) pixfmt.Frame {
	t.Helper()
	if err := p.Develop(out, &c); err != nil {
		t.Fatal(err)
	}
	return out.Frame
}

func wantPixel(t *testing.T, what string, rgb pixfmt.Frame, x, y int, want [3]float64, tolerance float64) {
	t.Helper()
	for c, got := range rgb.Line(y)[3*x:][:3] {
		if math.Abs(float64(got)-255*want[c]) > tolerance {
			t.Errorf("%s: channel %d of pixel %d,%d is %d, want %.1f", what, c, x, y, got, 255*want[c])
		}
	}
}

func TestEveryRawFormatDevelopsUpToItsEdges(t *testing.T) {
	for _, f := range allFormats() {
		if f.Class != pixfmt.Bayer {
			continue
		}
		rgb := develop(t, load(t, mosaic(f.Pixel, 64, 48, quarters)), Output{Frame: newFrame(uapi.V4L2_PIX_FMT_RGB24, 64, 48)}, Neutral())
		for _, at := range []image.Point{{0, 0}, {63, 0}, {0, 47}, {63, 47}, {9, 10}, {40, 11}} {
			wantPixel(t, f.Pixel.String(), rgb, at.X, at.Y, quarters(at.X, at.Y), 2.5)
		}
	}
}

func TestColourSteps(t *testing.T) {
	p := load(t, mosaic(uapi.V4L2_PIX_FMT_SGRBG12, 64, 48, quarters))
	for name, c := range map[string]struct {
		change func(*Colour)
		want   [3]float64
	}{
		"gains":  {func(c *Colour) { c.Gains = Bayer{0.5, 2, 2, 12} }, [3]float64{0.25, 0.5, 1}},
		"matrix": {func(c *Colour) { c.Matrix = Matrix{{2, -1, 0, 0}, {-1, 1, 0, 0}, {0, 0, 1, 0.5}} }, [3]float64{0.75, 0, 0.625}},
		"sRGB":   {func(c *Colour) { c.Gamma = SRGB() }, [3]float64{0.7354, 0.5371, 0.3886}},
		"adjust": {func(c *Colour) { c.Gamma, c.Adjust = []Point{{0.25, 0}, {0.75, 1}}, Matrix{{1: 1}, {0: 1}, {3: 1}} }, [3]float64{0, 0.5, 1}},
	} {
		colour := Neutral()
		c.change(&colour)
		wantPixel(t, name, develop(t, p, Output{Frame: newFrame(uapi.V4L2_PIX_FMT_RGB24, 64, 48)}, colour), 5, 5, c.want, 0.7)
	}
}

func TestCropScaleAndFlip(t *testing.T) {
	p := load(t, mosaic(uapi.V4L2_PIX_FMT_SRGGB10, 64, 48, quarters))
	for _, size := range []image.Point{{42, 30}, {21, 15}, {10, 7}, {101, 77}} {
		out := Output{Frame: newFrame(uapi.V4L2_PIX_FMT_RGB24, size.X, size.Y), Crop: image.Rect(21, 17, 63, 47), HFlip: true}
		wantPixel(t, "mirrored", develop(t, p, out, Neutral()), size.X-1, 0, quarters(0, 0), 1)
		wantPixel(t, "mirrored", out.Frame, size.X/2, size.Y/2, quarters(63, 47), 1)
		out.HFlip, out.VFlip = false, true
		wantPixel(t, "upside down", develop(t, p, out, Neutral()), 0, 0, quarters(0, 47), 1)
	}
	mean := [3]float64{0.40625, 0.40625, 0.40625}
	wantPixel(t, "one pixel", develop(t, p, Output{Frame: newFrame(uapi.V4L2_PIX_FMT_RGB24, 1, 1)}, Neutral()), 0, 0, mean, 2)
}

func TestEveryOutputFormatConvertsBack(t *testing.T) {
	p := load(t, mosaic(uapi.V4L2_PIX_FMT_SRGGB10, 64, 48, quarters))
	for i, f := range allFormats() {
		if f.Class != pixfmt.RGB && f.Class != pixfmt.YUV {
			continue
		}
		between := newFrame(f.Pixel, 64-i%2*31, 48-i%3*9)
		between.Encoding = pixfmt.Encoding{Rec709: i&1 != 0, FullRange: i&2 != 0}
		back := load(t, develop(t, p, Output{Frame: between}, Neutral()))
		rgb := develop(t, back, Output{Frame: newFrame(uapi.V4L2_PIX_FMT_RGB24, 64, 48)}, Neutral())
		tolerance := 2.0
		if f.Packing == pixfmt.RGB565Little || f.Packing == pixfmt.RGB565Big {
			tolerance = 8
		}
		for _, at := range []image.Point{{0, 0}, {63, 0}, {0, 47}, {63, 47}} {
			wantPixel(t, f.Pixel.String(), rgb, at.X, at.Y, quarters(at.X, at.Y), tolerance)
		}
	}
}

func TestZones(t *testing.T) {
	p := load(t, mosaic(uapi.V4L2_PIX_FMT_SGBRG10P, 64, 48, quarters))
	zones := make([]Zone, 3)
	p.Zones(zones, Grid{image.Pt(32, 0), image.Pt(40, 32), 1, 2}, Bayer{R: 0.125}, Uniform(0.5))
	want := []Zone{
		{All: Sums{Bayer{72, 144, 144, 96}, 256}, Within: Sums{Bayer{24, 96, 96, 48}, 192}},
		{All: Sums{Uniform(96), 128}},
		{},
	}
	if !slices.Equal(zones, want) {
		t.Errorf("got %v, want %v", zones, want)
	}
}

func TestHistogram(t *testing.T) {
	p := load(t, mosaic(uapi.V4L2_PIX_FMT_SBGGR10, 64, 48, quarters))
	bins := make([]uint32, 4)
	p.Histogram(bins, Histogram{Grid: GridOver(image.Rect(0, 0, 64, 48), 2, 2), Weights: []uint8{1, 2, 0, 5}, Mix: [3]float64{0, 0.5, 1}, Step: 2})
	if want := []uint32{0, 48, 2 * 48, 5 * 48}; !slices.Equal(bins, want) {
		t.Errorf("got %v, want %v", bins, want)
	}
}

func TestFocusFallsAsAnEdgeWidens(t *testing.T) {
	last := math.Inf(1)
	for _, width := range []float64{1, 4, 8, 20} {
		figures := make([]float64, 2)
		load(t, mosaic(uapi.V4L2_PIX_FMT_SRGGB10, 64, 48, func(x, _ int) [3]float64 {
			return [3]float64{1: clamp((float64(x)-8)/width, 0, 1) / 2}
		})).Focus(figures, GridOver(image.Rect(0, 0, 64, 48), 2, 1))
		if figures[0] <= 0 || figures[0] >= last || figures[1] != 0 {
			t.Errorf("an edge of %v pixels gives %v, after %v", width, figures, last)
		}
		last = figures[0]
	}
}

func TestShortFramesAreRefused(t *testing.T) {
	short := newFrame(uapi.V4L2_PIX_FMT_YUV420M, 16, 16)
	short.Data[2] = short.Data[2][:63]
	p, colour := load(t, newFrame(uapi.V4L2_PIX_FMT_GREY, 8, 8)), Neutral()
	if p.Develop(Output{Frame: short}, &colour) == nil || p.Load(short, Bayer{}) == nil {
		t.Error("a plane that lacks a byte was taken")
	}
	if p.Develop(Output{Frame: newFrame(uapi.V4L2_PIX_FMT_GREY, 8, 8)}, &colour) == nil {
		t.Error("the frame before a refused one was developed")
	}
}

// Any frame with any settings gives the same bytes with the vector kernels as with the
// plain ones, whatever the pipeline did before.
func FuzzPipeline(f *testing.F) {
	for seed := range uint64(400) {
		f.Add(seed)
	}
	used, formats, best := new(Pipeline), allFormats(), kernels
	f.Fuzz(func(t *testing.T, seed uint64) {
		run := func(p *Pipeline, set kernelSet) []byte {
			kernels = set
			defer func() { kernels = best }()
			source := rand.NewChaCha8([32]byte{byte(seed), byte(seed >> 8), byte(seed >> 16), byte(seed >> 24)})
			r := rand.New(source)
			whole := func() int { return []int{r.IntN(90), r.IntN(9), -r.IntN(9), r.Int(), -r.Int()}[r.IntN(3)*r.IntN(3)] }
			point := func() image.Point { return image.Pt(whole(), whole()) }
			level := func() float64 {
				return []float64{r.Float64(), 20 * r.NormFloat64(), math.NaN(), 0, math.Inf(1)}[r.IntN(3)*r.IntN(3)]
			}
			bayer := func() Bayer { return Bayer{level(), level(), level(), level()} }
			row := func() [4]float64 { return [4]float64{level(), level(), level(), level() / 8} }
			frame := func(among int) pixfmt.Frame {
				return newFrame(formats[r.IntN(among)].Pixel, 1+r.IntN(80), 1+r.IntN(20))
			}
			in, out := frame(len(formats)), frame(len(formats)/3)
			_, _ = source.Read(in.Data[0])
			_ = p.Load(in, Uniform(level()/8)) // some formats are refused
			_ = p.Develop(Output{out, image.Rectangle{point(), point()}, r.IntN(2) == 0, r.IntN(2) == 0},
				&Colour{bayer(), Matrix{row(), row(), row()}, []Point{{0, level()}, {level(), level()}}[:r.IntN(3)], Matrix{row(), row(), row()}})
			g := Grid{point(), point(), whole(), whole() % 50}
			p.Zones(make([]Zone, r.IntN(50)), g, bayer(), bayer())
			p.Histogram(make([]uint32, r.IntN(50)), Histogram{g, [][]uint8{nil, {1, 2}}[r.IntN(2)], [3]float64{level(), level(), level()}, level(), whole()})
			p.Focus(make([]float64, r.IntN(50)), g)
			return out.Data[0]
		}
		if !bytes.Equal(run(used, best), run(new(Pipeline), plain)) {
			t.Error("the frames differ")
		}
	})
}

// job does what an ISP does for one frame.
func job(t testing.TB, pixel uapi.PixelFormat, from, to image.Point) func() {
	raw := mosaic(pixel, from.X, from.Y, func(x, y int) [3]float64 { return quarters(x%64, y%48) })
	p, out, colour := new(Pipeline), Output{Frame: newFrame(uapi.V4L2_PIX_FMT_NV12, to.X, to.Y)}, Neutral()
	colour.Gamma = SRGB()
	zones, bins, grid := make([]Zone, 32*32), make([]uint32, 256), GridOver(image.Rectangle{Max: from}, 32, 32)
	return func() {
		if err := p.Load(raw, Uniform(1.0/16)); err != nil {
			t.Fatal(err)
		}
		p.Zones(zones, grid, Bayer{}, Uniform(0.9))
		p.Histogram(bins, Histogram{Grid: grid, Mix: [3]float64{0.3, 0.6, 0.1}})
		if err := p.Develop(out, &colour); err != nil {
			t.Fatal(err)
		}
	}
}

func TestAJobAllocatesNothing(t *testing.T) {
	if n := testing.AllocsPerRun(5, job(t, uapi.V4L2_PIX_FMT_SRGGB10P, image.Pt(128, 96), image.Pt(50, 40))); n != 0 {
		t.Errorf("%v allocations a frame", n)
	}
}
