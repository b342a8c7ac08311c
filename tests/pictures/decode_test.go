package pictures

import (
	"bytes"
	"encoding/binary"
	"image"
	"image/color"
	"image/png"
	"math"
	"strings"
	"testing"

	"github.com/vsubdev/vsubdev/tests/bench"
)

// prelude starts every script.
const prelude = `
control() { v4l2-ctl -d "$(media-ctl -e "$1")" -c "$2"; }

# shape ENTITY WIDTH HEIGHT FOURCC
shape() { v4l2-ctl -d "$(media-ctl -e "$1")" --set-fmt-video "width=$2,height=$3,pixelformat=$4"; }

# grab FILE ENTITY [COUNT]
grab() { v4l2-ctl -d "$(media-ctl -e "$2")" --stream-user --stream-count "${3:-1}" --stream-to "$1"; }
`

// imx219 is a prelude for that board.
const imx219 = prelude + `
sensor='imx219 1-0010' capture='30102000.ticsi2rx context 0'

# At the nominal exposure the frames have the scene's own levels.
expose() { control "$sensor" exposure=1300; }

# mode CODE WIDTH HEIGHT FOURCC
mode() {
	media-ctl -V "'$sensor':0 [fmt:$1/$2x$3], '30102000.ticsi2rx':0 [fmt:$1/$2x$3]"
	shape "$capture" "$2" "$3" "$4"
}
`

// rgb holds sRGB levels from 0 to 255.
type rgb [3]float64

func (c rgb) near(d rgb, tolerance float64) bool {
	return max(math.Abs(c[0]-d[0]), math.Abs(c[1]-d[1]), math.Abs(c[2]-d[2])) <= tolerance
}

// frame is a captured picture, decoded without any code of the product's.
type frame struct {
	name          string
	width, height int
	data          []byte
	pixel         func(f frame, x, y int) rgb
}

// at takes shares of the width and height.
func (f frame) at(x, y float64) rgb {
	return f.pixel(f, int(x*float64(f.width)), int(y*float64(f.height)))
}

// encoding is a pixel format.
type encoding struct {
	bytes int
	pixel func(f frame, x, y int) rgb
}

var (
	rgb24 = encoding{3, func(f frame, x, y int) rgb {
		p := f.data[3*(y*f.width+x):]
		return rgb{float64(p[0]), float64(p[1]), float64(p[2])}
	}}
	// uyvy is BT.601 in limited range.
	uyvy = encoding{2, func(f frame, x, y int) rgb {
		p := f.data[2*(y*f.width+x&^1):]
		luma, u, v := (float64(p[1+2*(x&1)])-16)*255/219, float64(p[0])-128, float64(p[2])-128
		return rgb{luma + 1.596*v, luma - 0.392*u - 0.813*v, luma + 2.017*u}
	}}
)

// code returns a sample of a raw format.
func (f frame) code(x, y int) float64 {
	if len(f.data) == f.width*f.height {
		return float64(f.data[y*f.width+x])
	}
	return float64(binary.LittleEndian.Uint16(f.data[2*(y*f.width+x):]))
}

// bayer takes the colours of a cell of two by two pixels.
func bayer(order string, bits int, black float64) encoding {
	return encoding{(bits + 7) / 8, func(f frame, x, y int) (c rgb) {
		for channel, letter := range "RGB" {
			i := strings.IndexRune(order, letter)
			light := max(0, f.code(x&^1+i%2, y&^1+i/2)-black) / (float64(int(1)<<bits-1) - black)
			c[channel] = 255 * max(1.055*math.Pow(light, 1/2.4)-0.055, min(12.92*light, 0.04))
		}
		return c
	}}
}

func loadAll(t *testing.T, r bench.Result, name string, e encoding, width, height int) []frame {
	t.Helper()
	data, size := r.File(t, name), width*height*e.bytes
	if len(data) == 0 || len(data)%size != 0 {
		t.Fatalf("%s has %d bytes, and a frame has %d\n%v", name, len(data), size, r)
	}
	var all []frame
	for ; len(data) > 0; data = data[size:] {
		all = append(all, frame{name, width, height, data[:size], e.pixel})
	}
	return all
}

func load(t *testing.T, r bench.Result, name string, e encoding, width, height int) frame {
	t.Helper()
	return loadAll(t, r, name, e, width, height)[0]
}

// mean returns the mean sample of a raw frame.
func (f frame) mean() (sum float64) {
	for y := range f.height {
		for x := range f.width {
			sum += f.code(x, y)
		}
	}
	return sum / float64(f.width*f.height)
}

// mapColour tells a place in a map: red rises to the right, green downwards, and blue
// is the map's mark.
func mapColour(x, y, mark float64) rgb { return rgb{80 + 160*x, 80 + 160*y, mark} }

// The marks of two maps.
const markA, markB = 100, 200

// writeMap makes a scene of which every part says where it is from.
func writeMap(t *testing.T, b *bench.Bench, name string, width, height int, mark float64) {
	t.Helper()
	picture := image.NewRGBA(image.Rect(0, 0, width, height))
	for y := range height {
		for x := range width {
			c := mapColour((float64(x)+0.5)/float64(width), (float64(y)+0.5)/float64(height), mark)
			picture.SetRGBA(x, y, color.RGBA{uint8(c[0] + 0.5), uint8(c[1] + 0.5), uint8(c[2]), 255})
		}
	}
	var file bytes.Buffer
	if err := png.Encode(&file, picture); err != nil {
		t.Fatal(err)
	}
	b.WriteFile(name, file.String())
}

// part is the piece of a map between two corners, in shares of its size. A flipped
// piece starts at the greater figure.
type part struct{ left, top, right, bottom, mark float64 }

func whole(mark float64) part { return part{0, 0, 1, 1, mark} }

// shows checks that an area of the frame is filled by a part of a map.
func (f frame) shows(t *testing.T, area image.Rectangle, p part) {
	t.Helper()
	for _, v := range []float64{0.05, 0.5, 0.95} {
		for _, u := range []float64{0.05, 0.5, 0.95} {
			x, y := area.Min.X+int(u*float64(area.Dx())), area.Min.Y+int(v*float64(area.Dy()))
			want := mapColour(p.left+u*(p.right-p.left), p.top+v*(p.bottom-p.top), p.mark)
			if got := f.pixel(f, x, y); !got.near(want, 3.5) {
				t.Errorf("%s has %.0f at (%d,%d), want %.0f", f.name, got, x, y, want)
				return
			}
		}
	}
}

func (f frame) is(t *testing.T, p part) {
	t.Helper()
	f.shows(t, image.Rect(0, 0, f.width, f.height), p)
}

func (f frame) has(t *testing.T, x, y float64, want rgb) {
	t.Helper()
	if got := f.at(x, y); !got.near(want, 3.5) {
		t.Errorf("%s has %.0f at %v of its width and %v of its height, want %.0f", f.name, got, x, y, want)
	}
}
