package main

import (
	"math/bits"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/devices/pixfmt"
	"github.com/vsubdev/vsubdev/uapi"
)

func init() { devices.Register("grabber", build) }

// grabber is a DMA engine for grey frames of a few sizes, which starts each line at a
// power of two.
type grabber struct {
	Sizes []uapi.Area `yaml:"sizes" doc:"The frame sizes, from the largest down."`
}

func build(_ devices.Entity, g *grabber) (*devices.Model, error) {
	if len(g.Sizes) == 0 {
		return nil, devices.BadSetting("sizes", "a grabber needs at least one")
	}
	grey, _ := pixfmt.Lookup(uapi.V4L2_PIX_FMT_GREY)
	return &devices.Model{
		Function: uapi.MEDIA_ENT_F_IO_V4L,
		Pads:     []uapi.PadFlags{uapi.MEDIA_PAD_FL_SINK},
		Video: &devices.Video{
			Type: uapi.V4L2_BUF_TYPE_VIDEO_CAPTURE, Card: "Grabber",
			Offers: []devices.Offer{{Format: grey}}, Formats: g,
		},
	}, nil
}

func (g *grabber) FrameSize(_ *pixfmt.Format, index int) (devices.SizeLimits, bool) {
	if index >= len(g.Sizes) {
		return devices.SizeLimits{}, false
	}
	return devices.SizeLimits{Min: g.Sizes[index], Max: g.Sizes[index]}, true
}

// TryFormat takes the largest size that is no wider than the client wants.
func (g *grabber) TryFormat(_ *pixfmt.Format, want devices.VideoFormat) devices.VideoFormat {
	var size uapi.Area
	for _, size = range g.Sizes {
		if size.Width <= want.Width {
			break
		}
	}
	return devices.VideoFormat{Width: size.Width, Height: size.Height, Stride: 1 << bits.Len32(size.Width-1)}
}
