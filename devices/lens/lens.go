// Package lens registers the kind "lens": a focus motor, which a sensor names
// under "ancillary".
package lens

import (
	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/uapi"
)

func init() { devices.Register("lens", build) }

type config struct {
	BestFocus *int64 `yaml:"best_focus" doc:"The position at which the picture is sharp; the default is that of focus_absolute."`
}

func build(e devices.Entity, c *config) (*devices.Model, error) {
	focus := e.AddControl(devices.ControlSpec{ID: uapi.V4L2_CID_FOCUS_ABSOLUTE, Range: devices.Range{Max: 1023}})
	if best := c.BestFocus; best != nil && focus != nil && (*best < focus.Range().Min || *best > focus.Range().Max) {
		return nil, devices.BadSetting("best_focus", "%d is outside the lens's travel of %d to %d", *best, focus.Range().Min, focus.Range().Max)
	}
	return &devices.Model{Function: uapi.MEDIA_ENT_F_LENS, Picture: &devices.Picture{BestFocus: c.BestFocus}}, nil
}
