package uapi

var deviceCapsNames = nameTable[DeviceCaps]{
	set: true,
	names: []named[DeviceCaps]{
		{V4L2_CAP_VIDEO_CAPTURE, "video-capture"},
		{V4L2_CAP_VIDEO_OUTPUT, "video-output"},
		{V4L2_CAP_VIDEO_OVERLAY, "video-overlay"},
		{V4L2_CAP_VBI_CAPTURE, "vbi-capture"},
		{V4L2_CAP_VBI_OUTPUT, "vbi-output"},
		{V4L2_CAP_SLICED_VBI_CAPTURE, "sliced-vbi-capture"},
		{V4L2_CAP_SLICED_VBI_OUTPUT, "sliced-vbi-output"},
		{V4L2_CAP_RDS_CAPTURE, "rds-capture"},
		{V4L2_CAP_VIDEO_OUTPUT_OVERLAY, "video-output-overlay"},
		{V4L2_CAP_HW_FREQ_SEEK, "hw-freq-seek"},
		{V4L2_CAP_RDS_OUTPUT, "rds-output"},
		{V4L2_CAP_VIDEO_CAPTURE_MPLANE, "video-capture-mplane"},
		{V4L2_CAP_VIDEO_OUTPUT_MPLANE, "video-output-mplane"},
		{V4L2_CAP_VIDEO_M2M_MPLANE, "video-m2m-mplane"},
		{V4L2_CAP_VIDEO_M2M, "video-m2m"},
		{V4L2_CAP_TUNER, "tuner"},
		{V4L2_CAP_AUDIO, "audio"},
		{V4L2_CAP_RADIO, "radio"},
		{V4L2_CAP_MODULATOR, "modulator"},
		{V4L2_CAP_SDR_CAPTURE, "sdr-capture"},
		{V4L2_CAP_EXT_PIX_FORMAT, "ext-pix-format"},
		{V4L2_CAP_SDR_OUTPUT, "sdr-output"},
		{V4L2_CAP_META_CAPTURE, "meta-capture"},
		{V4L2_CAP_READWRITE, "readwrite"},
		{V4L2_CAP_EDID, "edid"},
		{V4L2_CAP_STREAMING, "streaming"},
		{V4L2_CAP_META_OUTPUT, "meta-output"},
		{V4L2_CAP_TOUCH, "touch"},
		{V4L2_CAP_IO_MC, "io-mc"},
		{V4L2_CAP_DEVICE_CAPS, "device-caps"},
	},
}

// String returns the names of the members, such as "video-output", joined by
// commas.
func (d DeviceCaps) String() string { return deviceCapsNames.format(d) }

var priorityNames = nameTable[Priority]{
	names: []named[Priority]{
		{V4L2_PRIORITY_UNSET, "unset"},
		{V4L2_PRIORITY_BACKGROUND, "background"},
		{V4L2_PRIORITY_INTERACTIVE, "interactive"},
		{V4L2_PRIORITY_RECORD, "record"},
	},
}

// String returns a name such as "background", or the number if it has none.
func (p Priority) String() string { return priorityNames.format(p) }

var bufTypeNames = nameTable[BufType]{
	names: []named[BufType]{
		{V4L2_BUF_TYPE_VIDEO_CAPTURE, "video-capture"},
		{V4L2_BUF_TYPE_VIDEO_OUTPUT, "video-output"},
		{V4L2_BUF_TYPE_VIDEO_OVERLAY, "video-overlay"},
		{V4L2_BUF_TYPE_VBI_CAPTURE, "vbi-capture"},
		{V4L2_BUF_TYPE_VBI_OUTPUT, "vbi-output"},
		{V4L2_BUF_TYPE_SLICED_VBI_CAPTURE, "sliced-vbi-capture"},
		{V4L2_BUF_TYPE_SLICED_VBI_OUTPUT, "sliced-vbi-output"},
		{V4L2_BUF_TYPE_VIDEO_OUTPUT_OVERLAY, "video-output-overlay"},
		{V4L2_BUF_TYPE_VIDEO_CAPTURE_MPLANE, "video-capture-mplane"},
		{V4L2_BUF_TYPE_VIDEO_OUTPUT_MPLANE, "video-output-mplane"},
		{V4L2_BUF_TYPE_SDR_CAPTURE, "sdr-capture"},
		{V4L2_BUF_TYPE_SDR_OUTPUT, "sdr-output"},
		{V4L2_BUF_TYPE_META_CAPTURE, "meta-capture"},
		{V4L2_BUF_TYPE_META_OUTPUT, "meta-output"},
		{V4L2_BUF_TYPE_PRIVATE, "private"},
	},
}

