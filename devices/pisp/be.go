package pisp

import (
	"image"
	"slices"
	"syscall"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/devices/isp"
	"github.com/vsubdev/vsubdev/devices/pixfmt"
	"github.com/vsubdev/vsubdev/uapi"
)

// The pads of the back end.
const (
	bePadInput = iota
	bePadTDNInput
	bePadStitchInput
	bePadOutput0
	bePadOutput1
	bePadTDNOutput
	bePadStitchOutput
	bePadConfig
)

func buildBackEnd(devices.Entity, *struct{}) (*devices.Model, error) {
	const sink, source = uapi.MEDIA_PAD_FL_SINK, uapi.MEDIA_PAD_FL_SOURCE
	return &devices.Model{
		Function: uapi.MEDIA_ENT_F_PROC_VIDEO_PIXEL_FORMATTER,
		Pads:     []uapi.PadFlags{sink, sink, sink, source, source, source, source, sink},
		Engine: &devices.Engine{
			NewWorker:       func() devices.Worker { return new(beWorker) },
			CheckParameters: checkBackEnd,
			NameBlocks:      nameBackEndBlocks,
		},
	}, nil
}

func nameBackEndBlocks(b *devices.Buffer) []string {
	if c := devices.View[beConfig](b.Bytes); c != nil {
		return c.rgb.names(c.bayer.names(nil, bayerBlockNames), rgbBlockNames)
	}
	return nil
}

// uses reports whether a configuration reads or writes the node of a pad.
func (c *beConfig) uses(pad uint32) bool {
	switch pad {
	case bePadTDNInput:
		return c.bayer.has(bayerTDNInput)
	case bePadStitchInput:
		return c.bayer.has(bayerStitchInput)
	case bePadTDNOutput:
		return c.bayer.has(bayerTDNOutput)
	case bePadStitchOutput:
		return c.bayer.has(bayerStitchOutput)
	case bePadOutput0, bePadOutput1:
		return c.rgb.has(rgbOutput << (pad - bePadOutput0))
	}
	return true
}

// checkBackEnd refuses what the driver does.
func checkBackEnd(b *devices.Buffer, nodes devices.NodeLayouts) error {
	c := devices.View[beConfig](b.Bytes)
	switch {
	case c == nil:
		return devices.Refuse(syscall.EINVAL, "a back end configuration has %d bytes", beConfigSize)
	case c.bayer.has(bayerInput) == c.rgb.has(rgbInput):
		return devices.Refuse(syscall.EIO, "exactly one of the Bayer and the RGB input must be enabled")
	}
	for i, f := range [...]imageFormat{c.outputs[0].imageFormat, c.outputs[1].imageFormat, c.tdnOutput, c.stitchOutput} {
		if pad := bePadOutput0 + uint32(i); c.uses(pad) && !f.fits(nodes(pad)) {
			return devices.Refuse(syscall.EINVAL, "the image of pad %d has a stride or size above that of its video node", pad)
		}
	}
	return nil
}

// fits is as lenient as the driver, which halves even the luma of a 4:2:0 image.
func (f imageFormat) fits(node pixfmt.Layout) bool {
	for i, plane := range node.Planes {
		stride := uint32(f.stride)
		if i > 0 {
			stride = uint32(f.stride2)
		}
		size := uint64(stride) * uint64(f.height)
		if f.flags&sampling420 != 0 {
			size /= 2
		}
		if f.flags&wallpaper == 0 && (stride > plane.Stride || size > uint64(plane.Size)) {
			return false
		}
	}
	return true
}

// beWorker is the back end while it streams. It keeps nothing from job to job but memory.
type beWorker struct {
	pipeline isp.Pipeline
	gamma    []isp.Point
	framer
}

func (*beWorker) Prepare(j *devices.Job) bool {
	config := j.At(bePadConfig)
	if config == nil || j.At(bePadInput) == nil {
		return false
	}
	c := devices.View[beConfig](config.Bytes) // checkBackEnd has seen its size
	for _, b := range j.Buffers {
		switch b.Pad {
		case bePadInput, bePadConfig:
		case bePadOutput0, bePadOutput1:
			b.Unused = !c.uses(b.Pad) || c.crop(b.Pad-bePadOutput0).Empty()
		default: // Temporal denoise and stitching are passed over.
			b.Unused = true
		}
	}
	return !slices.ContainsFunc(j.Missing, c.uses)
}

// crop returns the part of the input that the tiles send to an output. The driver
// runs a job that has too many tiles as one that has none.
func (c *beConfig) crop(output uint32) (all image.Rectangle) {
	if c.tileCount > uint32(len(c.tiles)) {
		return all
	}
	for i := range c.tileCount {
		if t := &c.tiles[i]; t.width[output] > 0 && t.height[output] > 0 {
			r := t.input.rectangle()
			r.Min = r.Min.Add(image.Pt(int(t.left[output]), int(t.top[output])))
			r.Max = r.Max.Sub(image.Pt(int(t.right[output]), int(t.bottom[output])))
			all = all.Union(r.Intersect(c.input.bounds()))
		}
	}
	return all
}

func (w *beWorker) Run(j *devices.Job) error {
	c := devices.View[beConfig](j.At(bePadConfig).Bytes)
	in, err := w.frame(j.At(bePadInput), c.input, c.order)
	if err != nil {
		return err
	}
	if err := w.pipeline.Load(in, c.blackLevel()); err != nil {
		return err
	}
	colour := w.colour(c, in.Format)
	for _, b := range j.Buffers {
		if b.Role == devices.Output && !b.Unused {
			if err := w.develop(b, c, colour); err != nil {
				return err
			}
		}
	}
	return nil
}

func (w *beWorker) develop(b *devices.Buffer, c *beConfig, colour isp.Colour) error {
	i := b.Pad - bePadOutput0
	format := c.outputs[i]
	frame, err := w.frame(b, format.imageFormat, greyscale)
	if err != nil {
		return err
	}
	colour.Adjust = colour.Adjust.Then(c.csc[i].when(c.rgb.has(rgbCSC << i)))
	if frame.Format.Class != pixfmt.RGB {
		// The hardware stores its channels as they are, so the pipeline's own conversion is undone.
		colour.Adjust = colour.Adjust.Then(isp.FromYUV(frame.Encoding))
	}
	return w.pipeline.Develop(isp.Output{
		Frame: frame, Crop: c.crop(i), HFlip: format.transform&flipHorizontally != 0, VFlip: format.transform&flipVertically != 0,
	}, &colour)
}
