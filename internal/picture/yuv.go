package picture

import (
	"math"
	"strings"
)

// Encoding is how YUV is derived from RGB. The zero value is BT.601 in limited range.
type Encoding struct {
	Rec709, FullRange bool
}

// yuvMatrix holds an Encoding's weights with 16 bits of fraction.
type yuvMatrix struct {
	y, u, v [3]int32
	black   int32
}

func (e Encoding) matrix() yuvMatrix {
	kr, kb := 0.299, 0.114
	if e.Rec709 {
		kr, kb = 0.2126, 0.0722
	}
	kg := 1 - kr - kb
	luma, chroma, black := 219.0, 224.0, int32(16)
	if e.FullRange {
		luma, chroma, black = 255, 255, 0
	}
	fixed := func(scale, r, g, b float64) [3]int32 {
		scale *= 65536.0 / 255
		return [3]int32{int32(math.Round(r * scale)), int32(math.Round(g * scale)), int32(math.Round(b * scale))}
	}
	return yuvMatrix{
		y:     fixed(luma, kr, kg, kb),
		u:     fixed(chroma/2/(1-kb), -kr, -kg, 1-kb),
		v:     fixed(chroma/2/(1-kr), 1-kr, -kg, -kb),
		black: black<<16 + 1<<15,
	}
}

func (m *yuvMatrix) luma(rgb []uint16) byte {
	return byte((m.y[0]*int32(rgb[0]) + m.y[1]*int32(rgb[1]) + m.y[2]*int32(rgb[2]) + m.black) >> 16)
}

// chroma takes the sums of four pixels.
func (m *yuvMatrix) chroma(r, g, b int32) (u, v byte) {
	const middle = 128<<18 + 1<<17
	return byte(min(255, (m.u[0]*r+m.u[1]*g+m.u[2]*b+middle)>>18)), byte(min(255, (m.v[0]*r+m.v[1]*g+m.v[2]*b+middle)>>18))
}

func (m *yuvMatrix) pack422(dst []byte, rgb []uint16, order string) {
	y, u, v := strings.IndexByte(order, 'Y'), strings.IndexByte(order, 'U'), strings.IndexByte(order, 'V')
	for ; len(rgb) >= 6 && len(dst) >= 4; rgb, dst = rgb[6:], dst[4:] {
		dst[y&1], dst[y&1+2] = m.luma(rgb[:3]), m.luma(rgb[3:6])
		dst[u&3], dst[v&3] = m.chroma(2*int32(rgb[0]+rgb[3]), 2*int32(rgb[1]+rgb[4]), 2*int32(rgb[2]+rgb[5]))
	}
}

func (m *yuvMatrix) packLuma(dst []byte, rgb []uint16) {
	for ; len(rgb) >= 3 && len(dst) > 0; rgb, dst = rgb[3:], dst[1:] {
		dst[0] = m.luma(rgb[:3])
	}
}

// packChroma stores one pair for each two by two pixels of lines a and b.
func (m *yuvMatrix) packChroma(dst []byte, a, b []uint16, order string) {
	u := strings.IndexByte(order, 'U') & 1
	for ; len(a) >= 6 && len(b) >= 6 && len(dst) >= 2; a, b, dst = a[6:], b[6:], dst[2:] {
		dst[u], dst[u^1] = m.chroma(int32(a[0]+a[3]+b[0]+b[3]), int32(a[1]+a[4]+b[1]+b[4]), int32(a[2]+a[5]+b[2]+b[5]))
	}
}
