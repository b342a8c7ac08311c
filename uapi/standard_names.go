package uapi

// stdIDNames is in the order of VIDIOC_ENUMSTD, with its spelling.
var stdIDNames = nameTable[StdID]{
	what:     "video standard",
	prefixes: []string{"V4L2_STD_"},
	set:      true,
	names: []named[StdID]{
		{V4L2_STD_NTSC, "NTSC"},
		{V4L2_STD_NTSC_M, "NTSC-M"},
		{V4L2_STD_NTSC_M_JP, "NTSC-M-JP"},
		{V4L2_STD_NTSC_M_KR, "NTSC-M-KR"},
		{V4L2_STD_NTSC_443, "NTSC-443"},
		{V4L2_STD_PAL, "PAL"},
		{V4L2_STD_PAL_BG, "PAL-BG"},
		{V4L2_STD_PAL_B, "PAL-B"},
		{V4L2_STD_PAL_B1, "PAL-B1"},
		{V4L2_STD_PAL_G, "PAL-G"},
		{V4L2_STD_PAL_H, "PAL-H"},
		{V4L2_STD_PAL_I, "PAL-I"},
		{V4L2_STD_PAL_DK, "PAL-DK"},
		{V4L2_STD_PAL_D, "PAL-D"},
		{V4L2_STD_PAL_D1, "PAL-D1"},
		{V4L2_STD_PAL_K, "PAL-K"},
		{V4L2_STD_PAL_M, "PAL-M"},
		{V4L2_STD_PAL_N, "PAL-N"},
		{V4L2_STD_PAL_Nc, "PAL-Nc"},
		{V4L2_STD_PAL_60, "PAL-60"},
		{V4L2_STD_SECAM, "SECAM"},
		{V4L2_STD_SECAM_B, "SECAM-B"},
		{V4L2_STD_SECAM_G, "SECAM-G"},
		{V4L2_STD_SECAM_H, "SECAM-H"},
		{V4L2_STD_SECAM_DK, "SECAM-DK"},
		{V4L2_STD_SECAM_D, "SECAM-D"},
		{V4L2_STD_SECAM_K, "SECAM-K"},
		{V4L2_STD_SECAM_K1, "SECAM-K1"},
		{V4L2_STD_SECAM_L, "SECAM-L"},
		{V4L2_STD_SECAM_LC, "SECAM-Lc"},
	},
	aliases: []named[StdID]{
		{V4L2_STD_ATSC_8_VSB, "atsc-8-vsb"},
		{V4L2_STD_ATSC_16_VSB, "atsc-16-vsb"},
		{V4L2_STD_B, "b"},
		{V4L2_STD_G, "g"},
		{V4L2_STD_H, "h"},
		{V4L2_STD_L, "l"},
		{V4L2_STD_GH, "gh"},
		{V4L2_STD_DK, "dk"},
		{V4L2_STD_BG, "bg"},
		{V4L2_STD_MN, "mn"},
		{V4L2_STD_MTS, "mts"},
		{V4L2_STD_525_60, "525-60"},
		{V4L2_STD_625_50, "625-50"},
		{V4L2_STD_ATSC, "atsc"},
		{V4L2_STD_UNKNOWN, "unknown"},
		{V4L2_STD_ALL, "all"},
	},
}

// String returns the names of the members, such as "NTSC-M", joined by commas.
func (s StdID) String() string { return stdIDNames.format(s) }

// Names returns the names that String uses.
func (StdID) Names() []string { return stdIDNames.list() }

// MarshalText returns String as bytes.
func (s StdID) MarshalText() ([]byte, error) { return []byte(s.String()), nil }

// UnmarshalText reads names or numbers joined by commas.
func (s *StdID) UnmarshalText(text []byte) error { return stdIDNames.parse(s, text) }

// Standards returns what VIDIOC_ENUMSTD lists for a device that supports s.
func (s StdID) Standards() []Standard {
	var list []Standard
	for _, n := range stdIDNames.names {
		if s&n.value != n.value {
			continue
		}
		std := Standard{Index: uint32(len(list)), ID: n.value, Frameperiod: Fract{1, 25}, Framelines: 625}
		if n.value&V4L2_STD_525_60 != 0 {
			std.Frameperiod, std.Framelines = Fract{1001, 30000}, 525
		}
		copy(std.Name[:], n.text)
		list = append(list, std)
		// A colour system is followed by its variants; a smaller group stands for its members.
		if n.value != V4L2_STD_NTSC && n.value != V4L2_STD_PAL && n.value != V4L2_STD_SECAM {
			s &^= n.value
		}
	}
	return list
}
