package sensor

import (
	"cmp"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/devices/internal/outoftree"
	"github.com/vsubdev/vsubdev/uapi"
)

// embedding is the embedded data of a part, and how a board's kernel shows it.
type embedding struct {
	EmbeddedData embeddedData `yaml:"embedded_data" doc:"The embedded data that a part can send. It needs embedded_data_on."`
	EmbeddedOn   string       `yaml:"embedded_data_on" doc:"stream: a part that has embedded_data sends it as stream 1, from internal pads, as libcamera expects. pad: the sensor has a second source pad for it, as in Raspberry Pi OS."`
}

type embeddedData struct {
	Lines       uint8  `yaml:"lines" doc:"Its height as a stream."`
	Bytes       uint16 `yaml:"bytes" doc:"Its size on a pad; the default is 16384."`
	Temperature *int8  `yaml:"temperature" doc:"Degrees Celsius, for a sensor that sends its temperature register."`
}

// The internal pads of a sensor with a stream of embedded data.
const (
	arrayPad = 1 + iota
	registersPad
)

func (e *embedding) onStream() bool { return e.EmbeddedOn == "stream" && e.EmbeddedData.Lines > 0 }

func (e *embedding) onPad() bool { return e.EmbeddedOn == "pad" }

func (l *layout) addEmbeddedData() error {
	const source, internal = uapi.MEDIA_PAD_FL_SOURCE, uapi.MEDIA_PAD_FL_SINK | outoftree.InternalPad
	switch {
	case l.EmbeddedOn == "":
	case l.EmbeddedOn != "stream" && !l.onPad():
		return devices.BadSetting("embedded_data_on", "%q is neither stream nor pad", l.EmbeddedOn)
	case l.Pads != nil || l.Routes != nil:
		return devices.BadSetting("embedded_data_on", "it sets the pads and routes; give one or the other")
	case l.onPad():
		l.Pads = []uapi.PadFlags{source, source}
	case l.onStream():
		l.Pads, l.Routes = []uapi.PadFlags{source, internal, internal}, embeddedRoutes()
	}
	return nil
}

func embeddedRoutes() []devices.Route {
	return []devices.Route{
		{Sink: devices.Stream{Pad: arrayPad}, Active: true},
		{Sink: devices.Stream{Pad: registersPad}, Source: devices.Stream{ID: 1}, Active: true},
	}
}

// embeddedFormat returns the format of a stream besides the image's.
func (s *sensor) embeddedFormat(at devices.Stream, image uapi.MbusFramefmt) uapi.MbusFramefmt {
	switch {
	case s.onPad():
		bytes := cmp.Or(uint32(s.EmbeddedData.Bytes), outoftree.SensorDataSize)
		return uapi.MbusFramefmt{Width: bytes, Height: 1, Code: outoftree.SensorData, Field: uapi.V4L2_FIELD_NONE}
	case at.Pad == arrayPad:
		// The array has its colours in one order, whatever the flips.
		image.Width, image.Height, image.Code = s.NativeSize.Width, s.NativeSize.Height, s.Format.Code
		return image
	}
	f := metadataFormat(image, uint32(s.EmbeddedData.Lines))
	if at.Pad == registersPad {
		f.Code = outoftree.CCSEmbedded
	}
	return f
}

// withEmbeddedData adds to a finished model what embedded data needs of it.
func (s *sensor) withEmbeddedData(m *devices.Model) *devices.Model {
	if s.onStream() || s.onPad() {
		m.Picture.Temperature = s.EmbeddedData.Temperature
	}
	if s.onStream() && m.Selections != nil {
		m.Selections = arraySelections{s}
	}
	return m
}

// arraySelections moves a sensor's rectangles to the internal pad of its array.
type arraySelections struct{ *sensor }

func (s arraySelections) Selection(state *devices.State, at devices.Stream, target uapi.SelectionTarget) (uapi.Rect, bool) {
	if target == uapi.V4L2_SEL_TGT_CROP_BOUNDS {
		target = uapi.V4L2_SEL_TGT_NATIVE_SIZE
	}
	r, ok := s.sensor.Selection(state, s.image, target)
	return r, ok && at.Pad == arrayPad
}

func (s arraySelections) SetSelection(state *devices.State, _ devices.Stream, target uapi.SelectionTarget, want uapi.Rect, flags uapi.SelectionFlags) error {
	return s.sensor.SetSelection(state, s.image, target, want, flags)
}
