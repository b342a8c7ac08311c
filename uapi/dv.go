package uapi

// DVStandards is a set of the standards that define digital video timings.
type DVStandards uint32

// Timing standards.
const (
	V4L2_DV_BT_STD_CEA861 DVStandards = 1 << 0
	V4L2_DV_BT_STD_DMT    DVStandards = 1 << 1
	V4L2_DV_BT_STD_CVT    DVStandards = 1 << 2
	V4L2_DV_BT_STD_GTF    DVStandards = 1 << 3
	V4L2_DV_BT_STD_SDI    DVStandards = 1 << 4
)

// DVFlags qualifies a BTTimings.
type DVFlags uint32

// Timing flags.
const (
	V4L2_DV_FL_REDUCED_BLANKING       DVFlags = 1 << 0
	V4L2_DV_FL_CAN_REDUCE_FPS         DVFlags = 1 << 1
	V4L2_DV_FL_REDUCED_FPS            DVFlags = 1 << 2
	V4L2_DV_FL_HALF_LINE              DVFlags = 1 << 3
	V4L2_DV_FL_IS_CE_VIDEO            DVFlags = 1 << 4
	V4L2_DV_FL_FIRST_FIELD_EXTRA_LINE DVFlags = 1 << 5
	V4L2_DV_FL_HAS_PICTURE_ASPECT     DVFlags = 1 << 6
	V4L2_DV_FL_HAS_CEA861_VIC         DVFlags = 1 << 7
	V4L2_DV_FL_HAS_HDMI_VIC           DVFlags = 1 << 8
	V4L2_DV_FL_CAN_DETECT_REDUCED_FPS DVFlags = 1 << 9
)

// DVCaps is the kinds of timings that a device takes.
type DVCaps uint32

// Timing capabilities.
const (
	V4L2_DV_BT_CAP_INTERLACED       DVCaps = 1 << 0
	V4L2_DV_BT_CAP_PROGRESSIVE      DVCaps = 1 << 1
	V4L2_DV_BT_CAP_REDUCED_BLANKING DVCaps = 1 << 2
	V4L2_DV_BT_CAP_CUSTOM           DVCaps = 1 << 3
)

// The only type of DVTimings.
const (
	V4L2_DV_BT_656_1120 = 0
)

// Values of BTTimings.Interlaced.
const (
	V4L2_DV_PROGRESSIVE = 0
	V4L2_DV_INTERLACED  = 1
)

// Bits of BTTimings.Polarities.
const (
	V4L2_DV_VSYNC_POS_POL = 1 << 0
	V4L2_DV_HSYNC_POS_POL = 1 << 1
)

// EDID is struct v4l2_edid.
type EDID struct {
	Pad        uint32
	StartBlock uint32
	Blocks     uint32
	Reserved   [5]uint32
	EDID       uint64 // address of Blocks blocks of 128 bytes
}

// BTTimings is struct v4l2_bt_timings.
type BTTimings struct {
	Width         uint32
	Height        uint32
	Interlaced    uint32
	Polarities    uint32
	Pixelclock    PackedUint64 // in Hz
	Hfrontporch   uint32
	Hsync         uint32
	Hbackporch    uint32
	Vfrontporch   uint32
	Vsync         uint32
	Vbackporch    uint32
	IlVfrontporch uint32
	IlVsync       uint32
	IlVbackporch  uint32
	Standards     DVStandards
	Flags         DVFlags
	PictureAspect Fract
	CEA861VIC     uint8
	HDMIVIC       uint8
	Reserved      [46]uint8
}

// DVTimings is struct v4l2_dv_timings.
type DVTimings struct {
	Type uint32
	BT   BTTimings
	_    [4]byte
}

// EnumDVTimings is struct v4l2_enum_dv_timings.
type EnumDVTimings struct {
	Index    uint32
	Pad      uint32
	Reserved [2]uint32
	Timings  DVTimings
}

// BTTimingsCap is struct v4l2_bt_timings_cap.
type BTTimingsCap struct {
	MinWidth      uint32
	MaxWidth      uint32
	MinHeight     uint32
	MaxHeight     uint32
	MinPixelclock uint64
	MaxPixelclock uint64
	Standards     DVStandards
	Capabilities  DVCaps
	Reserved      [16]uint32
}

// DVTimingsCap is struct v4l2_dv_timings_cap.
type DVTimingsCap struct {
	Type     uint32
	Pad      uint32
	Reserved [2]uint32
	BT       BTTimingsCap
	_        [24]byte
}
