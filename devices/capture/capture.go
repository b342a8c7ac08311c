// Package capture is the model of a video node: the DMA engine at the end of a
// pipeline. It registers the kind "capture".
package capture

import (
	"cmp"
	"fmt"
	"slices"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/devices/pixfmt"
	"github.com/vsubdev/vsubdev/internal/media/port"
	"github.com/vsubdev/vsubdev/uapi"
)

func init() { devices.Register("capture", build) }

func build(_ devices.Entity, c *config) (*devices.Model, error) {
	if c.Pads == nil {
		c.Pads = []uapi.PadFlags{uapi.MEDIA_PAD_FL_SINK}
	}
	if c.Metadata && c.Multiplanar {
		return nil, devices.BadSetting("multiplanar", "V4L2 has no multi-planar metadata")
	}
	p := &port.Port{
		Type: c.bufferType(), Align: c.SizeAlign, StrideAlign: max(c.StrideAlign, 1), FixedStride: c.FixedStride,
		Driver: c.Driver, Card: c.Card, Readable: c.Read == nil || *c.Read, Inherit: c.InheritControls,
		Mismatch: cmp.Or(unix.Errno(c.MismatchErrno), unix.EPIPE), MatchColorimetry: c.MatchColorimetry, Exclusive: c.Exclusive,
	}
	var abi uapi.Capability
	err := cmp.Or(fits("driver", c.Driver, len(abi.Driver)), fits("card", c.Card, len(abi.Card)), c.setSizes(p), c.setOffers(p))
	if err != nil {
		return nil, err
	}
	if err := c.setFormat(p); err != nil {
		return nil, err
	}
	model := &devices.Model{Function: uapi.MEDIA_ENT_F_IO_V4L, Pads: c.Pads, Formats: p, Reset: p.Reset}
	if c.FrameSync {
		model.Events = []uapi.EventType{uapi.V4L2_EVENT_FRAME_SYNC}
	}
	return model, nil
}

func fits(key, text string, size int) error {
	if len(text) >= size {
		return devices.BadSetting(key, "%q is longer than the %d bytes that the kernel has for it", text, size-1)
	}
	return nil
}

func (c *config) bufferType() uapi.BufType {
	isSink := func(flags uapi.PadFlags) bool { return flags&uapi.MEDIA_PAD_FL_SINK != 0 }
	switch output := len(c.Pads) > 0 && !slices.ContainsFunc(c.Pads, isSink); {
	case output && c.Metadata:
		return uapi.V4L2_BUF_TYPE_META_OUTPUT
	case output && c.Multiplanar:
		return uapi.V4L2_BUF_TYPE_VIDEO_OUTPUT_MPLANE
	case output:
		return uapi.V4L2_BUF_TYPE_VIDEO_OUTPUT
	case c.Metadata:
		return uapi.V4L2_BUF_TYPE_META_CAPTURE
	case c.Multiplanar:
		return uapi.V4L2_BUF_TYPE_VIDEO_CAPTURE_MPLANE
	}
	return uapi.V4L2_BUF_TYPE_VIDEO_CAPTURE
}

func (c *config) setSizes(p *port.Port) error {
	one := uapi.Area{Width: 1, Height: 1}
	s := devices.SizeLimits{
		Min: cmp.Or(c.Size.Min, c.Size.Step, one), Step: cmp.Or(c.Size.Step, one),
		Max: cmp.Or(c.Size.Max, uapi.Area{Width: port.MaxSide, Height: port.MaxSide}),
	}
	switch {
	case min(s.Min.Width, s.Min.Height, s.Step.Width, s.Step.Height) == 0 || max(s.Max.Width, s.Max.Height) > port.MaxSide:
		return devices.BadSetting("size", "widths, heights and their steps run from 1 to %d", port.MaxSide)
	case s.Min.Width > s.Max.Width || s.Min.Height > s.Max.Height:
		return devices.BadSetting("size", "min %v is above max %v", s.Min, s.Max)
	case c.StrideAlign > port.MaxStrideAlign:
		return devices.BadSetting("stride_align", "%d is above the limit of %d", c.StrideAlign, port.MaxStrideAlign)
	}
	// Clients count the steps from the smallest size that they are told.
	s.Min, s.Max = s.Clamp(s.Min), s.Clamp(s.Max)
	p.Sizes = s
	return nil
}

// refusal says why the node cannot have a format, or is empty.
func (c *config) refusal(f *pixfmt.Format) string {
	switch {
	case f.Class == pixfmt.Metadata && !c.Metadata:
		return `needs "metadata: true"`
	case f.Class != pixfmt.Metadata && c.Metadata:
		return "is not a metadata format"
	case f.MemoryPlanes > 1 && !c.Multiplanar:
		return `needs "multiplanar: true"`
	}
	return ""
}

func (c *config) setOffers(p *port.Port) error {
	if len(c.Formats) == 0 {
		for _, f := range pixfmt.Formats() {
			if c.refusal(f) == "" {
				p.Offers = append(p.Offers, port.Offer{Format: f, Codes: f.Codes})
			}
		}
	}
	for i, o := range c.Formats {
		f, known := pixfmt.Lookup(o.PixelFormat)
		switch key := fmt.Sprint("formats.", i); {
		case !known:
			return devices.BadSetting(key, "frames cannot be made in %v", o.PixelFormat)
		case c.refusal(f) != "":
			return devices.BadSetting(key, "%v %s", f.Pixel, c.refusal(f))
		case p.Offer(f.Pixel) != nil:
			return devices.BadSetting(key, "%v is listed twice", f.Pixel)
		case len(o.Codes) == 0:
			o.Codes = f.Codes
		}
		p.Offers = append(p.Offers, port.Offer{Format: f, Codes: o.Codes})
	}
	return nil
}

func (c *config) setFormat(p *port.Port) error {
	p.Fallback = p.Offers[0].Format
	want := c.Format
	if want == (format{}) {
		// This stands if no link brings a format.
		p.Current = p.Try(port.Request{Width: 640, Height: 480})
		return nil
	}
	offer := p.Offer(want.pixel)
	if offer == nil {
		return devices.BadSetting("format", "%v is not among the node's formats", want.pixel)
	}
	p.Fallback = offer.Format
	request, size := port.RequestOf(uapi.MbusFramefmt(want.frame)), devices.Size(uapi.MbusFramefmt(want.frame))
	request.Pixel = want.pixel
	p.Initial = p.Try(request)
	p.Current = p.Initial
	if got := (uapi.Area{Width: p.Initial.Width, Height: p.Initial.Height}); got != size {
		return devices.BadSetting("format", "the node cannot have the size %v; the nearest is %v", size, got)
	}
	return nil
}
