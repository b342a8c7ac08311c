package devices

import (
	"cmp"
	"syscall"
	"time"

	"github.com/vsubdev/vsubdev/devices/pixfmt"
	"github.com/vsubdev/vsubdev/uapi"
)

// The limits that keep the size of a frame in memory within 32 bits.
const (
	MaxVideoSide   = 16384
	MaxStride      = 4 * MaxVideoSide
	MaxStrideAlign = 4096
)

// Video makes an entity a video node. The model says which queue and formats the
// node has. The core keeps the buffers, validates the pipeline and makes the frames.
type Video struct {
	// Type is that of the node's queue: video or metadata, capture or output.
	Type uapi.BufType
	// Offers lists the pixel formats, in the order of enumeration.
	Offers []Offer
	// Formats decides sizes and strides. [VideoRules] is the usual one.
	Formats VideoFormatter
	// Format is the format at start. Its pixel format, or else the first on offer,
	// replaces one that the node lacks. If it has no size, the node starts in the format
	// that its link brings.
	Format VideoFormat
	// Read gives a capture node read(2).
	Read bool
	// NoUserPtr takes USERPTR buffers away, except where a node has no other kind.
	NoUserPtr bool
	// MinBuffers is the fewest that VIDIOC_REQBUFS makes; 0 stands for 2.
	MinBuffers uint32
	// MinQueuedBuffers puts off the start of a stream, and so its errors, until so
	// many buffers are queued.
	MinQueuedBuffers uint32
	// Capture makes a memory-to-memory node, of which it is the capture queue and
	// this Video the output queue. The model needs an [Engine], which has its input
	// on pad 0 and its output on pad 1. The model is built again for each open file,
	// so each has its own formats and controls.
	Capture *Video
	// Metadata is what a node that captures images is while it captures metadata.
	// It has a format of each kind, and the type of its buffers chooses between them.
	Metadata *Video

	// DrivesSource makes a node for images that is set up without the media controller.
	// It lists the formats that its sources can send, and passes formats, intervals,
	// inputs, timings, standards and EDIDs on to them.
	DrivesSource bool
	// Connector names the one input or output of any other node that needs no media
	// controller.
	Connector string
	// Interval is the time that an output node takes over a buffer, unless it feeds an
	// engine. The default is 1/25.
	Interval uapi.Fract
	// KeepsLastBuffer makes such a node give a buffer back only when another waits, as a
	// display does.
	KeepsLastBuffer bool
	// EarlyPayload gives a capture buffer its bytesused as soon as it is prepared.
	EarlyPayload bool
	// Describe makes a metadata capture node without pads, which gets a buffer for each
	// frame of the video node before it on the board. It appends that buffer's bytes to
	// data. The times are on CLOCK_MONOTONIC.
	Describe func(data []byte, sequence uint32, start, end time.Duration) []byte

	// Driver and Card replace the media device's names in VIDIOC_QUERYCAP.
	Driver, Card string
	// InheritControls shows the controls and events of the sub-devices that can
	// feed the node.
	InheritControls bool

	// MismatchErrno replaces EPIPE for a pipeline whose formats do not agree.
	MismatchErrno syscall.Errno
	// NodeMismatchErrno replaces that where the fault is on the link to a video node.
	NodeMismatchErrno syscall.Errno
	// OwnFormatOnly leaves the formats of the pipeline's other video nodes unchecked.
	OwnFormatOnly bool
	// Scales lets the node have any size, whatever its link brings.
	Scales bool
	// Crops gives a node for images a crop rectangle, which stands in for the size that its
	// link brings. It starts as Crop, and is whole if that is empty or was set for another size.
	Crops bool
	Crop  uapi.Rect
	// MatchColorimetry holds the node's colorimetry against its source's too.
	MatchColorimetry bool
	// Exclusive refuses to share a pad with another node's pipeline.
	Exclusive bool
}

// Captures tells a capture node from an output node.
func (v *Video) Captures() bool {
	return v.Type == uapi.V4L2_BUF_TYPE_VIDEO_CAPTURE || v.Type == uapi.V4L2_BUF_TYPE_VIDEO_CAPTURE_MPLANE ||
		v.Type == uapi.V4L2_BUF_TYPE_META_CAPTURE
}

// IsMetadata tells a metadata node from one for images.
func (v *Video) IsMetadata() bool {
	return v.Type == uapi.V4L2_BUF_TYPE_META_CAPTURE || v.Type == uapi.V4L2_BUF_TYPE_META_OUTPUT
}

// Offer finds a pixel format that the node has, or returns nil.
func (v *Video) Offer(pixel uapi.PixelFormat) *Offer {
	for i, o := range v.Offers {
		if o.Pixel == pixel {
			return &v.Offers[i]
		}
	}
	return nil
}

// Offer is a pixel format of a video node.
type Offer struct {
	*pixfmt.Format
	// Codes are the media bus codes that it is captured from; the default is the
	// format's own.
	Codes []uapi.BusCode
	// Size, if set, is the buffersize of metadata that has no width and height.
	Size uint32
	// Description is what VIDIOC_ENUM_FMT says of a format that the kernel's core does not know.
	Description string
}

// MaxMetadataSize is the greatest Size of an Offer.
const MaxMetadataSize = 16 << 20

// MetadataOffer returns a format of a fixed size, such as an ISP's parameters or statistics.
func MetadataOffer(pixel uapi.PixelFormat, size uint32) Offer {
	return Offer{Size: size, Format: &pixfmt.Format{
		Pixel: pixel, Class: pixfmt.Metadata, Codes: []uapi.BusCode{uapi.MEDIA_BUS_FMT_FIXED}, MemoryPlanes: 1, Bits: 8, Packing: pixfmt.CSI2Packed,
	}}
}

