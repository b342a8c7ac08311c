package uapi

// ControlID identifies a control.
type ControlID uint32

// Class returns the class that the control belongs to.
func (id ControlID) Class() ControlWhich { return ControlWhich(id & 0x0fff0000) }

// Bits that turn a query for an ID into one for the next control, and the mask
// that removes them.
const (
	V4L2_CTRL_ID_MASK            ControlID = 0x0fffffff
	V4L2_CTRL_FLAG_NEXT_CTRL     ControlID = 0x80000000
	V4L2_CTRL_FLAG_NEXT_COMPOUND ControlID = 0x40000000
)

// Limits on the dimensions of an array control and on the controls in one
// request.
const (
	V4L2_CTRL_MAX_DIMS = 4
	V4L2_CID_MAX_CTRLS = 0x400
)

// ControlType is the type of a control's value.
type ControlType uint32

// Control types. Those from V4L2_CTRL_COMPOUND_TYPES up are passed by pointer.
const (
	V4L2_CTRL_TYPE_INTEGER                 ControlType = 1
	V4L2_CTRL_TYPE_BOOLEAN                 ControlType = 2
	V4L2_CTRL_TYPE_MENU                    ControlType = 3
	V4L2_CTRL_TYPE_BUTTON                  ControlType = 4
	V4L2_CTRL_TYPE_INTEGER64               ControlType = 5
	V4L2_CTRL_TYPE_CTRL_CLASS              ControlType = 6
	V4L2_CTRL_TYPE_STRING                  ControlType = 7
	V4L2_CTRL_TYPE_BITMASK                 ControlType = 8
	V4L2_CTRL_TYPE_INTEGER_MENU            ControlType = 9
	V4L2_CTRL_COMPOUND_TYPES               ControlType = 0x100
	V4L2_CTRL_TYPE_U8                      ControlType = 0x100
	V4L2_CTRL_TYPE_U16                     ControlType = 0x101
	V4L2_CTRL_TYPE_U32                     ControlType = 0x102
	V4L2_CTRL_TYPE_AREA                    ControlType = 0x106
	V4L2_CTRL_TYPE_RECT                    ControlType = 0x107
	V4L2_CTRL_TYPE_HDR10_CLL_INFO          ControlType = 0x110
	V4L2_CTRL_TYPE_HDR10_MASTERING_DISPLAY ControlType = 0x111
	V4L2_CTRL_TYPE_H264_SPS                ControlType = 0x200
	V4L2_CTRL_TYPE_H264_PPS                ControlType = 0x201
	V4L2_CTRL_TYPE_H264_SCALING_MATRIX     ControlType = 0x202
	V4L2_CTRL_TYPE_H264_SLICE_PARAMS       ControlType = 0x203
	V4L2_CTRL_TYPE_H264_DECODE_PARAMS      ControlType = 0x204
	V4L2_CTRL_TYPE_H264_PRED_WEIGHTS       ControlType = 0x205
	V4L2_CTRL_TYPE_FWHT_PARAMS             ControlType = 0x220
	V4L2_CTRL_TYPE_VP8_FRAME               ControlType = 0x240
	V4L2_CTRL_TYPE_MPEG2_QUANTISATION      ControlType = 0x250
	V4L2_CTRL_TYPE_MPEG2_SEQUENCE          ControlType = 0x251
	V4L2_CTRL_TYPE_MPEG2_PICTURE           ControlType = 0x252
	V4L2_CTRL_TYPE_VP9_COMPRESSED_HDR      ControlType = 0x260
	V4L2_CTRL_TYPE_VP9_FRAME               ControlType = 0x261
	V4L2_CTRL_TYPE_HEVC_SPS                ControlType = 0x270
	V4L2_CTRL_TYPE_HEVC_PPS                ControlType = 0x271
	V4L2_CTRL_TYPE_HEVC_SLICE_PARAMS       ControlType = 0x272
	V4L2_CTRL_TYPE_HEVC_SCALING_MATRIX     ControlType = 0x273
	V4L2_CTRL_TYPE_HEVC_DECODE_PARAMS      ControlType = 0x274
	V4L2_CTRL_TYPE_HEVC_EXT_SPS_ST_RPS     ControlType = 0x275
	V4L2_CTRL_TYPE_HEVC_EXT_SPS_LT_RPS     ControlType = 0x276
	V4L2_CTRL_TYPE_AV1_SEQUENCE            ControlType = 0x280
	V4L2_CTRL_TYPE_AV1_TILE_GROUP_ENTRY    ControlType = 0x281
	V4L2_CTRL_TYPE_AV1_FRAME               ControlType = 0x282
	V4L2_CTRL_TYPE_AV1_FILM_GRAIN          ControlType = 0x283
)

// ControlFlags describes a control's state and how it may be used.
type ControlFlags uint32

