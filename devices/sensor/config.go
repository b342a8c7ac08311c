package sensor

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/uapi"
)

type config struct {
	devices.FormatRules
	timing
	imaging
	layout
	behaviour
	Modes           []mode                 `yaml:"modes" doc:"The sizes that the sensor reads out; the first is the default. With size in their place it takes any size, and without a pixel_rate has only the profile's controls."`
	MoreModes       []mode                 `yaml:"more_modes" doc:"Modes besides those of a part."`
	ListedSizes     []uapi.Area            `yaml:"listed_sizes" doc:"With size: the sizes that are enumerated in place of the range."`
	NativeSize      uapi.Area              `yaml:"native_size" doc:"The whole pixel array; the default just holds active_area."`
	ActiveArea      uapi.Rect              `yaml:"active_area" doc:"The pixels that see the scene; the default is the whole array, or else the largest mode."`
	CropBounds      uapi.Rect              `yaml:"crop_bounds" doc:"What the driver reports as the bounds of the crop rectangle; the default is active_area."`
	Without         []uapi.SelectionTarget `yaml:"without" doc:"Selection targets that the driver lacks."`
	LinkFrequencies []int64                `yaml:"link_frequencies" doc:"The menu of the link frequency control, to which those of the modes are added."`
	MinExposure     uint32                 `yaml:"min_exposure" doc:"The shortest exposure once its range has followed the frame; the default is that of the control."`
	DefaultExposure uint32                 `yaml:"default_exposure" doc:"The default exposure in a frame that is long enough; the default is that of the control."`
	EmbeddedLines   uint32                 `yaml:"embedded_data_lines" doc:"Adds a metadata stream of this many lines: on stream 1 of pad 0, unless pads or routes say otherwise."`
}

// timing can be given for the sensor, and again for a mode.
type timing struct {
	PixelRate      int64        `yaml:"pixel_rate" doc:"Pixels a second, blanking included; the default gives 30 frames a second."`
	LinkFrequency  int64        `yaml:"link_frequency" doc:"The bus clock in Hz; the default suits two CSI-2 lanes."`
	LineLength     uint32       `yaml:"line_length" doc:"The pixels of a line, blanking included."`
	FrameLength    uint32       `yaml:"frame_length" doc:"The lines of a frame, with the default blanking."`
	MinVBlank      uint32       `yaml:"min_vblank" doc:"The least vertical blanking, in lines; the default is 4."`
	MinLineLength  uint32       `yaml:"min_line_length" doc:"The fewest pixels of a line, blanking included; the default is line_length."`
	MinHBlank      uint32       `yaml:"min_hblank" doc:"The least horizontal blanking of a line whose length is not given."`
	MaxFrameLength uint32       `yaml:"max_frame_length" doc:"The most lines of a frame, blanking included; the default is 65535."`
	MaxLineLength  uint32       `yaml:"max_line_length" doc:"The most pixels of a line, blanking included. Without it horizontal blanking is read-only."`
	ExposureMargin *uint32      `yaml:"exposure_margin" doc:"By how many lines the longest exposure is shorter than the frame; the default is 4."`
	Intervals      []uapi.Fract `yaml:"intervals" doc:"Frame intervals that clients can choose, such as 1/30; the first is the default."`
}

type mode struct {
	Size       uapi.Area       `yaml:"size" doc:"The frame size. A mode can be written as its size alone."`
	Crop       uapi.Rect       `yaml:"crop" doc:"The pixels that are read; the default is centred, and binned 2x2 where that fits."`
	Codes      []uapi.BusCode  `yaml:"codes" doc:"The sensor's codes that have this mode; the default is all. Where the timing depends on the code, a size is listed once for each."`
	Colorspace uapi.Colorspace `yaml:"colorspace" doc:"The colour space, if it is not that of format."`
	timing
}

func (m *mode) UnmarshalText(text []byte) error { return m.Size.UnmarshalText(text) }

