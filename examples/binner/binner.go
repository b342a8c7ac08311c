package main

import (
	"cmp"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/uapi"
)

func init() { devices.Register("binner", build) }

// config holds the entity's keys in a profile. FormatRules adds format, codes,
// size and fields.
type config struct {
	devices.FormatRules
	MaxFactor uint8 `yaml:"max_factor" doc:"The greatest binning factor; the default is 4."`
}

// binner divides the frame size by the factor in its control.
type binner struct {
	*config
	factor devices.Control
}

var sink, source = devices.Stream{Pad: 0}, devices.Stream{Pad: 1}

func build(e devices.Entity, c *config) (*devices.Model, error) {
	err := c.Complete(devices.FormatRules{
		Format: devices.Format{Width: 640, Height: 480, Code: uapi.MEDIA_BUS_FMT_Y8_1X8, Field: uapi.V4L2_FIELD_NONE},
		Codes:  []uapi.BusCode{uapi.MEDIA_BUS_FMT_Y8_1X8},
	}, "")
	if err != nil {
		return nil, err
	}
	b := &binner{config: c}
	b.factor = e.AddControl(devices.ControlSpec{
		ID: uapi.V4L2_CID_USER_BASE + 0x1000, Name: "Binning Factor",
		Range: devices.Range{Min: 1, Max: int64(cmp.Or(c.MaxFactor, 4)), Default: 1},
		// The core grabs such a control while the entity streams.
		Flags: uapi.V4L2_CTRL_FLAG_MODIFY_LAYOUT,
	})
	if b.factor == nil {
		return nil, devices.BadSetting("controls", "a binner needs its binning factor")
	}
	b.factor.OnChange(func() { b.propagate(e.Active()) })
	return &devices.Model{
		Function:    uapi.MEDIA_ENT_F_PROC_VIDEO_SCALER,
		Pads:        []uapi.PadFlags{uapi.MEDIA_PAD_FL_SINK, uapi.MEDIA_PAD_FL_SOURCE},
		Formats:     b,
		Enumeration: &c.FormatRules,
	}, nil
}

func (b *binner) InitState(s *devices.State) {
	s.At(sink).Format = uapi.MbusFramefmt(b.Format)
	b.propagate(s)
}

func (b *binner) SetFormat(s *devices.State, at devices.Stream, want uapi.MbusFramefmt) error {
	if at == sink {
		s.At(sink).Format = b.Adjust(want)
	}
	b.propagate(s)
	return nil
}

func (b *binner) propagate(s *devices.State) {
	format, factor := s.At(sink).Format, uint32(b.factor.Value())
	format.Width, format.Height = max(format.Width/factor, 1), max(format.Height/factor, 1)
	s.At(source).Format = format
}
