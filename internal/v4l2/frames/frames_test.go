package frames

import (
	"bytes"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/devices/pixfmt"
	"github.com/vsubdev/vsubdev/internal/media/board"
	"github.com/vsubdev/vsubdev/internal/media/pipeline"
	"github.com/vsubdev/vsubdev/internal/profile"
	"github.com/vsubdev/vsubdev/uapi"
)

func init() {
	// The least that a model can be: pads, and not even formats.
	devices.Register("bare", func(_ devices.Entity, c *struct {
		Pads []uapi.PadFlags `yaml:"pads" doc:"The pads."`
	}) (*devices.Model, error) {
		return &devices.Model{Function: uapi.MEDIA_ENT_F_CAM_SENSOR, Pads: c.Pads}, nil
	})
}

// load takes a bundled profile's name, or a profile without its version.
func load(t testing.TB, text string) *board.Board {
	t.Helper()
	p, err := profile.Parse("board.yaml", "version: 1"+text)
	if !strings.Contains(text, "\n") {
		p, err = profile.Load(text)
	}
	if err != nil {
		t.Fatal(err)
	}
	return p.Board
}

func entity(b *board.Board, prefix string) *board.Entity {
	return b.Entities[slices.IndexFunc(b.Entities, func(e *board.Entity) bool { return strings.HasPrefix(e.Name, prefix) })]
}

