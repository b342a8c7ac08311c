package board

import "github.com/vsubdev/vsubdev/uapi"

// IsCamera tells a sensor or a video input from a receiver that nothing is connected to,
// which is a source too.
func (e *Entity) IsCamera() bool {
	return e.IsSource() && (e.Model.Function == uapi.MEDIA_ENT_F_CAM_SENSOR || e.Model.Timings != nil || e.Model.Standards != nil)
}
