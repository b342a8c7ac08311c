// Package passthrough is the model of an entity that carries streams from sink
// pads to source pads and leaves them as they are.
package passthrough

import (
	"cmp"
	"syscall"

	"github.com/vsubdev/vsubdev/internal/text/errno"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/uapi"
)

// Config holds the settings.
type Config struct {
	devices.FormatRules
	Sinks              uint8           `yaml:"sinks" doc:"The number of sink pads, which come first; the default is 1."`
	Sources            uint8           `yaml:"sources" doc:"The number of source pads; the default is 1."`
	Pads               []uapi.PadFlags `yaml:"pads" doc:"Each pad's flags, in place of sinks and sources."`
	Routing            *bool           `yaml:"routing" doc:"false makes a driver from before streams: a sink pad's format goes to every source pad."`
	Routes             []devices.Route `yaml:"routes" doc:"The default routes. Without them a bridge merges its sink pads onto one source pad, and a receiver gives each source pad a stream of its sink pad."`
	MaxRoutes          uint16          `yaml:"max_routes" doc:"The most routes that can be active."`
	Duplication        *bool           `yaml:"duplication" doc:"false forbids two routes from one sink stream."`
	SinkMultiplexing   *bool           `yaml:"sink_multiplexing" doc:"false allows a sink pad one stream."`
	SourceMultiplexing *bool           `yaml:"source_multiplexing" doc:"false allows a source pad one stream."`
	SinkMixing         *bool           `yaml:"sink_mixing" doc:"false sends all streams of a sink pad to one source pad."`
	SourceMixing       *bool           `yaml:"source_mixing" doc:"false takes all streams of a source pad from one sink pad."`
	MaxTable           uint16          `yaml:"max_table" doc:"The most routes that a table can have, active or not."`
	MaxTableErrno      errno.Value     `yaml:"max_table_errno" doc:"The error for a longer table; the default is E2BIG."`
	Enumeration        *bool           `yaml:"enumeration" doc:"false takes the enumeration of codes and sizes away."`
}

// Build makes the model. defaultRoutes gets at least one pad of each side.
func (c *Config) Build(defaultRoutes func(sinks, sources []uint32) []devices.Route) (*devices.Model, error) {
	err := c.Complete(devices.FormatRules{
		Format: devices.Format{Width: 640, Height: 480, Code: uapi.MEDIA_BUS_FMT_UYVY8_1X16, Field: uapi.V4L2_FIELD_NONE, Colorspace: uapi.V4L2_COLORSPACE_SRGB},
		Codes:  devices.SerialCodes(),
		Fields: []uapi.Field{
			uapi.V4L2_FIELD_NONE, uapi.V4L2_FIELD_TOP, uapi.V4L2_FIELD_BOTTOM, uapi.V4L2_FIELD_INTERLACED, uapi.V4L2_FIELD_SEQ_TB,
			uapi.V4L2_FIELD_SEQ_BT, uapi.V4L2_FIELD_ALTERNATE, uapi.V4L2_FIELD_INTERLACED_TB, uapi.V4L2_FIELD_INTERLACED_BT,
		},
	}, "")
	if err != nil {
		return nil, err
	}
	if err := c.completePads(); err != nil {
		return nil, err
	}
	p := passthrough{c}
	model := &devices.Model{Function: uapi.MEDIA_ENT_F_VID_IF_BRIDGE, Pads: c.Pads, Formats: p, Enumeration: p}
	if isOff(c.Enumeration) {
		model.Enumeration = nil
	}
	if isOff(c.Routing) {
		if c.Routes != nil {
			return nil, devices.BadSetting("routes", "the entity has \"routing: false\"")
		}
		return model, nil
	}
	var sinks, sources []uint32
	for i := range uint32(len(c.Pads)) {
		if p.isSink(i) {
			sinks = append(sinks, i)
		} else {
			sources = append(sources, i)
		}
	}
	if c.Routes == nil && len(sinks) > 0 && len(sources) > 0 {
		c.Routes = defaultRoutes(sinks, sources)
		c.Routes = c.Routes[:min(len(c.Routes), cmp.Or(int(c.MaxRoutes), devices.MaxStreamID+1))]
	}
	model.Routing = &devices.Routing{
		Default: c.Routes, MaxRoutes: int(c.MaxRoutes), NoDuplication: isOff(c.Duplication),
		NoSinkMultiplexing: isOff(c.SinkMultiplexing), NoSourceMultiplexing: isOff(c.SourceMultiplexing),
		NoSinkMixing: isOff(c.SinkMixing), NoSourceMixing: isOff(c.SourceMixing),
		MaxTable: int(c.MaxTable), MaxTableErrno: syscall.Errno(c.MaxTableErrno),
	}
	return model, nil
}

func isOff(setting *bool) bool { return setting != nil && !*setting }

func (c *Config) completePads() error {
	if c.Pads != nil {
		if c.Sinks != 0 || c.Sources != 0 {
			return devices.BadSetting("pads", "give either pads, or sinks and sources")
		}
		return nil
	}
	for range max(c.Sinks, 1) {
		c.Pads = append(c.Pads, uapi.MEDIA_PAD_FL_SINK)
	}
	for range max(c.Sources, 1) {
		c.Pads = append(c.Pads, uapi.MEDIA_PAD_FL_SOURCE)
	}
	return nil
}

type passthrough struct {
	*Config
}

func (p passthrough) isSink(pad uint32) bool { return p.Pads[pad]&uapi.MEDIA_PAD_FL_SINK != 0 }

func (p passthrough) InitState(s *devices.State) {
	for _, stream := range s.Streams() {
		stream.Format = uapi.MbusFramefmt(p.Format)
	}
}

// SetFormat leaves a source pad as it is: its format is its sink's.
func (p passthrough) SetFormat(s *devices.State, at devices.Stream, want uapi.MbusFramefmt) error {
	if !p.isSink(at.Pad) {
		return nil
	}
	format := p.Adjust(want)
	for other, stream := range s.Streams() {
		if sink, routed := s.SinkOf(other); other == at || routed && sink == at || isOff(p.Routing) && !p.isSink(other.Pad) {
			stream.Format = format
		}
	}
	return nil
}
