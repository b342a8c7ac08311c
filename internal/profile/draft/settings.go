package draft

import (
	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/uapi"
)

// Settings is a model's own keys: a pointer to one of the structs below.
type Settings interface {
	// Kind names the model.
	Kind() string
}

// Sensor is the kind "sensor".
type Sensor struct {
	Pads   []uapi.PadFlags `yaml:"pads"`
	Routes []devices.Route `yaml:"routes"`
	devices.FormatRules
	NativeSize uapi.Area              `yaml:"native_size"`
	ActiveArea uapi.Rect              `yaml:"active_area"`
	CropBounds uapi.Rect              `yaml:"crop_bounds"`
	Without    []uapi.SelectionTarget `yaml:"without"`
	Timing
	LinkFrequencies []int64      `yaml:"link_frequencies"`
	MinExposure     uint32       `yaml:"min_exposure"`
	DefaultExposure uint32       `yaml:"default_exposure"`
	EmbeddedLines   uint32       `yaml:"embedded_data_lines"`
	EmbeddedOn      string       `yaml:"embedded_data_on"`
	EmbeddedData    EmbeddedData `yaml:"embedded_data"`
	ListedSizes     []uapi.Area  `yaml:"listed_sizes"`
	Modes           []Mode       `yaml:"modes"`
	MoreModes       []Mode       `yaml:"more_modes"`
	Behaviour
}

// EmbeddedData is what a sensor sends besides its image.
type EmbeddedData struct {
	Bytes uint16 `yaml:"bytes"`
}

// Timing is that of a sensor, or of one mode.
type Timing struct {
	PixelRate      int64        `yaml:"pixel_rate"`
	LinkFrequency  int64        `yaml:"link_frequency"`
	LineLength     uint32       `yaml:"line_length"`
	MinLineLength  uint32       `yaml:"min_line_length"`
	MaxLineLength  uint32       `yaml:"max_line_length"`
	MinHBlank      uint32       `yaml:"min_hblank"`
	FrameLength    uint32       `yaml:"frame_length"`
	MinVBlank      uint32       `yaml:"min_vblank"`
	MaxFrameLength uint32       `yaml:"max_frame_length"`
	ExposureMargin *uint32      `yaml:"exposure_margin"`
	Intervals      []uapi.Fract `yaml:"intervals"`
}

// Mode is a size that a sensor reads out.
type Mode struct {
	Notes
	Size       uapi.Area       `yaml:"size,alone"`
	Crop       uapi.Rect       `yaml:"crop"`
	Codes      []uapi.BusCode  `yaml:"codes"`
	Colorspace uapi.Colorspace `yaml:"colorspace"`
	Timing
}

// Behaviour is what the drivers of sensors do in different ways.
type Behaviour struct {
	LastModeWins     bool         `yaml:"last_mode_wins"`
	RoundUp          bool         `yaml:"round_up"`
	UnknownCode      string       `yaml:"unknown_code"`
	Colours          string       `yaml:"colours"`
	BayerFlip        string       `yaml:"bayer_flip"`
	FixedCrop        bool         `yaml:"fixed_crop"`
	CropFollows      bool         `yaml:"crop_follows"`
	FlipShiftsCrop   bool         `yaml:"flip_shifts_crop"`
	FreeCrop         *FreeCrop    `yaml:"free_crop"`
	MeasuredInterval bool         `yaml:"measured_interval"`
	KeepRateRange    bool         `yaml:"keep_rate_range"`
	Lacks            []string     `yaml:"lacks"`
	OnFormat         FormatEffect `yaml:"on_format"`
	OnVBlank         ExposureRule `yaml:"on_vblank"`
}

// FreeCrop describes a sensor that reads any window of its array.
type FreeCrop struct {
	Min      uapi.Area `yaml:"min"`
	Step     uapi.Area `yaml:"step"`
	BinsAny  bool      `yaml:"bins_any"`
	RateStep uint32    `yaml:"rate_step"`
}

// FormatEffect is what a sensor's format does to its controls.
type FormatEffect struct {
	Blanking string `yaml:"blanking"`
	ExposureRule
}

// ExposureRule is how the range of the exposure follows the frame.
type ExposureRule struct {
	Limit   string `yaml:"exposure_limit"`
	Default string `yaml:"exposure_default"`
}

// Processor is the kind "processor".
type Processor struct {
	devices.FormatRules
	Routes     []devices.Route    `yaml:"routes"`
	Canvas     uapi.Area          `yaml:"canvas"`
	Rectangles devices.SizeLimits `yaml:"rectangles"`
	Pads       []Pad              `yaml:"pads"`
	FrameSync  bool               `yaml:"frame_sync"`
}

