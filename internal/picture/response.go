package picture

import (
	"math"

	"github.com/vsubdev/vsubdev/devices/pixfmt"
)

// Response is how a source turns light into codes.
type Response struct {
	// Gain multiplies the light. At 1, the scene's white just reaches full scale.
	Gain float64
	// BlackLevel is the code of darkness in raw formats, as a share of 2^bits.
	BlackLevel float64
	// Brightness is added to the result, and Contrast spreads it about mid-grey. Both
	// go from -1 to 1, and 0 changes nothing.
	Brightness, Contrast float64
	// Gamma above 1 lifts the middle tones of a format that is not raw. 0 stands for 1.
	Gamma float64
}

// levels is how many levels of light are told apart: few enough for a table to stay in
// the processor's cache.
const levels = 1 << 14

// table gives the code for the top bits of a sample.
type table struct {
	codes [levels]uint16
	// ramp is set where the codes lie on it, which a vector unit computes faster than it
	// looks them up.
	ramp ramp
}

// ramp rises from black by gain, and is clipped at full. Full is 0 for none.
type ramp struct{ gain, black, full float32 }

// fill computes the table. A test pattern is made after the converter, so that exposure,
// black level and gamma do not touch it.
func (t *table) fill(f *pixfmt.Format, r Response, pattern bool) {
	full := float32(int(1)<<f.Bits - 1)
	gain, black := float32(r.Gain), float32(r.BlackLevel)*(full+1)/full
	slope, offset := float32(1+r.Contrast), float32(r.Brightness-r.Contrast/2)
	raw, gamma := channels(f) == 1, srgbOfLight()
	if t.ramp = (ramp{}); raw && !pattern && slope == 1 && offset == 0 && gain >= 0 && gain <= math.MaxFloat32 && black >= 0 {
		t.ramp = ramp{gain, black, full}
	}
	for i := range t.codes {
		v := float32(i) / (levels - 1)
		switch {
		case pattern:
			v = float32((i<<2|i>>12)>>(16-f.Bits)) / full
		case raw:
			v = black + float32(unit(v*gain)*(1-black))
		default:
			v = gamma[int(unit(v*gain)*(levels-1)+0.5)]
			if r.Gamma > 0 && r.Gamma != 1 {
				v = float32(math.Pow(float64(v), 1/r.Gamma))
			}
		}
		// The conversions keep a compiler from fusing what the vector code rounds twice.
		t.codes[i] = uint16(float32(unit(v*slope+offset)*full) + 0.5)
	}
}

func (t *table) apply(codes, samples []uint16) {
	codes = codes[:len(samples)]
	i := 0
	if t.ramp.full > 0 {
		i = vectorRamp(codes, samples, t.ramp)
	}
	t.lookUp(codes[i:], samples[i:])
}

func (t *table) lookUp(codes, samples []uint16) {
	of, i := &t.codes, 0
	for ; i+8 <= len(samples); i += 8 {
		c, s := (*[8]uint16)(codes[i:]), (*[8]uint16)(samples[i:])
		c[0], c[1], c[2], c[3] = of[s[0]>>2], of[s[1]>>2], of[s[2]>>2], of[s[3]>>2]
		c[4], c[5], c[6], c[7] = of[s[4]>>2], of[s[5]>>2], of[s[6]>>2], of[s[7]>>2]
	}
	for ; i < len(samples); i++ {
		codes[i] = of[samples[i]>>2]
	}
}
