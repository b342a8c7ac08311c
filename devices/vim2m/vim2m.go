// Package vim2m registers the kind "vim2m": the node of the kernel's
// memory-to-memory test driver, which converts, scales and flips.
package vim2m

import (
	"cmp"
	"strings"
	"time"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/devices/isp"
	"github.com/vsubdev/vsubdev/devices/pixfmt"
	"github.com/vsubdev/vsubdev/uapi"
)

func init() { devices.Register("vim2m", build) }

const (
	transactionTime    = uapi.V4L2_CID_USER_BASE + 0x1000
	transactionBuffers = uapi.V4L2_CID_USER_BASE + 0x1001
)

// The pads of the engine.
const inputPad, outputPad = 0, 1

var (
	rgbFormats = []uapi.PixelFormat{
		uapi.V4L2_PIX_FMT_RGB565, uapi.V4L2_PIX_FMT_RGB565X, uapi.V4L2_PIX_FMT_RGB24, uapi.V4L2_PIX_FMT_BGR24,
	}
	captureOnly = []uapi.PixelFormat{
		uapi.V4L2_PIX_FMT_YUYV,
		uapi.V4L2_PIX_FMT_SBGGR8, uapi.V4L2_PIX_FMT_SGBRG8, uapi.V4L2_PIX_FMT_SGRBG8, uapi.V4L2_PIX_FMT_SRGGB8,
	}
)

type controls struct {
	hflip, vflip, time, buffers devices.Control
}

func build(e devices.Entity, _ *struct{}) (*devices.Model, error) {
	c := controls{
		hflip: e.AddControl(devices.ControlSpec{ID: uapi.V4L2_CID_HFLIP}),
		vflip: e.AddControl(devices.ControlSpec{ID: uapi.V4L2_CID_VFLIP}),
		time: e.AddControl(devices.ControlSpec{
			ID: transactionTime, Name: "Transaction Time (msec)", Type: uapi.V4L2_CTRL_TYPE_INTEGER,
			Range: devices.Range{Min: 1, Max: 10001, Default: 40},
		}),
		buffers: e.AddControl(devices.ControlSpec{
			ID: transactionBuffers, Name: "Buffers Per Transaction", Type: uapi.V4L2_CTRL_TYPE_INTEGER,
			Range: devices.Range{Min: 1, Max: uapi.VIDEO_MAX_FRAME, Default: 1},
		}),
	}
	video := queue(uapi.V4L2_BUF_TYPE_VIDEO_OUTPUT, rgbFormats)
	video.Capture = queue(uapi.V4L2_BUF_TYPE_VIDEO_CAPTURE, rgbFormats, captureOnly)
	return &devices.Model{
		Function: uapi.MEDIA_ENT_F_IO_V4L, Pads: []uapi.PadFlags{uapi.MEDIA_PAD_FL_SOURCE}, Video: video,
		Engine: &devices.Engine{NewWorker: func() devices.Worker { return &worker{controls: c} }},
	}, nil
}

func queue(kind uapi.BufType, lists ...[]uapi.PixelFormat) *devices.Video {
	v := &devices.Video{
		Type: kind, Formats: formats{}, MinBuffers: 1, EarlyPayload: true,
		Format: devices.VideoFormat{Pixel: rgbFormats[0], Width: 640, Height: 480},
	}
	for _, list := range lists {
		for _, pixel := range list {
			format, _ := pixfmt.Lookup(pixel) // all are known
			v.Offers = append(v.Offers, devices.Offer{Format: format})
		}
	}
	return v
}

type formats struct{}

func (formats) FrameSize(pixel *pixfmt.Format, index int) (devices.SizeLimits, bool) {
	limits := devices.SizeLimits{
		Min: uapi.Area{Width: 32, Height: 32}, Max: uapi.Area{Width: 640, Height: 480}, Step: uapi.Area{Width: 2, Height: 1},
	}
	if pixel.Class == pixfmt.Bayer {
		limits.Step.Height = 2
	}
	return limits, index == 0
}

func (f formats) TryFormat(pixel *pixfmt.Format, want devices.VideoFormat) devices.VideoFormat {
	limits, _ := f.FrameSize(pixel, 0)
	size := limits.Clamp(uapi.Area{Width: want.Width, Height: want.Height})
	want.Width, want.Height, want.Stride, want.Field = size.Width, size.Height, 0, uapi.V4L2_FIELD_NONE
	want.Colorspace = cmp.Or(want.Colorspace, uapi.V4L2_COLORSPACE_REC709)
	return want
}

type worker struct {
	controls controls
	// left counts the buffers of the transaction that have yet to be done.
	left   int
	output isp.Output

	pipeline isp.Pipeline
	rgb      []byte
}

// value is 0 for a control that the profile has removed.
func value(c devices.Control) int64 {
	if c == nil {
		return 0
	}
	return c.Value()
}

// Prepare starts a transaction only when both queues have all its buffers.
func (w *worker) Prepare(j *devices.Job) bool {
	in, out := j.At(inputPad), j.At(outputPad)
	if in == nil || out == nil {
		return false
	}
	if w.left == 0 {
		length := max(1, int(value(w.controls.buffers)))
		if min(in.Queued, out.Queued) < length {
			return false
		}
		w.left = length
	}
	w.left--
	w.output.HFlip, w.output.VFlip = value(w.controls.hflip) != 0, value(w.controls.vflip) != 0
	j.Duration = time.Duration(value(w.controls.time)) * time.Millisecond
	return true
}

func (w *worker) Run(j *devices.Job) error {
	if err := w.pipeline.Load(j.At(inputPad).Frame(), isp.Bayer{}); err != nil {
		return err
	}
	out, neutral := j.At(outputPad), isp.Neutral()
	if out.Format.Class != pixfmt.Bayer {
		// The driver's YUYV is BT.601 in limited range, whatever the format says.
		w.output.Frame = out.Layout.Frame(out.Bytes)
		return w.pipeline.Develop(w.output, &neutral)
	}

	rgb24, _ := pixfmt.Lookup(uapi.V4L2_PIX_FMT_RGB24)
	layout := rgb24.Layout(out.Width, out.Height, 0)
	if len(w.rgb) != int(layout.Size()) {
		w.rgb = make([]byte, layout.Size())
	}
	w.output.Frame = layout.Frame(w.rgb)
	if err := w.pipeline.Develop(w.output, &neutral); err != nil {
		return err
	}
	for i := range out.Bytes {
		x, y := i%int(out.Width), i/int(out.Width)
		out.Bytes[i] = w.rgb[3*i+strings.IndexByte(rgb24.Order, out.Format.Order[y%2*2+x%2])]
	}
	return nil
}
