package pixfmt

import (
	"encoding/binary"
	"errors"
	"fmt"
	"strings"
)

// Frame is a picture in memory.
type Frame struct {
	Layout
	// Encoding matters to YUV formats only.
	Encoding Encoding
	// Data has the bytes of each memory plane.
	Data [MaxPlanes][]byte
}

// Frame returns the frame whose memory planes lie back to back in data.
func (l Layout) Frame(data []byte) Frame {
	f := Frame{Layout: l}
	for i, p := range l.Planes {
		f.Data[i] = data[min(int(p.Offset), len(data)):]
	}
	return f
}

// Check returns an error unless every line of the frame lies within its data. The other
// methods depend on that.
func (f *Frame) Check() error {
	if f.Format == nil || len(f.Planes) != f.Format.MemoryPlanes || f.Width == 0 || f.Height == 0 {
		return errors.New("the frame has no layout")
	}
	least := int(f.Format.MinStride(f.Width))
	_, leastChroma, _ := f.Format.chromaPlanes(least, 0)
	count, _, _ := f.Format.chromaPlanes(0, 0)
	for i := range 1 + count {
		p := f.plane(i)
		if i > 0 {
			least = leastChroma
		}
		if p.stride < least {
			return fmt.Errorf("a line of %d pixels of %v does not fit in %d bytes", f.Width, f.Format.Pixel, p.stride)
		}
		if need, have := p.start+(p.lines-1)*p.stride+least, len(f.Data[p.memory]); have < need {
			return fmt.Errorf("%dx%d of %v needs %d bytes in plane %d, which has %d", f.Width, f.Height, f.Format.Pixel, need, p.memory, have)
		}
	}
	return nil
}

// plane is the place of a plane of samples in a memory plane.
type plane struct{ memory, start, stride, lines int }

func (f *Frame) plane(index int) plane {
	stride, height := int(f.Planes[0].Stride), int(f.Height)
	if index == 0 {
		return plane{stride: stride, lines: height}
	}
	_, chromaStride, lines := f.Format.chromaPlanes(stride, height)
	if f.Format.MemoryPlanes > 1 {
		return plane{memory: index, stride: int(f.Planes[index].Stride), lines: lines}
	}
	return plane{start: stride*height + (index-1)*chromaStride*lines, stride: chromaStride, lines: lines}
}

// Line returns the bytes of a line of the first plane, without its padding.
func (f *Frame) Line(y int) []byte {
	return f.Data[0][y*int(f.Planes[0].Stride):][:f.Format.MinStride(f.Width)]
}

// Channels holds a run of pixels as red, green and blue, or as Y, Cb and Cr. Chroma has
// one sample for all the columns that share it.
type Channels [3][]byte

// channel finds the sample of a channel at a pixel, and the bytes from one sample to the next.
func (f *Frame) channel(c, x, y int) (samples []byte, step int) {
	format, names := f.Format, "RGB"
	if format.Class == YUV {
		names = "YUV"
	}
	index, offset, step := 0, strings.IndexByte(format.Order, names[c]), len(format.Order)
	if c > 0 {
		across, down := format.Subsampling()
		x, y = x/across, y/down
	}
	switch hasPlanes := format.Packing == SemiPlanar || format.Packing == Planar; {
	case c == 0 && hasPlanes:
		offset, step = 0, 1
	case c == 0 && format.Packing == PackedYUV:
		step = 2
	case format.Packing == SemiPlanar:
		index = 1
	case format.Packing == Planar:
		index, offset, step = 1+offset, 0, 1
	}
	p := f.plane(index)
	return f.Data[p.memory][p.start+y*p.stride+x*step+offset:], step
}

// Write stores a run of pixels of an RGB or YUV frame, from the first pixel of a group on.
// Chroma may be left out, for a line that shares it with another.
func (f *Frame) Write(x, y int, run Channels) {
	if order, is565 := f.Format.order565(); is565 {
		line := f.Line(y)[2*x:]
		for i, r := range run[0] {
			order.PutUint16(line[2*i:], uint16(r>>3)<<11|uint16(run[1][i]>>2)<<5|uint16(run[2][i]>>3))
		}
		return
	}
	for c, samples := range run {
		to, step := f.channel(c, x, y)
		if step == 1 {
			copy(to, samples)
			continue
		}
		for i, s := range samples {
			to[i*step] = s
		}
	}
	if strings.IndexByte(f.Format.Order, 'r') >= 0 {
		line := f.Line(y)[6*x:][:6*len(run[0])]
		for i := 0; i < len(line); i += 2 {
			line[i] = line[i+1]
		}
	}
	if alpha := strings.IndexByte(f.Format.Order, 'A'); alpha >= 0 {
		line := f.Line(y)[4*x:]
		for i := range run[0] {
			line[4*i+alpha] = 0xff
		}
	}
}

// Read is the reverse of Write. It fills each channel of the run.
func (f *Frame) Read(x, y int, run Channels) {
	if order, is565 := f.Format.order565(); is565 {
		line := f.Line(y)[2*x:]
		for i := range run[0] {
			word := order.Uint16(line[2*i:])
			r, g, b := byte(word>>11), byte(word>>5&63), byte(word&31)
			run[0][i], run[1][i], run[2][i] = r<<3|r>>2, g<<2|g>>4, b<<3|b>>2
		}
		return
	}
	for c, samples := range run {
		from, step := f.channel(c, x, y)
		for i := range samples {
			samples[i] = from[i*step]
		}
	}
}

func (f *Format) order565() (order binary.ByteOrder, is565 bool) {
	if f.Packing == RGB565Big {
		return binary.BigEndian, true
	}
	return binary.LittleEndian, f.Packing == RGB565Little
}
