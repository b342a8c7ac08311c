package picture

import (
	"bytes"
	"math/rand/v2"
	"testing"

	"github.com/vsubdev/vsubdev/uapi"
)

func TestVectorCodeEqualsPlainCode(t *testing.T) {
	if !useVector {
		t.Fatal("this processor lacks AVX2, so the vector code cannot be tested")
	}
	defer func() { useVector = true }()
	random := rand.New(rand.NewPCG(1, 2))
	pixels := []uapi.PixelFormat{uapi.V4L2_PIX_FMT_SRGGB16, uapi.V4L2_PIX_FMT_SGRBG10, uapi.V4L2_PIX_FMT_Y16, uapi.V4L2_PIX_FMT_RGB24}
	for i := range 60 {
		pixel, width, height := pixels[i%len(pixels)], 1+random.IntN(200), 1+random.IntN(60)
		l := whole(Chart("a"), width, height)
		l.Blur = []float64{0, 1e-12, random.Float64(), 30 * random.Float64(), 900}[i%5]
		l.Response = Response{Gain: 3 * random.Float64(), BlackLevel: float64(i%3) * random.Float64() / 2}
		var frames [2][]byte
		for way := range frames {
			useVector = way == 0
			frames[way] = render(t, pixel, width, height, l)
		}
		if !bytes.Equal(frames[0], frames[1]) {
			t.Errorf("%v %dx%d differs, with a blur of %v and %+v", pixel, width, height, l.Blur, l.Response)
		}
	}
}
