package picture

import (
	"math"

	"github.com/vsubdev/vsubdev/devices/pixfmt"
)

// yuvMatrix holds an encoding's rows with 16 bits of fraction. The offsets also round.
type yuvMatrix [3][4]int32

func newYUVMatrix(e pixfmt.Encoding) (m yuvMatrix) {
	for i, row := range e.Matrix() {
		row[3] = 255*row[3] + 0.5
		for j, v := range row {
			m[i][j] = int32(math.Round(v * (1 << 16)))
		}
	}
	return m
}

func (m *yuvMatrix) luma(dst []byte, rgb []uint16) {
	w := m[0]
	for i := range dst {
		p := (*[3]uint16)(rgb[3*i:])
		dst[i] = byte((w[0]*int32(p[0]) + w[1]*int32(p[1]) + w[2]*int32(p[2]) + w[3]) >> 16)
	}
}

// chroma stores one sample for each one or two columns of two lines, which may be the same.
func (m *yuvMatrix) chroma(cb, cr []byte, upper, lower []uint16, columns int) {
	u, v := m[1], m[2]
	for i := range cb {
		left, right := 3*columns*i, 3*(columns*(i+1)-1)
		sum := func(c int) int32 { return int32(upper[left+c] + upper[right+c] + lower[left+c] + lower[right+c]) }
		r, g, b := sum(0), sum(1), sum(2)
		cb[i] = byte(min(255, (u[0]*r+u[1]*g+u[2]*b+4*u[3])>>18))
		cr[i] = byte(min(255, (v[0]*r+v[1]*g+v[2]*b+4*v[3])>>18))
	}
}
