package board

// The versions from which a board has what came after Linux 6.12, as KERNEL_VERSION
// packs them. docs/ioctls.md lists the changes.
const (
	sinceMinMax          = 6<<16 | 15<<8
	sinceRouteLimit      = 6<<16 | 15<<8
	sinceRouteENXIO      = 6<<16 | 18<<8
	SinceRoutingNeedsCap = 7<<16 | 3<<8
)

// maxActiveRoutes is the kernel's V4L2_FRAME_DESC_ENTRY_MAX.
const maxActiveRoutes = 8
