package picture

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"image"
	"image/color"
	"image/draw"
	"image/jpeg"
	"image/png"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/vsubdev/vsubdev/uapi"
)

func gradient(width, height int) *image.RGBA {
	img := image.NewRGBA(image.Rect(0, 0, width, height))
	for y := range height {
		for x := range width {
			img.SetRGBA(x, y, color.RGBA{uint8(x), uint8(255 - x), uint8(40 * y), 255})
		}
	}
	return img
}

func pngOf(t *testing.T, img image.Image) []byte {
	var b bytes.Buffer
	if err := png.Encode(&b, img); err != nil {
		t.Fatal(err)
	}
	return b.Bytes()
}

func save(t *testing.T, data []byte) string {
	path := filepath.Join(t.TempDir(), "scene")
	if err := os.WriteFile(path, data, 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func load(t *testing.T, data []byte) *Scene {
	scene, err := LoadScene(save(t, data))
	if err != nil {
		t.Fatal(err)
	}
	return scene
}

func TestPhotoComesBackUnchanged(t *testing.T) {
	img := gradient(256, 4)
	if got := render(t, uapi.V4L2_PIX_FMT_RGBA32, 256, 4, whole(load(t, pngOf(t, img)), 256, 4)); !bytes.Equal(got, img.Pix) {
		t.Errorf("got %v, want %v", got, img.Pix)
	}
}

func TestPhotoIsAveragedInLinearLight(t *testing.T) {
	img := image.NewNRGBA(image.Rect(0, 0, 2, 2)) // transparent, which counts as white
	img.Set(0, 0, color.Black)
	img.Set(1, 1, color.Black)
	if got := rgbAt(render(t, uapi.V4L2_PIX_FMT_RGB24, 1, 1, whole(load(t, pngOf(t, img)), 1, 1)), 1, 0, 0); got != 0xbcbcbc {
		t.Errorf("half black and half white is %06x, want bcbcbc", got)
	}
}

func TestPhotoCoversTheField(t *testing.T) {
	frame := render(t, uapi.V4L2_PIX_FMT_RGB24, 4, 4, whole(load(t, pngOf(t, gradient(100, 4))), 4, 4))
	if got := rgbAt(frame, 4, 0, 0); got != 48<<16|207<<8 {
		t.Errorf("the first pixel is %06x, want column 48 of the photograph", got)
	}
}

func TestJPEGIsTurnedUpright(t *testing.T) {
	img := image.NewGray(image.Rect(0, 0, 32, 16))
	draw.Draw(img, image.Rect(0, 0, 8, 8), image.White, image.Point{}, draw.Src)
	var plain bytes.Buffer
	if err := jpeg.Encode(&plain, img, nil); err != nil {
		t.Fatal(err)
	}
	for orientation, corner := range map[byte]image.Point{
		1: {0, 0}, 2: {31, 0}, 3: {31, 15}, 4: {0, 15}, 5: {0, 0}, 6: {15, 0}, 7: {15, 31}, 8: {0, 31},
	} {
		exif := "\xff\xe1\x00\x1eExif\x00\x00II*\x00\x08\x00\x00\x00\x01\x00\x12\x01\x03\x00\x01\x00\x00\x00"
		file := slices.Concat(plain.Bytes()[:2], []byte(exif), []byte{orientation, 0, 0, 0}, plain.Bytes()[2:])
		photo := load(t, file).photo
		if photo.RGBAAt(corner.X, corner.Y).R < 200 || (photo.Rect.Dx() == 16) != (orientation >= 5) {
			t.Errorf("orientation %d: no white corner at %v in %v", orientation, corner, photo.Rect)
		}
	}
}

func TestBadScenesAreRefusedByName(t *testing.T) {
	good := pngOf(t, gradient(64, 64))
	huge := slices.Clone(good)
	binary.BigEndian.PutUint64(huge[16:], 60000<<32|60000)
	binary.BigEndian.PutUint32(huge[29:], crc32.ChecksumIEEE(huge[12:29]))
	for path, want := range map[string]string{
		filepath.Join(t.TempDir(), "absent.png"): "no such file",
		os.DevNull:                               "not a regular file",
		save(t, nil):                             "not a PNG or JPEG",
		save(t, good[:len(good)/2]):              "unreadable png",
		save(t, huge):                            "60000x60000 is more than the limit",
	} {
		if _, err := LoadScene(path); err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), path) {
			t.Errorf("got %v, want the path and %q", err, want)
		}
	}
}
