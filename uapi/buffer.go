package uapi

// The customary limit on buffers in a queue, and the limit on planes in a
// buffer.
const (
	VIDEO_MAX_FRAME  = 32
	VIDEO_MAX_PLANES = 8
)

// BufType selects a queue of a video node.
type BufType uint32

// Buffer types.
const (
	V4L2_BUF_TYPE_VIDEO_CAPTURE        BufType = 1
	V4L2_BUF_TYPE_VIDEO_OUTPUT         BufType = 2
	V4L2_BUF_TYPE_VIDEO_OVERLAY        BufType = 3
	V4L2_BUF_TYPE_VBI_CAPTURE          BufType = 4
	V4L2_BUF_TYPE_VBI_OUTPUT           BufType = 5
	V4L2_BUF_TYPE_SLICED_VBI_CAPTURE   BufType = 6
	V4L2_BUF_TYPE_SLICED_VBI_OUTPUT    BufType = 7
	V4L2_BUF_TYPE_VIDEO_OUTPUT_OVERLAY BufType = 8
	V4L2_BUF_TYPE_VIDEO_CAPTURE_MPLANE BufType = 9
	V4L2_BUF_TYPE_VIDEO_OUTPUT_MPLANE  BufType = 10
	V4L2_BUF_TYPE_SDR_CAPTURE          BufType = 11
	V4L2_BUF_TYPE_SDR_OUTPUT           BufType = 12
	V4L2_BUF_TYPE_META_CAPTURE         BufType = 13
	V4L2_BUF_TYPE_META_OUTPUT          BufType = 14
	V4L2_BUF_TYPE_PRIVATE              BufType = 128
)

// Flags of a Requestbuffers or a CreateBuffers.
const (
	V4L2_MEMORY_FLAG_NON_COHERENT = 1 << 0
)

// Memory says who provides a buffer's memory.
type Memory uint32

// Memory types.
const (
	V4L2_MEMORY_MMAP    Memory = 1
	V4L2_MEMORY_USERPTR Memory = 2
	V4L2_MEMORY_OVERLAY Memory = 3
	V4L2_MEMORY_DMABUF  Memory = 4
)

// BufferFlags holds a buffer's state and the meaning of its timestamp.
type BufferFlags uint32

// Buffer flags.
const (
	V4L2_BUF_FLAG_MAPPED               BufferFlags = 0x00000001
	V4L2_BUF_FLAG_QUEUED               BufferFlags = 0x00000002
	V4L2_BUF_FLAG_DONE                 BufferFlags = 0x00000004
	V4L2_BUF_FLAG_KEYFRAME             BufferFlags = 0x00000008
	V4L2_BUF_FLAG_PFRAME               BufferFlags = 0x00000010
	V4L2_BUF_FLAG_BFRAME               BufferFlags = 0x00000020
	V4L2_BUF_FLAG_ERROR                BufferFlags = 0x00000040
	V4L2_BUF_FLAG_IN_REQUEST           BufferFlags = 0x00000080
	V4L2_BUF_FLAG_TIMECODE             BufferFlags = 0x00000100
	V4L2_BUF_FLAG_M2M_HOLD_CAPTURE_BUF BufferFlags = 0x00000200
	V4L2_BUF_FLAG_PREPARED             BufferFlags = 0x00000400
	V4L2_BUF_FLAG_NO_CACHE_INVALIDATE  BufferFlags = 0x00000800
	V4L2_BUF_FLAG_NO_CACHE_CLEAN       BufferFlags = 0x00001000
	V4L2_BUF_FLAG_TIMESTAMP_MASK       BufferFlags = 0x0000e000
	V4L2_BUF_FLAG_TIMESTAMP_UNKNOWN    BufferFlags = 0x00000000
	V4L2_BUF_FLAG_TIMESTAMP_MONOTONIC  BufferFlags = 0x00002000
	V4L2_BUF_FLAG_TIMESTAMP_COPY       BufferFlags = 0x00004000
	V4L2_BUF_FLAG_TSTAMP_SRC_MASK      BufferFlags = 0x00070000
	V4L2_BUF_FLAG_TSTAMP_SRC_EOF       BufferFlags = 0x00000000
	V4L2_BUF_FLAG_TSTAMP_SRC_SOE       BufferFlags = 0x00010000
	V4L2_BUF_FLAG_LAST                 BufferFlags = 0x00100000
	V4L2_BUF_FLAG_REQUEST_FD           BufferFlags = 0x00800000
)

// BufferCaps is what a queue supports.
type BufferCaps uint32

