package uapi

// Flags of a Fmtdesc.
const (
	V4L2_FMT_FLAG_COMPRESSED             = 1 << 0
	V4L2_FMT_FLAG_EMULATED               = 1 << 1
	V4L2_FMT_FLAG_CONTINUOUS_BYTESTREAM  = 1 << 2
	V4L2_FMT_FLAG_DYN_RESOLUTION         = 1 << 3
	V4L2_FMT_FLAG_ENC_CAP_FRAME_INTERVAL = 1 << 4
	V4L2_FMT_FLAG_CSC_COLORSPACE         = 1 << 5
	V4L2_FMT_FLAG_CSC_XFER_FUNC          = 1 << 6
	V4L2_FMT_FLAG_CSC_YCBCR_ENC          = 1 << 7
	V4L2_FMT_FLAG_CSC_HSV_ENC            = 1 << 7
	V4L2_FMT_FLAG_CSC_QUANTIZATION       = 1 << 8
	V4L2_FMT_FLAG_META_LINE_BASED        = 1 << 9
)

// Types of a Frmsizeenum and of a Frmivalenum.
const (
	V4L2_FRMSIZE_TYPE_DISCRETE   = 1
	V4L2_FRMSIZE_TYPE_CONTINUOUS = 2
	V4L2_FRMSIZE_TYPE_STEPWISE   = 3
	V4L2_FRMIVAL_TYPE_DISCRETE   = 1
	V4L2_FRMIVAL_TYPE_CONTINUOUS = 2
	V4L2_FRMIVAL_TYPE_STEPWISE   = 3
)

// Fmtdesc is struct v4l2_fmtdesc.
type Fmtdesc struct {
	Index       uint32
	Type        BufType
	Flags       uint32
	Description [32]byte
	Pixelformat PixelFormat
	MbusCode    BusCode
	Reserved    [3]uint32
}

// Format is struct v4l2_format.
type Format struct {
	Type BufType
	_    [4]byte
	Fmt  [25]uint64 // see Pix, PixMp and Meta
}

// Pix is the format of a single-planar video queue.
func (f *Format) Pix() *PixFormat { return view[PixFormat](&f.Fmt) }

// PixMp is the format of a multi-planar video queue.
func (f *Format) PixMp() *PixFormatMplane { return view[PixFormatMplane](&f.Fmt) }

// Meta is the format of a metadata queue.
func (f *Format) Meta() *MetaFormat { return view[MetaFormat](&f.Fmt) }

// PixFormat is struct v4l2_pix_format.
type PixFormat struct {
	Width        uint32
	Height       uint32
	Pixelformat  PixelFormat
	Field        Field
	Bytesperline uint32
	Sizeimage    uint32
	Colorspace   Colorspace
	Priv         uint32
	Flags        uint32
	YCbCrEnc     uint32
	Quantization uint32
	XferFunc     uint32
}

// PlanePixFormat is struct v4l2_plane_pix_format.
type PlanePixFormat struct {
	Sizeimage    uint32
	Bytesperline uint32
	Reserved     [6]uint16
}

// PixFormatMplane is struct v4l2_pix_format_mplane.
type PixFormatMplane struct {
	Width        uint32
	Height       uint32
	Pixelformat  PixelFormat
	Field        Field
	Colorspace   Colorspace
	PlaneFmt     [VIDEO_MAX_PLANES]PlanePixFormat
	NumPlanes    uint8
	Flags        uint8
	YCbCrEnc     uint8
	Quantization uint8
	XferFunc     uint8
	Reserved     [7]uint8
}

// MetaFormat is struct v4l2_meta_format.
type MetaFormat struct {
	Dataformat   PixelFormat
	Buffersize   uint32
	Width        uint32
	Height       uint32
	Bytesperline uint32
}

// Frmsizeenum is struct v4l2_frmsizeenum.
type Frmsizeenum struct {
	Index       uint32
	PixelFormat PixelFormat
	Type        uint32
	Stepwise    FrmsizeStepwise // shares its bytes with Discrete
	Reserved    [2]uint32
}

// Discrete is the size when Type is V4L2_FRMSIZE_TYPE_DISCRETE.
func (f *Frmsizeenum) Discrete() *Area { return view[Area](&f.Stepwise) }

// FrmsizeStepwise is struct v4l2_frmsize_stepwise.
type FrmsizeStepwise struct {
	MinWidth   uint32
	MaxWidth   uint32
	StepWidth  uint32
	MinHeight  uint32
	MaxHeight  uint32
	StepHeight uint32
}

// Frmivalenum is struct v4l2_frmivalenum.
type Frmivalenum struct {
	Index       uint32
	PixelFormat PixelFormat
	Width       uint32
	Height      uint32
	Type        uint32
	Stepwise    FrmivalStepwise // shares its bytes with Discrete
	Reserved    [2]uint32
}

// Discrete is the interval when Type is V4L2_FRMIVAL_TYPE_DISCRETE.
func (f *Frmivalenum) Discrete() *Fract { return &f.Stepwise.Min }

// FrmivalStepwise is struct v4l2_frmival_stepwise.
type FrmivalStepwise struct {
	Min  Fract
	Max  Fract
	Step Fract
}

// V4L2_FMTDESC_FLAG_ENUM_ALL in the index of a Fmtdesc asks a decoder for the formats of
// every stream, not only of the current one.
const V4L2_FMTDESC_FLAG_ENUM_ALL = 0x80000000
