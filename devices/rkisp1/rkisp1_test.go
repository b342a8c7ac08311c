package rkisp1

import (
	"bytes"
	"encoding/binary"
	"errors"
	"image"
	"slices"
	"testing"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/devices/pixfmt"
	"github.com/vsubdev/vsubdev/uapi"
)

const width, height = 80, 60

func buffer(role devices.Role, at uint32, pixel uapi.PixelFormat) *devices.Buffer {
	f, _ := pixfmt.Lookup(pixel)
	layout := f.Layout(width, height, 0)
	return &devices.Buffer{Role: role, Pad: at, Layout: layout, Bytes: make([]byte, layout.Size()), Crop: image.Rect(0, 0, width, height)}
}

func parameters(extensible bool, data []byte) *devices.Buffer {
	pixel := uapi.V4L2_META_FMT_RK_ISP1_PARAMS
	if extensible {
		pixel = uapi.V4L2_META_FMT_RK_ISP1_EXT_PARAMS
	}
	return &devices.Buffer{
		Role: devices.Parameters, Pad: padParameters, Layout: pixfmt.Layout{Format: &pixfmt.Format{Pixel: pixel}},
		Bytes: append(make([]byte, 0, len(data)+headerSize), data...), BytesUsed: uint32(len(data)),
	}
}

// block makes a block of the extensible format whose configuration is all one byte.
func block(t blockType, flags uint16, size int, fill byte) []byte {
	header, _ := binary.Append(nil, binary.LittleEndian, blockHeader{t, flags, uint32(size)})
	return append(header, slices.Repeat([]byte{fill}, max(0, size-headerSize))...)
}

func extensible(blocks ...[]byte) []byte {
	data := slices.Concat(blocks...)
	header, _ := binary.Append(nil, binary.LittleEndian, extensibleHeader{1, uint32(len(data))})
	return append(header, data...)
}

func TestBadParametersAreRefused(t *testing.T) {
	gains := block(blockAWBGain, flagEnable, 16, 1)
	for name, data := range map[string][]byte{
		"no header":       {1, 0, 0, 0},
		"version 2":       {2, 0, 0, 0, 0, 0, 0, 0},
		"wrong data_size": append(extensible(gains), gains...),
		"too much":        extensible(slices.Repeat(gains, 275)),
		"unknown type":    extensible(block(20, 0, 16, 0)),
		"empty block":     extensible(block(blockAWBGain, 0, 0, 0)),
		"cut block":       extensible(gains, gains[:8]),
		"both flags":      extensible(block(blockAWBGain, flagEnable|flagDisable, 16, 0)),
		"trailing bytes":  extensible(gains, []byte{0, 0, 0, 0}),
	} {
		if err := checkParameters(parameters(true, data), nil); !errors.Is(err, unix.EINVAL) {
			t.Errorf("%s: got %v, want EINVAL", name, err)
		}
	}
	if err := checkParameters(parameters(false, make([]byte, fixedSize-4)), nil); !errors.Is(err, unix.EINVAL) {
		t.Errorf("a short buffer of the fixed format: got %v, want EINVAL", err)
	}
	good := parameters(true, extensible(gains, block(blockCompandBLS, flagDisable, 24, 0)))
	if err, names := checkParameters(good, nil), nameBlocks(good); err != nil || !slices.Equal(names, []string{"awb_gain", "compand_bls"}) {
		t.Errorf("a good buffer gives %v, and the blocks %q", err, names)
	}
}

// newJob has a flat grey frame, a YUV output and statistics.
func newJob(revision uint32) (*worker, *devices.Job) {
	s := devices.NewState(uapi.V4L2_SUBDEV_FORMAT_ACTIVE, 4)
	ispPads{}.InitState(s)
	w := newWorker(nil, chips[revision])
	w.input, w.output = *pad(s, padInput), *pad(s, padOutput)
	raw := buffer(devices.Input, padInput, uapi.V4L2_PIX_FMT_SRGGB8)
	copy(raw.Bytes, slices.Repeat([]byte{64}, len(raw.Bytes)))
	return w, &devices.Job{Buffers: []*devices.Buffer{
		raw, buffer(devices.Output, padOutput, uapi.V4L2_PIX_FMT_NV12),
		{Role: devices.Statistics, Pad: padStatistics, Bytes: make([]byte, 260)},
	}}
}

