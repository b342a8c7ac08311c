package pisp

import (
	"fmt"
	"image"
	"math"
	"slices"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/devices/pixfmt"
)

// feWorker is the front end while it streams.
type feWorker struct {
	// registers belongs to the model. Run works with a copy.
	registers *feConfig
	config    feConfig

	meter
	input, output framer
	in, out       []uint16
}

// Prepare wants a buffer from every node, as the driver does.
func (w *feWorker) Prepare(j *devices.Job) bool {
	if len(j.Missing) > 0 {
		return false
	}
	if b := j.At(fePadConfig); b != nil {
		w.registers.write(devices.View[feConfig](b.Bytes)) // checkFrontEnd has seen its size
	}
	w.config = *w.registers
	for i := range w.config.branches {
		if b := j.At(fePadOutput0 + uint32(i)); b != nil {
			b.Unused = !w.config.branchEnables(i).has(feOutput)
		}
	}
	return true
}

func (w *feWorker) Run(j *devices.Job) error {
	// The samples come as the bus brings them, but their colours are the configuration's word.
	b, format := j.At(fePadInput), w.config.input
	if uint32(format.width) != b.Width || uint32(format.height) != b.Height {
		return fmt.Errorf("the front end is configured for %dx%d, and receives %dx%d", format.width, format.height, b.Width, b.Height)
	}
	format.flags, format.stride = bits16, int32(b.Planes[0].Stride)
	in, err := w.input.frame(b, format, w.config.order)
	if err != nil {
		return err
	}
	for _, b := range j.Buffers {
		switch {
		case b.Role == devices.Statistics:
			err = w.measure(devices.View[statistics](b.Bytes), &w.config, in)
		case b.Role == devices.Output && !b.Unused:
			err = w.writeBranch(b, &in)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// writeBranch adjusts the black level, crops, scales and compresses.
func (w *feWorker) writeBranch(to *devices.Buffer, in *pixfmt.Frame) error {
	c, i := &w.config, int(to.Pad-fePadOutput0)
	enables, b := c.branchEnables(i), &c.branches[i]
	if b.output.flags != bits16 && b.output.flags != compressed1 {
		return fmt.Errorf("output %d: the image format %#x is not modelled", i, uint32(b.output.flags))
	}
	out, err := w.output.frame(to, b.output, c.order)
	if err != nil {
		return err
	}
	crop := c.input.bounds()
	if enables.has(feCrop) {
		crop = crop.Intersect(b.crop.rectangle())
	}
	scaled := crop.Size()
	if enables.has(feDownscale) {
		scaled = image.Pt(min(scaled.X, int(b.scaledWidth)), min(scaled.Y, int(b.scaledHeight)))
	}
	var offset uint16
	if enables.has(feCompress) {
		offset = b.compress.offset
	}

	width, group := min(scaled.X, int(out.Width)), 8
	w.in = slices.Grow(w.in[:0], int(in.Width))[:in.Width]
	w.out = slices.Grow(w.out[:0], width+group)[:width+group]
	group, _ = out.Format.Group()
	adjust := c.adjust.when(c.enables.has(feAdjust)).forCell(in.Format, offset)
	for y := range min(scaled.Y, int(out.Height)) {
		row := crop.Min.Y + nearestCell(y, scaled.Y, crop.Dy())
		in.Format.Unpack(w.in, in.Line(row))
		adjust[row&1][0].apply(w.in)
		adjust[row&1][1].apply(w.in[1:])
		if line := w.in[crop.Min.X:]; scaled.X == crop.Dx() {
			copy(w.out, line[:width])
		} else {
			for x := range width {
				w.out[x] = line[nearestCell(x, scaled.X, crop.Dx())]
			}
		}
		out.Format.Pack(out.Line(y), w.out[:(width+group-1)/group*group])
	}
	return nil
}

// nearestCell returns the sample that stands for sample i of a line that is scaled
// down from one length to another. It has the same colour.
func nearestCell(i, to, from int) int { return min((i&^1*from/to)&^1|i&1, from-1) }

// adjustment is what happens to the samples of one colour: they are scaled by
// gain, which has 16 bits of fraction, and moved by offset.
type adjustment struct{ gain, offset int64 }

// forCell returns the adjustments for a Bayer cell, followed by a subtraction.
func (l blackLevel) forCell(f *pixfmt.Format, subtract uint16) (cell [2][2]adjustment) {
	blacks := [4]uint16{l.r, l.gr, l.gb, l.b}
	if f.Class == pixfmt.Grey {
		blacks = [4]uint16{l.gr, l.gr, l.gr, l.gr}
	}
	red := max(0, slices.Index([]byte(f.Order), 'R'))
	for i, black := range blacks {
		gain := l.stretch(level(black))
		cell[(red^i)/2][(red^i)%2] = adjustment{
			gain: int64(gain * fullScale), offset: int64(l.output) - int64(gain*float64(black)) - int64(subtract),
		}
	}
	return cell
}

// apply changes every other sample.
func (a adjustment) apply(line []uint16) {
	if a == (adjustment{gain: fullScale}) {
		return
	}
	for x := 0; x < len(line); x += 2 {
		line[x] = uint16(max(0, min(int64(line[x])*a.gain>>16+a.offset, math.MaxUint16)))
	}
}
