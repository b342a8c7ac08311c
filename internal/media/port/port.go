// Package port holds the formats of a video node: those it offers, and the one
// that it is set to. The board's lock covers a Port.
package port

import (
	"slices"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/devices/pixfmt"
	"github.com/vsubdev/vsubdev/uapi"
)

// The limits that keep a frame's size within 32 bits.
const (
	MaxSide        = 16384
	MaxStride      = 4 * MaxSide
	MaxStrideAlign = 4096
)

// Offer is a format of a node, and the bus codes that it is captured from.
type Offer struct {
	*pixfmt.Format
	Codes []uapi.BusCode
}

// Colorimetry has the widths of the ABI's widest struct, so that no invalid
// value is cut down to a valid one.
type Colorimetry struct {
	Colorspace                       uapi.Colorspace
	YCbCrEnc, Quantization, XferFunc uint32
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

func upTo[T ~uint16](value uint32, last T) uint32 {
	if value > uint32(last) {
		return 0
	}
	return value
}

// Format is a node's format, whatever its buffer type.
type Format struct {
	pixfmt.Layout
	// Sizes holds the bytes of each plane.
	Sizes []uint32
	Field uapi.Field
	Colorimetry
}

// Port is the memory side of a video entity, and its model's Formatter.
type Port struct {
	Type   uapi.BufType
	Offers []Offer
	// Fallback replaces a format that is not on offer.
	Fallback *pixfmt.Format
	Sizes    devices.SizeLimits
	// Align is a step of the size that the node keeps but does not announce.
	Align       uapi.Area
	StrideAlign uint32
	FixedStride bool

	Driver, Card string
	Readable     bool
	Inherit      bool
	// Mismatch is the errno of a pipeline whose formats do not agree.
	Mismatch unix.Errno
	// MatchColorimetry makes the colour space count in that.
	MatchColorimetry bool
	// Exclusive refuses to share a pad with another node's pipeline.
	Exclusive bool

	// Initial has no layout until the profile or Follow gives it one.
	Initial, Current Format
	// InUse, if set, reports that buffers were made for Current.
	InUse func() bool
}

// Of returns the Port of a model, or nil if it is not a video node's.
func Of(model *devices.Model) *Port {
	p, _ := model.Formats.(*Port)
	return p
}

// Captures tells a capture node from an output node.
func (p *Port) Captures() bool {
	return p.Type == uapi.V4L2_BUF_TYPE_VIDEO_CAPTURE || p.Type == uapi.V4L2_BUF_TYPE_VIDEO_CAPTURE_MPLANE ||
		p.Type == uapi.V4L2_BUF_TYPE_META_CAPTURE
}

// IsMetadata tells a metadata node from one for images.
func (p *Port) IsMetadata() bool {
	return p.Type == uapi.V4L2_BUF_TYPE_META_CAPTURE || p.Type == uapi.V4L2_BUF_TYPE_META_OUTPUT
}

// Offer finds a format that the node has, or returns nil.
func (p *Port) Offer(pixel uapi.PixelFormat) *Offer {
	if i := slices.IndexFunc(p.Offers, func(o Offer) bool { return o.Pixel == pixel }); i >= 0 {
		return &p.Offers[i]
	}
	return nil
}

// Enumerate returns the nth format captured from code, or from any if code is 0.
func (p *Port) Enumerate(code uapi.BusCode, n uint32) *Offer {
	for i, o := range p.Offers {
		if code == 0 || slices.Contains(o.Codes, code) {
			if n == 0 {
				return &p.Offers[i]
			}
			n--
		}
	}
	return nil
}

// Request is what a client asks of a format.
type Request struct {
	Pixel                 uapi.PixelFormat
	Width, Height, Stride uint32
	Field                 uapi.Field
	Colorimetry
}

// Try returns the format nearest to a request.
func (p *Port) Try(r Request) Format {
	format := p.Fallback
	if o := p.Offer(r.Pixel); o != nil {
		format = o.Format
	}
	size := p.Sizes.Clamp(uapi.Area{Width: r.Width, Height: r.Height})
	size = devices.SizeLimits{Min: p.Sizes.Min, Max: p.Sizes.Max, Step: p.Align}.Clamp(size)
	stride := format.MinStride(size.Width)
	if !p.FixedStride && r.Stride <= MaxStride {
		stride = max(stride, r.Stride)
	}
	stride = (stride + p.StrideAlign - 1) / p.StrideAlign * p.StrideAlign

	f := Format{Layout: format.Layout(size.Width, size.Height, stride), Field: r.Field, Colorimetry: r.Valid()}
	for _, plane := range f.Planes {
		f.Sizes = append(f.Sizes, plane.Size)
	}
	if f.Field == uapi.V4L2_FIELD_ANY || f.Field > uapi.V4L2_FIELD_INTERLACED_BT {
		f.Field = uapi.V4L2_FIELD_NONE
	}
	if f.Colorspace == uapi.V4L2_COLORSPACE_DEFAULT {
		// A node that compares colour spaces must not change its own with the format.
		if f.Colorspace = uapi.V4L2_COLORSPACE_SRGB; format.Class == pixfmt.Bayer && !p.MatchColorimetry {
			f.Colorspace = uapi.V4L2_COLORSPACE_RAW
		}
	}
	return f
}

// RequestOf asks for all that a bus format says but its code.
func RequestOf(bus uapi.MbusFramefmt) Request {
	return Request{
		Width: bus.Width, Height: bus.Height, Field: bus.Field,
		Colorimetry: Colorimetry{bus.Colorspace, uint32(bus.YCbCrEnc), uint32(bus.Quantization), uint32(bus.XferFunc)},
	}
}

// Matching returns the format to capture a bus format in. It keeps the current
// pixel format if that will do.
func (p *Port) Matching(bus uapi.MbusFramefmt) Format {
	r := RequestOf(bus)
	if p.Current.Format != nil && p.Takes(p.Current, bus.Code) {
		r.Pixel = p.Current.Format.Pixel
	} else if o := p.Enumerate(bus.Code, 0); o != nil {
		r.Pixel = o.Pixel
	}
	return p.Try(r)
}

// Takes reports whether f is captured from a bus code.
func (p *Port) Takes(f Format, code uapi.BusCode) bool {
	return slices.Contains(p.Offer(f.Format.Pixel).Codes, code)
}

// Follow makes bus the node's initial format, unless the profile gave it one.
func (p *Port) Follow(bus uapi.MbusFramefmt) {
	if p.Initial.Format == nil {
		p.Initial = p.Matching(bus)
		p.Current = p.Initial
	}
}

// Settle makes the current format the initial one, where nothing gave another.
func (p *Port) Settle() { p.Initial = p.Current }

// Reset returns to the initial format, unless buffers depend on the current one.
func (p *Port) Reset() {
	if p.Initial.Format != nil && (p.InUse == nil || !p.InUse()) {
		p.Current = p.Initial
	}
}

// Bus returns the current format as it would be on a bus: with code, if that
// is captured in it, or else with the first code that is.
func (p *Port) Bus(code uapi.BusCode) uapi.MbusFramefmt {
	f := p.Current
	if codes := p.Offer(f.Format.Pixel).Codes; !slices.Contains(codes, code) {
		code = codes[0]
	}
	return uapi.MbusFramefmt{
		Width: f.Width, Height: f.Height, Code: code, Field: f.Field, Colorspace: f.Colorspace,
		YCbCrEnc: uapi.YCbCrEncoding(f.YCbCrEnc), Quantization: uapi.Quantization(f.Quantization), XferFunc: uapi.XferFunc(f.XferFunc),
	}
}

// InitState implements devices.Formatter. A Port keeps nothing in a State.
func (*Port) InitState(*devices.State) {}

// SetFormat implements devices.Formatter, for a profile that gives the pad a format.
func (p *Port) SetFormat(_ *devices.State, _ devices.Stream, want uapi.MbusFramefmt) error {
	p.Initial = p.Matching(want)
	p.Current = p.Initial
	return nil
}

// Format implements devices.FormatReporter.
func (p *Port) Format(*devices.State, devices.Stream) (uapi.MbusFramefmt, error) {
	return p.Bus(0), nil
}
