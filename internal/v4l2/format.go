package v4l2

import (
	"math"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/uapi"
)

// SanitizeFormat cleans a client's format as the kernel does before a driver sees it.
func SanitizeFormat(a *uapi.Format) {
	switch a.Type {
	case uapi.V4L2_BUF_TYPE_VIDEO_CAPTURE_MPLANE, uapi.V4L2_BUF_TYPE_VIDEO_OUTPUT_MPLANE:
		a.PixMp().NumPlanes = min(a.PixMp().NumPlanes, uapi.VIDEO_MAX_PLANES)
	case uapi.V4L2_BUF_TYPE_VIDEO_CAPTURE, uapi.V4L2_BUF_TYPE_VIDEO_OUTPUT:
		p := a.Pix()
		// Without the magic number, the client predates the fields after it.
		if p.Priv != uapi.V4L2_PIX_FMT_PRIV_MAGIC {
			p.Priv, p.Flags, p.YCbCrEnc, p.Quantization, p.XferFunc = uapi.V4L2_PIX_FMT_PRIV_MAGIC, 0, 0, 0, 0
		}
		sanitizeColours(p)
	default:
	}
}

// sanitizeColours judges the encoding and the quantization by their low bytes, as the
// kernel does. HSV formats have encodings of their own.
func sanitizeColours(p *uapi.PixFormat) {
	encoding := p.YCbCrEnc & math.MaxUint8
	valid := colorimetry(p.Colorspace, encoding, p.Quantization&math.MaxUint8, p.XferFunc).Valid()
	known := valid.YCbCrEnc != 0
	if p.Pixelformat == uapi.V4L2_PIX_FMT_HSV24 || p.Pixelformat == uapi.V4L2_PIX_FMT_HSV32 {
		known = valid.Colorspace != 0 && (encoding == uint32(uapi.V4L2_HSV_ENC_180) || encoding == uint32(uapi.V4L2_HSV_ENC_256))
	}
	if !known {
		p.YCbCrEnc = 0
	}
	if valid.Quantization == 0 {
		p.Quantization = 0
	}
	p.Colorspace, p.XferFunc = valid.Colorspace, uint32(valid.XferFunc)
}

// colorimetry saturates, so that no invalid value is cut down to a valid one.
func colorimetry[T uint8 | uint32](space uapi.Colorspace, encoding, quantization, transfer T) devices.Colorimetry {
	narrow := func(value T) uint16 { return uint16(min(uint32(value), math.MaxUint16)) }
	return devices.Colorimetry{
		Colorspace: space, YCbCrEnc: uapi.YCbCrEncoding(narrow(encoding)),
		Quantization: uapi.Quantization(narrow(quantization)), XferFunc: uapi.XferFunc(narrow(transfer)),
	}
}

// DecodeFormat sanitizes and reads a format of any buffer type.
func DecodeFormat(a *uapi.Format) devices.VideoFormat {
	SanitizeFormat(a)
	switch a.Type {
	case uapi.V4L2_BUF_TYPE_META_CAPTURE, uapi.V4L2_BUF_TYPE_META_OUTPUT:
		m := a.Meta()
		return devices.VideoFormat{Pixel: m.Dataformat, Width: m.Width, Height: m.Height}
	case uapi.V4L2_BUF_TYPE_VIDEO_CAPTURE_MPLANE, uapi.V4L2_BUF_TYPE_VIDEO_OUTPUT_MPLANE:
		p := a.PixMp()
		return devices.VideoFormat{
			Pixel: p.Pixelformat, Width: p.Width, Height: p.Height, Stride: p.PlaneFmt[0].Bytesperline, Field: p.Field,
			Colorimetry: colorimetry(p.Colorspace, p.YCbCrEnc, p.Quantization, p.XferFunc),
		}
	default:
		p := a.Pix()
		return devices.VideoFormat{
			Pixel: p.Pixelformat, Width: p.Width, Height: p.Height, Stride: p.Bytesperline, Field: p.Field,
			Colorimetry: colorimetry(p.Colorspace, p.YCbCrEnc, p.Quantization, p.XferFunc),
		}
	}
}
