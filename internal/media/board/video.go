package board

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/devices/pixfmt"
	"github.com/vsubdev/vsubdev/uapi"
)

// Video is the state of a video node: the format that it is set to.
type Video struct {
	*devices.Video
	Current VideoFormat
	// InUse, if set, reports that buffers were made for Current.
	InUse func() bool
	// other is the kind of queue that a node with two is not at present.
	other *Video
	// usualCodes leaves out of each offer the codes that it only converts from.
	usualCodes map[uapi.PixelFormat][]uapi.BusCode
	// initial has no layout until the model, the profile or a link gives it one.
	initial VideoFormat
	// crop holds while the link brings the frame that it was chosen of.
	crop, initialCrop cutout
}

// VideoFormat is a format that a node has accepted.
type VideoFormat struct {
	pixfmt.Layout
	// Sizes holds the bytes of each plane.
	Sizes []uint32
	Field uapi.Field
	devices.Colorimetry
}

// CheckVideo refuses a model that is a video node in part only, or one that could not
// answer a client.
func CheckVideo(m *devices.Model) error {
	v := m.Video
	switch {
	case (v != nil) != (m.Function == uapi.MEDIA_ENT_F_IO_V4L):
		return fmt.Errorf("a model has the function %v exactly if it has a Video", uapi.MEDIA_ENT_F_IO_V4L)
	case m.Engine != nil && m.Engine.NewWorker == nil:
		return errors.New("an Engine needs NewWorker")
	case v == nil:
		return nil
	case m.Formats != nil || m.Routing != nil:
		return errors.New("a video node has neither pad formats nor routing")
	case (v.Capture != nil) != (m.Engine != nil):
		return errors.New("a video node has an Engine exactly if it has a Capture queue")
	case v.DrivesSource && (!v.Captures() || v.IsMetadata()):
		return errors.New("only a node that captures images can drive its source")
	case v.Crops && (!v.Captures() || v.IsMetadata() || v.DrivesSource):
		return errors.New("only a node that captures images can crop, and not one that drives its source")
	case v.Describe != nil && (v.Type != uapi.V4L2_BUF_TYPE_META_CAPTURE || len(m.Pads) > 0):
		return errors.New("only a metadata capture node without pads can describe frames")
	case v.Metadata != nil && (v.Type != uapi.V4L2_BUF_TYPE_VIDEO_CAPTURE || v.Metadata.Type != uapi.V4L2_BUF_TYPE_META_CAPTURE || v.Metadata.Metadata != nil):
		return errors.New("only a video capture queue can have a Metadata, which is a metadata capture queue")
	case v.Metadata != nil:
		return cmp.Or(checkQueue(v), checkQueue(v.Metadata))
	case v.Capture == nil:
		return checkQueue(v)
	case v.Captures() || v.IsMetadata() || !v.Capture.Captures() || v.Capture.IsMetadata():
		return errors.New("a memory-to-memory node is a video output queue, with a video capture queue as its Capture")
	}
	return cmp.Or(checkQueue(v), checkQueue(v.Capture))
}

func checkQueue(v *devices.Video) error {
	switch {
	case max(v.MinBuffers, v.MinQueuedBuffers) > uapi.VIDEO_MAX_FRAME || v.MinQueuedBuffers == uapi.VIDEO_MAX_FRAME:
		return fmt.Errorf("a queue holds %d buffers at most", uapi.VIDEO_MAX_FRAME)
	case !v.Captures() && !v.IsMetadata() && v.Type != uapi.V4L2_BUF_TYPE_VIDEO_OUTPUT && v.Type != uapi.V4L2_BUF_TYPE_VIDEO_OUTPUT_MPLANE:
		return fmt.Errorf("there are no queues of type %v", v.Type)
	case v.Formats == nil || len(v.Offers) == 0 || slices.ContainsFunc(v.Offers, func(o devices.Offer) bool { return o.Format == nil }):
		return errors.New("a video node needs Formats, and Offers that each have a pixel format")
	}
	return nil
}

// NewVideo returns a node in its model's format.
func NewVideo(model *devices.Video) *Video {
	v := &Video{Video: model, usualCodes: map[uapi.PixelFormat][]uapi.BusCode{}}
	for i, o := range model.Offers {
		if v.usualCodes[o.Pixel] = o.Codes; len(o.Codes) == 0 {
			v.usualCodes[o.Pixel], model.Offers[i].Codes = o.Format.Codes, slices.Concat(o.Format.Codes, o.Converts)
		}
	}
	if model.Metadata != nil {
		v.other = NewVideo(model.Metadata)
		v.other.start(v.other.Current)
	}
	if model.Format.Width != 0 {
		v.start(v.Try(model.Format))
	} else {
		// This stands if no link brings a format.
		v.Current = v.Try(devices.VideoFormat{Width: 640, Height: 480})
	}
	return v
}

func (v *Video) start(f VideoFormat) { v.initial, v.Current = f, f }

func (v *Video) reset() {
	v.Current, v.crop = v.initial, v.initialCrop
	if v.other != nil {
		v.other.reset()
	}
}

// OfType returns the node's state for a type of buffer, or nil if it has no such type.
func (v *Video) OfType(kind uapi.BufType) *Video {
	switch {
	case kind == v.Type:
		return v
	case v.other != nil && kind == v.other.Type:
		return v.other
	}
	return nil
}

