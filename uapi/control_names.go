package uapi

var controlTypeNames = nameTable[ControlType]{
	what:     "control type",
	prefixes: []string{"V4L2_CTRL_TYPE_"},
	names: []named[ControlType]{
		{V4L2_CTRL_TYPE_INTEGER, "int"},
		{V4L2_CTRL_TYPE_BOOLEAN, "bool"},
		{V4L2_CTRL_TYPE_MENU, "menu"},
		{V4L2_CTRL_TYPE_BUTTON, "button"},
		{V4L2_CTRL_TYPE_INTEGER64, "int64"},
		{V4L2_CTRL_TYPE_CTRL_CLASS, "ctrl-class"},
		{V4L2_CTRL_TYPE_STRING, "str"},
		{V4L2_CTRL_TYPE_BITMASK, "bitmask"},
		{V4L2_CTRL_TYPE_INTEGER_MENU, "intmenu"},
		{V4L2_CTRL_TYPE_U8, "u8"},
		{V4L2_CTRL_TYPE_U16, "u16"},
		{V4L2_CTRL_TYPE_U32, "u32"},
		{V4L2_CTRL_TYPE_AREA, "area"},
		{V4L2_CTRL_TYPE_RECT, "rect"},
		{V4L2_CTRL_TYPE_HDR10_CLL_INFO, "hdr10-cll-info"},
		{V4L2_CTRL_TYPE_HDR10_MASTERING_DISPLAY, "hdr10-mastering-display"},
		{V4L2_CTRL_TYPE_H264_SPS, "h264-sps"},
		{V4L2_CTRL_TYPE_H264_PPS, "h264-pps"},
		{V4L2_CTRL_TYPE_H264_SCALING_MATRIX, "h264-scaling-matrix"},
		{V4L2_CTRL_TYPE_H264_SLICE_PARAMS, "h264-slice-params"},
		{V4L2_CTRL_TYPE_H264_DECODE_PARAMS, "h264-decode-params"},
		{V4L2_CTRL_TYPE_H264_PRED_WEIGHTS, "h264-pred-weights"},
		{V4L2_CTRL_TYPE_FWHT_PARAMS, "fwht-params"},
		{V4L2_CTRL_TYPE_VP8_FRAME, "vp8-frame"},
		{V4L2_CTRL_TYPE_MPEG2_QUANTISATION, "mpeg2-quantisation"},
		{V4L2_CTRL_TYPE_MPEG2_SEQUENCE, "mpeg2-sequence"},
		{V4L2_CTRL_TYPE_MPEG2_PICTURE, "mpeg2-picture"},
		{V4L2_CTRL_TYPE_VP9_COMPRESSED_HDR, "vp9-compressed-hdr"},
		{V4L2_CTRL_TYPE_VP9_FRAME, "vp9-frame"},
		{V4L2_CTRL_TYPE_HEVC_SPS, "hevc-sps"},
		{V4L2_CTRL_TYPE_HEVC_PPS, "hevc-pps"},
		{V4L2_CTRL_TYPE_HEVC_SLICE_PARAMS, "hevc-slice-params"},
		{V4L2_CTRL_TYPE_HEVC_SCALING_MATRIX, "hevc-scaling-matrix"},
		{V4L2_CTRL_TYPE_HEVC_DECODE_PARAMS, "hevc-decode-params"},
		{V4L2_CTRL_TYPE_HEVC_EXT_SPS_ST_RPS, "hevc-ext-sps-st-rps"},
		{V4L2_CTRL_TYPE_HEVC_EXT_SPS_LT_RPS, "hevc-ext-sps-lt-rps"},
		{V4L2_CTRL_TYPE_AV1_SEQUENCE, "av1-sequence"},
		{V4L2_CTRL_TYPE_AV1_TILE_GROUP_ENTRY, "av1-tile-group-entry"},
		{V4L2_CTRL_TYPE_AV1_FRAME, "av1-frame"},
		{V4L2_CTRL_TYPE_AV1_FILM_GRAIN, "av1-film-grain"},
	},
	aliases: []named[ControlType]{
		{V4L2_CTRL_TYPE_INTEGER, "integer"},
		{V4L2_CTRL_TYPE_BOOLEAN, "boolean"},
		{V4L2_CTRL_TYPE_INTEGER64, "integer64"},
		{V4L2_CTRL_TYPE_STRING, "string"},
		{V4L2_CTRL_TYPE_INTEGER_MENU, "integer-menu"},
	},
}

