package pisp

import (
	"fmt"
	"image"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/devices/pixfmt"
	"github.com/vsubdev/vsubdev/uapi"
)

// imageFormat is struct pisp_image_format_config.
type imageFormat struct {
	width, height uint16
	flags         imageFlags
	// stride2 is that of the chroma planes.
	stride, stride2 int32
}

// imageFlags is enum pisp_image_format.
type imageFlags uint32

const (
	bits16       imageFlags = 0x00000003
	semiPlanar   imageFlags = 0x00000010
	planar       imageFlags = 0x00000020
	sampling422  imageFlags = 0x00000100
	sampling420  imageFlags = 0x00000200
	swapped      imageFlags = 0x00001000
	shiftUnit    imageFlags = 0x00010000
	shiftMask    imageFlags = 0x000f0000
	padded32     imageFlags = 0x00100000
	compressed1  imageFlags = 0x01000000
	wallpaper    imageFlags = 0x20000000
	threeChannel imageFlags = 0x40000000
)

// bayerOrder is enum pisp_bayer_order.
type bayerOrder uint8

const greyscale bayerOrder = 128

// rawFormats has a row for each bayerOrder, and a last one for greyscale.
var rawFormats = map[imageFlags][5]uapi.PixelFormat{
	0:                    {uapi.V4L2_PIX_FMT_SRGGB8, uapi.V4L2_PIX_FMT_SGBRG8, uapi.V4L2_PIX_FMT_SBGGR8, uapi.V4L2_PIX_FMT_SGRBG8, uapi.V4L2_PIX_FMT_GREY},
	bits16 | 6*shiftUnit: {uapi.V4L2_PIX_FMT_SRGGB10, uapi.V4L2_PIX_FMT_SGBRG10, uapi.V4L2_PIX_FMT_SBGGR10, uapi.V4L2_PIX_FMT_SGRBG10, uapi.V4L2_PIX_FMT_Y10},
	bits16 | 4*shiftUnit: {uapi.V4L2_PIX_FMT_SRGGB12, uapi.V4L2_PIX_FMT_SGBRG12, uapi.V4L2_PIX_FMT_SBGGR12, uapi.V4L2_PIX_FMT_SGRBG12, uapi.V4L2_PIX_FMT_Y12},
	bits16 | 2*shiftUnit: {uapi.V4L2_PIX_FMT_SRGGB14, uapi.V4L2_PIX_FMT_SGBRG14, uapi.V4L2_PIX_FMT_SBGGR14, uapi.V4L2_PIX_FMT_SGRBG14, uapi.V4L2_PIX_FMT_Y14},
	bits16:               {uapi.V4L2_PIX_FMT_SRGGB16, uapi.V4L2_PIX_FMT_SGBRG16, uapi.V4L2_PIX_FMT_SBGGR16, uapi.V4L2_PIX_FMT_SGRBG16, uapi.V4L2_PIX_FMT_Y16},
	compressed1: {
		uapi.V4L2_PIX_FMT_PISP_COMP1_RGGB, uapi.V4L2_PIX_FMT_PISP_COMP1_GBRG, uapi.V4L2_PIX_FMT_PISP_COMP1_BGGR, uapi.V4L2_PIX_FMT_PISP_COMP1_GRBG,
		uapi.V4L2_PIX_FMT_PISP_COMP1_MONO,
	},
}

// channelFormats gives the pixel format that has the hardware's three channels in
// their own order. The hardware does not know whether they are RGB or YUV.
var channelFormats = map[imageFlags]uapi.PixelFormat{
	0:                                  uapi.V4L2_PIX_FMT_RGB24,
	bits16:                             uapi.V4L2_PIX_FMT_RGB48,
	padded32:                           uapi.V4L2_PIX_FMT_RGBX32,
	padded32 | swapped:                 uapi.V4L2_PIX_FMT_XRGB32,
	sampling422:                        uapi.V4L2_PIX_FMT_YUYV,
	sampling422 | swapped:              uapi.V4L2_PIX_FMT_UYVY,
	semiPlanar | sampling420:           uapi.V4L2_PIX_FMT_NV12M,
	semiPlanar | sampling420 | swapped: uapi.V4L2_PIX_FMT_NV21M,
	semiPlanar | sampling422:           uapi.V4L2_PIX_FMT_NV16M,
	semiPlanar | sampling422 | swapped: uapi.V4L2_PIX_FMT_NV61M,
	planar:                             uapi.V4L2_PIX_FMT_YUV444M,
	planar | sampling422:               uapi.V4L2_PIX_FMT_YUV422M,
	planar | sampling420:               uapi.V4L2_PIX_FMT_YUV420M,
}

func (f imageFlags) pixelFormat(order bayerOrder) (*pixfmt.Format, bool) {
	switch {
	case f&threeChannel != 0:
		return pixfmt.Lookup(channelFormats[f&^threeChannel])
	case order&greyscale != 0:
		return pixfmt.Lookup(rawFormats[f][4])
	}
	return pixfmt.Lookup(rawFormats[f][order&3])
}

func (f imageFormat) bounds() image.Rectangle { return image.Rect(0, 0, int(f.width), int(f.height)) }

// framer finds pictures in buffers. A frame is valid until the next.
type framer struct {
	planes [pixfmt.MaxPlanes]pixfmt.Plane
}

// frame returns the picture that a configuration describes, in a node's buffer.
// It fails if that is too small.
func (r *framer) frame(b *devices.Buffer, f imageFormat, order bayerOrder) (pixfmt.Frame, error) {
	format, known := f.flags.pixelFormat(order)
	if !known {
		return pixfmt.Frame{}, fmt.Errorf("pad %d: the image format %#x is not modelled", b.Pad, uint32(f.flags))
	}
	// A negative stride becomes one that no buffer is large enough for.
	r.planes = [...]pixfmt.Plane{{Stride: uint32(f.stride)}, {Stride: uint32(f.stride2)}, {Stride: uint32(f.stride2)}}
	frame := pixfmt.Frame{
		Layout: pixfmt.Layout{Format: format, Width: uint32(f.width), Height: uint32(f.height), Planes: r.planes[:format.MemoryPlanes]},
	}
	for i := range frame.Planes {
		frame.Data[i] = b.Bytes[min(planeOffset(b.Layout, i), len(b.Bytes)):]
	}
	if err := frame.Check(); err != nil {
		return frame, fmt.Errorf("pad %d: %w", b.Pad, err)
	}
	return frame, nil
}

// planeOffset is where the driver tells the hardware that a plane of a node's format starts.
func planeOffset(node pixfmt.Layout, plane int) int {
	if plane < len(node.Planes) {
		return int(node.Planes[plane].Offset)
	}
	luma := int(node.Planes[0].Stride * node.Height)
	return luma + (plane-1)*(int(node.Size())-luma)/2
}
