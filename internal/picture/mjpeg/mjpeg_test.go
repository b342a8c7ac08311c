package mjpeg_test

import (
	"bytes"
	"image"
	"image/jpeg"
	"math/rand/v2"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/vsubdev/vsubdev/internal/picture/mjpeg"
)

func decode(t *testing.T, file []byte) image.Image {
	t.Helper()
	picture, err := jpeg.Decode(bytes.NewReader(file))
	if err != nil {
		t.Fatal(err)
	}
	return picture
}

// However a picture changes, its strips decode to what one whole file does.
func TestStripsMakeTheSamePicture(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, size := range []image.Point{{1, 1}, {16, 16}, {33, 47}, {160, 180}} {
		picture := image.NewYCbCr(image.Rectangle{Max: size}, image.YCbCrSubsampleRatio420)
		var encoder mjpeg.Encoder
		for frame := range 30 {
			plane := [][]byte{picture.Y, picture.Cb, picture.Cr}[frame%3]
			plane[random.IntN(len(plane))] ^= 0xff
			plane[len(plane)-1] ^= byte(frame%2) << 7

			got, err := encoder.Encode(picture)
			if err != nil {
				t.Fatal(err)
			}
			var whole bytes.Buffer
			if err := jpeg.Encode(&whole, picture, &jpeg.Options{Quality: 85}); err != nil {
				t.Fatal(err)
			}
			if !cmp.Equal(decode(t, got), decode(t, whole.Bytes()), cmp.Comparer(bytes.Equal)) {
				t.Fatalf("frame %d of %v differs", frame, size)
			}
		}
	}
}
