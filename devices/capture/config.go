package capture

import (
	"fmt"
	"strings"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/internal/text/errno"
	"github.com/vsubdev/vsubdev/uapi"
)

type config struct {
	Pads        []uapi.PadFlags `yaml:"pads" doc:"The flags of each pad; the default is one sink. Frames come through the first sink that has an enabled link. With source pads alone it is an output node."`
	Metadata    bool            `yaml:"metadata" doc:"The node carries metadata, not images."`
	Multiplanar bool            `yaml:"multiplanar" doc:"The node has the multi-planar API, not the single-planar one."`
	Driver      string          `yaml:"driver" doc:"The driver's name in VIDIOC_QUERYCAP; the default is the media device's."`
	Card        string          `yaml:"card" doc:"The card's name in VIDIOC_QUERYCAP; the default is the media device's model."`

	Formats []offer `yaml:"formats" doc:"The pixel formats, in the order of enumeration, each as a name or with its bus codes; the default is all that frames can be made in."`
	Format  format  `yaml:"format" doc:"The format at start, as in RGB24/640x480 with field and colours as on a pad, whose pixel format also replaces one that the node lacks. By default the node starts in the format that its link brings."`
	devices.VideoRules

	DrivesSource    bool       `yaml:"drives_source" doc:"The node is set up without the media controller: it lists what its sources can send, and passes formats, intervals, inputs, timings, standards and EDIDs on to them."`
	Connector       string     `yaml:"connector" doc:"The name of the one input or output of a node that does not claim V4L2_CAP_IO_MC. One that drives its sources has their names by default."`
	Interval        uapi.Fract `yaml:"interval" doc:"The time that an output node takes over a buffer, unless it feeds an ISP; the default is 1/25."`
	KeepsLastBuffer bool       `yaml:"keeps_last_buffer" doc:"Such a node gives a buffer back only when another waits, as a display does."`
	EarlyPayload    bool       `yaml:"early_payload" doc:"A capture buffer has its bytesused as soon as it is prepared or queued."`

	Read            *bool `yaml:"read" doc:"false takes read() away."`
	FrameSync       bool  `yaml:"frame_sync" doc:"The node sends V4L2_EVENT_FRAME_SYNC at the start of each frame."`
	InheritControls bool  `yaml:"inherit_controls" doc:"The node shows the controls and events of the sub-devices that can feed it. Of controls with one id, that of the first entity hides the others. null under the node's controls leaves one out."`

	UserPtr          *bool `yaml:"userptr" doc:"false takes USERPTR buffers away. They stay under serve, which has no other kind."`
	MinBuffers       uint8 `yaml:"min_buffers" doc:"The fewest buffers that VIDIOC_REQBUFS makes; the default is 2, or one more than min_queued_buffers."`
	MinQueuedBuffers uint8 `yaml:"min_queued_buffers" doc:"The stream starts only when so many buffers are queued. If that is after VIDIOC_STREAMON, VIDIOC_QBUF gives its errors."`

	NodeMismatchErrno errno.Value `yaml:"node_mismatch_errno" doc:"The error when the formats differ on a link to a video node; the default is mismatch_errno."`
	OwnFormatOnly     bool        `yaml:"own_format_only" doc:"The formats of the pipeline's other video nodes are not checked."`
	MismatchErrno     errno.Value `yaml:"mismatch_errno" doc:"The error of VIDIOC_STREAMON when the formats of a link differ; the default is EPIPE."`
	Scales            bool        `yaml:"scales" doc:"The node scales what its link brings to any size."`
	Crops             bool        `yaml:"crops" doc:"The node takes a rectangle of what its link brings, set with VIDIOC_S_SELECTION. Unless it scales, its size must be that rectangle's."`
	Crop              uapi.Rect   `yaml:"crop" doc:"That rectangle at start; the default is the whole frame."`
	MatchColorimetry  bool        `yaml:"match_colorimetry" doc:"The node's colour space, encoding, quantization and transfer function must agree with its source's too."`
	Exclusive         bool        `yaml:"exclusive" doc:"VIDIOC_STREAMON fails while another node streams through a pad of this one's pipeline."`
}

type offer struct {
	PixelFormat uapi.PixelFormat `yaml:"pixel_format" doc:"The pixel format, by name or FourCC."`
	Codes       []uapi.BusCode   `yaml:"codes" doc:"The media bus codes that it is captured from, if not the usual ones."`
	Size        uint32           `yaml:"size" doc:"The buffersize of metadata that has no width and height, such as an ISP's parameters or statistics."`
	FourCC      string           `yaml:"fourcc" doc:"In place of pixel_format, the four characters of such metadata where the kernel's headers have no name for it."`
	Description string           `yaml:"description" doc:"What VIDIOC_ENUM_FMT says of a format that the kernel's core does not know."`
}

// UnmarshalText reads the short form, a pixel format alone.
func (o *offer) UnmarshalText(text []byte) error { return o.PixelFormat.UnmarshalText(text) }

type format struct {
	pixel uapi.PixelFormat
	// frame has the size, field order and colours.
	frame devices.Format
}

func (f *format) UnmarshalText(text []byte) error {
	pixel, size, ok := strings.Cut(string(text), "/")
	if !ok {
		return fmt.Errorf("%q is not a format; write PIXEL_FORMAT/WIDTHxHEIGHT, as in RGB24/640x480", text)
	}
	if err := f.pixel.UnmarshalText([]byte(pixel)); err != nil {
		return err
	}
	// The rest is written as on a pad.
	return f.frame.UnmarshalText([]byte(uapi.MEDIA_BUS_FMT_FIXED.String() + "/" + size))
}
