package uapi

var entityFunctionNames = nameTable[EntityFunction]{
	what:     "entity function",
	prefixes: []string{"MEDIA_ENT_F_"},
	names: []named[EntityFunction]{
		{MEDIA_ENT_F_UNKNOWN, "unknown"},
		{MEDIA_ENT_F_V4L2_SUBDEV_UNKNOWN, "v4l2-subdev-unknown"},
		{MEDIA_ENT_F_DTV_DEMOD, "dtv-demod"},
		{MEDIA_ENT_F_TS_DEMUX, "ts-demux"},
		{MEDIA_ENT_F_DTV_CA, "dtv-ca"},
		{MEDIA_ENT_F_DTV_NET_DECAP, "dtv-net-decap"},
		{MEDIA_ENT_F_IO_V4L, "io-v4l"},
		{MEDIA_ENT_F_IO_DTV, "io-dtv"},
		{MEDIA_ENT_F_IO_VBI, "io-vbi"},
		{MEDIA_ENT_F_IO_SWRADIO, "io-swradio"},
		{MEDIA_ENT_F_CAM_SENSOR, "cam-sensor"},
		{MEDIA_ENT_F_FLASH, "flash"},
		{MEDIA_ENT_F_LENS, "lens"},
		{MEDIA_ENT_F_TUNER, "tuner"},
		{MEDIA_ENT_F_IF_VID_DECODER, "if-vid-decoder"},
		{MEDIA_ENT_F_IF_AUD_DECODER, "if-aud-decoder"},
		{MEDIA_ENT_F_AUDIO_CAPTURE, "audio-capture"},
		{MEDIA_ENT_F_AUDIO_PLAYBACK, "audio-playback"},
		{MEDIA_ENT_F_AUDIO_MIXER, "audio-mixer"},
		{MEDIA_ENT_F_PROC_VIDEO_COMPOSER, "proc-video-composer"},
		{MEDIA_ENT_F_PROC_VIDEO_PIXEL_FORMATTER, "proc-video-pixel-formatter"},
		{MEDIA_ENT_F_PROC_VIDEO_PIXEL_ENC_CONV, "proc-video-pixel-enc-conv"},
		{MEDIA_ENT_F_PROC_VIDEO_LUT, "proc-video-lut"},
		{MEDIA_ENT_F_PROC_VIDEO_SCALER, "proc-video-scaler"},
		{MEDIA_ENT_F_PROC_VIDEO_STATISTICS, "proc-video-statistics"},
		{MEDIA_ENT_F_PROC_VIDEO_ENCODER, "proc-video-encoder"},
		{MEDIA_ENT_F_PROC_VIDEO_DECODER, "proc-video-decoder"},
		{MEDIA_ENT_F_PROC_VIDEO_ISP, "proc-video-isp"},
		{MEDIA_ENT_F_VID_MUX, "vid-mux"},
		{MEDIA_ENT_F_VID_IF_BRIDGE, "vid-if-bridge"},
		{MEDIA_ENT_F_ATV_DECODER, "atv-decoder"},
		{MEDIA_ENT_F_DV_DECODER, "dv-decoder"},
		{MEDIA_ENT_F_DV_ENCODER, "dv-encoder"},
	},
}

// String returns a name such as "v4l2-subdev-unknown", or the number if it has
// none.
func (e EntityFunction) String() string { return entityFunctionNames.format(e) }

// Names returns the names that String uses.
func (EntityFunction) Names() []string { return entityFunctionNames.list() }

// MarshalText returns String as bytes.
func (e EntityFunction) MarshalText() ([]byte, error) { return []byte(e.String()), nil }

// UnmarshalText reads a name or a number.
func (e *EntityFunction) UnmarshalText(text []byte) error { return entityFunctionNames.parse(e, text) }

var entityFlagsNames = nameTable[EntityFlags]{
	what:     "entity flag",
	prefixes: []string{"MEDIA_ENT_FL_"},
	set:      true,
	names: []named[EntityFlags]{
		{MEDIA_ENT_FL_DEFAULT, "default"},
		{MEDIA_ENT_FL_CONNECTOR, "connector"},
	},
}

// String returns the names of the members, such as "connector", joined by
// commas.
func (e EntityFlags) String() string { return entityFlagsNames.format(e) }

// Names returns the names that String uses.
func (EntityFlags) Names() []string { return entityFlagsNames.list() }

