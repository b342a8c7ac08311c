package processor

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/uapi"
)

type config struct {
	devices.FormatRules
	Pads      []pad              `yaml:"pads" doc:"The pads and the steps that each has; the default is a sink and a source with none. format, codes, size and fields can be given again for a pad."`
	Routes    []devices.Route    `yaml:"routes" doc:"Makes the entity aware of streams, with these default routes. Each stream has its pad's steps, and a source stream follows its route."`
	Canvas    uapi.Area          `yaml:"canvas" doc:"Makes a composer: the sink pads' compose rectangles lie on a canvas of this size, which the source pads read."`
	Rectangle devices.SizeLimits `yaml:"rectangles" doc:"Limits on crop and compose rectangles; the default is those of size."`
	FrameSync bool               `yaml:"frame_sync" doc:"The entity sends V4L2_EVENT_FRAME_SYNC at the start of each frame."`
}

type pad struct {
	Flags uapi.PadFlags `yaml:"flags" doc:"sink or source, and must-connect. A pad can be written as its flags alone."`
	devices.FormatRules
	Crop       bool                   `yaml:"crop" doc:"The pad has a crop rectangle."`
	Compose    bool                   `yaml:"compose" doc:"The pad has a compose rectangle, to which the picture is scaled."`
	ShrinkOnly bool                   `yaml:"shrink_only" doc:"With compose: its bounds are the size of the crop rectangle."`
	Without    []uapi.SelectionTarget `yaml:"without" doc:"Bounds and default targets that the driver lacks."`
	Fixed      bool                   `yaml:"fixed" doc:"The format never changes, as on a pad for parameters or statistics."`
	From       *uint32                `yaml:"from" doc:"The sink pad that a source pad follows; the default is the first that is not fixed."`
	Trim       uapi.Area              `yaml:"trim" doc:"The columns and lines that a source pad loses."`
	Scale      bool                   `yaml:"scale" doc:"The picture is scaled to whatever size a source pad's format is set to."`
	KeepSize   bool                   `yaml:"keep_size" doc:"With scale: a new rectangle leaves the source pad's size as it is."`
	KeepCode   bool                   `yaml:"keep_code" doc:"A source pad takes any of its codes, and a new sink format leaves that as it is."`
	FixedCode  bool                   `yaml:"fixed_code" doc:"A source pad stays at the code of its format, whatever it enumerates."`

	// converts is set for a source pad with codes of its own.
	converts bool
	// rectangle limits the pad's crop and compose rectangles.
	rectangle devices.SizeLimits
}

func (p *pad) UnmarshalText(text []byte) error { return p.Flags.UnmarshalText(text) }

func (p *pad) isSink() bool { return p.Flags&uapi.MEDIA_PAD_FL_SINK != 0 }

func (c *config) complete() error {
	err := c.Complete(devices.FormatRules{
		Format: devices.Format{Width: 640, Height: 480, Code: uapi.MEDIA_BUS_FMT_SRGGB10_1X10, Field: uapi.V4L2_FIELD_NONE, Colorspace: uapi.V4L2_COLORSPACE_RAW},
		Codes:  devices.SerialCodes(),
	}, "")
	if err != nil {
		return err
	}
	if c.Canvas != (uapi.Area{}) && (min(c.Canvas.Width, c.Canvas.Height) == 0 || max(c.Canvas.Width, c.Canvas.Height) > devices.MaxDimension) {
		return devices.BadSetting("canvas", "widths and heights run from 1 to %d", devices.MaxDimension)
	}
	if c.Pads == nil {
		c.Pads = []pad{{Flags: uapi.MEDIA_PAD_FL_SINK}, {Flags: uapi.MEDIA_PAD_FL_SOURCE}}
	}
	for i := range c.Pads {
		if err := c.completePad(&c.Pads[i], fmt.Sprintf("pads.%d.", i)); err != nil {
			return err
		}
	}
	return nil
}

func (c *config) completePad(p *pad, path string) error {
	p.converts = len(p.Codes) > 0 || p.Format.Code != 0 || p.KeepCode
	if len(p.Codes) == 0 && p.converts && !p.KeepCode && (p.Fixed || !p.isSink()) {
		p.Codes = []uapi.BusCode{p.Format.Code}
	}
	if size := devices.Size(uapi.MbusFramefmt(p.Format)); p.Fixed && p.Size == (devices.SizeLimits{}) && size != (uapi.Area{}) {
		p.Size = devices.SizeLimits{Min: size, Max: size, Step: uapi.Area{Width: 1, Height: 1}}
	}
	if err := p.Complete(c.FormatRules, path); err != nil {
		return err
	}
	p.rectangle = devices.SizeLimits{
		Min: cmp.Or(c.Rectangle.Min, p.Size.Min), Max: c.Rectangle.Max, Step: cmp.Or(c.Rectangle.Step, p.Size.Step),
	}
	if min(p.rectangle.Min.Width, p.rectangle.Min.Height) == 0 {
		return devices.BadSetting("rectangles.min", "a rectangle is at least 1x1")
	}
	if p.isSink() {
		if p.From != nil || p.Trim != (uapi.Area{}) || p.Scale || p.KeepSize || p.KeepCode || p.FixedCode {
			return devices.BadSetting(path+"flags", "from, trim, scale, keep_size, keep_code and fixed_code are for source pads")
		}
		p.Compose = p.Compose || c.composes() && !p.Fixed
		return nil
	}
	p.Scale = p.Scale || p.KeepSize
	if p.From != nil && (int(*p.From) >= len(c.Pads) || !c.Pads[*p.From].isSink()) {
		return devices.BadSetting(path+"from", "pad %d is not a sink pad", *p.From)
	}
	if first := slices.IndexFunc(c.Pads, func(p pad) bool { return p.isSink() && !p.Fixed }); p.From == nil && first >= 0 {
		p.From = new(uint32(first))
	}
	if p.From == nil && !p.Fixed {
		return devices.BadSetting(path+"flags", "a source pad needs a sink pad to follow, or \"fixed: true\"")
	}
	return nil
}

func (c *config) composes() bool { return c.Canvas != uapi.Area{} }
