package hdmi

import (
	"cmp"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/uapi"
)

type limits struct {
	MinSize       uapi.Area         `yaml:"min_size" doc:"The smallest picture; the default is 640x350."`
	MaxSize       uapi.Area         `yaml:"max_size" doc:"The largest picture; the default is 1920x1200."`
	MinPixelClock uint64            `yaml:"min_pixel_clock" doc:"The default is 13 MHz."`
	MaxPixelClock uint64            `yaml:"max_pixel_clock" doc:"The default is 165 MHz."`
	Standards     *uapi.DVStandards `yaml:"standards" doc:"The default is cea861, dmt, cvt and gtf."`
	Capabilities  uapi.DVCaps       `yaml:"capabilities" doc:"The default is progressive, reduced-blanking and custom."`
}

func (l limits) capabilities() uapi.BTTimingsCap {
	least := cmp.Or(l.MinSize, uapi.Area{Width: 640, Height: 350})
	most := cmp.Or(l.MaxSize, uapi.Area{Width: 1920, Height: 1200})
	return uapi.BTTimingsCap{
		MinWidth: max(least.Width, 1), MinHeight: max(least.Height, 1),
		MaxWidth: min(most.Width, devices.MaxDimension), MaxHeight: min(most.Height, devices.MaxDimension),
		MinPixelclock: cmp.Or(l.MinPixelClock, 13e6), MaxPixelclock: cmp.Or(l.MaxPixelClock, 165e6),
		Standards:    *cmp.Or(l.Standards, new(uapi.V4L2_DV_BT_STD_CEA861|uapi.V4L2_DV_BT_STD_DMT|uapi.V4L2_DV_BT_STD_CVT|uapi.V4L2_DV_BT_STD_GTF)),
		Capabilities: cmp.Or(l.Capabilities, uapi.V4L2_DV_BT_CAP_PROGRESSIVE|uapi.V4L2_DV_BT_CAP_REDUCED_BLANKING|uapi.V4L2_DV_BT_CAP_CUSTOM),
	}
}

// The kernel's bounds on each part of the blanking.
const (
	maxBlankWidths = 3
	maxBlankLines  = 10240
)

// admits keeps the rules of the kernel's v4l2_valid_dv_timings.
func admits(c uapi.BTTimingsCap, t uapi.DVTimings) bool {
	bt, clock := t.BT, t.BT.Pixelclock.Get()
	scan, secondField := uapi.V4L2_DV_BT_CAP_PROGRESSIVE, uint32(0)
	if bt.Interlaced != 0 {
		scan, secondField = uapi.V4L2_DV_BT_CAP_INTERLACED, maxBlankLines
	}
	standard := c.Capabilities&uapi.V4L2_DV_BT_CAP_CUSTOM != 0 || c.Standards == 0 || bt.Standards == 0 || bt.Standards&c.Standards != 0
	return t.Type == uapi.V4L2_DV_BT_656_1120 && c.Capabilities&scan != 0 && standard &&
		c.MinWidth <= bt.Width && bt.Width <= c.MaxWidth && c.MinHeight <= bt.Height && bt.Height <= c.MaxHeight &&
		c.MinPixelclock <= clock && clock <= c.MaxPixelclock &&
		max(bt.Hfrontporch, bt.Hsync, bt.Hbackporch) <= maxBlankWidths*bt.Width &&
		max(bt.Vfrontporch, bt.Vsync, bt.Vbackporch) <= maxBlankLines &&
		max(bt.IlVfrontporch, bt.IlVsync, bt.IlVbackporch) <= secondField
}

// sameSignal compares what is on the wire, and leaves out what only describes it.
func sameSignal(a, b uapi.DVTimings) bool {
	wire := func(t uapi.DVTimings) uapi.BTTimings {
		bt := t.BT
		bt.Flags &= uapi.V4L2_DV_FL_REDUCED_FPS
		bt.Standards, bt.PictureAspect, bt.CEA861VIC, bt.HDMIVIC = 0, uapi.Fract{}, 0, 0
		return bt
	}
	return a.Type == b.Type && wire(a) == wire(b)
}
