package draft

import (
	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/uapi"
)

// Timings are DV timings: a preset's name, or else figures.
type Timings struct {
	Preset string `yaml:"preset,alone"`
	devices.Timings
}

// TimingsOf names the preset that t is, if there is one. Nil is no signal.
func TimingsOf(t *uapi.DVTimings) *Timings {
	if t == nil {
		return &Timings{Preset: "none"}
	}
	for _, preset := range uapi.DVPresets() {
		if preset.Timings == *t {
			return &Timings{Preset: preset.Name}
		}
	}
	bt := t.BT
	return &Timings{Timings: devices.Timings{
		Size: uapi.Area{Width: bt.Width, Height: bt.Height}, Interlaced: bt.Interlaced != 0, PixelClock: bt.Pixelclock.Get(),
		Horizontal: devices.Blanking{
			FrontPorch: bt.Hfrontporch, Sync: bt.Hsync, BackPorch: bt.Hbackporch, Positive: bt.Polarities&uapi.V4L2_DV_HSYNC_POS_POL != 0,
		},
		Vertical: devices.Blanking{
			FrontPorch: bt.Vfrontporch, Sync: bt.Vsync, BackPorch: bt.Vbackporch, Positive: bt.Polarities&uapi.V4L2_DV_VSYNC_POS_POL != 0,
		},
		Bottom:    devices.Blanking{FrontPorch: bt.IlVfrontporch, Sync: bt.IlVsync, BackPorch: bt.IlVbackporch},
		Standards: bt.Standards, Flags: bt.Flags,
	}}
}

// TimingLimits are the timings that a receiver admits.
type TimingLimits struct {
	MinSize       uapi.Area         `yaml:"min_size"`
	MaxSize       uapi.Area         `yaml:"max_size"`
	MinPixelClock uint64            `yaml:"min_pixel_clock"`
	MaxPixelClock uint64            `yaml:"max_pixel_clock"`
	Standards     *uapi.DVStandards `yaml:"standards"`
	Capabilities  uapi.DVCaps       `yaml:"capabilities"`
}

// LimitsOf converts the answer to VIDIOC_SUBDEV_DV_TIMINGS_CAP.
func LimitsOf(c uapi.BTTimingsCap) TimingLimits {
	return TimingLimits{
		MinSize: uapi.Area{Width: c.MinWidth, Height: c.MinHeight}, MaxSize: uapi.Area{Width: c.MaxWidth, Height: c.MaxHeight},
		MinPixelClock: c.MinPixelclock, MaxPixelClock: c.MaxPixelclock, Standards: &c.Standards, Capabilities: c.Capabilities,
	}
}
