package uapi

// DVPreset is a video timing that CEA-861 or VESA DMT defines.
type DVPreset struct {
	// Name is the size, p or i, and the frame or field rate, with -rb for
	// reduced blanking: "1280x720p60", "720x480i59.94", "1920x1200p60-rb".
	Name    string
	Timings DVTimings
}

// DVPresets returns the presets in the order in which the kernel lists them to
// VIDIOC_ENUM_DV_TIMINGS.
func DVPresets() []DVPreset { return collect(dvPresets, dvRow.preset) }

type blanking struct{ front, sync, back uint32 }

type dvRow struct {
	name          string
	width, height uint32
	pixelclock    uint64
	h, v, bottom  blanking // bottom is the second field's, if there is one
	polarities    uint32
	standards     DVStandards
	flags         DVFlags
	aspect        Fract
	vic, hdmiVIC  uint8
}

func (r dvRow) preset() DVPreset {
	bt := BTTimings{
		Width: r.width, Height: r.height, Polarities: r.polarities, Pixelclock: Pack64(r.pixelclock),
		Hfrontporch: r.h.front, Hsync: r.h.sync, Hbackporch: r.h.back,
		Vfrontporch: r.v.front, Vsync: r.v.sync, Vbackporch: r.v.back,
		IlVfrontporch: r.bottom.front, IlVsync: r.bottom.sync, IlVbackporch: r.bottom.back,
		Standards: r.standards, Flags: r.flags, PictureAspect: r.aspect, CEA861VIC: r.vic, HDMIVIC: r.hdmiVIC,
	}
	if r.bottom != (blanking{}) {
		bt.Interlaced = V4L2_DV_INTERLACED
	}
	return DVPreset{Name: r.name, Timings: DVTimings{Type: V4L2_DV_BT_656_1120, BT: bt}}
}
