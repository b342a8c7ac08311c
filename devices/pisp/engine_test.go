package pisp

import (
	"bytes"
	"encoding/binary"
	"errors"
	"math"
	"slices"
	"syscall"
	"testing"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/devices/pixfmt"
	"github.com/vsubdev/vsubdev/uapi"
)

const side, black = 64, 4096

// levels are the red, green and blue of the left half of the test picture. Its right half is black.
var levels = [3]float64{0.2, 0.4, 0.1}

func buffer(role devices.Role, pad uint32, pixel uapi.PixelFormat) *devices.Buffer {
	layout := offer(pixel).Layout(side, side, 0)
	return &devices.Buffer{Role: role, Pad: pad, Layout: layout, Bytes: make([]byte, layout.Size())}
}

func metadata[T any](role devices.Role, pad uint32, size int) (*devices.Buffer, *T) {
	b := &devices.Buffer{Role: role, Pad: pad, Bytes: make([]byte, size)}
	return b, devices.View[T](b.Bytes)
}

func picture() *devices.Buffer {
	b := buffer(devices.Input, 0, uapi.V4L2_PIX_FMT_SRGGB16)
	for i := range side * side {
		x, y, sample := i%side, i/side, float64(black)
		if x < side/2 {
			sample += levels[x%2+y%2] * (fullScale - black)
		}
		binary.LittleEndian.PutUint16(b.Bytes[2*i:], uint16(sample))
	}
	return b
}

// frontEndJob compresses the picture and measures it, as libcamera has it done.
func frontEndJob() (*devices.Job, *feConfig) {
	config, c := metadata[feConfig](devices.Parameters, fePadConfig, feConfigSize)
	stats, _ := metadata[statistics](devices.Statistics, fePadStatistics, statisticsSize)
	c.enables = feInput | feCorrect | feLuma | feExposure | feColour | feFocus | feCompress | feOutput
	c.dirty, c.streaming, c.input = c.enables, 1, imageFormat{width: side, height: side, flags: bits16}
	c.correct, c.luma = blackLevel{r: black, gr: black, gb: black, b: black}, lumaConfig{r: one, g: one / 2}
	c.colour.zone, c.exposure.zone, c.focus.zone = window{0, 0, 2, 2}, window{0, 0, 4, 4}, window{0, 0, 8, 8}
	c.colour.r.high, c.colour.g.high, c.colour.b.high = 64000, 64000, 64000
	c.exposure.weights[0], c.floating[0] = 0x21, window{0, 0, side, side}
	c.branches[0] = branch{compress: compression{offset: 2048}, output: imageFormat{side, side, compressed1, side, 0}}
	out := buffer(devices.Output, fePadOutput0, uapi.V4L2_PIX_FMT_PISP_COMP1_RGGB)
	return &devices.Job{Buffers: []*devices.Buffer{picture(), config, out, stats}}, c
}

// backEndJob develops the left quarter of a compressed picture, with a gain of 2 on blue.
func backEndJob(in *devices.Buffer) (*devices.Job, *beConfig) {
	config, c := metadata[beConfig](devices.Parameters, bePadConfig, beConfigSize)
	c.bayer, c.rgb = bayerInput|bayerDecompress|bayerBlack|bayerGains, rgbOutput
	c.input, c.decompress.offset = imageFormat{side, side, compressed1, side, 0}, 2048
	c.black, c.gains.r, c.gains.g, c.gains.b = blackLevel{r: black, gr: black, gb: black, b: black}, one, one, 2*one
	c.outputs[0].imageFormat = imageFormat{side, side, threeChannel, 3 * side, 0}
	c.tileCount, c.tiles[0] = 1, tile{input: window{0, 0, side, side}, right: [2]uint16{side * 3 / 4}, width: [2]uint16{side}, height: [2]uint16{side}}
	in = &devices.Buffer{Role: devices.Input, Layout: in.Layout, Bytes: in.Bytes}
	return &devices.Job{Buffers: []*devices.Buffer{in, buffer(devices.Output, bePadOutput0, uapi.V4L2_PIX_FMT_RGB24), config}}, c
}

