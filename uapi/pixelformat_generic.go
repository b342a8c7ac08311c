package uapi

// The generic line-based metadata formats. Linux 6.12 defines them for drivers only, so
// they are missing from its installed headers.
const (
	V4L2_META_FMT_GENERIC_8       PixelFormat = 'M' | 'E'<<8 | 'T'<<16 | '8'<<24
	V4L2_META_FMT_GENERIC_CSI2_10 PixelFormat = 'M' | 'C'<<8 | '1'<<16 | 'A'<<24
	V4L2_META_FMT_GENERIC_CSI2_12 PixelFormat = 'M' | 'C'<<8 | '1'<<16 | 'C'<<24
	V4L2_META_FMT_GENERIC_CSI2_14 PixelFormat = 'M' | 'C'<<8 | '1'<<16 | 'E'<<24
	V4L2_META_FMT_GENERIC_CSI2_16 PixelFormat = 'M' | 'C'<<8 | '1'<<16 | 'G'<<24
	V4L2_META_FMT_GENERIC_CSI2_20 PixelFormat = 'M' | 'C'<<8 | '1'<<16 | 'K'<<24
	V4L2_META_FMT_GENERIC_CSI2_24 PixelFormat = 'M' | 'C'<<8 | '1'<<16 | 'O'<<24
)
