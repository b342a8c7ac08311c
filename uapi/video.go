package uapi

// The capability and the mode of a Captureparm.
const (
	V4L2_MODE_HIGHQUALITY = 0x1
	V4L2_CAP_TIMEPERFRAME = 0x1000
)

// DeviceCaps is what a video device offers.
type DeviceCaps uint32

// Device capabilities.
const (
	V4L2_CAP_VIDEO_CAPTURE        DeviceCaps = 1 << 0
	V4L2_CAP_VIDEO_OUTPUT         DeviceCaps = 1 << 1
	V4L2_CAP_VIDEO_OVERLAY        DeviceCaps = 1 << 2
	V4L2_CAP_VBI_CAPTURE          DeviceCaps = 1 << 4
	V4L2_CAP_VBI_OUTPUT           DeviceCaps = 1 << 5
	V4L2_CAP_SLICED_VBI_CAPTURE   DeviceCaps = 1 << 6
	V4L2_CAP_SLICED_VBI_OUTPUT    DeviceCaps = 1 << 7
	V4L2_CAP_RDS_CAPTURE          DeviceCaps = 1 << 8
	V4L2_CAP_VIDEO_OUTPUT_OVERLAY DeviceCaps = 1 << 9
	V4L2_CAP_HW_FREQ_SEEK         DeviceCaps = 1 << 10
	V4L2_CAP_RDS_OUTPUT           DeviceCaps = 1 << 11
	V4L2_CAP_VIDEO_CAPTURE_MPLANE DeviceCaps = 1 << 12
	V4L2_CAP_VIDEO_OUTPUT_MPLANE  DeviceCaps = 1 << 13
	V4L2_CAP_VIDEO_M2M_MPLANE     DeviceCaps = 1 << 14
	V4L2_CAP_VIDEO_M2M            DeviceCaps = 1 << 15
	V4L2_CAP_TUNER                DeviceCaps = 1 << 16
	V4L2_CAP_AUDIO                DeviceCaps = 1 << 17
	V4L2_CAP_RADIO                DeviceCaps = 1 << 18
	V4L2_CAP_MODULATOR            DeviceCaps = 1 << 19
	V4L2_CAP_SDR_CAPTURE          DeviceCaps = 1 << 20
	V4L2_CAP_EXT_PIX_FORMAT       DeviceCaps = 1 << 21
	V4L2_CAP_SDR_OUTPUT           DeviceCaps = 1 << 22
	V4L2_CAP_META_CAPTURE         DeviceCaps = 1 << 23
	V4L2_CAP_READWRITE            DeviceCaps = 1 << 24
	V4L2_CAP_EDID                 DeviceCaps = 1 << 25
	V4L2_CAP_STREAMING            DeviceCaps = 1 << 26
	V4L2_CAP_META_OUTPUT          DeviceCaps = 1 << 27
	V4L2_CAP_TOUCH                DeviceCaps = 1 << 28
	V4L2_CAP_IO_MC                DeviceCaps = 1 << 29
	V4L2_CAP_DEVICE_CAPS          DeviceCaps = 1 << 31
)

// Priority is a handle's claim to change a device's settings.
type Priority uint32

// Priorities.
const (
	V4L2_PRIORITY_UNSET       Priority = 0
	V4L2_PRIORITY_BACKGROUND  Priority = 1
	V4L2_PRIORITY_INTERACTIVE Priority = 2
	V4L2_PRIORITY_RECORD      Priority = 3
	V4L2_PRIORITY_DEFAULT     Priority = 2
)

// Types of an Input.
const (
	V4L2_INPUT_TYPE_TUNER  = 1
	V4L2_INPUT_TYPE_CAMERA = 2
	V4L2_INPUT_TYPE_TOUCH  = 3
)

// V4L2_OUTPUT_TYPE_ANALOG is the type of any Output but a modulator.
const V4L2_OUTPUT_TYPE_ANALOG = 2

// Status bits of an Input.
const (
	V4L2_IN_ST_NO_POWER    = 1 << 0
	V4L2_IN_ST_NO_SIGNAL   = 1 << 1
	V4L2_IN_ST_NO_COLOR    = 1 << 2
	V4L2_IN_ST_HFLIP       = 1 << 4
	V4L2_IN_ST_VFLIP       = 1 << 5
	V4L2_IN_ST_NO_H_LOCK   = 1 << 8
	V4L2_IN_ST_COLOR_KILL  = 1 << 9
	V4L2_IN_ST_NO_V_LOCK   = 1 << 10
	V4L2_IN_ST_NO_STD_LOCK = 1 << 11
	V4L2_IN_ST_NO_SYNC     = 1 << 16
	V4L2_IN_ST_NO_EQU      = 1 << 17
	V4L2_IN_ST_NO_CARRIER  = 1 << 18
	V4L2_IN_ST_MACROVISION = 1 << 24
	V4L2_IN_ST_NO_ACCESS   = 1 << 25
	V4L2_IN_ST_VTR         = 1 << 26
)

// Capabilities of an Input.
const (
	V4L2_IN_CAP_DV_TIMINGS  = 1 << 1
	V4L2_IN_CAP_STD         = 1 << 2
	V4L2_IN_CAP_NATIVE_SIZE = 1 << 3
)

// Capability is struct v4l2_capability.
type Capability struct {
	Driver       [16]byte
	Card         [32]byte
	BusInfo      [32]byte
	Version      uint32
	Capabilities DeviceCaps
	DeviceCaps   DeviceCaps
	Reserved     [3]uint32
}

// Input is struct v4l2_input.
type Input struct {
	Index        uint32
	Name         [32]byte
	Type         uint32
	Audioset     uint32
	Tuner        uint32
	Std          StdID
	Status       uint32
	Capabilities uint32
	Reserved     [3]uint32
	_            [4]byte
}

// Output is struct v4l2_output.
type Output struct {
	Index        uint32
	Name         [32]byte
	Type         uint32
	Audioset     uint32
	Modulator    uint32
	Std          StdID
	Capabilities uint32
	Reserved     [3]uint32
}

// Streamparm is struct v4l2_streamparm.
type Streamparm struct {
	Type BufType
	Parm [50]uint32 // see Capture
}

// Capture is the parameters of a capture queue.
func (p *Streamparm) Capture() *Captureparm { return view[Captureparm](&p.Parm) }

// Captureparm is struct v4l2_captureparm.
type Captureparm struct {
	Capability   uint32
	Capturemode  uint32
	Timeperframe Fract
	Extendedmode uint32
	Readbuffers  uint32
	Reserved     [4]uint32
}

// Selection is struct v4l2_selection.
type Selection struct {
	Type     BufType
	Target   SelectionTarget
	Flags    SelectionFlags
	R        Rect
	Reserved [9]uint32
}

// Cropcap is struct v4l2_cropcap.
type Cropcap struct {
	Type        BufType
	Bounds      Rect
	Defrect     Rect
	Pixelaspect Fract
}

// Crop is struct v4l2_crop.
type Crop struct {
	Type BufType
	C    Rect
}
