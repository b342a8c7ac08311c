package picture

import (
	"image"
	"strings"

	"github.com/vsubdev/vsubdev/devices/pixfmt"
)

// channels returns how many samples a pixel has before it is packed.
func channels(f *pixfmt.Format) int {
	if f.Class == pixfmt.RGB || f.Class == pixfmt.YUV {
		return 3
	}
	return 1
}

// cell returns the colours of the even and odd pixels on a line of a Bayer format.
func cell(f *pixfmt.Format, y int) string { return f.Order[y&1*2:][:2] }

func blueLine(f *pixfmt.Format, y int) bool {
	return f.Class == pixfmt.Bayer && strings.Contains(cell(f, y), "B")
}

// sense keeps of each colour what the format measures, for a line that starts at a point.
func sense(f *pixfmt.Format, samples []uint16, line []colour, at image.Point) {
	switch f.Class {
	case pixfmt.Bayer:
		samples = samples[:len(line)]
		for first := range 2 {
			switch cell(f, at.Y)[(at.X+first)&1] {
			case 'R':
				for x := first; x < len(line); x += 2 {
					samples[x] = sample(line[x].r)
				}
			case 'G':
				for x := first; x < len(line); x += 2 {
					samples[x] = sample(line[x].g)
				}
			default:
				for x := first; x < len(line); x += 2 {
					samples[x] = sample(line[x].b)
				}
			}
		}
	case pixfmt.Grey:
		for x, c := range line {
			samples[x] = sample(c.luminance())
		}
	default:
		for x, c := range line {
			*(*[3]uint16)(samples[3*x:]) = [3]uint16{sample(c.r), sample(c.g), sample(c.b)}
		}
	}
}

// separate takes the codes of RGB pixels apart, into the memory of run.
func separate(run pixfmt.Channels, rgb []uint16) pixfmt.Channels {
	count := len(rgb) / 3
	r, g, b := run[0][:count], run[1][:count], run[2][:count]
	for i := range r {
		p := (*[3]uint16)(rgb[3*i:])
		r[i], g[i], b[i] = byte(p[0]), byte(p[1]), byte(p[2])
	}
	return pixfmt.Channels{r, g, b}
}

// metadataPadding fills the bytes of a packed metadata line that carry no data, as MIPI
// CCS has it.
const metadataPadding = 0x55

// PackMetadata fills a frame of a metadata format: data at the start of the first line, as
// far as it fits, and zero data after it. A format without lines takes the bytes as they are.
func PackMetadata(l pixfmt.Layout, frame, data []byte) {
	if l.Height == 0 {
		clear(frame[copy(frame, data):])
		return
	}
	units, bytes := l.Format.Group()
	stride := int(l.Planes[0].Stride)
	for i := range frame {
		frame[i] = metadataPadding
	}
	for y := range int(l.Height) {
		for x := range int(l.Width) {
			var value byte
			if y == 0 && x < len(data) {
				value = data[x]
			}
			frame[y*stride+x/units*bytes+x%units*(l.Format.Bits/8)] = value
		}
	}
}