func engine(build func(devices.Entity, *struct{}) (*devices.Model, error)) *devices.Engine {
	model, _ := build(nil, nil)
	return model.Engine
}

// run does with a job what the core does.
func run(e *devices.Engine, j *devices.Job) error {
	config := j.Buffers[slices.IndexFunc(j.Buffers, func(b *devices.Buffer) bool { return b.Role == devices.Parameters })]
	e.NameBlocks(config)
	err := e.CheckParameters(config, func(pad uint32) (l pixfmt.Layout) {
		if b := j.At(pad); b != nil {
			l = b.Layout
		}
		return l
	})
	if err != nil {
		return err
	}
	w := e.NewWorker()
	if !w.Prepare(j) {
		return syscall.EAGAIN
	}
	return w.Run(j)
}

func mustRun(t testing.TB, e *devices.Engine, j *devices.Job) {
	t.Helper()
	if err := run(e, j); err != nil {
		t.Fatal(err)
	}
}

func near(t *testing.T, what string, got, want, within float64) {
	t.Helper()
	if math.Abs(got-want) > within {
		t.Errorf("%s is %v, want %v", what, got, want)
	}
}

func TestStatistics(t *testing.T) {
	fe := engine(buildFrontEnd)
	first, _ := frontEndJob()
	mustRun(t, fe, first)
	s := devices.View[statistics](first.At(fePadStatistics).Bytes)
	zone, luma := s.colour[0], levels[0]+levels[1]/2
	for i, sum := range []uint32{zone.r, zone.g, zone.b} {
		near(t, "a colour's sum", float64(sum), levels[i]*fullScale, 3)
	}
	near(t, "the mean luma", float64(s.floatingLuma[0].sum)/float64(s.floatingLuma[0].cells), luma/2*fullScale, 3)
	near(t, "the weighted count", float64(s.histogram[int(luma*1024)]), 4*1+4*2, 0)
	if zone.cells != 1 || s.colour[colourSide-1] != (colourSums{cells: 1}) || s.focus[0] != 0 || s.focus[3]>>20 == 0 {
		t.Errorf("the first row has the zones %v and the focus figures %v", s.colour[:colourSide], s.focus[:focusSide])
	}

	// Blocks that are not marked dirty stay as they were, even in the next stream.
	second, c := frontEndJob()
	c.dirty, c.correct, c.exposure = 0, blackLevel{}, exposureConfig{}
	if mustRun(t, fe, second); !bytes.Equal(first.At(fePadStatistics).Bytes, second.At(fePadStatistics).Bytes) {
		t.Error("blocks that were not dirty have changed the statistics")
	}
}

func compressedPicture(t testing.TB) *devices.Buffer {
	j, _ := frontEndJob()
	mustRun(t, engine(buildFrontEnd), j)
	return j.At(fePadOutput0)
}

func TestThroughBothEnds(t *testing.T) {
	j, c := backEndJob(compressedPicture(t))
	c.rgb |= rgbCSC
	c.csc[0].weights = [3][3]int16{{1: one}, {2: one}, {0: one / 2}}
	mustRun(t, engine(buildBackEnd), j)
	// The crop has left the black half out.
	for i, want := range []float64{levels[1], 2 * levels[2], levels[0] / 2} {
		near(t, "a channel", float64(j.At(bePadOutput0).Bytes[3*(side*side-1)+i]), 255*want, 1.5)
	}
}

