package isp

import (
	"math"
	"strings"

	"github.com/vsubdev/vsubdev/devices/pixfmt"
)

// Bayer has a value for each sample of a 2x2 cell. Gr is the green on the red lines. In a
// grey frame, every sample takes the value of Gr.
type Bayer struct{ R, Gr, Gb, B float64 }

// Uniform returns the same value for all four.
func Uniform(v float64) Bayer { return Bayer{v, v, v, v} }

// pair has a value for the even and for the odd samples of a line.
type pair [2]uint16

// places returns where R, Gr, Gb and B lie in a cell, counted line by line.
func (p *Pipeline) places() (r, gr, gb, b int) {
	r = max(0, strings.IndexByte(p.format.Order, 'R'))
	return r, r ^ 1, r ^ 2, r ^ 3
}

// cell scales values and puts them in the order of the frame's even and odd lines.
func (p *Pipeline) cell(v Bayer, scale float64) (lines [2]pair) {
	if p.format.Class == pixfmt.Grey {
		v = Uniform(v.Gr)
	}
	set := func(place int, value float64) {
		lines[place/2][place%2] = uint16(clamp(value*scale+0.5, 0, math.MaxUint16))
	}
	r, gr, gb, b := p.places()
	set(r, v.R)
	set(gr, v.Gr)
	set(gb, v.Gb)
	set(b, v.B)
	return lines
}

// Colour is what is done to the colours of a frame, in this order. Each step clips its
// result. An RGB or YUV frame gets only the last.
type Colour struct {
	// Gains run up to 16.
	Gains Bayer
	// Matrix takes the sensor's colours to linear RGB. Its weights run from -8 to 8.
	Matrix Matrix
	// Gamma is a curve of straight pieces through points of ascending In. It is level
	// beyond the first and the last; without points it changes nothing.
	Gamma []Point
	// Adjust works on the result of the curve: saturation, contrast and the like.
	Adjust Matrix
}

// Neutral returns a Colour that changes nothing.
func Neutral() Colour { return Colour{Gains: Uniform(1), Matrix: Identity(), Adjust: Identity()} }

// Point is a point of a curve.
type Point struct{ In, Out float64 }

// SRGB returns the curve of sRGB.
func SRGB() []Point {
	const pieces = 64
	curve := make([]Point, pieces+1)
	for i := range curve {
		out := float64(i) / pieces
		curve[i] = Point{out / 12.92, out}
		if out > 0.04045 {
			curve[i].In = math.Pow((out+0.055)/1.055, 2.4)
		}
	}
	return curve
}

// curve takes a level on the scale of mixed to one on the scale of white.
type curve [1 << 12]uint16

func (t *curve) fill(points []Point) {
	next := 0
	for i := range t {
		v := float64(i) / mixed
		for next < len(points) && points[next].In <= v {
			next++
		}
		switch {
		case len(points) == 0:
		case next == 0:
			v = points[0].Out
		case next == len(points):
			v = points[next-1].Out
		default:
			a, b := points[next-1], points[next]
			v = a.Out + (b.Out-a.Out)*(v-a.In)/(b.In-a.In)
		}
		t[i] = uint16(clamp(v, 0, 1)*white + 0.5)
	}
}

// Matrix has a row for each channel of its result: the weights of the three channels of
// its input, and an offset.
type Matrix [3][4]float64

// Identity returns the matrix that changes nothing.
func Identity() Matrix { return Matrix{{0: 1}, {1: 1}, {2: 1}} }

// ToYUV returns the matrix from RGB to Y, Cb and Cr, each a share of code 255.
func ToYUV(e pixfmt.Encoding) Matrix { return e.Matrix() }

// FromYUV is the reverse of ToYUV.
func FromYUV(e pixfmt.Encoding) Matrix { return ToYUV(e).Inverse() }

// Apply returns the result for one colour, without clipping.
func (m Matrix) Apply(in [3]float64) (out [3]float64) {
	for i, row := range m {
		out[i] = row[0]*in[0] + row[1]*in[1] + row[2]*in[2] + row[3]
	}
	return out
}

// Then returns the matrix that does what m and then next do.
func (m Matrix) Then(next Matrix) (both Matrix) {
	for i, row := range next {
		for j := range both[i] {
			both[i][j] = row[0]*m[0][j] + row[1]*m[1][j] + row[2]*m[2][j]
		}
		both[i][3] += row[3]
	}
	return both
}

// Inverse returns the matrix that undoes m. If there is none, its values are not finite.
func (m Matrix) Inverse() (inverse Matrix) {
	cofactor := func(i, j int) float64 {
		a, b, c, d := (i+1)%3, (i+2)%3, (j+1)%3, (j+2)%3
		return m[a][c]*m[b][d] - m[a][d]*m[b][c]
	}
	determinant := m[0][0]*cofactor(0, 0) + m[0][1]*cofactor(0, 1) + m[0][2]*cofactor(0, 2)
	for i := range inverse {
		for j := range 3 {
			inverse[i][j] = cofactor(j, i) / determinant
			inverse[i][3] -= inverse[i][j] * m[j][3]
		}
	}
	return inverse
}

// fixed returns the rows as the mix kernel takes them.
func (m Matrix) fixed() (rows [3]weights) {
	for i, row := range m {
		for j := range rows[i].of {
			rows[i].of[j] = int16(math.Round(clamp(row[j], -8, 8) * weightOne))
		}
		rows[i].offset = int32(clamp(row[3], -4, 4)*white*weightOne) + 1<<(mixShift-1)
	}
	return rows
}
