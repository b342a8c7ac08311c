package picture

import (
	"fmt"
	"testing"

	"github.com/vsubdev/vsubdev/uapi"
)

// BenchmarkRender measures a frame after each kind of change, beside a plain copy of it.
func BenchmarkRender(b *testing.B) {
	for _, c := range []struct {
		name          string
		pixel         uapi.PixelFormat
		width, height int
	}{
		{"RAW10", uapi.V4L2_PIX_FMT_SRGGB10, 1920, 1080},
		{"RAW10", uapi.V4L2_PIX_FMT_SRGGB10, 3280, 2464},
		{"RAW10P", uapi.V4L2_PIX_FMT_SRGGB10P, 1920, 1080},
		{"UYVY", uapi.V4L2_PIX_FMT_UYVY, 1920, 1080},
	} {
		name := fmt.Sprintf("%s-%dx%d/", c.name, c.width, c.height)
		r := newRenderer(b, c.pixel, c.width, c.height)
		for _, change := range []struct {
			name  string
			apply func(l *Layer, odd bool)
		}{
			{"steady", func(*Layer, bool) {}},
			{"exposure", func(l *Layer, odd bool) { l.Response.Gain = map[bool]float64{false: 0.9, true: 0.8}[odd] }},
			{"focus", func(l *Layer, odd bool) { l.Blur = map[bool]float64{false: 5.5, true: 7.5}[odd] }},
			{"flip", func(l *Layer, odd bool) { l.View.HFlip = odd }},
		} {
			b.Run(name+change.name, func(b *testing.B) {
				layers := []Layer{whole(Chart("benchmark"), c.width, c.height)}
				change.apply(&layers[0], true)
				r.Render(layers, 0)
				b.ReportAllocs()
				for i := uint32(0); b.Loop(); i++ {
					change.apply(&layers[0], i%2 == 1)
					r.Render(layers, i)
				}
			})
		}
		b.Run(name+"copy", func(b *testing.B) {
			buffer := make([]byte, len(r.frame))
			for b.Loop() {
				copy(buffer, r.frame)
			}
		})
	}
}
