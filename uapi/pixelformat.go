package uapi

// PixelFormat is the four-character code of a format of data in memory.
type PixelFormat uint32