// Choose makes a type that the node has the one that it streams, unless it has buffers.
func (v *Video) Choose(kind uapi.BufType) {
	if other := v.other; other != nil && kind == other.Type && !v.Busy() {
		*v, *other = *other, *v
		v.InUse, v.other, other.InUse, other.other = other.InUse, other, nil, nil
	}
}

// followLink starts a node without a format in the one that its link brings, so
// that a board streams as it is.
func (e *Entity) followLink() {
	v := e.Video
	for _, enabled := range []bool{true, false} {
		for _, pad := range e.Pads {
			for _, l := range pad.Links {
				remote := l.Source
				if remote == pad {
					remote = l.Sink
				}
				bus, err := remote.Entity.Format(remote.Entity.Active(), devices.Stream{Pad: remote.Index})
				if err == nil && l.Enabled() == enabled && v.initial.Format == nil {
					v.start(v.Matching(bus))
				}
			}
		}
	}
	v.start(v.Current)
	if v.Crops {
		e.SetCrop(v.Crop)
		v.initialCrop = v.crop
	}
}

// NeedsMediaController tells whether the node has V4L2_CAP_IO_MC.
func (v *Video) NeedsMediaController() bool {
	return !v.DrivesSource && v.Connector == "" && v.Describe == nil && v.Capture == nil
}

// Busy tells that buffers depend on the current format.
func (v *Video) Busy() bool { return v.InUse != nil && v.InUse() }

// Enumerate returns the nth format captured from code, or from any if code is 0.
func (v *Video) Enumerate(code uapi.BusCode, n uint32) *devices.Offer {
	for i, o := range v.Offers {
		if code == 0 || slices.Contains(o.Codes, code) {
			if n == 0 {
				return &v.Offers[i]
			}
			n--
		}
	}
	return nil
}

func (v *Video) nearest(pixel uapi.PixelFormat) *pixfmt.Format {
	return cmp.Or(v.Offer(pixel), v.Offer(v.Format.Pixel), &v.Offers[0]).Format
}

// Try returns the format that the model chooses, within the bounds that the
// buffers rely on.
func (v *Video) Try(want devices.VideoFormat) VideoFormat {
	pixel := v.nearest(want.Pixel)
	want.Pixel, want.Colorimetry = pixel.Pixel, want.Valid()
	got := v.Formats.TryFormat(pixel, want)

	pixel = v.nearest(cmp.Or(got.Pixel, want.Pixel))
	side := func(n uint32) uint32 { return max(1, min(n, devices.MaxVideoSide)) }
	layout := pixel.Layout(side(got.Width), side(got.Height), min(got.Stride, devices.MaxStride+devices.MaxStrideAlign))
	if size := v.Offer(pixel.Pixel).Size; size > 0 {
		layout = pixfmt.Layout{Format: pixel, Planes: []pixfmt.Plane{{Size: min(size, devices.MaxMetadataSize)}}}
	}
	f := VideoFormat{Layout: layout, Field: got.Field, Colorimetry: got.Valid()}
	for _, plane := range f.Planes {
		f.Sizes = append(f.Sizes, plane.Size)
	}
	if f.Field == uapi.V4L2_FIELD_ANY || f.Field > uapi.V4L2_FIELD_INTERLACED_BT {
		f.Field = uapi.V4L2_FIELD_NONE
	}
	if f.Colorspace == uapi.V4L2_COLORSPACE_DEFAULT {
		// A node that compares colour spaces must not change its own with the format.
		if f.Colorspace = uapi.V4L2_COLORSPACE_SRGB; pixel.Class == pixfmt.Bayer && !v.MatchColorimetry {
			f.Colorspace = uapi.V4L2_COLORSPACE_RAW
		}
	}
	return f
}

// Matching returns the format to capture a bus format in. It prefers one that needs no
// conversion, and then the current one.
func (v *Video) Matching(bus uapi.MbusFramefmt) VideoFormat {
	want := devices.VideoFormatOf(bus)
	usual := func(o devices.Offer) bool { return slices.Contains(v.usualCodes[o.Pixel], bus.Code) }
	if current := *v.Offer(v.Current.Format.Pixel); usual(current) {
		want.Pixel = current.Pixel
	} else if i := slices.IndexFunc(v.Offers, usual); i >= 0 {
		want.Pixel = v.Offers[i].Pixel
	} else if v.Takes(v.Current, bus.Code) {
		want.Pixel = current.Pixel
	} else if o := v.Enumerate(bus.Code, 0); o != nil {
		want.Pixel = o.Pixel
	}
	return v.Try(want)
}

// Takes reports whether f is captured from a bus code.
func (v *Video) Takes(f VideoFormat, code uapi.BusCode) bool {
	return slices.Contains(v.Offer(f.Format.Pixel).Codes, code)
}

// Bus returns the current format as it would be on a bus: with code, if that
// is captured in it, or else with the first code that is.
func (v *Video) Bus(code uapi.BusCode) uapi.MbusFramefmt {
	f := v.Current
	if codes := v.Offer(f.Format.Pixel).Codes; !slices.Contains(codes, code) {
		code = cmp.Or(cmp.Or(codes...), uapi.MEDIA_BUS_FMT_FIXED)
	}
	return uapi.MbusFramefmt{
		Width: f.Width, Height: f.Height, Code: code, Field: f.Field,
		Colorspace: f.Colorspace, YCbCrEnc: f.YCbCrEnc, Quantization: f.Quantization, XferFunc: f.XferFunc,
	}
}
