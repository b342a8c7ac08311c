package snapshot

import (
	"slices"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/internal/hardware"
	"github.com/vsubdev/vsubdev/internal/profile/draft"
	"github.com/vsubdev/vsubdev/uapi"
)

// listFormats returns one for each code and mode. A sensor that takes a range of
// sizes gets that range, and its ends are returned.
func (x *exercise) listFormats() (formats []uapi.MbusFramefmt) {
	for _, code := range x.config.Codes {
		base := x.found
		base.Code = code
		shown := code
		if x.config.BayerFlip == "" {
			shown = x.unflipped(code)
		}
		sizes := x.Sizes(hardware.Active, x.image.At, shown)
		if len(sizes) == 0 {
			formats = append(formats, base)
		}
		for _, size := range sizes {
			if size.Min != size.Max {
				x.config.Size = size
				formats = append(formats, resized(base, size.Max))
			}
			formats = append(formats, resized(base, size.Min))
		}
	}
	// What was found may be a window, which then becomes the part's state.
	first := &x.config.Format
	if x.config.Size == (devices.SizeLimits{}) && !slices.Contains(formats, uapi.MbusFramefmt(*first)) {
		first.Width, first.Height, first.Code = formats[0].Width, formats[0].Height, formats[0].Code
	}
	return formats
}

func (x *exercise) learnTiming(formats []uapi.MbusFramefmt) {
	c := x.config
	if link, _ := x.control(uapi.V4L2_CID_LINK_FREQ); link != nil && len(link.IntegerMenu) > 1 {
		c.LinkFrequencies = link.IntegerMenu
	}
	c.MeasuredInterval = x.image.Interval != nil && x.sensor.Lacks(uapi.VIDIOC_SUBDEV_ENUM_FRAME_INTERVAL) && x.intervalFollowsBlanking()
	if c.Size != (devices.SizeLimits{}) {
		x.learnRange(formats[0], formats[1])
		return
	}
	next := 0
	for i, f := range formats {
		if i == 0 || f.Code != formats[i-1].Code {
			next = 0
		}
		// Some drivers do nothing for the format that they have.
		x.sensor.setFormat(hardware.Active, formats[(i+1)%len(formats)])
		m := x.learnMode(f)
		// One list keeps the order that each code has.
		same := slices.IndexFunc(c.Modes[next:], func(other draft.Mode) bool { return sameMode(other, m) })
		if same < 0 {
			for next < len(c.Modes) && c.Modes[next].Size == m.Size {
				next++
			}
			c.Modes, same = slices.Insert(c.Modes, next, m), 0
		}
		c.Modes[next+same].Codes = append(c.Modes[next+same].Codes, f.Code)
		next += same + 1
	}
	share(c)
}

func (x *exercise) intervalFollowsBlanking() bool {
	vblank := x.sensor.control(uapi.V4L2_CID_VBLANK)
	x.sensor.setControl(uapi.V4L2_CID_VBLANK, vblank.Min)
	shortest := x.sensor.interval()
	x.sensor.setControl(uapi.V4L2_CID_VBLANK, vblank.Max)
	return x.sensor.interval() != shortest
}

// learnMode sets a format, and reads its timing from the controls.
func (x *exercise) learnMode(want uapi.MbusFramefmt) draft.Mode {
	x.sensor.setFormat(hardware.Active, want)
	got := x.sensor.format(hardware.Active)
	m := draft.Mode{Size: devices.Size(want), Crop: x.sensor.crop(), Colorspace: unless(got.Colorspace, x.found.Colorspace)}
	if x.config.FlipShiftsCrop {
		m.Crop.Left -= int32(x.sensor.control(uapi.V4L2_CID_HFLIP).value)
		m.Crop.Top -= int32(x.sensor.control(uapi.V4L2_CID_VFLIP).value)
	}
	m.PixelRate = x.sensor.control(uapi.V4L2_CID_PIXEL_RATE).value
	if link, _ := x.control(uapi.V4L2_CID_LINK_FREQ); link != nil {
		if i := x.sensor.control(link.ID).value; i >= 0 && i < int64(len(link.IntegerMenu)) {
			m.LinkFrequency = link.IntegerMenu[i]
		}
	}
	if hblank := x.sensor.control(uapi.V4L2_CID_HBLANK); hblank.exists() {
		m.LineLength = length(m.Size.Width, hblank.Default)
		m.MinLineLength = unless(length(m.Size.Width, hblank.Min), m.LineLength)
		m.MaxLineLength = unless(length(m.Size.Width, hblank.Max), m.LineLength)
	}
	if vblank := x.sensor.control(uapi.V4L2_CID_VBLANK); vblank.exists() {
		m.MinVBlank, m.FrameLength, m.MaxFrameLength = length(0, vblank.Min), length(m.Size.Height, vblank.Default), length(m.Size.Height, vblank.Max)
		m.ExposureMargin = x.learnMargin(m.Size.Height, vblank)
	}
	if x.image.Interval != nil && !x.config.MeasuredInterval {
		// The first is the default.
		m.Intervals = x.intervals(x.image, got)
		if i := slices.Index(m.Intervals, *x.image.Interval); i > 0 {
			m.Intervals = slices.Insert(slices.Delete(m.Intervals, i, i+1), 0, *x.image.Interval)
		}
	}
	return m
}

