package uapi

var fieldNames = nameTable[Field]{
	what:     "field order",
	prefixes: []string{"V4L2_FIELD_"},
	names: []named[Field]{
		{V4L2_FIELD_ANY, "any"},
		{V4L2_FIELD_NONE, "none"},
		{V4L2_FIELD_TOP, "top"},
		{V4L2_FIELD_BOTTOM, "bottom"},
		{V4L2_FIELD_INTERLACED, "interlaced"},
		{V4L2_FIELD_SEQ_TB, "seq-tb"},
		{V4L2_FIELD_SEQ_BT, "seq-bt"},
		{V4L2_FIELD_ALTERNATE, "alternate"},
		{V4L2_FIELD_INTERLACED_TB, "interlaced-tb"},
		{V4L2_FIELD_INTERLACED_BT, "interlaced-bt"},
	},
}

// String returns a name such as "none", or the number if it has none.
func (f Field) String() string { return fieldNames.format(f) }

// Names returns the names that String uses.
func (Field) Names() []string { return fieldNames.list() }

// MarshalText returns String as bytes.
func (f Field) MarshalText() ([]byte, error) { return []byte(f.String()), nil }

// UnmarshalText reads a name or a number.
func (f *Field) UnmarshalText(text []byte) error { return fieldNames.parse(f, text) }

var colorspaceNames = nameTable[Colorspace]{
	what:     "colorspace",
	prefixes: []string{"V4L2_COLORSPACE_"},
	names: []named[Colorspace]{
		{V4L2_COLORSPACE_DEFAULT, "default"},
		{V4L2_COLORSPACE_SMPTE170M, "smpte170m"},
		{V4L2_COLORSPACE_SMPTE240M, "smpte240m"},
		{V4L2_COLORSPACE_REC709, "rec709"},
		{V4L2_COLORSPACE_BT878, "bt878"},
		{V4L2_COLORSPACE_470_SYSTEM_M, "470m"},
		{V4L2_COLORSPACE_470_SYSTEM_BG, "470bg"},
		{V4L2_COLORSPACE_JPEG, "jpeg"},
		{V4L2_COLORSPACE_SRGB, "srgb"},
		{V4L2_COLORSPACE_OPRGB, "oprgb"},
		{V4L2_COLORSPACE_BT2020, "bt2020"},
		{V4L2_COLORSPACE_RAW, "raw"},
		{V4L2_COLORSPACE_DCI_P3, "dcip3"},
	},
	aliases: []named[Colorspace]{
		{V4L2_COLORSPACE_470_SYSTEM_M, "470-system-m"},
		{V4L2_COLORSPACE_470_SYSTEM_BG, "470-system-bg"},
		{V4L2_COLORSPACE_DCI_P3, "dci-p3"},
	},
}

// String returns a name such as "smpte170m", or the number if it has none.
func (c Colorspace) String() string { return colorspaceNames.format(c) }

// Names returns the names that String uses.
func (Colorspace) Names() []string { return colorspaceNames.list() }

// MarshalText returns String as bytes.
func (c Colorspace) MarshalText() ([]byte, error) { return []byte(c.String()), nil }

// UnmarshalText reads a name or a number.
func (c *Colorspace) UnmarshalText(text []byte) error { return colorspaceNames.parse(c, text) }

var xferFuncNames = nameTable[XferFunc]{
	what:     "transfer function",
	prefixes: []string{"V4L2_XFER_FUNC_"},
	names: []named[XferFunc]{
		{V4L2_XFER_FUNC_DEFAULT, "default"},
		{V4L2_XFER_FUNC_709, "709"},
		{V4L2_XFER_FUNC_SRGB, "srgb"},
		{V4L2_XFER_FUNC_OPRGB, "oprgb"},
		{V4L2_XFER_FUNC_SMPTE240M, "smpte240m"},
		{V4L2_XFER_FUNC_NONE, "none"},
		{V4L2_XFER_FUNC_DCI_P3, "dcip3"},
		{V4L2_XFER_FUNC_SMPTE2084, "smpte2084"},
	},
	aliases: []named[XferFunc]{
		{V4L2_XFER_FUNC_DCI_P3, "dci-p3"},
	},
}

// String returns a name such as "709", or the number if it has none.
func (x XferFunc) String() string { return xferFuncNames.format(x) }

// Names returns the names that String uses.
func (XferFunc) Names() []string { return xferFuncNames.list() }

// MarshalText returns String as bytes.
func (x XferFunc) MarshalText() ([]byte, error) { return []byte(x.String()), nil }

// UnmarshalText reads a name or a number.
func (x *XferFunc) UnmarshalText(text []byte) error { return xferFuncNames.parse(x, text) }