// Pad is a pad of a processor.
type Pad struct {
	Notes
	Flags uapi.PadFlags `yaml:"flags,alone"`
	devices.FormatRules
	Crop       bool                   `yaml:"crop"`
	Compose    bool                   `yaml:"compose"`
	ShrinkOnly bool                   `yaml:"shrink_only"`
	Without    []uapi.SelectionTarget `yaml:"without"`
	Fixed      bool                   `yaml:"fixed"`
	From       *uint32                `yaml:"from"`
	Trim       uapi.Area              `yaml:"trim"`
	Scale      bool                   `yaml:"scale"`
	KeepSize   bool                   `yaml:"keep_size"`
	KeepCode   bool                   `yaml:"keep_code"`
	FixedCode  bool                   `yaml:"fixed_code"`
}

// Bridge is the kind "bridge".
type Bridge struct {
	Pads []uapi.PadFlags `yaml:"pads"`
	devices.FormatRules
	Routing            *bool           `yaml:"routing"`
	Routes             []devices.Route `yaml:"routes"`
	MaxRoutes          uint16          `yaml:"max_routes"`
	Duplication        *bool           `yaml:"duplication"`
	SinkMultiplexing   *bool           `yaml:"sink_multiplexing"`
	SourceMultiplexing *bool           `yaml:"source_multiplexing"`
}

// Receiver is the kind "csi2rx".
type Receiver Bridge

// Input holds what video inputs have in common.
type Input struct {
	Pads       []uapi.PadFlags `yaml:"pads"`
	Codes      []uapi.BusCode  `yaml:"codes"`
	Colorspace uapi.Colorspace `yaml:"colorspace"`
}

// HDMI is the kind "hdmi".
type HDMI struct {
	Input
	Timings    *Timings     `yaml:"timings"`
	Signal     *Timings     `yaml:"signal"`
	Locked     *bool        `yaml:"locked"`
	Limits     TimingLimits `yaml:"limits"`
	EDIDBlocks *uint8       `yaml:"edid_blocks"`
}

// Decoder is the kind "decoder".
type Decoder struct {
	Input
	Standards uapi.StdID  `yaml:"standards"`
	Standard  uapi.StdID  `yaml:"standard"`
	Signal    *uapi.StdID `yaml:"signal"`
}

// Lens is the kind "lens".
type Lens struct{}

// Plain is the kind "plain".
type Plain struct {
	Pads []uapi.PadFlags `yaml:"pads"`
}

// Capture is the kind "capture".
type Capture struct {
	Pads        []uapi.PadFlags `yaml:"pads"`
	Metadata    bool            `yaml:"metadata"`
	Multiplanar bool            `yaml:"multiplanar"`
	Driver      string          `yaml:"driver"`
	Card        string          `yaml:"card"`
	// Format is PIXEL_FORMAT/WIDTHxHEIGHT.
	Format        string             `yaml:"format"`
	Size          devices.SizeLimits `yaml:"size"`
	SizeAlign     uapi.Area          `yaml:"size_align"`
	StrideAlign   uint32             `yaml:"stride_align"`
	FixedStride   bool               `yaml:"fixed_stride"`
	Read          *bool              `yaml:"read"`
	DrivesSource  bool               `yaml:"drives_source"`
	OwnFormatOnly bool               `yaml:"own_format_only"`
	Crops         bool               `yaml:"crops"`
	Crop          uapi.Rect          `yaml:"crop"`
	Connector     string             `yaml:"connector"`
	FrameSync     bool               `yaml:"frame_sync"`
	Inherit       bool               `yaml:"inherit_controls"`
	Formats       []PixelFormat      `yaml:"formats"`
}

// PixelFormat is one that a video node offers.
type PixelFormat struct {
	PixelFormat uapi.PixelFormat `yaml:"pixel_format,alone"`
	FourCC      string           `yaml:"fourcc"`
	Codes       []uapi.BusCode   `yaml:"codes"`
	Size        uint32           `yaml:"size"`
}

// Kind implements Settings.
func (*Sensor) Kind() string { return "sensor" }

// Kind implements Settings.
func (*Processor) Kind() string { return "processor" }

// Kind implements Settings.
func (*Bridge) Kind() string { return "bridge" }

// Kind implements Settings.
func (*Receiver) Kind() string { return "csi2rx" }

// Kind implements Settings.
func (*HDMI) Kind() string { return "hdmi" }

// Kind implements Settings.
func (*Decoder) Kind() string { return "decoder" }

// Kind implements Settings.
func (*Lens) Kind() string { return "lens" }

// Kind implements Settings.
func (*Plain) Kind() string { return "plain" }

// Kind implements Settings.
func (*Capture) Kind() string { return "capture" }
