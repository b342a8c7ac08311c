package main

import (
	"image"
	"syscall"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/devices/isp"
	"github.com/vsubdev/vsubdev/uapi"
)

func init() { devices.Register("balancer", build) }

const (
	padRaw = iota
	padParameters
	padImage
	padStatistics
)

// parameters holds gains, of which 256 is 1.
type parameters struct{ Red, Blue uint32 }

// statistics holds the mean levels before the gains, of which 65535 is white.
type statistics struct{ Red, Green, Blue uint32 }

const unit, maxGain = 256, 16 * 256

// The pads have no formats, so the links need none: the ISP takes what its sensor
// sends, and scales it to its node's format.
func build(_ devices.Entity, _ *struct{}) (*devices.Model, error) {
	const sink, source = uapi.MEDIA_PAD_FL_SINK, uapi.MEDIA_PAD_FL_SOURCE
	return &devices.Model{
		Function: uapi.MEDIA_ENT_F_PROC_VIDEO_ISP,
		Pads:     []uapi.PadFlags{sink, sink, source, source},
		Events:   []uapi.EventType{uapi.V4L2_EVENT_FRAME_SYNC},
		Engine: &devices.Engine{
			NewWorker:       newWorker,
			CheckParameters: check,
			NameBlocks:      func(*devices.Buffer) []string { return []string{"gains"} },
		},
	}, nil
}

func check(b *devices.Buffer, _ devices.NodeLayouts) error {
	switch p := devices.View[parameters](b.Bytes); {
	case p == nil:
		return devices.Refuse(syscall.EINVAL, "%d bytes do not hold the gains", b.BytesUsed)
	case max(p.Red, p.Blue) > maxGain:
		return devices.Refuse(syscall.ERANGE, "a gain is above %d", maxGain)
	}
	return nil
}

// worker keeps its gains until a parameter buffer brings others.
type worker struct {
	colour   isp.Colour
	pipeline isp.Pipeline
	zone     [1]isp.Zone
}

func newWorker() devices.Worker {
	w := &worker{colour: isp.Neutral()}
	w.colour.Gamma = isp.SRGB()
	return w
}

// Prepare takes every frame, whichever buffers are queued.
func (*worker) Prepare(*devices.Job) bool { return true }

func (w *worker) Run(j *devices.Job) error {
	if b := j.At(padParameters); b != nil {
		p := devices.View[parameters](b.Bytes)
		w.colour.Gains.R, w.colour.Gains.B = float64(p.Red)/unit, float64(p.Blue)/unit
	}
	raw := j.At(padRaw)
	if err := w.pipeline.Load(raw.Frame(), isp.Bayer{}); err != nil {
		return err
	}
	if b := j.At(padStatistics); b != nil {
		w.pipeline.Zones(w.zone[:], isp.GridOver(image.Rect(0, 0, int(raw.Width), int(raw.Height)), 1, 1), isp.Bayer{}, isp.Uniform(1))
		mean := w.zone[0].All.Mean()
		*devices.View[statistics](b.Bytes) = statistics{uint32(65535 * mean.R), uint32(65535 * mean.Gr), uint32(65535 * mean.B)}
	}
	if b := j.At(padImage); b != nil {
		return w.pipeline.Develop(isp.Output{Frame: b.Frame()}, &w.colour)
	}
	return nil
}
