package uapi

// EntityFunction is the main job of an entity.
type EntityFunction uint32

// Entity functions, and the bases of their ranges.
const (
	MEDIA_ENT_F_BASE                       EntityFunction = 0x00000000
	MEDIA_ENT_F_OLD_BASE                   EntityFunction = 0x00010000
	MEDIA_ENT_F_OLD_SUBDEV_BASE            EntityFunction = 0x00020000
	MEDIA_ENT_F_UNKNOWN                    EntityFunction = 0x00000000
	MEDIA_ENT_F_V4L2_SUBDEV_UNKNOWN        EntityFunction = 0x00020000
	MEDIA_ENT_F_DTV_DEMOD                  EntityFunction = 0x00000001
	MEDIA_ENT_F_TS_DEMUX                   EntityFunction = 0x00000002
	MEDIA_ENT_F_DTV_CA                     EntityFunction = 0x00000003
	MEDIA_ENT_F_DTV_NET_DECAP              EntityFunction = 0x00000004
	MEDIA_ENT_F_IO_V4L                     EntityFunction = 0x00010001
	MEDIA_ENT_F_IO_DTV                     EntityFunction = 0x00001001
	MEDIA_ENT_F_IO_VBI                     EntityFunction = 0x00001002
	MEDIA_ENT_F_IO_SWRADIO                 EntityFunction = 0x00001003
	MEDIA_ENT_F_CAM_SENSOR                 EntityFunction = 0x00020001
	MEDIA_ENT_F_FLASH                      EntityFunction = 0x00020002
	MEDIA_ENT_F_LENS                       EntityFunction = 0x00020003
	MEDIA_ENT_F_TUNER                      EntityFunction = 0x00020005
	MEDIA_ENT_F_IF_VID_DECODER             EntityFunction = 0x00002001
	MEDIA_ENT_F_IF_AUD_DECODER             EntityFunction = 0x00002002
	MEDIA_ENT_F_AUDIO_CAPTURE              EntityFunction = 0x00003001
	MEDIA_ENT_F_AUDIO_PLAYBACK             EntityFunction = 0x00003002
	MEDIA_ENT_F_AUDIO_MIXER                EntityFunction = 0x00003003
	MEDIA_ENT_F_PROC_VIDEO_COMPOSER        EntityFunction = 0x00004001
	MEDIA_ENT_F_PROC_VIDEO_PIXEL_FORMATTER EntityFunction = 0x00004002
	MEDIA_ENT_F_PROC_VIDEO_PIXEL_ENC_CONV  EntityFunction = 0x00004003
	MEDIA_ENT_F_PROC_VIDEO_LUT             EntityFunction = 0x00004004
	MEDIA_ENT_F_PROC_VIDEO_SCALER          EntityFunction = 0x00004005
	MEDIA_ENT_F_PROC_VIDEO_STATISTICS      EntityFunction = 0x00004006
	MEDIA_ENT_F_PROC_VIDEO_ENCODER         EntityFunction = 0x00004007
	MEDIA_ENT_F_PROC_VIDEO_DECODER         EntityFunction = 0x00004008
	MEDIA_ENT_F_PROC_VIDEO_ISP             EntityFunction = 0x00004009
	MEDIA_ENT_F_VID_MUX                    EntityFunction = 0x00005001
	MEDIA_ENT_F_VID_IF_BRIDGE              EntityFunction = 0x00005002
	MEDIA_ENT_F_ATV_DECODER                EntityFunction = 0x00020004
	MEDIA_ENT_F_DV_DECODER                 EntityFunction = 0x00006001
	MEDIA_ENT_F_DV_ENCODER                 EntityFunction = 0x00006002
)

// What MEDIA_IOC_ENUM_ENTITIES reports in place of a function outside the old
// ranges, and the masks that take such a type apart.
const (
	MEDIA_ENT_TYPE_MASK         EntityFunction = 0x00ff0000
	MEDIA_ENT_SUBTYPE_MASK      EntityFunction = 0x0000ffff
	MEDIA_ENT_T_DEVNODE_UNKNOWN EntityFunction = 0x0001ffff
	MEDIA_ENT_T_V4L2_SUBDEV     EntityFunction = 0x00020000
)

// EntityFlags describes an entity.
type EntityFlags uint32

// Entity flags.
const (
	MEDIA_ENT_FL_DEFAULT   EntityFlags = 1 << 0
	MEDIA_ENT_FL_CONNECTOR EntityFlags = 1 << 1
)

// The bit that turns a query for an entity ID into one for the next entity.
const (
	MEDIA_ENT_ID_FLAG_NEXT = 1 << 31
)

// PadFlags describes a pad.
type PadFlags uint32

// Pad flags.
const (
	MEDIA_PAD_FL_SINK         PadFlags = 1 << 0
	MEDIA_PAD_FL_SOURCE       PadFlags = 1 << 1
	MEDIA_PAD_FL_MUST_CONNECT PadFlags = 1 << 2
)

// LinkFlags holds the state and the type of a link.
type LinkFlags uint32

