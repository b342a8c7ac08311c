package webcam

import (
	"bytes"
	"fmt"
	"image"
	"image/color"
	_ "image/jpeg"
	_ "image/png"
	"math"
	"testing"

	"github.com/vsubdev/vsubdev/tests/bench"
)

func load(t *testing.T, r bench.Result, name string) image.Image {
	t.Helper()
	picture, _, err := image.Decode(bytes.NewReader(r.File(t, name)))
	if err != nil {
		t.Fatalf("%s: %v\n%v", name, err, r)
	}
	return picture
}

// fromYUYV decodes the last frame of a file, as BT.601 in limited range.
func fromYUYV(t *testing.T, data []byte, size image.Point) image.Image {
	t.Helper()
	length := 2 * size.X * size.Y
	if len(data) == 0 || len(data)%length != 0 {
		t.Fatalf("%d bytes are no YUYV frames of %v", len(data), size)
	}
	data = data[len(data)-length:]
	level := func(v float64) uint8 { return uint8(max(0, min(v+0.5, 255))) }
	picture := image.NewRGBA(image.Rectangle{Max: size})
	for i := range size.X * size.Y {
		pair := data[2*(i&^1):]
		y, u, v := (float64(data[2*i])-16)*255/219, float64(pair[1])-128, float64(pair[3])-128
		picture.SetRGBA(i%size.X, i/size.X, color.RGBA{level(y + 1.596*v), level(y - 0.392*u - 0.813*v), level(y + 2.017*u), 255})
	}
	return picture
}

// mean returns the red, green and blue of an area, from 0 to 255.
func mean(picture image.Image, area image.Rectangle) (sum [3]float64) {
	share := 1 / float64(257*area.Dx()*area.Dy())
	for y := area.Min.Y; y < area.Max.Y; y++ {
		for x := area.Min.X; x < area.Max.X; x++ {
			r, g, b, _ := picture.At(x, y).RGBA()
			sum = [3]float64{sum[0] + float64(r)*share, sum[1] + float64(g)*share, sum[2] + float64(b)*share}
		}
	}
	return sum
}

// agreement is the share of a grid's cells in which two pictures have the same colour.
func agreement(a, b image.Image) float64 {
	const cells, tolerance = 20, 8
	size, same := a.Bounds().Size(), 0
	for i := range cells * cells {
		x, y := i%cells, i/cells
		cell := image.Rect(x*size.X/cells, y*size.Y/cells, (x+1)*size.X/cells, (y+1)*size.Y/cells)
		p, q := mean(a, cell), mean(b, cell)
		if max(math.Abs(p[0]-q[0]), math.Abs(p[1]-q[1]), math.Abs(p[2]-q[2])) <= tolerance {
			same++
		}
	}
	return float64(same) / (cells * cells)
}

// wantChart holds a client's picture against the bytes of a frame of the same size.
// They differ where the ball has moved.
func wantChart(t *testing.T, b *bench.Bench, got image.Image) {
	t.Helper()
	size := got.Bounds().Size()
	r := b.Run("-p webcam --unpaced", fmt.Sprintf(
		"v4l2-ctl -v width=%d,height=%d,pixelformat=YUYV --stream-mmap --stream-count 1 --stream-to chart.raw", size.X, size.Y))
	chart := fromYUYV(t, r.File(t, "chart.raw"), size)
	const enough = 0.93
	grey := mean(chart, chart.Bounds())[1]
	if agreement(chart, image.NewUniform(color.Gray{uint8(grey)})) >= enough {
		t.Fatal("the chart is flat")
	}
	if share := agreement(chart, got); share < enough {
		t.Errorf("only %.0f%% of the picture of %v is the chart", 100*share, size)
	}
}