// Queue capabilities.
const (
	V4L2_BUF_CAP_SUPPORTS_MMAP                 BufferCaps = 1 << 0
	V4L2_BUF_CAP_SUPPORTS_USERPTR              BufferCaps = 1 << 1
	V4L2_BUF_CAP_SUPPORTS_DMABUF               BufferCaps = 1 << 2
	V4L2_BUF_CAP_SUPPORTS_REQUESTS             BufferCaps = 1 << 3
	V4L2_BUF_CAP_SUPPORTS_ORPHANED_BUFS        BufferCaps = 1 << 4
	V4L2_BUF_CAP_SUPPORTS_M2M_HOLD_CAPTURE_BUF BufferCaps = 1 << 5
	V4L2_BUF_CAP_SUPPORTS_MMAP_CACHE_HINTS     BufferCaps = 1 << 6
	V4L2_BUF_CAP_SUPPORTS_MAX_NUM_BUFFERS      BufferCaps = 1 << 7
	V4L2_BUF_CAP_SUPPORTS_REMOVE_BUFS          BufferCaps = 1 << 8
)

// Requestbuffers is struct v4l2_requestbuffers.
type Requestbuffers struct {
	Count        uint32
	Type         BufType
	Memory       Memory
	Capabilities BufferCaps
	Flags        uint8
	Reserved     [3]uint8
}

// CreateBuffers is struct v4l2_create_buffers.
type CreateBuffers struct {
	Index         uint32
	Count         uint32
	Memory        Memory
	_             [4]byte
	Format        Format
	Capabilities  BufferCaps
	Flags         uint32
	MaxNumBuffers uint32
	Reserved      [5]uint32
}

// RemoveBuffers is struct v4l2_remove_buffers.
type RemoveBuffers struct {
	Index    uint32
	Count    uint32
	Type     BufType
	Reserved [13]uint32
}

// Buffer is struct v4l2_buffer.
type Buffer struct {
	Index     uint32
	Type      BufType
	Bytesused uint32
	Flags     BufferFlags
	Field     Field
	_         [4]byte
	Timestamp Timeval
	Timecode  Timecode
	Sequence  uint32
	Memory    Memory
	M         uint64 // a user pointer or the address of Length Plane, or see Offset and FD
	Length    uint32
	Reserved2 uint32
	RequestFD int32
	_         [4]byte
}

// Offset returns the mmap offset of a V4L2_MEMORY_MMAP buffer.
func (b *Buffer) Offset() uint32 { return *view[uint32](&b.M) }

// SetOffset sets the mmap offset of a V4L2_MEMORY_MMAP buffer.
func (b *Buffer) SetOffset(v uint32) { *view[uint32](&b.M) = v }

// FD returns the descriptor of a V4L2_MEMORY_DMABUF buffer.
func (b *Buffer) FD() int32 { return *view[int32](&b.M) }

// SetFD sets the descriptor of a V4L2_MEMORY_DMABUF buffer.
func (b *Buffer) SetFD(v int32) { *view[int32](&b.M) = v }

// Plane is struct v4l2_plane.
type Plane struct {
	Bytesused  uint32
	Length     uint32
	M          uint64 // a user pointer, or see MemOffset and FD
	DataOffset uint32
	Reserved   [11]uint32
}

// MemOffset returns the mmap offset of a V4L2_MEMORY_MMAP plane.
func (p *Plane) MemOffset() uint32 { return *view[uint32](&p.M) }

// SetMemOffset sets the mmap offset of a V4L2_MEMORY_MMAP plane.
func (p *Plane) SetMemOffset(v uint32) { *view[uint32](&p.M) = v }

// FD returns the descriptor of a V4L2_MEMORY_DMABUF plane.
func (p *Plane) FD() int32 { return *view[int32](&p.M) }

// SetFD sets the descriptor of a V4L2_MEMORY_DMABUF plane.
func (p *Plane) SetFD(v int32) { *view[int32](&p.M) = v }

// Timeval is struct timeval.
type Timeval struct {
	Sec  int64
	Usec int64
}

// Timecode is struct v4l2_timecode.
type Timecode struct {
	Type     uint32
	Flags    uint32
	Frames   uint8
	Seconds  uint8
	Minutes  uint8
	Hours    uint8
	Userbits [4]uint8
}

// Exportbuffer is struct v4l2_exportbuffer.
type Exportbuffer struct {
	Type     BufType
	Index    uint32
	Plane    uint32
	Flags    uint32
	FD       int32
	Reserved [11]uint32
}
