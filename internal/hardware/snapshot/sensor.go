package snapshot

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/internal/hardware"
	"github.com/vsubdev/vsubdev/internal/profile/draft"
	"github.com/vsubdev/vsubdev/uapi"
)

// image returns the stream that a source's picture leaves by.
func (p *probe) image() (hardware.Stream, uapi.MbusFramefmt, bool) {
	i := slices.IndexFunc(p.active.Streams, func(s hardware.Stream) bool { return !s.IsSink })
	if i < 0 {
		return hardware.Stream{}, uapi.MbusFramefmt{}, false
	}
	base, ok := p.defaultFormat(p.active.Streams[i].At)
	return p.active.Streams[i], base, ok
}

// bareSensor is for a source whose modes contradict each other.
func (p *probe) bareSensor() *draft.Entity {
	hasSink := slices.ContainsFunc(p.real.Pads, isSink)
	image, base, ok := p.image()
	if !ok || hasSink && p.real.Function != uapi.MEDIA_ENT_F_CAM_SENSOR {
		return nil
	}
	p.restart()
	c := p.sensorLayout(image)
	c.FormatRules = p.rules(image.At, base)
	c.Size.Step = unless(c.Size.Step, one)
	c.Format.Code = p.unflipped(base.Code)
	for i, code := range c.Codes {
		c.Codes[i] = p.unflipped(code)
	}
	return &draft.Entity{Settings: c}
}

// sensorLayout starts a sensor with its pads and streams.
func (p *probe) sensorLayout(image hardware.Stream) *draft.Sensor {
	c := &draft.Sensor{Routes: p.initial.Routes}
	if len(p.real.Pads) > 1 || p.real.Pads[0] != uapi.MEDIA_PAD_FL_SOURCE {
		c.Pads = p.real.Pads
	}
	for _, s := range slices.Concat(p.initial.Streams, p.active.Streams) {
		if !s.IsSink && isUsable(s.Format) && s.At != image.At {
			if info, _ := s.Format.Code.Info(); info.Family == uapi.FamilyMeta {
				c.EmbeddedLines = s.Format.Height
			}
		}
	}
	return c
}

func isSink(flags uapi.PadFlags) bool { return flags&uapi.MEDIA_PAD_FL_SINK != 0 }

func (p *probe) sensor() *draft.Entity {
	d := p.bareSensor()
	if d == nil {
		return nil
	}
	c := d.Settings.(*draft.Sensor)
	image, base, _ := p.image()
	if c.Modes = p.modes(image.At, base, c); c.Modes != nil {
		c.Size, c.Fields = devices.SizeLimits{}, nil
		p.addTiming(d, c, devices.Size(*cmp.Or(image.Format, &base)))
	} else if image.Interval != nil {
		c.Intervals = p.intervals(image, base)
	}
	p.addArray(c, image)
	return d
}

func (p *probe) control(id uapi.ControlID) (_ *hardware.Control, value int64) {
	i := slices.IndexFunc(p.controls, func(c hardware.Control) bool { return c.ID == id && len(c.Value) == 1 })
	if i < 0 {
		return nil, 0
	}
	value, _ = strconv.ParseInt(p.controls[i].Value[0], 10, 64)
	return &p.controls[i], value
}

// unflipped undoes the flips that are on and change the Bayer order, or does them.
func (p *probe) unflipped(code uapi.BusCode) uapi.BusCode {
	turns := func(id uapi.ControlID) bool {
		c, value := p.control(id)
		return value != 0 && c.Flags&uapi.V4L2_CTRL_FLAG_MODIFY_LAYOUT != 0
	}
	if h, v := turns(uapi.V4L2_CID_HFLIP), turns(uapi.V4L2_CID_VFLIP); h || v {
		return code.Flipped(h, v)
	}
	return code
}

// modes returns nil for a sensor that takes a range of sizes.
func (p *probe) modes(at devices.Stream, base uapi.MbusFramefmt, c *draft.Sensor) (modes []draft.Mode) {
	for _, code := range c.Codes {
		base.Code = p.unflipped(code)
		sizes := p.Sizes(hardware.Try, at, base.Code)
		if len(sizes) == 0 {
			sizes = append(sizes, c.Size)
		}
		next := 0
		for _, size := range sizes {
			if size.Min != size.Max {
				return nil
			}
			// One list keeps the order that each code has.
			i := slices.IndexFunc(modes, func(m draft.Mode) bool { return m.Size == size.Min })
			if i < 0 {
				i, modes = next, slices.Insert(modes, next, p.mode(at, resized(base, size.Min)))
			}
			modes[i].Codes, next = append(modes[i].Codes, code), i+1
		}
	}
	sameIntervals := true
	for i, m := range modes {
		if len(m.Codes) == len(c.Codes) {
			modes[i].Codes = nil
		}
		sameIntervals = sameIntervals && slices.Equal(m.Intervals, modes[0].Intervals)
	}
	if sameIntervals {
		c.Intervals = modes[0].Intervals
		for i := range modes {
			modes[i].Intervals = nil
		}
	}
	return modes
}

