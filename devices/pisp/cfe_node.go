package pisp

import (
	"fmt"
	"slices"
	"sync"
	"syscall"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/devices/internal/outoftree"
	"github.com/vsubdev/vsubdev/devices/pixfmt"
	"github.com/vsubdev/vsubdev/uapi"
)

type cfeNodeConfig struct {
	Carries    string `yaml:"carries" doc:"channel: images or embedded data from the receiver. embedded: only the latter. image, statistics, config: those of the front end."`
	SensorData uint16 `yaml:"sensor_data" doc:"Makes embedded data the format SENSOR_DATA of Raspberry Pi OS, in buffers of this many bytes."`
	UserPtr    bool   `yaml:"userptr" doc:"Adds USERPTR buffers, which the driver lacks."`
}

func buildCFENode(_ devices.Entity, c *cfeNodeConfig) (*devices.Model, error) {
	v := &devices.Video{
		Type: uapi.V4L2_BUF_TYPE_VIDEO_CAPTURE, Formats: cfeFormats{},
		NoUserPtr: !c.UserPtr, MinQueuedBuffers: 1, NodeMismatchErrno: syscall.EINVAL,
	}
	model := &devices.Model{
		Function: uapi.MEDIA_ENT_F_IO_V4L, Video: v,
		Pads:   []uapi.PadFlags{uapi.MEDIA_PAD_FL_SINK | uapi.MEDIA_PAD_FL_MUST_CONNECT},
		Events: []uapi.EventType{uapi.V4L2_EVENT_SOURCE_CHANGE},
	}
	switch c.Carries {
	case "channel":
		metadata := *v
		metadata.Type, metadata.Offers = uapi.V4L2_BUF_TYPE_META_CAPTURE, c.embeddedOffers()
		v.Offers, v.Format.Pixel, v.Metadata = slices.Clone(channelOffers()), uapi.V4L2_PIX_FMT_SBGGR10P, &metadata
	case "embedded":
		v.Type, v.Offers = uapi.V4L2_BUF_TYPE_META_CAPTURE, c.embeddedOffers()
	case "image":
		v.Offers = slices.Clone(frontEndOffers())
	case "statistics":
		v.Type, v.Offers = uapi.V4L2_BUF_TYPE_META_CAPTURE, []devices.Offer{devices.MetadataOffer(uapi.V4L2_META_FMT_RPI_FE_STATS, statisticsSize)}
	case "config":
		v.Type, v.Offers = uapi.V4L2_BUF_TYPE_META_OUTPUT, []devices.Offer{devices.MetadataOffer(uapi.V4L2_META_FMT_RPI_FE_CFG, feConfigSize)}
		model.Pads[0], model.Events = uapi.MEDIA_PAD_FL_SOURCE|uapi.MEDIA_PAD_FL_MUST_CONNECT, nil
	default:
		return nil, devices.BadSetting("carries", "%q is none of channel, embedded, image, statistics and config", c.Carries)
	}
	if !v.IsMetadata() {
		model.Events = append(model.Events, uapi.V4L2_EVENT_FRAME_SYNC)
	}
	return model, nil
}

func (c *cfeNodeConfig) embeddedOffers() []devices.Offer {
	if c.SensorData == 0 {
		return slices.Clone(lineOffers())
	}
	o := devices.MetadataOffer(uapi.V4L2_META_FMT_SENSOR_DATA, uint32(c.SensorData))
	o.Codes = []uapi.BusCode{outoftree.SensorData}
	return []devices.Offer{o}
}

// offer returns a format that is captured from the given bus code, or else from the first of its own.
func offer(pixel uapi.PixelFormat, code ...uapi.BusCode) devices.Offer {
	f, known := pixfmt.Lookup(pixel)
	if !known {
		panic(fmt.Sprintf("pisp: frames cannot be made in %v", pixel))
	}
	return devices.Offer{Format: f, Codes: append(code, f.Codes...)[:1:1]}
}

func offers(pixels ...uapi.PixelFormat) (all []devices.Offer) {
	for _, pixel := range pixels {
		all = append(all, offer(pixel))
	}
	return all
}

