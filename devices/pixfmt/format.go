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
	JPEG // a file of varying length, without lines
)

// Packing is how samples are laid out in a line.
type Packing int

// The packings.
const (
	BytePerSample  Packing = iota
	WordPerSample          // little-endian, in the low bits
	CSI2Packed             // the high bytes of a group of samples, then their low bits
	IPU3Packed             // 25 samples of 10 bits in 32 bytes, low bits first
	PiSPCompressed         // 8 samples of 16 bits in 8 bytes, with a loss
	ALaw                   // one companded byte to a sample
	BytePerChannel         // in the format's order
	RGB565Little
	RGB565Big
	PackedYUV  // two pixels in four bytes, in the format's order
	SemiPlanar // a luma plane, then a plane of chroma pairs in the format's order
	Planar     // a luma plane, then two chroma planes in the format's order
)

// MaxPlanes is the most memory planes that a format has.
const MaxPlanes = 3

// Format is a pixel or metadata format that can be produced. Treat it as read-only.
type Format struct {
	Pixel uapi.PixelFormat
	Class Class
	// Codes are the bus codes that it is usually captured from. The renderer does not
	// depend on them: it draws any picture in any format.
	Codes []uapi.BusCode
	// Converts are further bus codes, from which a receiver makes it by resampling.
	Converts []uapi.BusCode
	// MemoryPlanes is above 1 for formats that only the multi-planar API can carry.
	MemoryPlanes int

	Order   string // of colours in a Bayer cell, or of channels in memory
	Bits    int    // of one sample
	Packing Packing

	// halfWidth and halfHeight say that two columns or two lines share their chroma.
	halfWidth, halfHeight bool
}

// Formats returns the formats that any node can have. Lookup also finds those that belong
// to one maker's hardware.
func Formats() []*Format { return slices.Clone(formats) }

// Lookup finds a format by its four-character code.
func Lookup(pixel uapi.PixelFormat) (*Format, bool) {
	for _, table := range [][]*Format{formats, vendorFormats} {
		if i := slices.IndexFunc(table, func(f *Format) bool { return f.Pixel == pixel }); i >= 0 {
			return table[i], true
		}
	}
	return nil, false
}

// Accepts reports whether the format can be captured from a bus code.
func (f *Format) Accepts(code uapi.BusCode) bool {
	return slices.Contains(f.Codes, code) || slices.Contains(f.Converts, code)
}

// Subsampling returns how many columns and lines share a chroma sample.
func (f *Format) Subsampling() (columns, lines int) {
	columns, lines = 1, 1
	if f.halfWidth {
		columns = 2
	}
	if f.halfHeight {
		lines = 2
	}
	return columns, lines
}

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
	case PiSPCompressed:
		return pispGroup, pispGroup
	case IPU3Packed:
		return ipu3Pixels, ipu3Bytes
	case SemiPlanar, Planar:
		pixels, _ = f.Subsampling()
		return pixels, pixels
	default:
		return 1, 1
	}
}

// Step returns the multiples of width and height at which no byte or chroma sample is
// partly used. Layout takes other sizes too, and rounds the memory up.
func (f *Format) Step() (width, height uint32) {
	pixels, _ := f.Group()
	_, lines := f.Subsampling()
	return uint32(pixels), uint32(lines)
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
	if f.Class == JPEG {
		// Cameras ask for the room of a YUYV frame. The tables of a tiny one need more.
		return Layout{Format: f, Width: width, Height: height, Planes: []Plane{{Size: max(2*width*height, 1<<15)}}}
	}
	stride = max(stride, f.MinStride(width))
	planes := []Plane{{Stride: stride, Size: stride * height}}
	count, chromaStride, lines := f.chromaPlanes(int(stride), int(height))
	for range count {
		last, size := &planes[len(planes)-1], uint32(chromaStride*lines)
		if f.MemoryPlanes == 1 {
			last.Size += size
		} else {
			planes = append(planes, Plane{Offset: last.Offset + last.Size, Stride: uint32(chromaStride), Size: size})
		}
	}
	return Layout{Format: f, Width: width, Height: height, Planes: planes}
}

// chromaPlanes describes the planes that follow a luma plane of the given stride and height.
func (f *Format) chromaPlanes(lumaStride, height int) (count, stride, lines int) {
	across, down := f.Subsampling()
	lines = (height + down - 1) / down
	switch f.Packing {
	case SemiPlanar:
		return 1, 2 * lumaStride / across, lines
	case Planar:
		return 2, lumaStride / across, lines
	default:
		return 0, 0, 0
	}
}

// Size returns the bytes of all planes together.
func (l Layout) Size() uint32 {
	last := l.Planes[len(l.Planes)-1]
	return last.Offset + last.Size
}
