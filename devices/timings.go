package devices

import (
	"fmt"
	"strings"

	"github.com/vsubdev/vsubdev/internal/text/suggest"
	"github.com/vsubdev/vsubdev/uapi"
)

// Timings is a digital video signal in a profile: the name of a preset, such as
// "1280x720p60", or its figures. "none" leaves it zero.
type Timings struct {
	Size       uapi.Area        `yaml:"size" doc:"The active picture."`
	Interlaced bool             `yaml:"interlaced" doc:"A frame is two fields."`
	PixelClock uint64           `yaml:"pixel_clock" doc:"Pixels a second, blanking included."`
	Horizontal Blanking         `yaml:"horizontal" doc:"The blanking of a line, in pixels."`
	Vertical   Blanking         `yaml:"vertical" doc:"The blanking of a frame, or of its first field, in lines."`
	Bottom     Blanking         `yaml:"second_field" doc:"The blanking of the second field, in lines."`
	Standards  uapi.DVStandards `yaml:"standards" doc:"The standards that define these timings."`
	Flags      uapi.DVFlags     `yaml:"flags" doc:"The timings' flags."`

	preset *uapi.DVTimings
}

// Blanking is the pause between lines or frames.
type Blanking struct {
	FrontPorch uint32 `yaml:"front_porch" doc:"Before the sync pulse."`
	Sync       uint32 `yaml:"sync" doc:"The sync pulse."`
	BackPorch  uint32 `yaml:"back_porch" doc:"After the sync pulse."`
	Positive   bool   `yaml:"positive" doc:"The pulse is positive."`
}

// UnmarshalText reads the name of a preset, or "none".
func (t *Timings) UnmarshalText(text []byte) error {
	names := []string{"none"}
	if *t = (Timings{}); strings.EqualFold(string(text), names[0]) {
		return nil
	}
	for _, p := range uapi.DVPresets() {
		if strings.EqualFold(string(text), p.Name) {
			t.preset = &p.Timings
			return nil
		}
		names = append(names, p.Name)
	}
	return fmt.Errorf("%q is no CEA-861 or DMT timing%s", text, suggest.Hint(string(text), names))
}

// DV returns the timings as the kernel holds them, or nil for "none".
func (t Timings) DV() *uapi.DVTimings {
	if t.preset != nil || t == (Timings{}) {
		return t.preset
	}
	bt := uapi.BTTimings{
		Width: t.Size.Width, Height: t.Size.Height, Pixelclock: uapi.Pack64(t.PixelClock), Standards: t.Standards, Flags: t.Flags,
		Hfrontporch: t.Horizontal.FrontPorch, Hsync: t.Horizontal.Sync, Hbackporch: t.Horizontal.BackPorch,
		Vfrontporch: t.Vertical.FrontPorch, Vsync: t.Vertical.Sync, Vbackporch: t.Vertical.BackPorch,
		IlVfrontporch: t.Bottom.FrontPorch, IlVsync: t.Bottom.Sync, IlVbackporch: t.Bottom.BackPorch,
	}
	if t.Interlaced {
		bt.Interlaced = uapi.V4L2_DV_INTERLACED
	}
	if t.Horizontal.Positive {
		bt.Polarities |= uapi.V4L2_DV_HSYNC_POS_POL
	}
	if t.Vertical.Positive {
		bt.Polarities |= uapi.V4L2_DV_VSYNC_POS_POL
	}
	return &uapi.DVTimings{Type: uapi.V4L2_DV_BT_656_1120, BT: bt}
}
