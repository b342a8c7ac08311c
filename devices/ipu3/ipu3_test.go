package ipu3

import (
	"encoding/binary"
	"image"
	"slices"
	"testing"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/devices/pixfmt"
	"github.com/vsubdev/vsubdev/uapi"
)

// The sizes of the two buffers, and offsets in them, as a C compiler gives them for intel-ipu3.h.
const (
	parametersSize, statisticsSize = 39328, 125664

	gainsAt, matrixAt, shadingAt, filterGridAt, focusGridAt, awbAt, blackAt = 12, 172, 812, 36768, 37344, 37376, 39292
	focusTableAt, awbEnabledAt, focusEnabledAt                              = 94592, 125536, 125600
)

const width, height = 200, 128

// rig is a job on a flat frame whose Gr, R, B and Gb are 400, 200, 100 and 400.
type rig struct {
	*worker
	job           devices.Job
	params, stats *devices.Buffer
}

func newRig() *rig {
	buffer := func(pad uint32, role devices.Role, pixel uapi.PixelFormat) *devices.Buffer {
		format, _ := pixfmt.Lookup(pixel)
		layout := format.Layout(width, height, 0)
		return &devices.Buffer{Pad: pad, Role: role, Layout: layout, Bytes: make([]byte, layout.Size())}
	}
	in := buffer(padInput, devices.Input, uapi.V4L2_PIX_FMT_IPU3_SGRBG10)
	for y := range height {
		cell := [2][]uint16{{400, 200}, {100, 400}}[y%2]
		in.Format.Pack(in.Bytes[y*int(in.Planes[0].Stride):][:in.Planes[0].Stride], slices.Repeat(cell, width/2))
	}
	r := &rig{
		worker: newWorker(nil),
		params: &devices.Buffer{Pad: padParameters, Role: devices.Parameters, Bytes: make([]byte, parametersSize)},
		stats:  &devices.Buffer{Pad: padStatistics, Role: devices.Statistics, Bytes: make([]byte, statisticsSize)},
	}
	r.job.Buffers = []*devices.Buffer{in, r.params, buffer(padOutput, devices.Output, uapi.V4L2_PIX_FMT_NV12), r.stats}
	whole := image.Pt(width, height)
	r.geometry = newGeometry(whole, whole, whole, whole)
	return r
}

func (r *rig) set(b block, offset int, words ...uint16) *rig {
	r.params.Bytes[b/8] |= 1 << (b % 8)
	for i, word := range words {
		binary.LittleEndian.PutUint16(r.params.Bytes[offset+2*i:], word)
	}
	return r
}

func (r *rig) run(t *testing.T) {
	t.Helper()
	clear(r.stats.Bytes)
	if err := r.Run(&r.job); err != nil {
		t.Fatal(err)
	}
}

func TestSizes(t *testing.T) {
	if p, s := binary.Size(parameters{}), binary.Size(statistics{}); p != parametersSize || s != statisticsSize {
		t.Errorf("the buffers have %d and %d bytes", p, s)
	}
}

func TestStatisticsComeAfterBlackAndBeforeGains(t *testing.T) {
	const sixByTwo, cellsOf16 = 6 | 2<<8, 4 | 4<<3
	r := newRig().set(blockBlack, blackAt, 40, 40, 40, 40).set(blockNoise, gainsAt, 0, 10240, 40960, 0).
		set(blockMatrix, matrixAt, 8192, 0, 0, 0, 0, 8192, 0, 0, 0, 0, 8192, 0).
		set(blockAWB, awbAt, 2000, fullScale, fullScale, fullScale|awbEnable|awbIncludeSaturated, sixByTwo, cellsOf16)
	// The second job has no parameters of its own.
	for range 2 {
		r.run(t)
		clear(r.params.Bytes)
		// A row of six cells takes the room of eight.
		for cell, want := range map[int][]byte{0: {90, 40, 15, 90, 255}, 6: {0, 0, 0, 0, 0}, 13: {90, 40, 15, 90, 255}} {
			if got := r.stats.Bytes[8*cell:][:5]; !slices.Equal(got, want) {
				t.Errorf("cell %d is %v, want %v", cell, got, want)
			}
		}
		if r.stats.Bytes[awbEnabledAt] != 1 || r.stats.Bytes[focusEnabledAt] != 1 || r.stats.Bytes[focusTableAt+1] != 0 {
			t.Error("the statistics are not marked as measured, or a flat frame has detail")
		}
		// Gains of 2.25 and 6 make the frame grey, at 360 of 1023.
		out := r.job.At(padOutput).Bytes
		if y, u, v := out[0], out[width*height], out[width*height+1]; y != 93 || u != 128 || v != 128 {
			t.Errorf("the picture is %d, %d, %d", y, u, v)
		}
	}
}

