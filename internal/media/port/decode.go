package port

import "github.com/vsubdev/vsubdev/uapi"

// Sanitize cleans a client's format as the kernel does before a driver sees it.
func Sanitize(a *uapi.Format) {
	switch a.Type {
	case uapi.V4L2_BUF_TYPE_VIDEO_CAPTURE_MPLANE, uapi.V4L2_BUF_TYPE_VIDEO_OUTPUT_MPLANE:
		a.PixMp().NumPlanes = min(a.PixMp().NumPlanes, uapi.VIDEO_MAX_PLANES)
	case uapi.V4L2_BUF_TYPE_VIDEO_CAPTURE, uapi.V4L2_BUF_TYPE_VIDEO_OUTPUT:
		pix := a.Pix()
		// Without the magic number, the client predates the fields after it.
		if pix.Priv != uapi.V4L2_PIX_FMT_PRIV_MAGIC {
			pix.Priv, pix.Flags, pix.YCbCrEnc, pix.Quantization, pix.XferFunc = uapi.V4L2_PIX_FMT_PRIV_MAGIC, 0, 0, 0, 0
		}
		c := Colorimetry{Colorspace: pix.Colorspace, YCbCrEnc: pix.YCbCrEnc, Quantization: pix.Quantization, XferFunc: pix.XferFunc}.Valid()
		pix.Colorspace, pix.YCbCrEnc, pix.Quantization, pix.XferFunc = c.Colorspace, c.YCbCrEnc, c.Quantization, c.XferFunc
	default:
	}
}

// Decode reads a format of any buffer type, after Sanitize.
func Decode(a *uapi.Format) Request {
	Sanitize(a)
	switch a.Type {
	case uapi.V4L2_BUF_TYPE_META_CAPTURE, uapi.V4L2_BUF_TYPE_META_OUTPUT:
		m := a.Meta()
		return Request{Pixel: m.Dataformat, Width: m.Width, Height: m.Height}
	case uapi.V4L2_BUF_TYPE_VIDEO_CAPTURE_MPLANE, uapi.V4L2_BUF_TYPE_VIDEO_OUTPUT_MPLANE:
		p := a.PixMp()
		return Request{
			Pixel: p.Pixelformat, Width: p.Width, Height: p.Height, Stride: p.PlaneFmt[0].Bytesperline, Field: p.Field,
			Colorimetry: Colorimetry{
				Colorspace: p.Colorspace, YCbCrEnc: uint32(p.YCbCrEnc), Quantization: uint32(p.Quantization), XferFunc: uint32(p.XferFunc),
			},
		}
	default:
		p := a.Pix()
		return Request{
			Pixel: p.Pixelformat, Width: p.Width, Height: p.Height, Stride: p.Bytesperline, Field: p.Field,
			Colorimetry: Colorimetry{Colorspace: p.Colorspace, YCbCrEnc: p.YCbCrEnc, Quantization: p.Quantization, XferFunc: p.XferFunc},
		}
	}
}
