package pixfmt

import "github.com/vsubdev/vsubdev/uapi"

// Encoding is how YUV is derived from RGB. The zero value is BT.601 in limited range.
type Encoding struct {
	Rec709, FullRange bool
}

// EncodingOf fills in defaults as the kernel's V4L2_MAP_*_DEFAULT macros do.
func EncodingOf(space uapi.Colorspace, matrix uapi.YCbCrEncoding, quantization uapi.Quantization) Encoding {
	hd := space == uapi.V4L2_COLORSPACE_REC709 || space == uapi.V4L2_COLORSPACE_DCI_P3
	return Encoding{
		Rec709: matrix == uapi.V4L2_YCBCR_ENC_709 || matrix == uapi.V4L2_YCBCR_ENC_XV709 || matrix == uapi.V4L2_YCBCR_ENC_DEFAULT && hd,
		FullRange: quantization == uapi.V4L2_QUANTIZATION_FULL_RANGE ||
			quantization == uapi.V4L2_QUANTIZATION_DEFAULT && space == uapi.V4L2_COLORSPACE_JPEG,
	}
}

// Matrix returns rows that give Y, Cb and Cr: the weights of red, green and blue, and an
// offset. All values are shares of code 255.
func (e Encoding) Matrix() [3][4]float64 {
	kr, kb := 0.299, 0.114
	if e.Rec709 {
		kr, kb = 0.2126, 0.0722
	}
	kg := 1 - kr - kb
	luma, chroma, black := 219.0, 224.0, 16.0
	if e.FullRange {
		luma, chroma, black = 255, 255, 0
	}
	row := func(scale, r, g, b, offset float64) [4]float64 {
		return [4]float64{r * scale / 255, g * scale / 255, b * scale / 255, offset / 255}
	}
	return [3][4]float64{
		row(luma, kr, kg, kb, black),
		row(chroma/2/(1-kb), -kr, -kg, 1-kb, 128),
		row(chroma/2/(1-kr), 1-kr, -kg, -kb, 128),
	}
}
