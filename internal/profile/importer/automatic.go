package importer

import (
	"fmt"
	"slices"

	"github.com/vsubdev/vsubdev/internal/media/board"
	"github.com/vsubdev/vsubdev/internal/media/controls"
	"github.com/vsubdev/vsubdev/internal/profile/draft"
	"github.com/vsubdev/vsubdev/internal/profile/importer/listing"
	"github.com/vsubdev/vsubdev/uapi"
)

// automatic lists the controls that take over from others.
var automatic = []struct {
	id      uapi.ControlID
	manual  int64
	members []uapi.ControlID
}{
	{uapi.V4L2_CID_EXPOSURE_AUTO, 1, []uapi.ControlID{uapi.V4L2_CID_EXPOSURE_ABSOLUTE, uapi.V4L2_CID_EXPOSURE}},
	{uapi.V4L2_CID_AUTOGAIN, 0, []uapi.ControlID{uapi.V4L2_CID_GAIN, uapi.V4L2_CID_ANALOGUE_GAIN, uapi.V4L2_CID_DIGITAL_GAIN}},
	{uapi.V4L2_CID_AUTO_WHITE_BALANCE, 0, []uapi.ControlID{uapi.V4L2_CID_WHITE_BALANCE_TEMPERATURE, uapi.V4L2_CID_RED_BALANCE, uapi.V4L2_CID_BLUE_BALANCE}},
	{uapi.V4L2_CID_FOCUS_AUTO, 0, []uapi.ControlID{uapi.V4L2_CID_FOCUS_ABSOLUTE, uapi.V4L2_CID_FOCUS_RELATIVE}},
	{uapi.V4L2_CID_HUE_AUTO, 0, []uapi.ControlID{uapi.V4L2_CID_HUE}},
	{uapi.V4L2_CID_AUTOBRIGHTNESS, 0, []uapi.ControlID{uapi.V4L2_CID_BRIGHTNESS}},
	{uapi.V4L2_CID_CHROMA_AGC, 0, []uapi.ControlID{uapi.V4L2_CID_CHROMA_GAIN}},
	{uapi.V4L2_CID_ISO_SENSITIVITY_AUTO, 0, []uapi.ControlID{uapi.V4L2_CID_ISO_SENSITIVITY}},
}

// pair ties manual controls to their automatic one where the listing shows that the driver
// does: they are inactive in automatic mode, or it has the flag of the kernel's clusters.
// A webcam always does.
func pair(d *draft.Entity, built *board.Entity, listed map[uapi.ControlID]*listing.Control) {
	config := func(id uapi.ControlID) *controls.Config {
		return d.Controls[slices.IndexFunc(d.Controls, func(c draft.Control) bool { return c.Key == id.String() })].Config
	}
	const inactive, volatile, update = uapi.V4L2_CTRL_FLAG_INACTIVE, uapi.V4L2_CTRL_FLAG_VOLATILE, uapi.V4L2_CTRL_FLAG_UPDATE
	for _, a := range automatic {
		mode := listed[a.id]
		if mode == nil || mode.Type != uapi.V4L2_CTRL_TYPE_BOOLEAN && (mode.Numbers["min"] > a.manual || mode.Numbers["max"] < a.manual) {
			continue
		}
		clustered, isWebcam := mode.Flags&update != 0, built.Kind == "webcam"
		auto := &controls.AutoConfig{Controls: []string{}, Locked: isWebcam && !clustered}
		if a.manual != 0 {
			auto.Manual = fmt.Sprint(a.manual)
		}
		isManual := mode.Numbers["value"] == a.manual
		for _, id := range a.members {
			m := listed[id]
			if m == nil || (m.Flags&inactive != 0) == isManual || isManual && !clustered && !isWebcam {
				continue
			}
			auto.Controls, auto.Volatile = append(auto.Controls, id.String()), auto.Volatile || m.Flags&volatile != 0
			config(id).Flags &^= inactive | volatile
		}
		// A part's own pairs give way.
		if own := built.Controls.Find(a.id); len(auto.Controls) > 0 || own != nil && own.Flags()&update != 0 {
			config(a.id).Auto = auto
			if !clustered && !auto.Locked {
				config(a.id).ClearFlags |= update
			}
		}
	}
}