func TestAJobAllocatesNothing(t *testing.T) {
	w, j := newJob(10)
	j.Buffers = append(j.Buffers, parameters(true, extensible(block(blockGOC, flagEnable, 80, 1), block(blockCPROC, flagEnable, 16, 100))))
	if n := testing.AllocsPerRun(5, func() { _ = w.Run(j) }); n != 0 {
		t.Errorf("%v allocations a frame", n)
	}
}

func TestRevisions(t *testing.T) {
	// Both blocks take away all of the frame's grey.
	fixed, companded := block(blockBLS, flagEnable, 40, 0), block(blockCompandBLS, flagEnable, 24, 0)
	*devices.View[blsConfig](fixed[headerSize:]) = blsConfig{R: 1024, Gr: 1024, Gb: 1024, B: 1024}
	*devices.View[compandBLSConfig](companded[headerSize:]) = compandBLSConfig{1 << 18, 1 << 18, 1 << 18, 1 << 18}
	for revision, want := range map[uint32]struct {
		zones, greyBin int
		heeds, ignores []byte
	}{10: {25, 4, fixed, companded}, 12: {81, 8, fixed, companded}, 14: {25, 4, companded, fixed}} {
		measure := func(black []byte) (zones, bin int) {
			w, j := newJob(revision)
			config[aecConfig](w.registers, blockAECMeas).Window = window{0, 0, width, height}
			config[hstConfig](w.registers, blockHSTMeas).Window = window{0, 0, width, height}
			if j.Buffers = append(j.Buffers, parameters(true, extensible(black))); w.Run(j) != nil {
				t.Fatal("the job fails")
			}
			s := devices.View[statistics](j.At(padStatistics).Bytes)
			return len(bytes.TrimRight(s.Exposure[:], "\x00")), slices.IndexFunc(s.Histogram[:], func(n uint32) bool { return n > 0 })
		}
		if zones, bin := measure(want.ignores); zones != want.zones || bin != want.greyBin {
			t.Errorf("revision %d: %d zones and grey in bin %d, want %d and %d", revision, zones, bin, want.zones, want.greyBin)
		}
		if _, bin := measure(want.heeds); bin != 0 {
			t.Errorf("revision %d: black is in bin %d", revision, bin)
		}
	}
}

// Whatever passes the check must run.
func FuzzParameters(f *testing.F) {
	for _, fill := range []byte{0, 1, 0x20, 0x80, 0xff} {
		fixed := slices.Repeat([]byte{fill}, fixedSize)
		copy(fixed, slices.Repeat([]byte{0xff}, 12))
		fixed[blocks[blockHSTMeas].offset], fixed[blocks[blockHSTMeas].offset+1] = histogramY, 0
		f.Add(false, fixed)
		f.Add(true, extensible(block(blockBLS, flagEnable, 40, fill), block(blockCTK, flagEnable, 32, fill), block(blockAFCMeas, 0, 48, fill)))
	}
	f.Fuzz(func(t *testing.T, isExtensible bool, data []byte) {
		b := parameters(isExtensible, data)
		nameBlocks(b)
		if err := checkParameters(b, nil); err != nil {
			if !errors.Is(err, unix.EINVAL) {
				t.Errorf("refused with %v", err)
			}
			return
		}
		for revision := range chips {
			w, j := newJob(revision)
			if j.Buffers = append(j.Buffers, b); w.Run(j) != nil {
				t.Errorf("accepted parameters fail the job on revision %d", revision)
			}
		}
	})
}