// Link flags. The bits under MEDIA_LNK_FL_LINK_TYPE hold one of the _LINK
// values.
const (
	MEDIA_LNK_FL_ENABLED        LinkFlags = 0x1
	MEDIA_LNK_FL_IMMUTABLE      LinkFlags = 0x2
	MEDIA_LNK_FL_DYNAMIC        LinkFlags = 0x4
	MEDIA_LNK_FL_LINK_TYPE      LinkFlags = 0xf0000000
	MEDIA_LNK_FL_DATA_LINK      LinkFlags = 0
	MEDIA_LNK_FL_INTERFACE_LINK LinkFlags = 0x10000000
	MEDIA_LNK_FL_ANCILLARY_LINK LinkFlags = 0x20000000
)

// InterfaceType is the kind of device node behind an interface.
type InterfaceType uint32

// Interface types.
const (
	MEDIA_INTF_T_DVB_FE            InterfaceType = 0x0100
	MEDIA_INTF_T_DVB_DEMUX         InterfaceType = 0x0101
	MEDIA_INTF_T_DVB_DVR           InterfaceType = 0x0102
	MEDIA_INTF_T_DVB_CA            InterfaceType = 0x0103
	MEDIA_INTF_T_DVB_NET           InterfaceType = 0x0104
	MEDIA_INTF_T_V4L_VIDEO         InterfaceType = 0x0200
	MEDIA_INTF_T_V4L_VBI           InterfaceType = 0x0201
	MEDIA_INTF_T_V4L_RADIO         InterfaceType = 0x0202
	MEDIA_INTF_T_V4L_SUBDEV        InterfaceType = 0x0203
	MEDIA_INTF_T_V4L_SWRADIO       InterfaceType = 0x0204
	MEDIA_INTF_T_V4L_TOUCH         InterfaceType = 0x0205
	MEDIA_INTF_T_ALSA_PCM_CAPTURE  InterfaceType = 0x0300
	MEDIA_INTF_T_ALSA_PCM_PLAYBACK InterfaceType = 0x0301
	MEDIA_INTF_T_ALSA_CONTROL      InterfaceType = 0x0302
	MEDIA_INTF_T_ALSA_COMPRESS     InterfaceType = 0x0303
	MEDIA_INTF_T_ALSA_RAWMIDI      InterfaceType = 0x0304
	MEDIA_INTF_T_ALSA_HWDEP        InterfaceType = 0x0305
	MEDIA_INTF_T_ALSA_SEQUENCER    InterfaceType = 0x0306
	MEDIA_INTF_T_ALSA_TIMER        InterfaceType = 0x0307
)

// MediaDeviceInfo is struct media_device_info.
type MediaDeviceInfo struct {
	Driver        [16]byte
	Model         [32]byte
	Serial        [40]byte
	BusInfo       [32]byte
	MediaVersion  uint32
	HwRevision    uint32
	DriverVersion uint32
	Reserved      [31]uint32
}

// MediaEntityDesc is struct media_entity_desc.
type MediaEntityDesc struct {
	ID       uint32
	Name     [32]byte
	Type     EntityFunction
	Revision uint32
	Flags    EntityFlags
	GroupID  uint32
	Pads     uint16
	Links    uint16
	Reserved [4]uint32
	Dev      MediaV2IntfDevnode
	_        [176]byte
}

// MediaPadDesc is struct media_pad_desc.
type MediaPadDesc struct {
	Entity   uint32
	Index    uint16
	_        [2]byte
	Flags    PadFlags
	Reserved [2]uint32
}

// MediaLinkDesc is struct media_link_desc.
type MediaLinkDesc struct {
	Source   MediaPadDesc
	Sink     MediaPadDesc
	Flags    LinkFlags
	Reserved [2]uint32
}

// MediaLinksEnum is struct media_links_enum.
type MediaLinksEnum struct {
	Entity   uint32
	_        [4]byte
	Pads     uint64 // address of an array of MediaPadDesc
	Links    uint64 // address of an array of MediaLinkDesc
	Reserved [4]uint32
}

// MediaV2Entity is struct media_v2_entity.
type MediaV2Entity struct {
	ID       uint32
	Name     [64]byte
	Function EntityFunction
	Flags    EntityFlags
	Reserved [5]uint32
}

// MediaV2IntfDevnode is struct media_v2_intf_devnode.
type MediaV2IntfDevnode struct {
	Major uint32
	Minor uint32
}

// MediaV2Interface is struct media_v2_interface.
type MediaV2Interface struct {
	ID       uint32
	IntfType InterfaceType
	Flags    uint32
	Reserved [9]uint32
	Devnode  MediaV2IntfDevnode
	_        [56]byte
}

// MediaV2Pad is struct media_v2_pad.
type MediaV2Pad struct {
	ID       uint32
	EntityID uint32
	Flags    PadFlags
	Index    uint32
	Reserved [4]uint32
}

// MediaV2Link is struct media_v2_link.
type MediaV2Link struct {
	ID       uint32
	SourceID uint32
	SinkID   uint32
	Flags    LinkFlags
	Reserved [6]uint32
}

// MediaV2Topology is struct media_v2_topology.
type MediaV2Topology struct {
	TopologyVersion uint64
	NumEntities     uint32
	Reserved1       uint32
	PtrEntities     uint64
	NumInterfaces   uint32
	Reserved2       uint32
	PtrInterfaces   uint64
	NumPads         uint32
	Reserved3       uint32
	PtrPads         uint64
	NumLinks        uint32
	Reserved4       uint32
	PtrLinks        uint64
}
