package pixfmt

import (
	"math/rand/v2"
	"testing"

	"github.com/vsubdev/vsubdev/uapi"
)

// The words are worked out from the kernel's description of the format.
func TestPiSPWords(t *testing.T) {
	for _, c := range []struct {
		samples [4]uint16
		word    uint32
	}{
		{[4]uint16{16 * 90, 16 * 100, 16 * 103, 16 * 110}, 0 | 100<<2 | 67<<11 | 54<<18 | 71<<25},
		{[4]uint16{32 * 250, 32 * 240, 32 * 230, 32 * 230}, 0 | 390<<2 | 54<<11 | 74<<18 | 64<<25},
		{[4]uint16{64 * 300, 64 * 300, 64 * 300, 64 * 300}, 1 | 300<<2 | 64<<11 | 64<<18 | 64<<25},
		{[4]uint16{128 * 400, 128 * 500, 128 * 390, 128 * 390}, 2 | 500<<2 | 6<<11 | 16<<18 | 64<<25},
		{[4]uint16{256 * 17, 512 * 100, 0, 65535}, 3 | (2816+16*147+1)<<2 | 16*175<<17},
	} {
		s := c.samples
		if got := pispEncode(s[0], s[1], s[2], s[3]); got != c.word {
			t.Errorf("%v is coded as %#x, want %#x", s, got, c.word)
		}
		if s[0], s[1], s[2], s[3] = pispDecode(c.word); s != c.samples {
			t.Errorf("%#x reads as %v, want %v", c.word, s, c.samples)
		}
	}
}

func TestPiSPLosesHalfAStepAtMost(t *testing.T) {
	f, random := lookup(t, uapi.V4L2_PIX_FMT_PISP_COMP1_RGGB), rand.New(rand.NewPCG(1, 2))
	var samples, back [8]uint16
	var line [8]byte
	for range 100_000 {
		centre, spread := random.IntN(1<<16), 1<<random.IntN(17)
		for i := range samples {
			samples[i] = uint16(max(0, min(centre+random.IntN(2*spread)-spread, 65535)))
		}
		f.Pack(line[:], samples[:])
		f.Unpack(back[:], line[:])
		for i, s := range samples {
			// The greatest level of mode 2 is a whole step below full scale.
			if lost, mode := max(s, back[i])-min(s, back[i]), line[i%2*4]&3; lost > [...]uint16{16, 32, 127, 256}[mode] {
				t.Fatalf("%v comes back as %v from %x", samples, back, line)
			}
		}
	}
}