// What a sensor has whose profile gives no figures.
const (
	defaultRate   = 30
	defaultHBlank = 128
	defaultVBlank = 32
	defaultLanes  = 2
)

// maxLength keeps the blanking within a 32-bit control.
const maxLength = 1 << 30

func (c *config) complete() error {
	if err := c.layout.complete(c.EmbeddedLines > 0); err != nil {
		return err
	}
	own := len(c.Modes)
	c.Modes = append(c.Modes, c.MoreModes...)
	ranged := c.Size != devices.SizeLimits{}
	switch {
	case ranged && len(c.Modes) > 0:
		return devices.BadSetting("size", "a sensor has modes or a range of sizes, not both")
	case !ranged && len(c.ListedSizes) > 0:
		return devices.BadSetting("listed_sizes", "a sensor with modes lists those")
	case !ranged && len(c.Modes) == 0:
		c.Modes = []mode{{Size: cmp.Or(devices.Size(uapi.MbusFramefmt(c.Format)), uapi.Area{Width: 1920, Height: 1080})}}
	}
	if err := c.completeFormat(); err != nil {
		return err
	}
	if i := slices.IndexFunc(c.ListedSizes, func(size uapi.Area) bool { return c.Size.Clamp(size) != size }); i >= 0 {
		return devices.BadSetting("listed_sizes", "%v is outside size", c.ListedSizes[i])
	}
	if err := checkIntervals(c.Intervals, "intervals"); err != nil {
		return err
	}
	if err := c.completeArray(); err != nil {
		return err
	}
	c.MinVBlank, c.MaxFrameLength = cmp.Or(c.MinVBlank, 4), cmp.Or(c.MaxFrameLength, 65535)
	if c.ExposureMargin == nil {
		c.ExposureMargin = new(uint32(4))
	}
	switch {
	case max(c.MaxFrameLength, c.MaxLineLength) > maxLength:
		return devices.BadSetting("max_frame_length", "frames and lines end at a length of %d", maxLength)
	case c.EmbeddedLines > devices.MaxDimension:
		return devices.BadSetting("embedded_data_lines", "heights end at %d", devices.MaxDimension)
	}
	for i := range c.Modes {
		path := fmt.Sprintf("modes.%d.", i)
		if own > 0 && i >= own {
			path = fmt.Sprintf("more_modes.%d.", i-own)
		}
		if err := c.completeMode(&c.Modes[i], path); err != nil {
			return err
		}
	}
	if ranged && c.PixelRate != 0 {
		// What holds for these holds for every size between them.
		for _, size := range [...]uapi.Area{c.Size.Min, c.Size.Max} {
			if err := c.completeTiming(c.stretched(size), ""); err != nil {
				return err
			}
		}
	}
	for _, code := range c.Codes {
		if len(c.Modes) > 0 && !slices.ContainsFunc(c.Modes, func(m mode) bool { return slices.Contains(m.Codes, code) }) {
			return devices.BadSetting("codes", "no mode has %v", code)
		}
	}
	return c.completeFreeCrop()
}

func (c *config) completeFormat() error {
	format := devices.Format{Width: 640, Height: 480, Code: cmp.Or(c.Format.Code, uapi.MEDIA_BUS_FMT_SRGGB10_1X10), Field: uapi.V4L2_FIELD_NONE}
	if len(c.Codes) > 0 {
		format.Code = c.Codes[0]
	}
	if len(c.Modes) > 0 {
		format.Width, format.Height = c.Modes[0].Size.Width, c.Modes[0].Size.Height
		c.Size.Max = uapi.Area{Width: devices.MaxDimension, Height: devices.MaxDimension}
	}
	format.Colorspace = uapi.V4L2_COLORSPACE_SRGB
	if info, _ := format.Code.Info(); info.Family == uapi.FamilyBayer || info.Family == uapi.FamilyMono {
		format.Colorspace = uapi.V4L2_COLORSPACE_RAW
	}
	return c.Complete(devices.FormatRules{Format: format, Codes: []uapi.BusCode{format.Code}}, "")
}

