package uapi

var dvStandardsNames = nameTable[DVStandards]{
	what: "timing standard",
	set:  true,
	names: []named[DVStandards]{
		{V4L2_DV_BT_STD_CEA861, "cea861"},
		{V4L2_DV_BT_STD_DMT, "dmt"},
		{V4L2_DV_BT_STD_CVT, "cvt"},
		{V4L2_DV_BT_STD_GTF, "gtf"},
		{V4L2_DV_BT_STD_SDI, "sdi"},
	},
}

// String returns the names of the members, such as "dmt", joined by commas.
func (d DVStandards) String() string { return dvStandardsNames.format(d) }

// Names returns the names that String uses.
func (DVStandards) Names() []string { return dvStandardsNames.list() }

// MarshalText returns String as bytes.
func (d DVStandards) MarshalText() ([]byte, error) { return []byte(d.String()), nil }

// UnmarshalText reads names or numbers, joined by commas.
func (d *DVStandards) UnmarshalText(text []byte) error { return dvStandardsNames.parse(d, text) }

var dvFlagsNames = nameTable[DVFlags]{
	what: "timing flag",
	set:  true,
	names: []named[DVFlags]{
		{V4L2_DV_FL_REDUCED_BLANKING, "reduced-blanking"},
		{V4L2_DV_FL_CAN_REDUCE_FPS, "can-reduce-fps"},
		{V4L2_DV_FL_REDUCED_FPS, "reduced-fps"},
		{V4L2_DV_FL_HALF_LINE, "half-line"},
		{V4L2_DV_FL_IS_CE_VIDEO, "is-ce-video"},
		{V4L2_DV_FL_FIRST_FIELD_EXTRA_LINE, "first-field-extra-line"},
		{V4L2_DV_FL_HAS_PICTURE_ASPECT, "has-picture-aspect"},
		{V4L2_DV_FL_HAS_CEA861_VIC, "has-cea861-vic"},
		{V4L2_DV_FL_HAS_HDMI_VIC, "has-hdmi-vic"},
		{V4L2_DV_FL_CAN_DETECT_REDUCED_FPS, "can-detect-reduced-fps"},
	},
}

// String returns the names of the members, such as "can-reduce-fps", joined by
// commas.
func (d DVFlags) String() string { return dvFlagsNames.format(d) }

// Names returns the names that String uses.
func (DVFlags) Names() []string { return dvFlagsNames.list() }

// MarshalText returns String as bytes.
func (d DVFlags) MarshalText() ([]byte, error) { return []byte(d.String()), nil }

// UnmarshalText reads names or numbers, joined by commas.
func (d *DVFlags) UnmarshalText(text []byte) error { return dvFlagsNames.parse(d, text) }

var dvCapsNames = nameTable[DVCaps]{
	what: "timing capability",
	set:  true,
	names: []named[DVCaps]{
		{V4L2_DV_BT_CAP_INTERLACED, "interlaced"},
		{V4L2_DV_BT_CAP_PROGRESSIVE, "progressive"},
		{V4L2_DV_BT_CAP_REDUCED_BLANKING, "reduced-blanking"},
		{V4L2_DV_BT_CAP_CUSTOM, "custom"},
	},
}

// String returns the names of the members, such as "progressive", joined by
// commas.
func (d DVCaps) String() string { return dvCapsNames.format(d) }

// Names returns the names that String uses.
func (DVCaps) Names() []string { return dvCapsNames.list() }

// MarshalText returns String as bytes.
func (d DVCaps) MarshalText() ([]byte, error) { return []byte(d.String()), nil }

// UnmarshalText reads names or numbers, joined by commas.
func (d *DVCaps) UnmarshalText(text []byte) error { return dvCapsNames.parse(d, text) }