// channelOffers is in the driver's order. A channel stores what the bus carries,
// so it has raw samples of 10 to 14 bits only packed.
var channelOffers = sync.OnceValue(func() []devices.Offer {
	return slices.Concat(
		offers(uapi.V4L2_PIX_FMT_YUYV, uapi.V4L2_PIX_FMT_UYVY, uapi.V4L2_PIX_FMT_YVYU, uapi.V4L2_PIX_FMT_VYUY),
		[]devices.Offer{
			offer(uapi.V4L2_PIX_FMT_RGB565, uapi.MEDIA_BUS_FMT_RGB565_2X8_LE), offer(uapi.V4L2_PIX_FMT_RGB565X, uapi.MEDIA_BUS_FMT_RGB565_2X8_BE),
		},
		offers(
			uapi.V4L2_PIX_FMT_RGB24, uapi.V4L2_PIX_FMT_BGR24,
			uapi.V4L2_PIX_FMT_SBGGR8, uapi.V4L2_PIX_FMT_SGBRG8, uapi.V4L2_PIX_FMT_SGRBG8, uapi.V4L2_PIX_FMT_SRGGB8,
			uapi.V4L2_PIX_FMT_SBGGR10P, uapi.V4L2_PIX_FMT_SGBRG10P, uapi.V4L2_PIX_FMT_SGRBG10P, uapi.V4L2_PIX_FMT_SRGGB10P,
			uapi.V4L2_PIX_FMT_SBGGR12P, uapi.V4L2_PIX_FMT_SGBRG12P, uapi.V4L2_PIX_FMT_SGRBG12P, uapi.V4L2_PIX_FMT_SRGGB12P,
			uapi.V4L2_PIX_FMT_SBGGR14P, uapi.V4L2_PIX_FMT_SGBRG14P, uapi.V4L2_PIX_FMT_SGRBG14P, uapi.V4L2_PIX_FMT_SRGGB14P,
			uapi.V4L2_PIX_FMT_SBGGR16, uapi.V4L2_PIX_FMT_SGBRG16, uapi.V4L2_PIX_FMT_SGRBG16, uapi.V4L2_PIX_FMT_SRGGB16,
			uapi.V4L2_PIX_FMT_PISP_COMP1_RGGB, uapi.V4L2_PIX_FMT_PISP_COMP1_BGGR, uapi.V4L2_PIX_FMT_PISP_COMP1_GBRG, uapi.V4L2_PIX_FMT_PISP_COMP1_GRBG,
			uapi.V4L2_PIX_FMT_GREY, uapi.V4L2_PIX_FMT_Y10P, uapi.V4L2_PIX_FMT_Y12P, uapi.V4L2_PIX_FMT_Y14P,
			uapi.V4L2_PIX_FMT_Y16, uapi.V4L2_PIX_FMT_PISP_COMP1_MONO))
})

var frontEndOffers = sync.OnceValue(func() []devices.Offer {
	return slices.DeleteFunc(slices.Clone(channelOffers()), func(o devices.Offer) bool { return o.Bits != 16 })
})

var lineOffers = sync.OnceValue(func() []devices.Offer {
	return offers(uapi.V4L2_META_FMT_GENERIC_8, uapi.V4L2_META_FMT_GENERIC_CSI2_10, uapi.V4L2_META_FMT_GENERIC_CSI2_12)
})

// cfeFormats holds the driver's rules for sizes and strides.
type cfeFormats struct{}

var cfeImages = devices.VideoRules{
	Size: devices.SizeLimits{
		Min: uapi.Area{Width: 16, Height: 16}, Max: uapi.Area{Width: 16384, Height: 16384}, Step: uapi.Area{Width: 2, Height: 1},
	},
	StrideAlign: 16,
}

func (cfeFormats) FrameSize(pixel *pixfmt.Format, index int) (devices.SizeLimits, bool) {
	return cfeImages.FrameSize(pixel, index)
}

// TryFormat takes the nearest multiple of 4 for a width, although it enumerates those of 2.
func (cfeFormats) TryFormat(pixel *pixfmt.Format, want devices.VideoFormat) devices.VideoFormat {
	want.Width, want.Field = (min(want.Width, devices.MaxVideoSide)+2)&^3, uapi.V4L2_FIELD_NONE
	if pixel.Class == pixfmt.Metadata {
		return devices.VideoFormat{Width: max(want.Width, 4), Height: want.Height}
	}
	return cfeImages.TryFormat(pixel, want)
}