func (p *probe) mode(at devices.Stream, format uapi.MbusFramefmt) draft.Mode {
	m := draft.Mode{Size: devices.Size(format)}
	image := p.active.Stream(at)
	if got, ok := p.TryFormat(at, format); ok && devices.Size(got) == m.Size {
		m.Crop, _ = p.Selection(hardware.Try, at, uapi.V4L2_SEL_TGT_CROP)
	}
	if image.Interval != nil {
		m.Intervals = p.intervals(image, format)
	}
	return m
}

// intervals falls back on the one that is set, for a driver that lists none.
func (p *probe) intervals(image hardware.Stream, format uapi.MbusFramefmt) []uapi.Fract {
	list := p.Intervals(hardware.Try, image.At, format.Code, devices.Size(format))
	if len(list) == 0 {
		list = append(list, *image.Interval)
	}
	if list = slices.DeleteFunc(list, func(f uapi.Fract) bool { return min(f.Numerator, f.Denominator) == 0 }); len(list) == 0 {
		return nil
	}
	return list
}

func (p *probe) addArray(c *draft.Sensor, image hardware.Stream) {
	bounds, usual := image.Rects[uapi.V4L2_SEL_TGT_CROP_BOUNDS], image.Rects[uapi.V4L2_SEL_TGT_CROP_DEFAULT]
	holdsModes := !slices.ContainsFunc(c.Modes, func(m draft.Mode) bool {
		return m.Crop != uapi.Rect{} && devices.Fit(m.Crop, usual, devices.SizeLimits{}, 0) != m.Crop
	})
	if c.ActiveArea = bounds; usual != (uapi.Rect{}) && holdsModes {
		c.ActiveArea = usual
	}
	c.NativeSize = sizeOf(image.Rects[uapi.V4L2_SEL_TGT_NATIVE_SIZE])
	if c.Modes != nil || c.ActiveArea != (uapi.Rect{}) || c.NativeSize != (uapi.Area{}) {
		c.Without = lacking(image, uapi.V4L2_SEL_TGT_CROP, uapi.V4L2_SEL_TGT_CROP_DEFAULT, uapi.V4L2_SEL_TGT_CROP_BOUNDS, uapi.V4L2_SEL_TGT_NATIVE_SIZE)
	}
}

// addTiming reads the timing of the mode that is set from its controls. That of
// the others shows only once they are made ACTIVE.
func (p *probe) addTiming(d *draft.Entity, c *draft.Sensor, size uapi.Area) {
	i := slices.IndexFunc(c.Modes, func(m draft.Mode) bool { return m.Size == size })
	if i < 0 {
		return
	}
	m, largest := &c.Modes[i], size
	for _, other := range c.Modes {
		largest = uapi.Area{Width: max(largest.Width, other.Size.Width), Height: max(largest.Height, other.Size.Height)}
	}
	_, c.PixelRate = p.control(uapi.V4L2_CID_PIXEL_RATE)
	if link, index := p.control(uapi.V4L2_CID_LINK_FREQ); link != nil && index >= 0 && index < int64(len(link.IntegerMenu)) {
		if c.LinkFrequency = link.IntegerMenu[index]; index > 0 {
			c.LinkFrequencies = link.IntegerMenu
		}
	}
	if hblank, _ := p.control(uapi.V4L2_CID_HBLANK); hblank != nil {
		if m.LineLength = length(size.Width, hblank.Range.Default); m.LineLength >= largest.Width {
			c.LineLength, m.LineLength = m.LineLength, 0
		}
		if hblank.Flags&uapi.V4L2_CTRL_FLAG_READ_ONLY == 0 {
			c.MaxLineLength = length(size.Width, hblank.Range.Max)
		}
	}
	if vblank, lines := p.control(uapi.V4L2_CID_VBLANK); vblank != nil {
		c.MinVBlank, m.FrameLength = length(0, vblank.Range.Min), length(size.Height, vblank.Range.Default)
		if longest := length(size.Height, vblank.Range.Max); longest >= largest.Height+max(c.MinVBlank, usualVBlank) {
			c.MaxFrameLength = longest
		}
		if exposure, _ := p.control(uapi.V4L2_CID_EXPOSURE); exposure != nil {
			if margin := int64(size.Height) + lines - exposure.Range.Max; margin >= 0 && margin <= longestMargin {
				c.ExposureMargin = new(uint32(margin))
			}
		}
	}
	if len(c.Modes) > 1 && (c.PixelRate != 0 || m.FrameLength != 0) {
		d.Notef("The timing is that of the mode %v. Guess: the other modes share its clocks.", size)
	}
}

// length is that of a line or a frame.
func length(size uint32, blanking int64) uint32 {
	return uint32(max(0, min(int64(size)+blanking, 1<<30)))
}

const (
	// usualVBlank is what the model gives a mode without a frame length.
	usualVBlank = 32
	// longestMargin tells a margin from an exposure that is not counted in lines.
	longestMargin = 64
)
