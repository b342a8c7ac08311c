// Package pixfmt knows the formats that frames can be made in, and how each lies in memory.
package pixfmt

import (
	"slices"

	"github.com/vsubdev/vsubdev/uapi"
)

// Class is what the samples of a format mean.
type Class int

// The classes of formats.
const (
	Bayer Class = iota
	Grey
	RGB
	YUV
	Metadata
)

// Packing is how samples are laid out in a line.
type Packing int

// The packings.
const (
	BytePerSample  Packing = iota
	WordPerSample          // little-endian, in the low bits
	CSI2Packed             // the high bytes of a group of samples, then their low bits
	ALaw                   // one companded byte to a sample
	BytePerChannel         // in the format's order
	RGB565Little
	RGB565Big
	PackedYUV     // two pixels in four bytes, in the format's order
	SemiPlanar420 // a luma plane, then a plane of chroma pairs in the format's order
)

// Format is a pixel or metadata format that can be produced. Treat it as read-only.
type Format struct {
	Pixel uapi.PixelFormat
	Class Class
	// Codes are the bus codes that it is usually captured from. The renderer does not
	// depend on them: it draws any picture in any format.
	Codes []uapi.BusCode
	// MemoryPlanes is above 1 for formats that only the multi-planar API can carry.
	MemoryPlanes int

	Order   string // of colours in a Bayer cell, or of channels in memory
	Bits    int    // of one sample
	Packing Packing
}

// Formats returns every format that can be produced.
func Formats() []*Format { return slices.Clone(formats) }

// Lookup finds a format by its four-character code.
func Lookup(pixel uapi.PixelFormat) (*Format, bool) {
	i := slices.IndexFunc(formats, func(f *Format) bool { return f.Pixel == pixel })
	if i < 0 {
		return nil, false
	}
	return formats[i], true
}

// Accepts reports whether the format can be captured from a bus code.
func (f *Format) Accepts(code uapi.BusCode) bool { return slices.Contains(f.Codes, code) }

// Group returns the shortest run of pixels that fills whole bytes, and those bytes.
func (f *Format) Group() (pixels, bytes int) {
	switch f.Packing {
	case WordPerSample, RGB565Little, RGB565Big:
		return 1, 2
	case CSI2Packed:
		pixels = 1
		for pixels*f.Bits%8 != 0 {
			pixels *= 2
		}
		return pixels, pixels * f.Bits / 8
	case BytePerChannel:
		return 1, len(f.Order)
	case PackedYUV:
		return 2, 4
	case SemiPlanar420:
		return 2, 2
	default:
		return 1, 1
	}
}

// Step returns the multiples of width and height at which no byte or chroma sample is
// partly used. Layout takes other sizes too, and rounds the memory up.
func (f *Format) Step() (width, height uint32) {
	pixels, _ := f.Group()
	if f.Packing == SemiPlanar420 {
		return uint32(pixels), 2
	}
	return uint32(pixels), 1
}

// MinStride returns the bytes that a line of the given width needs.
func (f *Format) MinStride(width uint32) uint32 {
	pixels, bytes := f.Group()
	return uint32((int(width) + pixels - 1) / pixels * bytes)
}

// Plane is one memory plane of a frame: what V4L2 calls bytesperline and sizeimage, and
// where the plane starts in the frame's bytes.
type Plane struct {
	Offset, Stride, Size uint32
}

// Layout is the place of a frame in memory. Its planes lie back to back.
type Layout struct {
	Format        *Format
	Width, Height uint32
	Planes        []Plane
}

// Layout lays out a frame. A stride below MinStride, such as 0, is raised to it. The
// caller bounds the size and the stride, so that a frame stays below 4 GiB.
func (f *Format) Layout(width, height, stride uint32) Layout {
	stride = max(stride, f.MinStride(width))
	planes := []Plane{{Stride: stride, Size: stride * height}}
	if f.Packing == SemiPlanar420 {
		chroma := stride * ((height + 1) / 2)
		if f.MemoryPlanes == 1 {
			planes[0].Size += chroma
		} else {
			planes = append(planes, Plane{Offset: planes[0].Size, Stride: stride, Size: chroma})
		}
	}
	return Layout{Format: f, Width: width, Height: height, Planes: planes}
}

// Size returns the bytes of all planes together.
func (l Layout) Size() uint32 {
	last := l.Planes[len(l.Planes)-1]
	return last.Offset + last.Size
}
