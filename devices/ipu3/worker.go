package ipu3

import (
	"image"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/devices/isp"
)

// worker is a pipe while it streams.
type worker struct {
	entity   devices.Entity
	geometry geometry
	settings settings
	colour   isp.Colour
	pipeline isp.Pipeline
	// These take the result for one cell of a grid.
	colourZone [1]isp.Zone
	focusZone  [1]float64
}

func newWorker(e devices.Entity) *worker {
	return &worker{entity: e, settings: defaults, colour: isp.Neutral()}
}

// Prepare needs only an input. The driver has buffers of its own for the rest.
func (w *worker) Prepare(j *devices.Job) bool {
	in := j.At(padInput)
	if in == nil {
		return false
	}
	pad := w.entity.Active().At(devices.Stream{Pad: padInput})
	w.geometry = newGeometry(
		size(in.Width, in.Height), size(pad.Crop.Width, pad.Crop.Height),
		size(pad.Compose.Width, pad.Compose.Height), size(pad.Format.Width, pad.Format.Height))
	return true
}

func (w *worker) Run(j *devices.Job) error {
	if p := j.At(padParameters); p != nil {
		p.Failed = !w.settings.apply(p.Bytes, w.geometry.scaled.Y)
	}
	w.settings.translate(&w.colour)
	if err := w.pipeline.Load(j.At(padInput).Frame(), w.settings.blackLevel()); err != nil {
		return err
	}
	for _, b := range j.Buffers {
		switch b.Role {
		case devices.Output:
			out := isp.Output{Frame: b.Frame(), Crop: w.geometry.shown(size(b.Width, b.Height))}
			if err := w.pipeline.Develop(out, &w.colour); err != nil {
				return err
			}
		case devices.Statistics:
			b.Failed = !w.measure(devices.View[statistics](b.Bytes))
		default:
		}
	}
	return nil
}

func size(width, height uint32) image.Point {
	return image.Pt(int(min(max(width, 1), devices.MaxDimension)), int(min(max(height, 1), devices.MaxDimension)))
}

// geometry is how the pipe crops and scales.
type geometry struct {
	// fed is the part of the input that the feeder passes on, and scaled its size
	// after the Bayer downscaler. Statistics are measured there.
	fed    image.Rectangle
	scaled image.Point
	// kept is the part of that which is left for the outputs.
	kept image.Rectangle
}

func newGeometry(input, fed, scaled, kept image.Point) geometry {
	return geometry{
		fed:    centre(fed, image.Rectangle{Max: input}),
		scaled: scaled,
		kept:   centre(kept, image.Rectangle{Max: scaled}),
	}
}

// centre returns the middle of within, of the given size at most. It starts on a Bayer cell.
func centre(size image.Point, within image.Rectangle) image.Rectangle {
	margin := within.Size().Sub(size).Div(4).Mul(2)
	return image.Rectangle{Max: size}.Add(within.Min.Add(margin)).Intersect(within)
}

// inInput returns the pixels of the input that make up a part of the scaled picture.
func (g geometry) inInput(r image.Rectangle) image.Rectangle {
	back := func(p image.Point) image.Point {
		return g.fed.Min.Add(image.Pt(p.X*g.fed.Dx()/g.scaled.X&^1, p.Y*g.fed.Dy()/g.scaled.Y&^1))
	}
	return image.Rectangle{Min: back(r.Min), Max: back(r.Max)}.Intersect(g.fed)
}

// shown returns the pixels of the input that fill an output. Its scaler keeps the
// aspect ratio, and crops what is left over.
func (g geometry) shown(out image.Point) image.Rectangle {
	return g.inInput(centre(image.Pt(g.kept.Dy()*out.X/out.Y, g.kept.Dx()*out.Y/out.X), g.kept))
}
