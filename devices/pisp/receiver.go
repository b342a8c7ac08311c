package pisp

import (
	"slices"
	"syscall"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/devices/internal/outoftree"
	"github.com/vsubdev/vsubdev/devices/pixfmt"
	"github.com/vsubdev/vsubdev/uapi"
)

const (
	channels = 4
	// embeddedChannel is the one whose node takes only metadata.
	embeddedChannel = 1
)

// defaultFormat is what the driver gives a pad that no client has set.
var defaultFormat = uapi.MbusFramefmt{
	Width: 640, Height: 480, Code: uapi.MEDIA_BUS_FMT_SRGGB10_1X10, Field: uapi.V4L2_FIELD_NONE, Colorspace: uapi.V4L2_COLORSPACE_RAW,
	YCbCrEnc: uapi.V4L2_YCBCR_ENC_601, Quantization: uapi.V4L2_QUANTIZATION_FULL_RANGE, XferFunc: uapi.V4L2_XFER_FUNC_NONE,
}

// padRules bounds the formats of the pads. The driver takes any size, even none.
func padRules(code uapi.BusCode, offers ...[]devices.Offer) devices.FormatRules {
	rules := devices.FormatRules{
		Format: devices.Format(defaultFormat),
		Size:   devices.SizeLimits{Min: uapi.Area{Width: 1, Height: 1}, Max: uapi.Area{Width: devices.MaxDimension, Height: devices.MaxDimension}},
	}
	rules.Format.Code = code
	for _, o := range slices.Concat(offers...) {
		rules.Codes = append(rules.Codes, o.Codes...)
	}
	return rules
}

type receiverConfig struct {
	Routing *bool `yaml:"routing" doc:"false makes the driver of Raspberry Pi OS, which has a sink pad for each of its four channels in place of routes."`
}

type receiver struct {
	rules  devices.FormatRules
	routed bool
}

func buildReceiver(_ devices.Entity, c *receiverConfig) (*devices.Model, error) {
	r := &receiver{rules: padRules(defaultFormat.Code, channelOffers(), lineOffers()), routed: c.Routing == nil || *c.Routing}
	model := &devices.Model{Function: uapi.MEDIA_ENT_F_VID_IF_BRIDGE, Formats: r}
	sinks := 1
	if r.routed {
		model.Routing = &devices.Routing{Default: []devices.Route{{Source: devices.Stream{Pad: 1}, Active: true}}, Check: checkRoutes}
	} else {
		sinks, r.rules.Codes = channels, append(r.rules.Codes, outoftree.SensorData)
		model.Picture = &devices.Picture{From: map[uint32]uint32{}}
		for channel := range uint32(channels) {
			model.Picture.From[channels+channel] = channel
		}
	}
	model.Pads = slices.Concat(
		slices.Repeat([]uapi.PadFlags{uapi.MEDIA_PAD_FL_SINK}, sinks),
		slices.Repeat([]uapi.PadFlags{uapi.MEDIA_PAD_FL_SOURCE}, channels))
	return model, nil
}

// checkRoutes gives each channel one stream, and no stream to two. Inactive routes count too.
func checkRoutes(routes []devices.Route) error {
	for i, r := range routes {
		if r.Source.ID != 0 {
			return devices.Refuse(syscall.ENXIO, "route %v: a channel has only stream 0", r)
		}
		if slices.ContainsFunc(routes[:i], func(other devices.Route) bool { return other.Sink == r.Sink || other.Source == r.Source }) {
			return devices.Refuse(syscall.ENXIO, "route %v: a stream and a channel can each have one route", r)
		}
	}
	return nil
}

// sinkOf returns false for a stream of a sink pad.
func (r *receiver) sinkOf(s *devices.State, at devices.Stream) (devices.Stream, bool) {
	if r.routed {
		return s.SinkOf(at)
	}
	return devices.Stream{Pad: at.Pad % channels}, at.Pad >= channels
}

func (r *receiver) InitState(s *devices.State) {
	for at, stream := range s.Streams() {
		if stream.Format = defaultFormat; !r.routed && at.Pad%channels == embeddedChannel {
			stream.Format = uapi.MbusFramefmt{Width: outoftree.SensorDataSize, Height: 1, Code: outoftree.SensorData, Field: uapi.V4L2_FIELD_NONE}
		}
	}
}

// SetFormat lets a source pad change only its code: a channel can widen raw
// samples to the 16 bits that the front end reads.
func (r *receiver) SetFormat(s *devices.State, at devices.Stream, want uapi.MbusFramefmt) error {
	if sink, isSource := r.sinkOf(s, at); isSource {
		code := s.At(sink).Format.Code
		if wide := widened(formatOf(code)); want.Code == code || wide != nil && wide.Accepts(want.Code) {
			s.At(at).Format.Code = want.Code
		}
		return nil
	}
	format := r.rules.Adjust(want)
	for other, stream := range s.Streams() {
		if sink, isSource := r.sinkOf(s, other); other == at || isSource && sink == at {
			stream.Format = format
		}
	}
	return nil
}

// formatOf returns the format that a channel writes a bus code in, or nil.
func formatOf(code uapi.BusCode) *pixfmt.Format {
	for _, o := range channelOffers() {
		if slices.Contains(o.Codes, code) {
			return o.Format
		}
	}
	return nil
}

// widened returns the 16-bit format of the same Bayer order, or nil for one that is not raw.
func widened(raw *pixfmt.Format) *pixfmt.Format {
	for _, o := range frontEndOffers() {
		if raw != nil && o.Class == raw.Class && o.Order == raw.Order {
			return o.Format
		}
	}
	return nil
}
