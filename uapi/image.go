package uapi

// Field says which fields of an interlaced frame an image holds.
type Field uint32

// Field orders.
const (
	V4L2_FIELD_ANY           Field = 0
	V4L2_FIELD_NONE          Field = 1
	V4L2_FIELD_TOP           Field = 2
	V4L2_FIELD_BOTTOM        Field = 3
	V4L2_FIELD_INTERLACED    Field = 4
	V4L2_FIELD_SEQ_TB        Field = 5
	V4L2_FIELD_SEQ_BT        Field = 6
	V4L2_FIELD_ALTERNATE     Field = 7
	V4L2_FIELD_INTERLACED_TB Field = 8
	V4L2_FIELD_INTERLACED_BT Field = 9
)

// Colorspace selects the primaries, and the defaults of the other three
// colorimetry values.
type Colorspace uint32

// Colorspaces.
const (
	V4L2_COLORSPACE_DEFAULT       Colorspace = 0
	V4L2_COLORSPACE_SMPTE170M     Colorspace = 1
	V4L2_COLORSPACE_SMPTE240M     Colorspace = 2
	V4L2_COLORSPACE_REC709        Colorspace = 3
	V4L2_COLORSPACE_BT878         Colorspace = 4
	V4L2_COLORSPACE_470_SYSTEM_M  Colorspace = 5
	V4L2_COLORSPACE_470_SYSTEM_BG Colorspace = 6
	V4L2_COLORSPACE_JPEG          Colorspace = 7
	V4L2_COLORSPACE_SRGB          Colorspace = 8
	V4L2_COLORSPACE_OPRGB         Colorspace = 9
	V4L2_COLORSPACE_BT2020        Colorspace = 10
	V4L2_COLORSPACE_RAW           Colorspace = 11
	V4L2_COLORSPACE_DCI_P3        Colorspace = 12
)

// XferFunc is a transfer function.
type XferFunc uint16

// Transfer functions.
const (
	V4L2_XFER_FUNC_DEFAULT   XferFunc = 0
	V4L2_XFER_FUNC_709       XferFunc = 1
	V4L2_XFER_FUNC_SRGB      XferFunc = 2
	V4L2_XFER_FUNC_OPRGB     XferFunc = 3
	V4L2_XFER_FUNC_SMPTE240M XferFunc = 4
	V4L2_XFER_FUNC_NONE      XferFunc = 5
	V4L2_XFER_FUNC_DCI_P3    XferFunc = 6
	V4L2_XFER_FUNC_SMPTE2084 XferFunc = 7
)

// YCbCrEncoding is the matrix from R'G'B' to Y'CbCr, or the hue range of an
// HSV format.
type YCbCrEncoding uint16

// Y'CbCr and HSV encodings.
const (
	V4L2_YCBCR_ENC_DEFAULT          YCbCrEncoding = 0
	V4L2_YCBCR_ENC_601              YCbCrEncoding = 1
	V4L2_YCBCR_ENC_709              YCbCrEncoding = 2
	V4L2_YCBCR_ENC_XV601            YCbCrEncoding = 3
	V4L2_YCBCR_ENC_XV709            YCbCrEncoding = 4
	V4L2_YCBCR_ENC_SYCC             YCbCrEncoding = 5
	V4L2_YCBCR_ENC_BT2020           YCbCrEncoding = 6
	V4L2_YCBCR_ENC_BT2020_CONST_LUM YCbCrEncoding = 7
	V4L2_YCBCR_ENC_SMPTE240M        YCbCrEncoding = 8
	V4L2_HSV_ENC_180                YCbCrEncoding = 128
	V4L2_HSV_ENC_256                YCbCrEncoding = 129
)

// Quantization is the range that sample values span.
type Quantization uint16

// Quantization ranges.
const (
	V4L2_QUANTIZATION_DEFAULT    Quantization = 0
	V4L2_QUANTIZATION_FULL_RANGE Quantization = 1
	V4L2_QUANTIZATION_LIM_RANGE  Quantization = 2
)

// SelectionTarget names one of the rectangles of a pad or a video node.
type SelectionTarget uint32

// Selection targets.
const (
	V4L2_SEL_TGT_CROP            SelectionTarget = 0x0000
	V4L2_SEL_TGT_CROP_DEFAULT    SelectionTarget = 0x0001
	V4L2_SEL_TGT_CROP_BOUNDS     SelectionTarget = 0x0002
	V4L2_SEL_TGT_NATIVE_SIZE     SelectionTarget = 0x0003
	V4L2_SEL_TGT_COMPOSE         SelectionTarget = 0x0100
	V4L2_SEL_TGT_COMPOSE_DEFAULT SelectionTarget = 0x0101
	V4L2_SEL_TGT_COMPOSE_BOUNDS  SelectionTarget = 0x0102
	V4L2_SEL_TGT_COMPOSE_PADDED  SelectionTarget = 0x0103
)

// SelectionFlags constrains how a driver may adjust a rectangle.
type SelectionFlags uint32

// Selection flags.
const (
	V4L2_SEL_FLAG_GE          SelectionFlags = 1 << 0
	V4L2_SEL_FLAG_LE          SelectionFlags = 1 << 1
	V4L2_SEL_FLAG_KEEP_CONFIG SelectionFlags = 1 << 2
)
