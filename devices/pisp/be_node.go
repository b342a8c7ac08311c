package pisp

import (
	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/devices/pixfmt"
	"github.com/vsubdev/vsubdev/uapi"
)

type backEndNodeConfig struct {
	Carries string `yaml:"carries" doc:"What the node is to the back end: an input, an output or its config."`
}

func buildBackEndNode(_ devices.Entity, c *backEndNodeConfig) (*devices.Model, error) {
	v := &devices.Video{
		Offers: backEndOffers(), Formats: backEndFormats{}, NoUserPtr: true, MinBuffers: 1,
		Format: devices.VideoFormat{Pixel: uapi.V4L2_PIX_FMT_YUV420, Width: 1920, Height: 1080},
	}
	pad := uapi.MEDIA_PAD_FL_SOURCE
	switch c.Carries {
	case "input":
		v.Type = uapi.V4L2_BUF_TYPE_VIDEO_OUTPUT_MPLANE
	case "output":
		v.Type, pad = uapi.V4L2_BUF_TYPE_VIDEO_CAPTURE_MPLANE, uapi.MEDIA_PAD_FL_SINK
	case "config":
		v.Type, v.Offers = uapi.V4L2_BUF_TYPE_META_OUTPUT, []devices.Offer{devices.MetadataOffer(uapi.V4L2_META_FMT_RPI_BE_CFG, beConfigSize)}
	default:
		return nil, devices.BadSetting("carries", "%q is none of input, output and config", c.Carries)
	}
	return &devices.Model{Function: uapi.MEDIA_ENT_F_IO_V4L, Pads: []uapi.PadFlags{pad}, Video: v}, nil
}

// backEndOffers is in the driver's order. Every image node has them all.
func backEndOffers() []devices.Offer {
	return offers(
		uapi.V4L2_PIX_FMT_YUV420, uapi.V4L2_PIX_FMT_YVU420, uapi.V4L2_PIX_FMT_NV12, uapi.V4L2_PIX_FMT_NV21,
		uapi.V4L2_PIX_FMT_YUYV, uapi.V4L2_PIX_FMT_UYVY, uapi.V4L2_PIX_FMT_YVYU, uapi.V4L2_PIX_FMT_VYUY,
		uapi.V4L2_PIX_FMT_YUV420M, uapi.V4L2_PIX_FMT_NV12M, uapi.V4L2_PIX_FMT_NV21M, uapi.V4L2_PIX_FMT_YVU420M,
		uapi.V4L2_PIX_FMT_YUV422M, uapi.V4L2_PIX_FMT_YVU422M, uapi.V4L2_PIX_FMT_YUV444M, uapi.V4L2_PIX_FMT_YVU444M,
		uapi.V4L2_PIX_FMT_RGB24, uapi.V4L2_PIX_FMT_BGR24, uapi.V4L2_PIX_FMT_XBGR32, uapi.V4L2_PIX_FMT_RGBX32,
		uapi.V4L2_PIX_FMT_RGB48, uapi.V4L2_PIX_FMT_BGR48,
		uapi.V4L2_PIX_FMT_SRGGB8, uapi.V4L2_PIX_FMT_SBGGR8, uapi.V4L2_PIX_FMT_SGRBG8, uapi.V4L2_PIX_FMT_SGBRG8,
		uapi.V4L2_PIX_FMT_SRGGB16, uapi.V4L2_PIX_FMT_SBGGR16, uapi.V4L2_PIX_FMT_SGRBG16, uapi.V4L2_PIX_FMT_SGBRG16,
		uapi.V4L2_PIX_FMT_SRGGB10, uapi.V4L2_PIX_FMT_SBGGR10, uapi.V4L2_PIX_FMT_SGRBG10, uapi.V4L2_PIX_FMT_SGBRG10,
		uapi.V4L2_PIX_FMT_SRGGB12, uapi.V4L2_PIX_FMT_SBGGR12, uapi.V4L2_PIX_FMT_SGRBG12, uapi.V4L2_PIX_FMT_SGBRG12,
		uapi.V4L2_PIX_FMT_SRGGB14, uapi.V4L2_PIX_FMT_SBGGR14, uapi.V4L2_PIX_FMT_SGRBG14, uapi.V4L2_PIX_FMT_SGBRG14,
		uapi.V4L2_PIX_FMT_PISP_COMP1_BGGR, uapi.V4L2_PIX_FMT_PISP_COMP1_RGGB, uapi.V4L2_PIX_FMT_PISP_COMP1_GRBG, uapi.V4L2_PIX_FMT_PISP_COMP1_GBRG,
		uapi.V4L2_PIX_FMT_GREY, uapi.V4L2_PIX_FMT_Y16, uapi.V4L2_PIX_FMT_PISP_COMP1_MONO)
}

// backEndFormats holds the driver's rules for sizes, strides and colours.
type backEndFormats struct{}

var largestImage = uapi.Area{Width: devices.MaxVideoSide, Height: devices.MaxVideoSide}

// FrameSize gives narrower limits than TryFormat keeps, as the driver does.
func (backEndFormats) FrameSize(_ *pixfmt.Format, index int) (devices.SizeLimits, bool) {
	return devices.SizeLimits{Min: uapi.Area{Width: 32, Height: 32}, Max: largestImage, Step: uapi.Area{Width: 2, Height: 2}}, index == 0
}

func (backEndFormats) TryFormat(pixel *pixfmt.Format, want devices.VideoFormat) devices.VideoFormat {
	rules := devices.VideoRules{Size: devices.SizeLimits{Min: uapi.Area{Width: 16, Height: 16}, Max: largestImage}, StrideAlign: strideAlign(pixel)}
	want.Field, want.Colorimetry = uapi.V4L2_FIELD_NONE, colorimetry(pixel.Class, want.Colorspace)
	return rules.TryFormat(pixel, want)
}

func strideAlign(f *pixfmt.Format) uint32 {
	_, bytes := f.Group()
	switch {
	case f.Packing == pixfmt.Planar && f.MemoryPlanes == 1:
		return 128
	case f.Packing == pixfmt.Planar, f.Packing == pixfmt.PackedYUV, f.Class == pixfmt.RGB && bytes > 3:
		return 64
	}
	return 32
}

// colorimetry lets a client choose only the colour space, which decides the rest.
func colorimetry(class pixfmt.Class, want uapi.Colorspace) devices.Colorimetry {
	c := devices.Colorimetry{
		Colorspace: want, YCbCrEnc: uapi.V4L2_YCBCR_ENC_601, Quantization: uapi.V4L2_QUANTIZATION_LIM_RANGE, XferFunc: uapi.V4L2_XFER_FUNC_709,
	}
	switch {
	case class != pixfmt.RGB && class != pixfmt.YUV:
		c.Colorspace, c.XferFunc = uapi.V4L2_COLORSPACE_RAW, uapi.V4L2_XFER_FUNC_NONE
	case want == uapi.V4L2_COLORSPACE_JPEG, want == uapi.V4L2_COLORSPACE_SRGB:
		c.Quantization, c.XferFunc = uapi.V4L2_QUANTIZATION_FULL_RANGE, uapi.V4L2_XFER_FUNC_SRGB
	case want == uapi.V4L2_COLORSPACE_REC709:
		c.YCbCrEnc = uapi.V4L2_YCBCR_ENC_709
	case want == uapi.V4L2_COLORSPACE_SMPTE170M:
	case class == pixfmt.RGB:
		return colorimetry(class, uapi.V4L2_COLORSPACE_SRGB)
	default:
		return colorimetry(class, uapi.V4L2_COLORSPACE_SMPTE170M)
	}
	return c
}