// VideoFormatter serves VIDIOC_ENUM_FRAMESIZES, TRY_FMT and S_FMT. It is asked only
// about pixel formats that are on offer.
type VideoFormatter interface {
	// FrameSize returns false past the last index. Limits that meet are a discrete size.
	FrameSize(pixel *pixfmt.Format, index int) (SizeLimits, bool)
	// TryFormat returns the supported format nearest to want, and changes nothing.
	// The core raises a stride that is too short, and fills in a field order and a
	// colour space that are left open.
	TryFormat(pixel *pixfmt.Format, want VideoFormat) VideoFormat
}

// VideoFormat is the format of a video node, whatever its buffer type.
type VideoFormat struct {
	Pixel         uapi.PixelFormat
	Width, Height uint32
	// Stride is the bytesperline of the first plane.
	Stride uint32
	Field  uapi.Field
	Colorimetry
}

// VideoFormatOf returns all that a bus format says but its code.
func VideoFormatOf(bus uapi.MbusFramefmt) VideoFormat {
	return VideoFormat{
		Width: bus.Width, Height: bus.Height, Field: bus.Field,
		Colorimetry: Colorimetry{bus.Colorspace, bus.YCbCrEnc, bus.Quantization, bus.XferFunc},
	}
}

// Colorimetry says what the values of a frame stand for.
type Colorimetry struct {
	Colorspace   uapi.Colorspace
	YCbCrEnc     uapi.YCbCrEncoding
	Quantization uapi.Quantization
	XferFunc     uapi.XferFunc
}

// Valid replaces what the kernel does not define with the default.
func (c Colorimetry) Valid() Colorimetry {
	if c.Colorspace == uapi.V4L2_COLORSPACE_DEFAULT || c.Colorspace > uapi.V4L2_COLORSPACE_DCI_P3 {
		return Colorimetry{}
	}
	c.YCbCrEnc = upTo(c.YCbCrEnc, uapi.V4L2_YCBCR_ENC_SMPTE240M)
	c.Quantization = upTo(c.Quantization, uapi.V4L2_QUANTIZATION_LIM_RANGE)
	c.XferFunc = upTo(c.XferFunc, uapi.V4L2_XFER_FUNC_SMPTE2084)
	return c
}

// Encoding returns how YUV samples are coded, with the kernel's defaults filled in.
func (c Colorimetry) Encoding() pixfmt.Encoding {
	return pixfmt.EncodingOf(c.Colorspace, c.YCbCrEnc, c.Quantization)
}

func upTo[T ~uint16](value, last T) T {
	if value > last {
		return 0
	}
	return value
}

// VideoRules is a VideoFormatter that takes any size within limits. Embedded in a
// model's settings, it adds the keys size, size_align, stride_align and fixed_stride.
type VideoRules struct {
	Size        SizeLimits `yaml:"size" doc:"The range of frame sizes; the default is 1x1 to 16384x16384."`
	SizeAlign   uapi.Area  `yaml:"size_align" doc:"Sizes are rounded down to multiples of this, although VIDIOC_ENUM_FRAMESIZES does not say so."`
	StrideAlign uint32     `yaml:"stride_align" doc:"bytesperline is a multiple of this."`
	FixedStride bool       `yaml:"fixed_stride" doc:"Clients cannot ask for a larger bytesperline."`
}

// Complete fills in what was left out, and checks the result.
func (r *VideoRules) Complete() error {
	one := uapi.Area{Width: 1, Height: 1}
	s := SizeLimits{
		Min: cmp.Or(r.Size.Min, r.Size.Step, one), Step: cmp.Or(r.Size.Step, one),
		Max: cmp.Or(r.Size.Max, uapi.Area{Width: MaxVideoSide, Height: MaxVideoSide}),
	}
	switch {
	case min(s.Min.Width, s.Min.Height, s.Step.Width, s.Step.Height) == 0 || max(s.Max.Width, s.Max.Height) > MaxVideoSide:
		return BadSetting("size", "widths, heights and their steps run from 1 to %d", MaxVideoSide)
	case s.Min.Width > s.Max.Width || s.Min.Height > s.Max.Height:
		return BadSetting("size", "min %v is above max %v", s.Min, s.Max)
	case r.StrideAlign > MaxStrideAlign:
		return BadSetting("stride_align", "%d is above the limit of %d", r.StrideAlign, MaxStrideAlign)
	}
	// Clients count the steps from the smallest size that they are told.
	s.Min, s.Max = s.Clamp(s.Min), s.Clamp(s.Max)
	r.Size = s
	return nil
}

// FrameSize implements VideoFormatter.
func (r *VideoRules) FrameSize(_ *pixfmt.Format, index int) (SizeLimits, bool) {
	return r.Size, index == 0
}

// TryFormat implements VideoFormatter.
func (r *VideoRules) TryFormat(pixel *pixfmt.Format, want VideoFormat) VideoFormat {
	size := r.Size.Clamp(uapi.Area{Width: want.Width, Height: want.Height})
	size = SizeLimits{Min: r.Size.Min, Max: r.Size.Max, Step: r.SizeAlign}.Clamp(size)
	stride, align := pixel.MinStride(size.Width), max(r.StrideAlign, 1)
	if !r.FixedStride && want.Stride <= MaxStride {
		stride = max(stride, want.Stride)
	}
	want.Width, want.Height, want.Stride = size.Width, size.Height, (stride+align-1)/align*align
	return want
}
