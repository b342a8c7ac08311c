package picture

import (
	"errors"
	"fmt"
	"image"
	"io/fs"
	"math"

	"github.com/vsubdev/vsubdev/internal/picture/footage"
)

// Scene is what stands in front of a camera: the chart, a photograph or a video. It never
// changes, so streams can share it. A video shows its first frame but in a Playback.
type Scene struct {
	// File is where it was loaded from.
	File string

	shapes []shape
	photo  *image.RGBA
	play   func(unpaced bool) footage.Player
}

// LoadScene reads whatever package footage does.
func LoadScene(path string) (*Scene, error) {
	f, err := footage.Open(path)
	if named, ok := errors.AsType[*fs.PathError](err); ok && named.Path == path {
		err = named.Err
	}
	if err != nil {
		return nil, fmt.Errorf("scene %q: %w", path, err)
	}
	return &Scene{File: path, photo: f.First, play: f.Play}, nil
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
