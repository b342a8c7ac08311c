package sensor

import (
	"cmp"
	"slices"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/uapi"
)

// layout is the pads and streams of a sensor.
type layout struct {
	Pads   []uapi.PadFlags `yaml:"pads" doc:"Each pad's flags; the default is one source pad. The image leaves by the lowest source stream. Other source streams repeat it, or with embedded_data_lines carry metadata."`
	Routes []devices.Route `yaml:"routes" doc:"The only routes that there are. Each starts at a sink pad, which is inside the sensor, or at its own source pad."`

	embedding

	image devices.Stream
}

func (l *layout) isSink(pad uint32) bool {
	return int(pad) < len(l.Pads) && l.Pads[pad]&uapi.MEDIA_PAD_FL_SINK != 0
}

func (l *layout) complete(embedded bool) error {
	if err := l.addEmbeddedData(); err != nil {
		return err
	}
	if l.Pads == nil {
		l.Pads = []uapi.PadFlags{uapi.MEDIA_PAD_FL_SOURCE}
		if embedded && l.Routes == nil {
			// Routes start at sink pads, so the two sources are such pads, which no link reaches.
			l.Pads = append(l.Pads, uapi.MEDIA_PAD_FL_SINK, uapi.MEDIA_PAD_FL_SINK)
			l.Routes = embeddedRoutes()
		}
	}
	first := slices.IndexFunc(l.Pads, func(flags uapi.PadFlags) bool { return flags&uapi.MEDIA_PAD_FL_SOURCE != 0 })
	if first < 0 {
		return devices.BadSetting("pads", "a sensor needs a source pad")
	}
	l.image = devices.Stream{Pad: uint32(first)}
	if len(l.Routes) > 0 {
		l.image = slices.MinFunc(l.Routes, func(a, b devices.Route) int {
			return cmp.Or(cmp.Compare(a.Source.Pad, b.Source.Pad), cmp.Compare(a.Source.ID, b.Source.ID))
		}).Source
	}
	return nil
}

func (l *layout) routing() *devices.Routing {
	if len(l.Routes) == 0 {
		return nil
	}
	return &devices.Routing{Default: l.Routes, Fixed: true, Required: []devices.Stream{l.image}}
}

// derive gives the other streams the formats that follow from the image's.
func (s *sensor) derive(state *devices.State) {
	format := state.At(s.image).Format
	array, routed := state.SinkOf(s.image)
	for at, stream := range state.Streams() {
		switch {
		case at == s.image:
		case s.onStream() || s.onPad():
			stream.Format = s.embeddedFormat(at, format)
		case s.isSink(at.Pad) && (!routed || at == array):
			if stream.Format = format; s.NativeSize != (uapi.Area{}) {
				stream.Format.Width, stream.Format.Height = s.NativeSize.Width, s.NativeSize.Height
			}
		case s.EmbeddedLines > 0:
			stream.Format = metadataFormat(format, s.EmbeddedLines)
		default:
			stream.Format = format
		}
	}
}

func metadataFormat(image uapi.MbusFramefmt, lines uint32) uapi.MbusFramefmt {
	return uapi.MbusFramefmt{Width: image.Width, Height: lines, Code: metadataCode(image.Code), Field: uapi.V4L2_FIELD_NONE}
}

// metadataCode packs embedded data as the pixels are packed.
func metadataCode(pixels uapi.BusCode) uapi.BusCode {
	switch info, _ := pixels.Info(); info.Bits {
	case 10:
		return uapi.MEDIA_BUS_FMT_META_10
	case 12:
		return uapi.MEDIA_BUS_FMT_META_12
	case 14:
		return uapi.MEDIA_BUS_FMT_META_14
	}
	return uapi.MEDIA_BUS_FMT_META_8
}
