package uapi

// Which chooses between a handle's trial state and the device's active one.
type Which uint32

// States of a sub-device.
const (
	V4L2_SUBDEV_FORMAT_TRY    Which = 0
	V4L2_SUBDEV_FORMAT_ACTIVE Which = 1
)

// SubdevCaps is what a sub-device node offers.
type SubdevCaps uint32

// Sub-device capabilities.
const (
	V4L2_SUBDEV_CAP_RO_SUBDEV SubdevCaps = 1 << 0
	V4L2_SUBDEV_CAP_STREAMS   SubdevCaps = 1 << 1
)

// ClientCaps is what the client on a handle has said it understands.
type ClientCaps uint64

// Client capabilities.
const (
	V4L2_SUBDEV_CLIENT_CAP_STREAMS             ClientCaps = 1 << 0
	V4L2_SUBDEV_CLIENT_CAP_INTERVAL_USES_WHICH ClientCaps = 1 << 1
)

// RouteFlags is the state of a route.
type RouteFlags uint32

// Route flags.
const (
	V4L2_SUBDEV_ROUTE_FL_ACTIVE RouteFlags = 1 << 0
)

// Flags of an MbusFramefmt.
const (
	V4L2_MBUS_FRAMEFMT_SET_CSC = 1 << 0
)

// Flags of a SubdevMbusCodeEnum: the colorimetry that a client may choose.
const (
	V4L2_SUBDEV_MBUS_CODE_CSC_COLORSPACE   = 1 << 0
	V4L2_SUBDEV_MBUS_CODE_CSC_XFER_FUNC    = 1 << 1
	V4L2_SUBDEV_MBUS_CODE_CSC_YCBCR_ENC    = 1 << 2
	V4L2_SUBDEV_MBUS_CODE_CSC_HSV_ENC      = 1 << 2
	V4L2_SUBDEV_MBUS_CODE_CSC_QUANTIZATION = 1 << 3
)

// MbusFramefmt is struct v4l2_mbus_framefmt, the format of the images on a
// pad.
type MbusFramefmt struct {
	Width        uint32
	Height       uint32
	Code         BusCode
	Field        Field
	Colorspace   Colorspace
	YCbCrEnc     YCbCrEncoding
	Quantization Quantization
	XferFunc     XferFunc
	Flags        uint16
	Reserved     [10]uint16
}

// SubdevFormat is struct v4l2_subdev_format.
type SubdevFormat struct {
	Which    Which
	Pad      uint32
	Format   MbusFramefmt
	Stream   uint32
	Reserved [7]uint32
}

// SubdevCrop is struct v4l2_subdev_crop.
type SubdevCrop struct {
	Which    Which
	Pad      uint32
	Rect     Rect
	Stream   uint32
	Reserved [7]uint32
}

// SubdevMbusCodeEnum is struct v4l2_subdev_mbus_code_enum.
type SubdevMbusCodeEnum struct {
	Pad      uint32
	Index    uint32
	Code     BusCode
	Which    Which
	Flags    uint32
	Stream   uint32
	Reserved [6]uint32
}

// SubdevFrameSizeEnum is struct v4l2_subdev_frame_size_enum.
type SubdevFrameSizeEnum struct {
	Index     uint32
	Pad       uint32
	Code      BusCode
	MinWidth  uint32
	MaxWidth  uint32
	MinHeight uint32
	MaxHeight uint32
	Which     Which
	Stream    uint32
	Reserved  [7]uint32
}

// SubdevFrameInterval is struct v4l2_subdev_frame_interval.
type SubdevFrameInterval struct {
	Pad      uint32
	Interval Fract
	Stream   uint32
	Which    Which
	Reserved [7]uint32
}

// SubdevFrameIntervalEnum is struct v4l2_subdev_frame_interval_enum.
type SubdevFrameIntervalEnum struct {
	Index    uint32
	Pad      uint32
	Code     BusCode
	Width    uint32
	Height   uint32
	Interval Fract
	Which    Which
	Stream   uint32
	Reserved [7]uint32
}

// SubdevSelection is struct v4l2_subdev_selection.
type SubdevSelection struct {
	Which    Which
	Pad      uint32
	Target   SelectionTarget
	Flags    SelectionFlags
	R        Rect
	Stream   uint32
	Reserved [7]uint32
}

// SubdevCapability is struct v4l2_subdev_capability.
type SubdevCapability struct {
	Version      uint32
	Capabilities SubdevCaps
	Reserved     [14]uint32
}

// SubdevRoute is struct v4l2_subdev_route.
type SubdevRoute struct {
	SinkPad      uint32
	SinkStream   uint32
	SourcePad    uint32
	SourceStream uint32
	Flags        RouteFlags
	Reserved     [5]uint32
}

// SubdevRouting is struct v4l2_subdev_routing.
type SubdevRouting struct {
	Which     Which
	LenRoutes uint32
	Routes    uint64 // address of LenRoutes SubdevRoute
	NumRoutes uint32
	Reserved  [11]uint32
}

// SubdevClientCapability is struct v4l2_subdev_client_capability.
type SubdevClientCapability struct {
	Capabilities ClientCaps
}