// Control flags.
const (
	V4L2_CTRL_FLAG_DISABLED          ControlFlags = 1 << 0
	V4L2_CTRL_FLAG_GRABBED           ControlFlags = 1 << 1
	V4L2_CTRL_FLAG_READ_ONLY         ControlFlags = 1 << 2
	V4L2_CTRL_FLAG_UPDATE            ControlFlags = 1 << 3
	V4L2_CTRL_FLAG_INACTIVE          ControlFlags = 1 << 4
	V4L2_CTRL_FLAG_SLIDER            ControlFlags = 1 << 5
	V4L2_CTRL_FLAG_WRITE_ONLY        ControlFlags = 1 << 6
	V4L2_CTRL_FLAG_VOLATILE          ControlFlags = 1 << 7
	V4L2_CTRL_FLAG_HAS_PAYLOAD       ControlFlags = 1 << 8
	V4L2_CTRL_FLAG_EXECUTE_ON_WRITE  ControlFlags = 1 << 9
	V4L2_CTRL_FLAG_MODIFY_LAYOUT     ControlFlags = 1 << 10
	V4L2_CTRL_FLAG_DYNAMIC_ARRAY     ControlFlags = 1 << 11
	V4L2_CTRL_FLAG_HAS_WHICH_MIN_MAX ControlFlags = 1 << 12
)

// ControlWhich selects the values that an ExtControls is about, or confines it
// to one class.
type ControlWhich uint32

// Sets of control values.
const (
	V4L2_CTRL_WHICH_CUR_VAL     ControlWhich = 0x00000000
	V4L2_CTRL_WHICH_DEF_VAL     ControlWhich = 0x0f000000
	V4L2_CTRL_WHICH_REQUEST_VAL ControlWhich = 0x0f010000
	V4L2_CTRL_WHICH_MIN_VAL     ControlWhich = 0x0f020000
	V4L2_CTRL_WHICH_MAX_VAL     ControlWhich = 0x0f030000
)

// Control classes.
const (
	V4L2_CTRL_CLASS_USER            ControlWhich = 0x00980000
	V4L2_CTRL_CLASS_CODEC           ControlWhich = 0x00990000
	V4L2_CTRL_CLASS_CAMERA          ControlWhich = 0x009a0000
	V4L2_CTRL_CLASS_FM_TX           ControlWhich = 0x009b0000
	V4L2_CTRL_CLASS_FLASH           ControlWhich = 0x009c0000
	V4L2_CTRL_CLASS_JPEG            ControlWhich = 0x009d0000
	V4L2_CTRL_CLASS_IMAGE_SOURCE    ControlWhich = 0x009e0000
	V4L2_CTRL_CLASS_IMAGE_PROC      ControlWhich = 0x009f0000
	V4L2_CTRL_CLASS_DV              ControlWhich = 0x00a00000
	V4L2_CTRL_CLASS_FM_RX           ControlWhich = 0x00a10000
	V4L2_CTRL_CLASS_RF_TUNER        ControlWhich = 0x00a20000
	V4L2_CTRL_CLASS_DETECT          ControlWhich = 0x00a30000
	V4L2_CTRL_CLASS_CODEC_STATELESS ControlWhich = 0x00a40000
	V4L2_CTRL_CLASS_COLORIMETRY     ControlWhich = 0x00a50000
)

// Control is struct v4l2_control.
type Control struct {
	ID    ControlID
	Value int32
}

// ExtControl is struct v4l2_ext_control.
type ExtControl struct {
	ID        ControlID
	Size      uint32
	Reserved2 [1]uint32
	Union     PackedUint64 // see Value, Value64 and Ptr
}

// Value returns the value of a 32-bit control.
func (c *ExtControl) Value() int32 { return int32(c.Union[0]) }

// SetValue sets the value of a 32-bit control.
func (c *ExtControl) SetValue(v int32) { c.Union[0] = uint32(v) }

// Value64 returns the value of a 64-bit control.
func (c *ExtControl) Value64() int64 { return int64(c.Union.Get()) }

// SetValue64 sets the value of a 64-bit control.
func (c *ExtControl) SetValue64(v int64) { c.Union.Set(uint64(v)) }

// Ptr returns the address of a payload of Size bytes.
func (c *ExtControl) Ptr() uint64 { return c.Union.Get() }

// SetPtr sets the address of a payload of Size bytes.
func (c *ExtControl) SetPtr(v uint64) { c.Union.Set(v) }

// ExtControls is struct v4l2_ext_controls.
type ExtControls struct {
	Which     ControlWhich
	Count     uint32
	ErrorIdx  uint32
	RequestFD int32
	Reserved  [1]uint32
	_         [4]byte
	Controls  uint64 // address of Count ExtControl
}

// Queryctrl is struct v4l2_queryctrl.
type Queryctrl struct {
	ID           ControlID
	Type         ControlType
	Name         [32]byte
	Minimum      int32
	Maximum      int32
	Step         int32
	DefaultValue int32
	Flags        ControlFlags
	Reserved     [2]uint32
}

// QueryExtCtrl is struct v4l2_query_ext_ctrl.
type QueryExtCtrl struct {
	ID           ControlID
	Type         ControlType
	Name         [32]byte
	Minimum      int64
	Maximum      int64
	Step         uint64
	DefaultValue int64
	Flags        ControlFlags
	ElemSize     uint32
	Elems        uint32
	NrOfDims     uint32
	Dims         [V4L2_CTRL_MAX_DIMS]uint32
	Reserved     [32]uint32
}

// Querymenu is struct v4l2_querymenu.
type Querymenu struct {
	ID       ControlID
	Index    uint32
	Name     [32]byte // shares its bytes with Value
	Reserved uint32
}

// Value returns the item of an integer menu.
func (q *Querymenu) Value() int64 { return int64(view[PackedUint64](&q.Name).Get()) }

// SetValue sets the item of an integer menu.
func (q *Querymenu) SetValue(v int64) { view[PackedUint64](&q.Name).Set(uint64(v)) }