// String returns a name such as "video-output", or the number if it has none.
func (b BufType) String() string { return bufTypeNames.format(b) }

var memoryNames = nameTable[Memory]{
	names: []named[Memory]{
		{V4L2_MEMORY_MMAP, "mmap"},
		{V4L2_MEMORY_USERPTR, "userptr"},
		{V4L2_MEMORY_OVERLAY, "overlay"},
		{V4L2_MEMORY_DMABUF, "dmabuf"},
	},
}

// String returns a name such as "userptr", or the number if it has none.
func (m Memory) String() string { return memoryNames.format(m) }

var bufferFlagsNames = nameTable[BufferFlags]{
	set: true,
	names: []named[BufferFlags]{
		{V4L2_BUF_FLAG_MAPPED, "mapped"},
		{V4L2_BUF_FLAG_QUEUED, "queued"},
		{V4L2_BUF_FLAG_DONE, "done"},
		{V4L2_BUF_FLAG_KEYFRAME, "keyframe"},
		{V4L2_BUF_FLAG_PFRAME, "pframe"},
		{V4L2_BUF_FLAG_BFRAME, "bframe"},
		{V4L2_BUF_FLAG_ERROR, "error"},
		{V4L2_BUF_FLAG_IN_REQUEST, "in-request"},
		{V4L2_BUF_FLAG_TIMECODE, "timecode"},
		{V4L2_BUF_FLAG_M2M_HOLD_CAPTURE_BUF, "m2m-hold-capture-buf"},
		{V4L2_BUF_FLAG_PREPARED, "prepared"},
		{V4L2_BUF_FLAG_NO_CACHE_INVALIDATE, "no-cache-invalidate"},
		{V4L2_BUF_FLAG_NO_CACHE_CLEAN, "no-cache-clean"},
		{V4L2_BUF_FLAG_TIMESTAMP_MONOTONIC, "timestamp-monotonic"},
		{V4L2_BUF_FLAG_TIMESTAMP_COPY, "timestamp-copy"},
		{V4L2_BUF_FLAG_TSTAMP_SRC_SOE, "tstamp-src-soe"},
		{V4L2_BUF_FLAG_LAST, "last"},
		{V4L2_BUF_FLAG_REQUEST_FD, "request-fd"},
	},
}

// String returns the names of the members, such as "queued", joined by commas.
func (b BufferFlags) String() string { return bufferFlagsNames.format(b) }

var bufferCapsNames = nameTable[BufferCaps]{
	set: true,
	names: []named[BufferCaps]{
		{V4L2_BUF_CAP_SUPPORTS_MMAP, "mmap"},
		{V4L2_BUF_CAP_SUPPORTS_USERPTR, "userptr"},
		{V4L2_BUF_CAP_SUPPORTS_DMABUF, "dmabuf"},
		{V4L2_BUF_CAP_SUPPORTS_REQUESTS, "requests"},
		{V4L2_BUF_CAP_SUPPORTS_ORPHANED_BUFS, "orphaned-bufs"},
		{V4L2_BUF_CAP_SUPPORTS_M2M_HOLD_CAPTURE_BUF, "m2m-hold-capture-buf"},
		{V4L2_BUF_CAP_SUPPORTS_MMAP_CACHE_HINTS, "mmap-cache-hints"},
		{V4L2_BUF_CAP_SUPPORTS_MAX_NUM_BUFFERS, "max-num-buffers"},
		{V4L2_BUF_CAP_SUPPORTS_REMOVE_BUFS, "remove-bufs"},
	},
}

// String returns the names of the members, such as "userptr", joined by
// commas.
func (b BufferCaps) String() string { return bufferCapsNames.format(b) }
