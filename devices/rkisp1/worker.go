package rkisp1

import (
	"image"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/devices/isp"
	"github.com/vsubdev/vsubdev/devices/pixfmt"
	"github.com/vsubdev/vsubdev/uapi"
)

// worker runs the ISP and both resizers for the frames of one stream.
type worker struct {
	entity        devices.Entity
	input, output devices.StreamState

	registers *registers
	curve     [len(gammaPoints)]isp.Point
	pipeline  isp.Pipeline
	meter     meter
	codes     []uint16
}

func newWorker(e devices.Entity, c chip) *worker {
	w := &worker{entity: e, registers: newRegisters(c)}
	w.meter.chip, w.meter.pipeline = c, &w.pipeline
	return w
}

// Prepare takes every frame: the hardware waits for no buffer.
func (w *worker) Prepare(*devices.Job) bool {
	w.input, w.output = *pad(w.entity.Active(), padInput), *pad(w.entity.Active(), padOutput)
	return true
}

func corner(r uapi.Rect) image.Point { return image.Pt(int(r.Left), int(r.Top)) }

func (w *worker) Run(j *devices.Job) error {
	if parameters := j.At(padParameters); parameters != nil {
		if err := decode(parameters, w.registers.apply); err != nil {
			return err
		}
	}
	// Only on the way from Bayer to YUV do the blocks work.
	develops := isBayer(w.input.Format.Code) && !isBayer(w.output.Format.Code)
	in, colour := j.At(padInput).Frame(), isp.Neutral()
	if develops {
		colour = w.registers.colour(&w.curve)
	}
	if err := w.pipeline.Load(in, w.registers.black()); err != nil {
		return err
	}
	// The second crop lies within the first, and counts from its corner.
	w.meter.origin = corner(w.input.Crop)
	origin := w.meter.origin.Add(corner(devices.Fit(w.output.Crop, uapi.Rect{Width: w.input.Crop.Width, Height: w.input.Crop.Height}, devices.SizeLimits{}, 0)))
	for _, b := range j.Buffers {
		switch {
		case b.Role == devices.Output && b.Format.Class == pixfmt.Bayer:
			w.bypass(b.Frame(), in, origin)
		case b.Role == devices.Output:
			out, f := isp.Output{Frame: b.Frame(), Crop: b.Crop.Add(origin)}, w.output.Format
			out.Frame.Encoding = pixfmt.EncodingOf(f.Colorspace, f.YCbCrEnc, f.Quantization)
			if err := w.pipeline.Develop(out, &colour); err != nil {
				return err
			}
		case b.Role == devices.Statistics && develops:
			if s := devices.View[statistics](b.Bytes); s != nil {
				w.meter.measure(s, w.registers, &colour)
			}
		}
	}
	return nil
}

// bypass copies raw samples from a corner on, as far as both frames reach. Neither is packed.
func (w *worker) bypass(out, in pixfmt.Frame, from image.Point) {
	if len(w.codes) < int(in.Width) {
		w.codes = make([]uint16, in.Width)
	}
	area := image.Rect(0, 0, int(out.Width), int(out.Height)).Add(from).Intersect(image.Rect(0, 0, int(in.Width), int(in.Height)))
	for y := area.Min.Y; y < area.Max.Y; y++ {
		in.Format.Unpack(w.codes[:in.Width], in.Line(y))
		codes := w.codes[area.Min.X:area.Max.X]
		for x, c := range codes {
			codes[x] = c << (16 - in.Format.Bits) >> (16 - out.Format.Bits)
		}
		out.Format.Pack(out.Line(y-area.Min.Y), codes)
	}
}
