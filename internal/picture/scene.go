package picture

import (
	"bytes"
	"errors"
	"fmt"
	"image"
	"image/draw"
	_ "image/jpeg" // a scene can be a JPEG
	_ "image/png"  // or a PNG
	"io/fs"
	"math"
	"os"
)

// The limits on a scene's file.
const (
	maxSceneBytes  = 128 << 20
	maxScenePixels = 64 << 20
)

// Scene is what stands in front of a camera: the chart or a photograph. It never changes,
// so streams can share it.
type Scene struct {
	shapes []shape
	photo  *image.RGBA
}

// LoadScene reads a PNG or JPEG file, which is taken to be sRGB.
func LoadScene(path string) (*Scene, error) {
	photo, err := readPhoto(path)
	if err != nil {
		if named, ok := errors.AsType[*fs.PathError](err); ok {
			err = named.Err
		}
		return nil, fmt.Errorf("scene %q: %w", path, err)
	}
	return &Scene{photo: photo}, nil
}

func readPhoto(path string) (*image.RGBA, error) {
	info, err := os.Stat(path)
	switch {
	case err != nil:
		return nil, err
	case !info.Mode().IsRegular():
		return nil, errors.New("not a regular file")
	case info.Size() > maxSceneBytes:
		return nil, fmt.Errorf("the file is larger than the limit of %d MiB", maxSceneBytes>>20)
	}
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	config, kind, err := image.DecodeConfig(bytes.NewReader(data))
	switch pixels := int64(config.Width) * int64(config.Height); {
	case errors.Is(err, image.ErrFormat):
		return nil, errors.New("not a PNG or JPEG picture")
	case err != nil:
		return nil, fmt.Errorf("unreadable %s: %w", kind, err)
	case pixels == 0:
		return nil, errors.New("the picture is empty")
	case pixels > maxScenePixels:
		return nil, fmt.Errorf("%dx%d is more than the limit of %d pixels", config.Width, config.Height, maxScenePixels)
	}
	decoded, _, err := image.Decode(bytes.NewReader(data))
	if err != nil {
		return nil, fmt.Errorf("unreadable %s: %w", kind, err)
	}
	photo := image.NewRGBA(image.Rectangle{Max: decoded.Bounds().Size()})
	draw.Draw(photo, photo.Rect, image.White, image.Point{}, draw.Src)
	draw.Draw(photo, photo.Rect, decoded, decoded.Bounds().Min, draw.Over)
	return upright(photo, exifOrientation(data)), nil
}

func (s *Scene) painter(v *View) painter {
	if s.photo != nil {
		return photoPainter(s.photo, v)
	}
	return chartPainter(s.shapes, v)
}

// footprint is the run of a photograph's pixels that one pixel of a view averages.
type footprint struct {
	first   int
	weights []float32
}

// footprints are at least one pixel wide, which interpolates when enlarging, averages when
// reducing, and copies at the same size.
func footprints(a axis, length int) []footprint {
	source, width := axis{step: 1, pixels: length}, min(max(a.step, 1), float64(length))
	all := make([]footprint, a.pixels)
	weights := make([]float32, 0, a.pixels*(int(math.Ceil(width))+1))
	for i := range all {
		low := max(0, min(a.centre(i)-width/2, float64(length)-width))
		first, end := source.span(low, low+width)
		for j := first; j < end; j++ {
			weights = append(weights, source.overlap(j, low, low+width)/float32(width))
		}
		all[i] = footprint{first, weights[len(weights)-(end-first):]}
	}
	return all
}

// photoPainter centres the photograph and scales it to cover the field.
func photoPainter(photo *image.RGBA, v *View) painter {
	width, height := float64(photo.Rect.Dx()), float64(photo.Rect.Dy())
	size := max(float64(v.Field.X)/width, float64(v.Field.Y)/height)
	g := v.grid((float64(v.Field.X)-width*size)/2, (float64(v.Field.Y)-height*size)/2, size)
	columns, rows := footprints(g.x, photo.Rect.Dx()), footprints(g.y, photo.Rect.Dy())
	left, last := columns[0].first, columns[len(columns)-1]
	sums := make([]colour, last.first+len(last.weights)-left)
	light := lightOfSRGB()

	return func(line []colour, row int, _ bool) {
		clear(sums)
		for j, weight := range rows[row].weights {
			pixels := photo.Pix[photo.PixOffset(left, rows[row].first+j):]
			for x := range sums {
				p := (*[4]byte)(pixels[4*x:])
				sums[x] = sums[x].add(colour{light[p[0]], light[p[1]], light[p[2]]}.scale(weight))
			}
		}
		for x, f := range columns {
			var c colour
			for j, weight := range f.weights {
				c = c.add(sums[f.first-left+j].scale(weight))
			}
			line[x] = c
		}
	}
}