// String returns a name such as "bool", or the number if it has none.
func (c ControlType) String() string { return controlTypeNames.format(c) }

// Names returns the names that String uses.
func (ControlType) Names() []string { return controlTypeNames.list() }

// MarshalText returns String as bytes.
func (c ControlType) MarshalText() ([]byte, error) { return []byte(c.String()), nil }

// UnmarshalText reads a name or a number.
func (c *ControlType) UnmarshalText(text []byte) error { return controlTypeNames.parse(c, text) }

var controlFlagsNames = nameTable[ControlFlags]{
	what:     "control flag",
	prefixes: []string{"V4L2_CTRL_FLAG_"},
	set:      true,
	names: []named[ControlFlags]{
		{V4L2_CTRL_FLAG_DISABLED, "disabled"},
		{V4L2_CTRL_FLAG_GRABBED, "grabbed"},
		{V4L2_CTRL_FLAG_READ_ONLY, "read-only"},
		{V4L2_CTRL_FLAG_UPDATE, "update"},
		{V4L2_CTRL_FLAG_INACTIVE, "inactive"},
		{V4L2_CTRL_FLAG_SLIDER, "slider"},
		{V4L2_CTRL_FLAG_WRITE_ONLY, "write-only"},
		{V4L2_CTRL_FLAG_VOLATILE, "volatile"},
		{V4L2_CTRL_FLAG_HAS_PAYLOAD, "has-payload"},
		{V4L2_CTRL_FLAG_EXECUTE_ON_WRITE, "execute-on-write"},
		{V4L2_CTRL_FLAG_MODIFY_LAYOUT, "modify-layout"},
		{V4L2_CTRL_FLAG_DYNAMIC_ARRAY, "dynamic-array"},
		{V4L2_CTRL_FLAG_HAS_WHICH_MIN_MAX, "has-min-max"},
	},
}

// String returns the names of the members, such as "grabbed", joined by
// commas.
func (c ControlFlags) String() string { return controlFlagsNames.format(c) }

// Names returns the names that String uses.
func (ControlFlags) Names() []string { return controlFlagsNames.list() }

// MarshalText returns String as bytes.
func (c ControlFlags) MarshalText() ([]byte, error) { return []byte(c.String()), nil }

// UnmarshalText reads names or numbers joined by commas.
func (c *ControlFlags) UnmarshalText(text []byte) error { return controlFlagsNames.parse(c, text) }

var controlWhichNames = nameTable[ControlWhich]{
	names: []named[ControlWhich]{
		{V4L2_CTRL_WHICH_CUR_VAL, "cur-val"},
		{V4L2_CTRL_WHICH_DEF_VAL, "def-val"},
		{V4L2_CTRL_WHICH_REQUEST_VAL, "request-val"},
		{V4L2_CTRL_WHICH_MIN_VAL, "min-val"},
		{V4L2_CTRL_WHICH_MAX_VAL, "max-val"},
		{V4L2_CTRL_CLASS_USER, "class-user"},
		{V4L2_CTRL_CLASS_CODEC, "class-codec"},
		{V4L2_CTRL_CLASS_CAMERA, "class-camera"},
		{V4L2_CTRL_CLASS_FM_TX, "class-fm-tx"},
		{V4L2_CTRL_CLASS_FLASH, "class-flash"},
		{V4L2_CTRL_CLASS_JPEG, "class-jpeg"},
		{V4L2_CTRL_CLASS_IMAGE_SOURCE, "class-image-source"},
		{V4L2_CTRL_CLASS_IMAGE_PROC, "class-image-proc"},
		{V4L2_CTRL_CLASS_DV, "class-dv"},
		{V4L2_CTRL_CLASS_FM_RX, "class-fm-rx"},
		{V4L2_CTRL_CLASS_RF_TUNER, "class-rf-tuner"},
		{V4L2_CTRL_CLASS_DETECT, "class-detect"},
		{V4L2_CTRL_CLASS_CODEC_STATELESS, "class-codec-stateless"},
		{V4L2_CTRL_CLASS_COLORIMETRY, "class-colorimetry"},
	},
}

// String returns a name such as "def-val", or the number if it has none.
func (c ControlWhich) String() string { return controlWhichNames.format(c) }
