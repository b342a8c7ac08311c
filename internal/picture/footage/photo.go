package footage

import (
	"bytes"
	"errors"
	"fmt"
	"image"
	"image/draw"
	_ "image/jpeg" // a photograph can be a JPEG
	_ "image/png"  // or a PNG
	"io"
	"os"
)

// The limits on a photograph.
const (
	maxPhotoBytes  = 128 << 20
	maxPhotoPixels = 64 << 20
)

// openPhoto checks all that can be checked without decoding the pixels.
func openPhoto(path string) (f *os.File, pixels int64, err error) {
	info, err := os.Stat(path)
	switch {
	case err != nil:
		return nil, 0, err
	case !info.Mode().IsRegular():
		return nil, 0, errors.New("not a regular file")
	case info.Size() > maxPhotoBytes:
		return nil, 0, fmt.Errorf("the file is larger than the limit of %d MiB", maxPhotoBytes>>20)
	}
	if f, err = os.Open(path); err != nil {
		return nil, 0, err
	}
	config, kind, err := image.DecodeConfig(f)
	switch pixels = int64(config.Width) * int64(config.Height); {
	case errors.Is(err, image.ErrFormat):
		err = errors.New("not a PNG or JPEG picture")
	case err != nil:
		err = fmt.Errorf("unreadable %s: %w", kind, err)
	case pixels == 0:
		err = errors.New("the picture is empty")
	case pixels > maxPhotoPixels:
		err = fmt.Errorf("%dx%d is more than the limit of %d pixels", config.Width, config.Height, maxPhotoPixels)
	default:
		return f, pixels, nil
	}
	_ = f.Close()
	return nil, 0, err
}

func readPhoto(path string) (*image.RGBA, error) {
	f, _, err := openPhoto(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = f.Close() }()
	data, err := io.ReadAll(io.NewSectionReader(f, 0, maxPhotoBytes))
	if err != nil {
		return nil, err
	}
	decoded, kind, err := image.Decode(bytes.NewReader(data))
	if err != nil {
		return nil, fmt.Errorf("unreadable %s: %w", kind, err)
	}
	photo := image.NewRGBA(image.Rectangle{Max: decoded.Bounds().Size()})
	draw.Draw(photo, photo.Rect, image.White, image.Point{}, draw.Src)
	draw.Draw(photo, photo.Rect, decoded, decoded.Bounds().Min, draw.Over)
	return upright(photo, exifOrientation(data)), nil
}
