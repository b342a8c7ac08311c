package capture_test

import (
	"strings"
	"testing"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/internal/media/board"
	"github.com/vsubdev/vsubdev/internal/profile"
	"github.com/vsubdev/vsubdev/uapi"
)

func load(settings string) (*board.Video, error) {
	p, err := profile.Parse("board", "version: 1\nentities: [{name: DMA, kind: capture, "+settings+"}]")
	if err != nil {
		return nil, err
	}
	return p.Board.Entities[0].Video, nil
}

func TestBadSettingsAreNamed(t *testing.T) {
	for settings, want := range map[string]string{
		"metadata: true, multiplanar: true":        "no multi-planar metadata",
		"formats: [NV12M]":                         `formats.0: NV12M needs "multiplanar: true"`,
		"formats: [GENERIC_8]":                     `needs "metadata: true"`,
		"formats: [YUYV], metadata: true":          "YUYV is not a metadata format",
		"formats: [YUYV, H264]":                    "formats.1: frames cannot be made in H264",
		"formats: [SRGGB10P, pRAA]":                "SRGGB10P is listed twice",
		"formats: [YUYV], format: RGB24/64x48":     "RGB24 is not among the node's formats",
		"format: RGB24":                            "PIXEL_FORMAT/WIDTHxHEIGHT",
		"format: RGB24/63x48, size: {step: 2x2}":   "the nearest is 62x48",
		"size: {max: 20000x100}":                   "from 1 to 16384",
		"size: {min: 64x64, max: 32x32}":           "min 64x64 is above max 32x32",
		"stride_align: 1000000":                    "above the limit",
		"mismatch_errno: EWHAT":                    `"EWHAT" is not the name of an error`,
		"driver: a-name-that-is-much-too-long-for": "longer than the 15 bytes",
	} {
		if _, err := load(settings); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", settings, err, want)
		}
	}
}

func TestFormatsAreAdjusted(t *testing.T) {
	const rgb, packed = uapi.V4L2_PIX_FMT_RGB24, uapi.V4L2_PIX_FMT_SRGGB10P
	for _, c := range []struct {
		settings  string
		ask, want devices.VideoFormat
	}{
		{"stride_align: 64", devices.VideoFormat{Pixel: packed, Width: 100, Height: 2}, devices.VideoFormat{Pixel: packed, Width: 100, Height: 2, Stride: 128}},
		{"", devices.VideoFormat{Pixel: rgb, Width: 10, Height: 2, Stride: 50}, devices.VideoFormat{Pixel: rgb, Width: 10, Height: 2, Stride: 50}},
		{"fixed_stride: true", devices.VideoFormat{Pixel: rgb, Width: 10, Height: 2, Stride: 50}, devices.VideoFormat{Pixel: rgb, Width: 10, Height: 2, Stride: 30}},
		{"size_align: 2x2", devices.VideoFormat{Pixel: rgb, Width: 11, Height: 3}, devices.VideoFormat{Pixel: rgb, Width: 10, Height: 2, Stride: 30}},
		{
			"format: RGB24/64x48", devices.VideoFormat{Pixel: 7, Width: 1 << 31, Height: 0, Stride: 1 << 31},
			devices.VideoFormat{Pixel: rgb, Width: devices.MaxVideoSide, Height: 1, Stride: 3 * devices.MaxVideoSide},
		},
	} {
		p, err := load(c.settings)
		if err != nil {
			t.Fatal(err)
		}
		f := p.Try(c.ask)
		if got := (devices.VideoFormat{Pixel: f.Format.Pixel, Width: f.Width, Height: f.Height, Stride: f.Planes[0].Stride}); got != c.want {
			t.Errorf("%s: %+v becomes %+v, want %+v", c.settings, c.ask, got, c.want)
		}
	}
}