// MarshalText returns String as bytes.
func (e EntityFlags) MarshalText() ([]byte, error) { return []byte(e.String()), nil }

// UnmarshalText reads names or numbers joined by commas.
func (e *EntityFlags) UnmarshalText(text []byte) error { return entityFlagsNames.parse(e, text) }

var padFlagsNames = nameTable[PadFlags]{
	what:     "pad flag",
	prefixes: []string{"MEDIA_PAD_FL_"},
	set:      true,
	names: []named[PadFlags]{
		{MEDIA_PAD_FL_SINK, "sink"},
		{MEDIA_PAD_FL_SOURCE, "source"},
		{MEDIA_PAD_FL_MUST_CONNECT, "must-connect"},
	},
}

// String returns the names of the members, such as "source", joined by commas.
func (p PadFlags) String() string { return padFlagsNames.format(p) }

// Names returns the names that String uses.
func (PadFlags) Names() []string { return padFlagsNames.list() }

// MarshalText returns String as bytes.
func (p PadFlags) MarshalText() ([]byte, error) { return []byte(p.String()), nil }

// UnmarshalText reads names or numbers joined by commas.
func (p *PadFlags) UnmarshalText(text []byte) error { return padFlagsNames.parse(p, text) }

var linkFlagsNames = nameTable[LinkFlags]{
	what:     "link flag",
	prefixes: []string{"MEDIA_LNK_FL_"},
	set:      true,
	names: []named[LinkFlags]{
		{MEDIA_LNK_FL_ENABLED, "enabled"},
		{MEDIA_LNK_FL_IMMUTABLE, "immutable"},
		{MEDIA_LNK_FL_DYNAMIC, "dynamic"},
		{MEDIA_LNK_FL_INTERFACE_LINK, "interface-link"},
		{MEDIA_LNK_FL_ANCILLARY_LINK, "ancillary-link"},
	},
	aliases: []named[LinkFlags]{
		{MEDIA_LNK_FL_DATA_LINK, "data-link"},
	},
}

// String returns the names of the members, such as "immutable", joined by
// commas.
func (l LinkFlags) String() string { return linkFlagsNames.format(l) }

// Names returns the names that String uses.
func (LinkFlags) Names() []string { return linkFlagsNames.list() }

// MarshalText returns String as bytes.
func (l LinkFlags) MarshalText() ([]byte, error) { return []byte(l.String()), nil }

// UnmarshalText reads names or numbers joined by commas.
func (l *LinkFlags) UnmarshalText(text []byte) error { return linkFlagsNames.parse(l, text) }

var interfaceTypeNames = nameTable[InterfaceType]{
	names: []named[InterfaceType]{
		{MEDIA_INTF_T_DVB_FE, "dvb-fe"},
		{MEDIA_INTF_T_DVB_DEMUX, "dvb-demux"},
		{MEDIA_INTF_T_DVB_DVR, "dvb-dvr"},
		{MEDIA_INTF_T_DVB_CA, "dvb-ca"},
		{MEDIA_INTF_T_DVB_NET, "dvb-net"},
		{MEDIA_INTF_T_V4L_VIDEO, "v4l-video"},
		{MEDIA_INTF_T_V4L_VBI, "v4l-vbi"},
		{MEDIA_INTF_T_V4L_RADIO, "v4l-radio"},
		{MEDIA_INTF_T_V4L_SUBDEV, "v4l-subdev"},
		{MEDIA_INTF_T_V4L_SWRADIO, "v4l-swradio"},
		{MEDIA_INTF_T_V4L_TOUCH, "v4l-touch"},
		{MEDIA_INTF_T_ALSA_PCM_CAPTURE, "alsa-pcm-capture"},
		{MEDIA_INTF_T_ALSA_PCM_PLAYBACK, "alsa-pcm-playback"},
		{MEDIA_INTF_T_ALSA_CONTROL, "alsa-control"},
		{MEDIA_INTF_T_ALSA_COMPRESS, "alsa-compress"},
		{MEDIA_INTF_T_ALSA_RAWMIDI, "alsa-rawmidi"},
		{MEDIA_INTF_T_ALSA_HWDEP, "alsa-hwdep"},
		{MEDIA_INTF_T_ALSA_SEQUENCER, "alsa-sequencer"},
		{MEDIA_INTF_T_ALSA_TIMER, "alsa-timer"},
	},
}

// String returns a name such as "dvb-demux", or the number if it has none.
func (i InterfaceType) String() string { return interfaceTypeNames.format(i) }
