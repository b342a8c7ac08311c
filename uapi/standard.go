package uapi

// StdID is a set of analogue video standards.
type StdID uint64

// Analogue standards, then their usual groups.
const (
	V4L2_STD_PAL_B       StdID = 0x00000001
	V4L2_STD_PAL_B1      StdID = 0x00000002
	V4L2_STD_PAL_G       StdID = 0x00000004
	V4L2_STD_PAL_H       StdID = 0x00000008
	V4L2_STD_PAL_I       StdID = 0x00000010
	V4L2_STD_PAL_D       StdID = 0x00000020
	V4L2_STD_PAL_D1      StdID = 0x00000040
	V4L2_STD_PAL_K       StdID = 0x00000080
	V4L2_STD_PAL_M       StdID = 0x00000100
	V4L2_STD_PAL_N       StdID = 0x00000200
	V4L2_STD_PAL_Nc      StdID = 0x00000400
	V4L2_STD_PAL_60      StdID = 0x00000800
	V4L2_STD_NTSC_M      StdID = 0x00001000
	V4L2_STD_NTSC_M_JP   StdID = 0x00002000
	V4L2_STD_NTSC_443    StdID = 0x00004000
	V4L2_STD_NTSC_M_KR   StdID = 0x00008000
	V4L2_STD_SECAM_B     StdID = 0x00010000
	V4L2_STD_SECAM_D     StdID = 0x00020000
	V4L2_STD_SECAM_G     StdID = 0x00040000
	V4L2_STD_SECAM_H     StdID = 0x00080000
	V4L2_STD_SECAM_K     StdID = 0x00100000
	V4L2_STD_SECAM_K1    StdID = 0x00200000
	V4L2_STD_SECAM_L     StdID = 0x00400000
	V4L2_STD_SECAM_LC    StdID = 0x00800000
	V4L2_STD_ATSC_8_VSB  StdID = 0x01000000
	V4L2_STD_ATSC_16_VSB StdID = 0x02000000
	V4L2_STD_NTSC        StdID = 0x0000b000
	V4L2_STD_SECAM_DK    StdID = 0x00320000
	V4L2_STD_SECAM       StdID = 0x00ff0000
	V4L2_STD_PAL_BG      StdID = 0x00000007
	V4L2_STD_PAL_DK      StdID = 0x000000e0
	V4L2_STD_PAL         StdID = 0x000000ff
	V4L2_STD_B           StdID = 0x00010003
	V4L2_STD_G           StdID = 0x00040004
	V4L2_STD_H           StdID = 0x00080008
	V4L2_STD_L           StdID = 0x00c00000
	V4L2_STD_GH          StdID = 0x000c000c
	V4L2_STD_DK          StdID = 0x003200e0
	V4L2_STD_BG          StdID = 0x00050007
	V4L2_STD_MN          StdID = 0x0000b700
	V4L2_STD_MTS         StdID = 0x00001700
	V4L2_STD_525_60      StdID = 0x0000f900
	V4L2_STD_625_50      StdID = 0x00ff06ff
	V4L2_STD_ATSC        StdID = 0x03000000
	V4L2_STD_UNKNOWN     StdID = 0x00000000
	V4L2_STD_ALL         StdID = 0x00ffffff
)

// Standard is struct v4l2_standard.
type Standard struct {
	Index       uint32
	_           [4]byte
	ID          StdID
	Name        [24]byte
	Frameperiod Fract
	Framelines  uint32
	Reserved    [4]uint32
	_           [4]byte
}