// learnMargin also finds the limits of the exposure. It uses the longest frames, since a driver may fail to limit the exposure in a short one.
func (x *exercise) learnMargin(height uint32, vblank reading) *uint32 {
	x.sensor.setControl(uapi.V4L2_CID_EXPOSURE, 0)
	x.sensor.setControl(uapi.V4L2_CID_VBLANK, vblank.Max-1)
	x.sensor.setControl(uapi.V4L2_CID_VBLANK, vblank.Max)
	exposure := x.sensor.control(uapi.V4L2_CID_EXPOSURE)
	if found, _ := x.control(uapi.V4L2_CID_EXPOSURE); found != nil {
		x.config.MinExposure = length(0, unless(exposure.Min, found.Range.Min))
		// A default that was cut down to the frame shows its full length here.
		if found.Range.Default == found.Range.Max && exposure.Default < exposure.Max && exposure.Default > max(exposure.value, found.Range.Max) {
			x.config.DefaultExposure = length(0, exposure.Default)
		}
	}
	for _, lines := range [...]int64{vblank.Max, vblank.Default} {
		if margin := int64(height) + lines - exposure.Max; margin >= 0 && margin <= longestMargin {
			return new(uint32(margin))
		}
	}
	return nil
}

// learnRange gives a sensor without modes what two of its sizes have in common.
func (x *exercise) learnRange(largest, smallest uapi.MbusFramefmt) {
	c := x.config
	if measured, ok := measure(func(want uapi.Area) (uapi.Area, bool) {
		x.sensor.setFormat(hardware.Active, resized(largest, want))
		return devices.Size(x.sensor.format(hardware.Active)), true
	}); ok {
		c.Size.Step = unless(measured.Step, one)
	}
	small, large := x.learnMode(smallest), x.learnMode(largest)
	c.Timing = large.Timing
	if small.LineLength != large.LineLength {
		c.LineLength, c.MinLineLength, c.MinHBlank = 0, 0, large.LineLength-large.Size.Width
	}
	if small.FrameLength != large.FrameLength {
		c.FrameLength = 0
	}
}

func sameMode(a, b draft.Mode) bool {
	return a.Size == b.Size && a.Crop == b.Crop && a.Colorspace == b.Colorspace && figuresOf(a) == figuresOf(b) && slices.Equal(a.Intervals, b.Intervals)
}

func figuresOf(m draft.Mode) [8]int64 {
	return [...]int64{
		m.PixelRate, m.LinkFrequency, int64(m.LineLength), int64(m.MinLineLength), int64(m.MaxLineLength),
		int64(m.FrameLength), int64(m.MinVBlank), int64(m.MaxFrameLength),
	}
}

// share moves up to the sensor what all its modes say.
func share(c *draft.Sensor) {
	hoist(c, func(t *draft.Timing) *int64 { return &t.PixelRate })
	hoist(c, func(t *draft.Timing) *int64 { return &t.LinkFrequency })
	for _, field := range []func(*draft.Timing) *uint32{
		func(t *draft.Timing) *uint32 { return &t.LineLength },
		func(t *draft.Timing) *uint32 { return &t.MaxLineLength },
		func(t *draft.Timing) *uint32 { return &t.MinVBlank },
		func(t *draft.Timing) *uint32 { return &t.MaxFrameLength },
	} {
		hoist(c, field)
	}
	first := c.Modes[0]
	c.ExposureMargin = first.ExposureMargin
	if !slices.ContainsFunc(c.Modes, func(m draft.Mode) bool { return !slices.Equal(m.Intervals, first.Intervals) }) {
		c.Intervals = first.Intervals
	}
	for i := range c.Modes {
		m := &c.Modes[i]
		if m.ExposureMargin != nil && c.ExposureMargin != nil && *m.ExposureMargin == *c.ExposureMargin {
			m.ExposureMargin = nil
		}
		if c.Intervals != nil {
			m.Intervals = nil
		}
		if len(m.Codes) == len(c.Codes) {
			m.Codes = nil
		}
	}
}

func hoist[T comparable](c *draft.Sensor, field func(*draft.Timing) *T) {
	first := *field(&c.Modes[0].Timing)
	if slices.ContainsFunc(c.Modes, func(m draft.Mode) bool { return *field(&m.Timing) != first }) {
		return
	}
	*field(&c.Timing) = first
	for i := range c.Modes {
		*field(&c.Modes[i].Timing) = *new(T)
	}
}