func TestBadParametersChangeNothing(t *testing.T) {
	const cellsOf8 = 3 | 3<<3
	short := newRig()
	short.params.Bytes = short.params.Bytes[:parametersSize-1]
	for name, r := range map[string]*rig{
		"a short buffer":           short,
		"defect correction":        newRig().set(blockDefects, 0),
		"no shading columns":       newRig().set(blockShading, shadingAt, 0),
		"no white balance columns": newRig().set(blockAWB, awbAt),
		"too many cells":           newRig().set(blockAWB, awbAt+8, 160|255<<8),
		"33 filter columns":        newRig().set(blockAWBFilter, filterGridAt, 33),
		"a grid below the picture": newRig().set(blockFocus, focusGridAt, 16|17<<8, cellsOf8, 0, gridEnable),
	} {
		if r.set(blockBlack, blackAt, 9).run(t); !r.params.Failed || r.settings != defaults {
			t.Errorf("%s was taken", name)
		}
	}
}

func TestBlocksAreNamed(t *testing.T) {
	r := newRig().set(blockGamma, 0).set(blockAWB, 0).set(blockBlack, 0)
	if got := nameBlocks(r.params); !slices.Equal(got, []string{"gamma", "awb", "obgrid_param"}) {
		t.Errorf("the blocks are %q", got)
	}
}

func TestGeometry(t *testing.T) {
	g := newGeometry(image.Pt(2592, 1944), image.Pt(2560, 1920), image.Pt(1280, 960), image.Pt(1200, 900))
	for out, want := range map[image.Point]image.Rectangle{
		{640, 480}:  image.Rect(96, 72, 2496, 1872),
		{1200, 600}: image.Rect(96, 372, 2496, 1572),
	} {
		if got := g.shown(out); got != want {
			t.Errorf("an output of %v shows %v, want %v", out, got, want)
		}
	}
}

func TestAJobAllocatesNothing(t *testing.T) {
	r := newRig().set(blockGamma, 204, gammaEnable)
	if n := testing.AllocsPerRun(5, func() { r.run(t) }); n != 0 {
		t.Errorf("%v allocations for a job", n)
	}
}

// FuzzParameters spreads its input over the parts of the buffer that the model reads.
func FuzzParameters(f *testing.F) {
	f.Add([]byte{0, 0, 0, 0, 0x19, 0, 0, 3, 0x10}, uint16(width), uint16(height), uint16(1))
	f.Add(slices.Concat([]byte{0, 0, 0, 0, 0x19, 0, 0, 3, 0x10}, slices.Repeat([]byte{16}, 600)), uint16(65535), uint16(65535), uint16(9))
	r := newRig()
	f.Fuzz(func(t *testing.T, data []byte, fed, scaled, kept uint16) {
		clear(r.params.Bytes)
		for _, part := range [][2]int{{0, 20}, {awbAt, 20}, {focusGridAt, 12}, {filterGridAt, 12}, {shadingAt, 1}, {blackAt, 8}, {matrixAt, 576}} {
			data = data[copy(r.params.Bytes[part[0]:][:part[1]], data):]
		}
		square := func(side uint16) image.Point { return size(uint32(side), uint32(side)) }
		r.settings, r.geometry = defaults, newGeometry(image.Pt(width, height), square(fed), square(scaled), square(kept))
		r.run(t)
		nameBlocks(r.params)
	})
}
