// Package decoder registers the kind "decoder": a decoder of analogue video.
package decoder

import (
	"cmp"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/devices/internal/input"
	"github.com/vsubdev/vsubdev/uapi"
)

func init() { devices.Register("decoder", build) }

type config struct {
	input.Config
	Standards uapi.StdID  `yaml:"standards" doc:"The standards that it decodes; the default is PAL, NTSC and SECAM."`
	Standard  uapi.StdID  `yaml:"standard" doc:"The standard that it is set to at start; the default is PAL, if it has that."`
	Signal    *uapi.StdID `yaml:"signal" doc:"The standard on the input, or 0 for no signal; the default is that of standard."`
}

type decoder struct {
	formats                    input.Formats
	supported, current, signal uapi.StdID
}

func build(e devices.Entity, c *config) (*devices.Model, error) {
	d := &decoder{supported: cmp.Or(c.Standards, uapi.V4L2_STD_ALL)}
	first := cmp.Or(c.Standard, d.supported&uapi.V4L2_STD_PAL, d.supported&-d.supported)
	if first&^d.supported != 0 {
		return nil, devices.BadSetting("standard", "%v is not among the standards %v", first, d.supported)
	}
	d.current, d.signal = first, *cmp.Or(c.Signal, &first)
	d.formats = input.Formats{Config: c.Config, Entity: e, Frame: d.frame}
	model := d.formats.Model(uapi.MEDIA_ENT_F_ATV_DECODER, input.Config{
		Codes: []uapi.BusCode{uapi.MEDIA_BUS_FMT_UYVY8_1X16}, Colorspace: uapi.V4L2_COLORSPACE_SMPTE170M,
	})
	model.Standards, model.Reset = d, func() { d.current = first }
	return model, nil
}

// frame is that of ITU-R BT.601.
func (d *decoder) frame() (uapi.Area, uapi.Field) {
	if d.current&uapi.V4L2_STD_525_60 != 0 {
		return uapi.Area{Width: 720, Height: 480}, uapi.V4L2_FIELD_INTERLACED
	}
	return uapi.Area{Width: 720, Height: 576}, uapi.V4L2_FIELD_INTERLACED
}

func (d *decoder) SupportedStandards() uapi.StdID { return d.supported }
func (d *decoder) Standard() uapi.StdID           { return d.current }
func (d *decoder) DetectStandard() uapi.StdID     { return d.signal }

func (d *decoder) SetStandard(id uapi.StdID) error {
	d.current = id
	d.formats.Update()
	return nil
}