// completeArray leaves a sensor without modes no array unless the profile has one.
func (c *config) completeArray() error {
	area := &c.ActiveArea
	if *area == (uapi.Rect{}) {
		area.Width, area.Height = c.NativeSize.Width, c.NativeSize.Height
	}
	if *area == (uapi.Rect{}) {
		for _, m := range c.Modes {
			area.Width = max(area.Width, m.Size.Width, uint32(m.Crop.Left)+m.Crop.Width)
			area.Height = max(area.Height, m.Size.Height, uint32(m.Crop.Top)+m.Crop.Height)
		}
	}
	c.NativeSize = cmp.Or(c.NativeSize, uapi.Area{Width: uint32(area.Left) + area.Width, Height: uint32(area.Top) + area.Height})
	if max(c.NativeSize.Width, c.NativeSize.Height) > devices.MaxDimension {
		return devices.BadSetting("native_size", "widths and heights end at %d", devices.MaxDimension)
	}
	if *area != (uapi.Rect{}) && !within(*area, c.array()) {
		return devices.BadSetting("active_area", "%v is not within the native size %v", *area, c.NativeSize)
	}
	c.CropBounds = cmp.Or(c.CropBounds, *area)
	return nil
}

func (c *config) array() uapi.Rect {
	return uapi.Rect{Width: c.NativeSize.Width, Height: c.NativeSize.Height}
}

func within(r, bounds uapi.Rect) bool {
	return devices.Fit(r, bounds, devices.SizeLimits{Min: uapi.Area{Width: 1, Height: 1}}, 0) == r
}

func (c *config) completeMode(m *mode, path string) error {
	if m.Size.Width == 0 || m.Size.Height == 0 {
		return devices.BadSetting(path+"size", "a mode needs a size, such as 1920x1080")
	}
	if len(m.Codes) == 0 {
		m.Codes = c.Codes
	}
	m.Codes = slices.Concat(m.Codes, c.MoreCodes)
	for _, code := range m.Codes {
		if !slices.Contains(c.Codes, code) {
			return devices.BadSetting(path+"codes", "%v is not among the sensor's codes %v", code, c.Codes)
		}
	}
	// Drivers that only report their crop may count the array's dark margins in.
	m.Crop = cmp.Or(m.Crop, c.centred(m.Size))
	if !within(m.Crop, c.ActiveArea) && (!c.cropIsFixed() || !within(m.Crop, c.array())) {
		return devices.BadSetting(path+"crop", "%v is not within the active area %v", m.Crop, c.ActiveArea)
	}
	return c.completeTiming(m, path)
}

func (c *config) centred(size uapi.Area) uapi.Rect {
	area := c.ActiveArea
	if size.Width <= area.Width/2 && size.Height <= area.Height/2 {
		size.Width, size.Height = 2*size.Width, 2*size.Height
	}
	return uapi.Rect{
		Left: area.Left + int32(area.Width-size.Width)/2&^1, Top: area.Top + int32(area.Height-size.Height)/2&^1,
		Width: size.Width, Height: size.Height,
	}
}

// cropFor returns the crop rectangle that a new size leaves a sensor without modes.
func (c *config) cropFor(size uapi.Area, crop uapi.Rect) uapi.Rect {
	isBinned := func(n uint32) bool { return crop.Width == n*size.Width && crop.Height == n*size.Height }
	if !c.CropFollows || slices.ContainsFunc([]uint32{1, 2, 4}, isBinned) {
		return crop
	}
	return c.centred(uapi.Area{Width: min(size.Width, c.ActiveArea.Width), Height: min(size.Height, c.ActiveArea.Height)})
}