var ycbcrEncodingNames = nameTable[YCbCrEncoding]{
	what:     "Y'CbCr encoding",
	prefixes: []string{"V4L2_YCBCR_ENC_", "V4L2_HSV_ENC_"},
	names: []named[YCbCrEncoding]{
		{V4L2_YCBCR_ENC_DEFAULT, "default"},
		{V4L2_YCBCR_ENC_601, "601"},
		{V4L2_YCBCR_ENC_709, "709"},
		{V4L2_YCBCR_ENC_XV601, "xv601"},
		{V4L2_YCBCR_ENC_XV709, "xv709"},
		{V4L2_YCBCR_ENC_SYCC, "sycc"},
		{V4L2_YCBCR_ENC_BT2020, "bt2020"},
		{V4L2_YCBCR_ENC_BT2020_CONST_LUM, "bt2020c"},
		{V4L2_YCBCR_ENC_SMPTE240M, "smpte240m"},
		{V4L2_HSV_ENC_180, "hsv180"},
		{V4L2_HSV_ENC_256, "hsv256"},
	},
	aliases: []named[YCbCrEncoding]{
		{V4L2_YCBCR_ENC_BT2020_CONST_LUM, "bt2020-const-lum"},
		{V4L2_HSV_ENC_180, "180"},
		{V4L2_HSV_ENC_256, "256"},
	},
}

// String returns a name such as "601", or the number if it has none.
func (y YCbCrEncoding) String() string { return ycbcrEncodingNames.format(y) }

// Names returns the names that String uses.
func (YCbCrEncoding) Names() []string { return ycbcrEncodingNames.list() }

// MarshalText returns String as bytes.
func (y YCbCrEncoding) MarshalText() ([]byte, error) { return []byte(y.String()), nil }

// UnmarshalText reads a name or a number.
func (y *YCbCrEncoding) UnmarshalText(text []byte) error { return ycbcrEncodingNames.parse(y, text) }

var quantizationNames = nameTable[Quantization]{
	what:     "quantization",
	prefixes: []string{"V4L2_QUANTIZATION_"},
	names: []named[Quantization]{
		{V4L2_QUANTIZATION_DEFAULT, "default"},
		{V4L2_QUANTIZATION_FULL_RANGE, "full-range"},
		{V4L2_QUANTIZATION_LIM_RANGE, "lim-range"},
	},
}

// String returns a name such as "full-range", or the number if it has none.
func (q Quantization) String() string { return quantizationNames.format(q) }

// Names returns the names that String uses.
func (Quantization) Names() []string { return quantizationNames.list() }

// MarshalText returns String as bytes.
func (q Quantization) MarshalText() ([]byte, error) { return []byte(q.String()), nil }

// UnmarshalText reads a name or a number.
func (q *Quantization) UnmarshalText(text []byte) error { return quantizationNames.parse(q, text) }

var selectionTargetNames = nameTable[SelectionTarget]{
	what:     "selection target",
	prefixes: []string{"V4L2_SEL_TGT_"},
	names: []named[SelectionTarget]{
		{V4L2_SEL_TGT_CROP, "crop"},
		{V4L2_SEL_TGT_CROP_DEFAULT, "crop_default"},
		{V4L2_SEL_TGT_CROP_BOUNDS, "crop_bounds"},
		{V4L2_SEL_TGT_NATIVE_SIZE, "native_size"},
		{V4L2_SEL_TGT_COMPOSE, "compose"},
		{V4L2_SEL_TGT_COMPOSE_DEFAULT, "compose_default"},
		{V4L2_SEL_TGT_COMPOSE_BOUNDS, "compose_bounds"},
		{V4L2_SEL_TGT_COMPOSE_PADDED, "compose_padded"},
	},
}

// String returns a name such as "crop_default", or the number if it has none.
func (s SelectionTarget) String() string { return selectionTargetNames.format(s) }

// Names returns the names that String uses.
func (SelectionTarget) Names() []string { return selectionTargetNames.list() }

// MarshalText returns String as bytes.
func (s SelectionTarget) MarshalText() ([]byte, error) { return []byte(s.String()), nil }

// UnmarshalText reads a name or a number.
func (s *SelectionTarget) UnmarshalText(text []byte) error {
	return selectionTargetNames.parse(s, text)
}

var selectionFlagsNames = nameTable[SelectionFlags]{
	what:     "selection flag",
	prefixes: []string{"V4L2_SEL_FLAG_"},
	set:      true,
	names: []named[SelectionFlags]{
		{V4L2_SEL_FLAG_GE, "ge"},
		{V4L2_SEL_FLAG_LE, "le"},
		{V4L2_SEL_FLAG_KEEP_CONFIG, "keep-config"},
	},
}

// String returns the names of the members, such as "le", joined by commas.
func (s SelectionFlags) String() string { return selectionFlagsNames.format(s) }

// Names returns the names that String uses.
func (SelectionFlags) Names() []string { return selectionFlagsNames.list() }

// MarshalText returns String as bytes.
func (s SelectionFlags) MarshalText() ([]byte, error) { return []byte(s.String()), nil }

// UnmarshalText reads names or numbers joined by commas.
func (s *SelectionFlags) UnmarshalText(text []byte) error { return selectionFlagsNames.parse(s, text) }
