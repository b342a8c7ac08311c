// Package lens registers the kind "lens": a focus motor, which a sensor names
// under "ancillary".
package lens

import (
	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/uapi"
)

func init() { devices.Register("lens", build) }

type config struct{}

func build(e devices.Entity, _ *config) (*devices.Model, error) {
	e.AddControl(devices.ControlSpec{ID: uapi.V4L2_CID_FOCUS_ABSOLUTE, Range: devices.Range{Max: 1023}})
	return &devices.Model{Function: uapi.MEDIA_ENT_F_LENS}, nil
}