func (c *config) completeTiming(m *mode, path string) error {
	m.MinVBlank = cmp.Or(m.MinVBlank, c.MinVBlank)
	m.MaxFrameLength, m.MaxLineLength = cmp.Or(m.MaxFrameLength, c.MaxFrameLength), cmp.Or(m.MaxLineLength, c.MaxLineLength)
	m.ExposureMargin = cmp.Or(m.ExposureMargin, c.ExposureMargin)
	m.LineLength = cmp.Or(m.LineLength, c.LineLength, m.Size.Width+max(defaultHBlank, cmp.Or(m.MinHBlank, c.MinHBlank)))
	m.MinLineLength = cmp.Or(m.MinLineLength, c.MinLineLength, m.LineLength)
	m.FrameLength = cmp.Or(m.FrameLength, c.FrameLength, m.Size.Height+max(defaultVBlank, m.MinVBlank))
	switch shortest := uint64(m.Size.Height) + uint64(m.MinVBlank); {
	case max(m.MaxFrameLength, m.MaxLineLength) > maxLength:
		return devices.BadSetting(path+"max_frame_length", "frames and lines end at a length of %d", maxLength)
	case m.LineLength < m.Size.Width || m.LineLength > cmp.Or(m.MaxLineLength, 1<<20):
		return devices.BadSetting(path+"line_length", "%d is outside %d (the width) to %d", m.LineLength, m.Size.Width, cmp.Or(m.MaxLineLength, 1<<20))
	case m.MinLineLength < m.Size.Width || m.MinLineLength > m.LineLength:
		return devices.BadSetting(path+"min_line_length", "%d is outside %d (the width) to %d (line_length)", m.MinLineLength, m.Size.Width, m.LineLength)
	case uint64(m.FrameLength) < shortest || m.FrameLength > m.MaxFrameLength:
		return devices.BadSetting(path+"frame_length", "%d is outside %d (the height and min_vblank) to %d", m.FrameLength, shortest, m.MaxFrameLength)
	case uint64(*m.ExposureMargin) >= shortest:
		return devices.BadSetting("exposure_margin", "%d lines leave no exposure in a frame of %d", *m.ExposureMargin, shortest)
	}
	info, _ := m.Codes[0].Info()
	m.PixelRate = cmp.Or(m.PixelRate, c.PixelRate, int64(m.LineLength)*int64(m.FrameLength)*defaultRate)
	// A lane carries two bits to a clock cycle.
	m.LinkFrequency = cmp.Or(m.LinkFrequency, c.LinkFrequency, m.PixelRate*int64(max(info.BitsPerPixel, 8))/(2*defaultLanes))
	if m.PixelRate < 0 || m.LinkFrequency < 0 {
		return devices.BadSetting(path+"pixel_rate", "pixel_rate and link_frequency are positive")
	}
	if m.Intervals == nil {
		m.Intervals = c.Intervals
	}
	return checkIntervals(m.Intervals, path+"intervals")
}

// stretched starts the mode of a sensor that takes any size. Its lines and frames
// grow where the profile's are too short.
func (c *config) stretched(size uapi.Area) *mode {
	m := &mode{Size: size, Codes: c.Codes}
	if c.LineLength < size.Width {
		m.LineLength = min(size.Width+max(defaultHBlank, c.MinHBlank), cmp.Or(c.MaxLineLength, math.MaxUint32))
	}
	if c.FrameLength < size.Height+c.MinVBlank {
		m.FrameLength = min(size.Height+max(defaultVBlank, c.MinVBlank), c.MaxFrameLength)
	}
	return m
}

// timedSize returns the mode of a sensor that takes any size, or nil if it has no timing.
func (c *config) timedSize(size uapi.Area) *mode {
	if c.PixelRate == 0 {
		return nil
	}
	m := c.stretched(size)
	_ = c.completeTiming(m, "") // complete has tried the range
	return m
}

func checkIntervals(intervals []uapi.Fract, path string) error {
	if slices.ContainsFunc(intervals, func(f uapi.Fract) bool { return f.Numerator == 0 || f.Denominator == 0 }) {
		return devices.BadSetting(path, "an interval is a positive fraction of a second, such as 1/30")
	}
	return nil
}