func start(t testing.TB, video *board.Entity, pixel uapi.PixelFormat, width, height uint32) *Producer {
	t.Helper()
	format, _ := pixfmt.Lookup(pixel)
	p, err := New(video, format.Layout(width, height, 0), pixfmt.Encoding{})
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func sensorBoard(settings string) string {
	return `
entities:
  - {name: Sensor, kind: sensor, codes: Y8_1X8, ` + settings + `}
  - {name: Capture, kind: capture}
links: [{from: Sensor, to: Capture}]`
}

func TestModelWithoutFormatsShowsTheChart(t *testing.T) {
	bare := load(t, `
entities:
  - {name: Sensor, kind: bare, pads: source}
  - {name: Middle, kind: bare, pads: [sink, source]}
  - {name: Capture, kind: capture}
links: [{from: Sensor, to: Middle}, {from: Middle, to: Capture}]`)
	p := start(t, entity(bare, "Capture"), uapi.V4L2_PIX_FMT_GREY, 64, 48)
	want := start(t, entity(load(t, sensorBoard("modes: 64x48")), "Capture"), uapi.V4L2_PIX_FMT_GREY, 64, 48).Next(0)
	if !bytes.Equal(p.Next(0), want) || slices.Min(want) == slices.Max(want) || p.Period() != time.Second/60 {
		t.Errorf("want the picture of a plain sensor, 60 times a second; the period is %v", p.Period())
	}
}

func TestBlankingShowsAfterItsDelayEvenAcrossAWrap(t *testing.T) {
	b := load(t, sensorBoard("modes: 64x48, pixel_rate: 1000000, line_length: 100, frame_length: 100, delays: {blanking: 3}"))
	p := start(t, entity(b, "Capture"), uapi.V4L2_PIX_FMT_GREY, 64, 48)
	var got []time.Duration
	for n := range uint32(5) {
		p.Latch(math.MaxUint32 - 1 + n)
		entity(b, "Sensor").Controls.Find(uapi.V4L2_CID_VBLANK).Set(152)
		got = append(got, p.Period()/time.Millisecond)
	}
	if want := []time.Duration{10, 10, 10, 20, 20}; !slices.Equal(got, want) {
		t.Errorf("the periods are %d ms, want %d", got, want)
	}
}

func TestGainModels(t *testing.T) {
	for model, want := range map[string]float64{"null": 3, "{step_db: 0.625}": 10, "{m0: 1, c0: 16, c1: 16}": 2} {
		b := load(t, sensorBoard("modes: 64x48, gain_model: "+model))
		entity(b, "Sensor").Controls.Find(uapi.V4L2_CID_ANALOGUE_GAIN).Set(48)
		p := start(t, entity(b, "Capture"), uapi.V4L2_PIX_FMT_GREY, 64, 48)
		if p.Next(0); math.Abs(p.layers[0].Response.Gain-want) > 1e-4 {
			t.Errorf("%s: from 16 to 48 is a factor of %v, want %v", model, p.layers[0].Response.Gain, want)
		}
	}
}

func TestBadSettingsAreRefusedByName(t *testing.T) {
	for settings, want := range map[string]string{
		"delays: {gain: 0}":                         "from 1 to 15",
		"delays: {exposure: 16}":                    "from 1 to 15",
		"gain_model: {m0: 1}":                       "one of m1 and c1",
		"gain_model: {m0: 1, step_db: 1}":           "either step_db",
		"size: {max: 64x48}, nominal_exposure: 100": "no line time",
	} {
		if _, err := profile.Parse("board.yaml", "version: 1"+sensorBoard(settings)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", settings, err, want)
		}
	}
}

func TestDynamicLinkChangesThePicture(t *testing.T) {
	b := load(t, `
entities:
  - {name: One, kind: sensor, modes: 64x48}
  - {name: Two, kind: sensor, modes: 64x48}
  - {name: Capture, kind: capture}
links: [{from: One, to: Capture, dynamic: true}, {from: Two, to: Capture, dynamic: true, enabled: false}]`)
	grey := func() *Producer { return start(t, entity(b, "Capture"), uapi.V4L2_PIX_FMT_GREY, 64, 48) }
	p, before := grey(), grey().Next(2)
	p.Next(0)
	b.Links[0].Flags ^= uapi.MEDIA_LNK_FL_ENABLED
	if slices.Max(p.Next(1)) != 0 {
		t.Error("without a link the frame is not black")
	}
	b.Links[1].Flags ^= uapi.MEDIA_LNK_FL_ENABLED
	if got := p.Next(2); bytes.Equal(got, before) || !bytes.Equal(got, grey().Next(2)) {
		t.Error("the frame is not the second sensor's")
	}
}

const tangle = `
entities:
  - {name: Sensor, use: ov5640}
  - {name: Decoder, kind: decoder, pads: [sink, source]}
  - &composer {name: A, kind: processor, canvas: 64x64, pads: [sink, sink, sink, {flags: source, crop: true, compose: true, trim: 9x9}]}
  - {<<: *composer, name: B}
  - {name: Capture, kind: capture}
links:
  - {from: Sensor, to: "A:0"}
  - {from: Decoder, to: "A:1"}
  - {from: B, to: "A:2"}
  - {from: A, to: "B:0"}
  - {from: A, to: "B:1"}
  - {from: B, to: Capture}`

// scramble gives a board a state that no model would choose, as an imported one can have.
func scramble(b *board.Board, random *rand.Rand) {
	figures := []uint32{0, 1, 2, 7, 64, 641, 4096, 65535, 65536, math.MaxInt32, 1 << 31, math.MaxUint32 - 9, math.MaxUint32}
	figure := func() uint32 { return figures[random.IntN(len(figures))] }
	rect := func() uapi.Rect {
		return uapi.Rect{Left: int32(figure()), Top: int32(figure()), Width: figure(), Height: figure()}
	}
	codes := uapi.BusCodes()
	for _, e := range b.Entities {
		for _, s := range e.Active().Streams() {
			switch random.IntN(8) {
			case 0:
				s.Format.Width, s.Format.Height = figure(), figure()
			case 1:
				s.Format.Code = codes[random.IntN(len(codes))] + uapi.BusCode(random.IntN(2))
			case 2:
				s.Crop = rect()
			case 3:
				s.Compose, s.Interval = rect(), uapi.Fract{Numerator: figure(), Denominator: figure()}
			}
		}
		for _, c := range e.Controls.All() {
			if r := c.Range(); r.Max > r.Min && random.IntN(3) == 0 {
				c.Set(r.Min + int64(random.Uint64N(uint64(r.Max-r.Min))))
			}
		}
	}
	for _, l := range b.Links {
		if random.IntN(10) == 0 {
			l.Flags ^= uapi.MEDIA_LNK_FL_ENABLED
		}
	}
}

func TestAnyStateGivesFrames(t *testing.T) {
	random, formats, streamed := rand.New(rand.NewPCG(1, 2)), pixfmt.Formats(), 0
	for _, name := range append(profile.Boards(), tangle) {
		b := load(t, name)
		for range 40 {
			b.Reset()
			scramble(b, random)
			for _, e := range slices.DeleteFunc(slices.Clone(b.Entities), (*board.Entity).IsSubdev) {
				layout := formats[random.IntN(len(formats))].Layout(1+random.Uint32N(40), 1+random.Uint32N(30), 0)
				p, err := New(e, layout, pixfmt.Encoding{})
				if err != nil {
					continue
				}
				streamed++
				for n := range uint32(2) {
					if frame := p.Next(n); len(frame) != int(layout.Size()) || p.Period() < minPeriod || p.Period() > maxPeriod {
						t.Fatalf("%s: %d bytes every %v for %+v", name, len(frame), p.Period(), layout)
					}
				}
			}
		}
	}
	if streamed < 300 {
		t.Errorf("only %d nodes had a source", streamed)
	}
}

func TestFramesAllocateNothing(t *testing.T) {
	for _, name := range profile.Boards() {
		for _, e := range load(t, name).Entities {
			if e.IsSubdev() || pipeline.Walk(e).Err != nil {
				continue
			}
			for _, pixel := range []uapi.PixelFormat{uapi.V4L2_PIX_FMT_SRGGB10, uapi.V4L2_META_FMT_GENERIC_8} {
				p, n := start(t, e, pixel, 64, 48), uint32(0)
				if allocations := testing.AllocsPerRun(20, func() { p.Next(n); n++ }); allocations != 0 {
					t.Errorf("%s: a frame of %q in %v takes %v allocations", name, e.Name, pixel, allocations)
				}
			}
		}
	}
}

// BenchmarkNext measures a 1920x1080 RAW10 frame, with its copy to a buffer.
func BenchmarkNext(b *testing.B) {
	for _, c := range []struct {
		name, entity string
		id           uapi.ControlID
		swing        int64
	}{
		{"steady", "imx219", uapi.V4L2_CID_EXPOSURE, 0},
		{"exposure", "imx219", uapi.V4L2_CID_EXPOSURE, 100},
		{"focus", "dw9714", uapi.V4L2_CID_FOCUS_ABSOLUTE, 100},
	} {
		b.Run(c.name, func(b *testing.B) {
			imx219 := load(b, "imx219")
			p := start(b, entity(imx219, "30102000.ticsi2rx context"), uapi.V4L2_PIX_FMT_SRGGB10, 1920, 1080)
			control := entity(imx219, c.entity).Controls.Find(c.id)
			control.Set(500)
			buffer := bytes.Clone(p.Next(0))
			b.ReportAllocs()
			for n := uint32(1); b.Loop(); n++ {
				control.Set(500 + c.swing*int64(n%2))
				copy(buffer, p.Next(n))
			}
		})
	}
}
