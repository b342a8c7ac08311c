// Package capture is the model of a video node: the DMA engine at the end of a
// pipeline. It registers the kind "capture".
package capture

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"slices"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/devices/pixfmt"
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
	v := &devices.Video{
		Type: c.bufferType(), Formats: &c.VideoRules, Read: c.Read == nil || *c.Read,
		DrivesSource: c.DrivesSource, Connector: c.Connector, Interval: c.Interval, KeepsLastBuffer: c.KeepsLastBuffer, EarlyPayload: c.EarlyPayload,
		Driver: c.Driver, Card: c.Card, InheritControls: c.InheritControls,
		MismatchErrno: unix.Errno(c.MismatchErrno), MatchColorimetry: c.MatchColorimetry, Exclusive: c.Exclusive,
		NodeMismatchErrno: unix.Errno(c.NodeMismatchErrno), OwnFormatOnly: c.OwnFormatOnly,
		Scales: c.Scales, Crops: c.Crops, Crop: c.Crop,
		NoUserPtr: c.UserPtr != nil && !*c.UserPtr, MinBuffers: uint32(c.MinBuffers), MinQueuedBuffers: uint32(c.MinQueuedBuffers),
	}
	switch {
	case c.DrivesSource && (c.Metadata || !v.Captures()):
		return nil, devices.BadSetting("drives_source", "only a node that captures images can")
	case c.Crops && (c.Metadata || !v.Captures() || c.DrivesSource):
		return nil, devices.BadSetting("crops", "only a node that captures images can, and not one that drives its source")
	case c.Crop != uapi.Rect{} && !c.Crops:
		return nil, devices.BadSetting("crop", `it needs "crops: true"`)
	case (c.Interval.Numerator == 0) != (c.Interval.Denominator == 0):
		return nil, devices.BadSetting("interval", "neither part of an interval can be 0")
	case c.MinBuffers > uapi.VIDEO_MAX_FRAME:
		return nil, devices.BadSetting("min_buffers", "a queue holds %d buffers at most", uapi.VIDEO_MAX_FRAME)
	case c.MinQueuedBuffers >= uapi.VIDEO_MAX_FRAME:
		return nil, devices.BadSetting("min_queued_buffers", "a queue holds %d buffers at most, and one must be left for the client", uapi.VIDEO_MAX_FRAME)
	}
	var abi uapi.Capability
	err := cmp.Or(fits("driver", c.Driver, len(abi.Driver)), fits("card", c.Card, len(abi.Card)), fits("connector", c.Connector, len(uapi.Input{}.Name)),
		c.Complete(), c.setOffers(v))
	if err != nil {
		return nil, err
	}
	if err := c.setFormat(v); err != nil {
		return nil, err
	}
	model := &devices.Model{Function: uapi.MEDIA_ENT_F_IO_V4L, Pads: c.Pads, Video: v}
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

func (c *config) setOffers(v *devices.Video) error {
	if len(c.Formats) == 0 {
		for _, f := range pixfmt.Formats() {
			if c.refusal(f) == "" {
				v.Offers = append(v.Offers, devices.Offer{Format: f})
			}
		}
	}
	for i, o := range c.Formats {
		key := fmt.Sprint("formats.", i)
		made, err := o.build(key)
		switch f := made.Format; {
		case err != nil:
			return err
		case c.refusal(f) != "":
			return devices.BadSetting(key, "%v %s", f.Pixel, c.refusal(f))
		case v.Offer(f.Pixel) != nil:
			return devices.BadSetting(key, "%v is listed twice", f.Pixel)
		}
		v.Offers = append(v.Offers, made)
	}
	return nil
}

func (o offer) build(key string) (made devices.Offer, err error) {
	switch {
	case o.FourCC != "" && (len(o.FourCC) != 4 || o.PixelFormat != 0 || o.Size == 0):
		return made, devices.BadSetting(key+".fourcc", "it has four characters, needs a size, and stands in place of pixel_format")
	case o.FourCC != "":
		o.PixelFormat = uapi.PixelFormat(binary.LittleEndian.Uint32([]byte(o.FourCC)))
	case o.PixelFormat == 0:
		return made, devices.BadSetting(key, "a format needs a pixel_format or a fourcc")
	}
	f, known := pixfmt.Lookup(o.PixelFormat)
	switch made.Format = f; {
	case o.Size > devices.MaxMetadataSize:
		return made, devices.BadSetting(key+".size", "%d is above the limit of %d", o.Size, devices.MaxMetadataSize)
	case o.Size > 0 && known && f.Class != pixfmt.Metadata:
		return made, devices.BadSetting(key+".size", "the size of %v follows from its width and height", f.Pixel)
	case o.Size > 0:
		made = devices.MetadataOffer(o.PixelFormat, o.Size)
	case !known:
		return made, devices.BadSetting(key, "frames cannot be made in %v", o.PixelFormat)
	}
	made.Codes, made.Description = o.Codes, o.Description
	return made, fits(key+".description", o.Description, len(uapi.Fmtdesc{}.Description))
}

func (c *config) setFormat(v *devices.Video) error {
	if c.Format == (format{}) {
		return nil
	}
	offer, frame := v.Offer(c.Format.pixel), uapi.MbusFramefmt(c.Format.frame)
	if offer == nil {
		return devices.BadSetting("format", "%v is not among the node's formats", c.Format.pixel)
	}
	v.Format = c.TryFormat(offer.Format, devices.VideoFormatOf(frame))
	v.Format.Pixel = offer.Pixel
	if got := (uapi.Area{Width: v.Format.Width, Height: v.Format.Height}); got != devices.Size(frame) {
		return devices.BadSetting("format", "the node cannot have the size %v; the nearest is %v", devices.Size(frame), got)
	}
	return nil
}