func TestWhatTheFrontEndRefuses(t *testing.T) {
	for name, change := range map[string]func(*feConfig){
		"no input":          func(c *feConfig) { c.enables &^= feInput },
		"input from memory": func(c *feConfig) { c.streaming = 0 },
		"half a branch":     func(c *feConfig) { c.enables |= feCrop << 4 },
		"too high":          func(c *feConfig) { c.branches[0].output.height++ },
		"negative stride":   func(c *feConfig) { c.branches[0].output.stride = -side },
		"too deep":          func(c *feConfig) { c.branches[0].output.flags = bits16 },
		"empty crop":        func(c *feConfig) { c.enables |= feCrop },
		"empty downscale":   func(c *feConfig) { c.enables |= feDownscale },
		"crop outside":      func(c *feConfig) { c.enables, c.statsCrop = c.enables|feStatsCrop, window{side, 0, 2, 2} },
	} {
		j, c := frontEndJob()
		if change(c); !errors.Is(run(engine(buildFrontEnd), j), syscall.EINVAL) {
			t.Errorf("%s is not refused with EINVAL", name)
		}
	}
}

func TestWhatTheBackEndRefuses(t *testing.T) {
	in := compressedPicture(t)
	for name, test := range map[string]struct {
		change func(*devices.Job, *beConfig)
		want   error
	}{
		"both inputs":           {func(_ *devices.Job, c *beConfig) { c.rgb |= rgbInput }, syscall.EIO},
		"no input":              {func(_ *devices.Job, c *beConfig) { c.bayer = 0 }, syscall.EIO},
		"too wide":              {func(_ *devices.Job, c *beConfig) { c.outputs[0].stride++ }, syscall.EINVAL},
		"too high":              {func(_ *devices.Job, c *beConfig) { c.outputs[0].height++ }, syscall.EINVAL},
		"needed buffer missing": {func(j *devices.Job, c *beConfig) { j.Missing, c.bayer = []uint32{bePadTDNInput}, c.bayer|bayerTDNInput }, syscall.EAGAIN},
		"spare buffer missing":  {func(j *devices.Job, _ *beConfig) { j.Missing = []uint32{bePadTDNInput} }, nil},
		"too many tiles":        {func(_ *devices.Job, c *beConfig) { c.tileCount = 65 }, nil},
	} {
		j, c := backEndJob(in)
		test.change(j, c)
		if err := run(engine(buildBackEnd), j); !errors.Is(err, test.want) {
			t.Errorf("%s gives %v, want %v", name, err, test.want)
		}
	}
}

// fuzzConfig lays bytes over a good configuration. Nothing may panic, or change an input.
func fuzzConfig(f *testing.F, e *devices.Engine, pad uint32, newJob func() *devices.Job, offsets ...uint16) {
	for _, offset := range offsets {
		for _, b := range []byte{0x00, 0x01, 0x7f, 0xff} {
			f.Add(offset, bytes.Repeat([]byte{b}, 6), offset+8, []byte{b})
		}
	}
	f.Fuzz(func(t *testing.T, first uint16, a []byte, second uint16, b []byte) {
		j := newJob()
		config, input := j.At(pad).Bytes, slices.Clone(j.At(0).Bytes)
		copy(config[int(first)%len(config):], a)
		copy(config[int(second)%len(config):], b)
		if err := run(e, j); !bytes.Equal(input, j.At(0).Bytes) {
			t.Errorf("the input has changed (%v)", err)
		}
	})
}

func FuzzFrontEnd(f *testing.F) {
	newJob := func() *devices.Job {
		j, c := frontEndJob()
		c.enables |= feAdjust | feStatsCrop | feCrop | feDownscale
		c.dirty, c.statsCrop = c.enables, window{3, 3, side, side}
		c.branches[0].crop, c.branches[0].scaledWidth, c.branches[0].scaledHeight = window{1, 1, side, side}, 30, 30
		return j
	}
	fuzzConfig(f, engine(buildFrontEnd), fePadConfig, newJob, 36, 48, 208, 224, 236, 296, 444, 472, 488, 528, 540, 548, 556)
}

func FuzzBackEnd(f *testing.F) {
	in := compressedPicture(f)
	newJob := func() *devices.Job {
		j, c := backEndJob(in)
		c.bayer, c.rgb = c.bayer|bayerShading, ^rgbInput
		return j
	}
	fuzzConfig(f, engine(buildBackEnd), bePadConfig, newJob, 112, 124, 132, 220, 6324, 6330, 6488, 6528, 16714)
}
