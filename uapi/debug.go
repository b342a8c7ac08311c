package uapi

// Types of a DbgMatch.
const (
	V4L2_CHIP_MATCH_BRIDGE = 0
	V4L2_CHIP_MATCH_SUBDEV = 4
)

// Flags of a DbgChipInfo.
const (
	V4L2_CHIP_FL_READABLE = 1 << 0
	V4L2_CHIP_FL_WRITABLE = 1 << 1
)

// DbgMatch is struct v4l2_dbg_match.
type DbgMatch struct {
	Type uint32
	Name [32]byte // shares its bytes with Addr
}

// Addr returns the number of the chip to match.
func (m *DbgMatch) Addr() uint32 { return *view[uint32](&m.Name) }

// SetAddr sets the number of the chip to match.
func (m *DbgMatch) SetAddr(v uint32) { *view[uint32](&m.Name) = v }

// DbgRegister is struct v4l2_dbg_register.
type DbgRegister struct {
	Match DbgMatch
	Size  uint32
	Reg   uint64
	Val   uint64
}

// DbgChipInfo is struct v4l2_dbg_chip_info.
type DbgChipInfo struct {
	Match    DbgMatch
	Name     [32]byte
	Flags    uint32
	Reserved [32]uint32
}
