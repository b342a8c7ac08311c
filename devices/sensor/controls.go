package sensor

import (
	"cmp"
	"slices"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/uapi"
)

// controls holds those that depend on the mode or change the format. A profile
// can remove any of them, which leaves it nil.
type controls struct {
	pixelRate, linkFrequency, hblank, vblank, exposure devices.Control
	// hflip and vflip are set only if they change the Bayer order.
	hflip, vflip    devices.Control
	linkFrequencies []int64
	defaultExposure int64
	// leaving is the mode before, while a driver that still counts with it sets a format.
	leaving *mode
}

const readOnly = uapi.V4L2_CTRL_FLAG_READ_ONLY

// addControls makes the controls of a sensor that starts in mode m.
func (s *sensor) addControls(m *mode) {
	add := func(id uapi.ControlID, r devices.Range, flags uapi.ControlFlags) devices.Control {
		return s.entity.AddControl(devices.ControlSpec{ID: id, Range: r, Flags: flags})
	}
	s.linkFrequencies = slices.Clone(s.LinkFrequencies)
	for _, m := range append(slices.Clip(s.Modes), *m) {
		if !slices.Contains(s.linkFrequencies, m.LinkFrequency) {
			s.linkFrequencies = append(s.linkFrequencies, m.LinkFrequency)
		}
	}
	s.linkFrequency = s.entity.AddControl(devices.ControlSpec{ID: uapi.V4L2_CID_LINK_FREQ, IntegerMenu: s.linkFrequencies, Flags: readOnly})
	s.pixelRate = add(uapi.V4L2_CID_PIXEL_RATE, devices.Fixed(m.PixelRate), readOnly)

	var hblankFlags, flipFlags uapi.ControlFlags
	if m.MaxLineLength == 0 {
		hblankFlags = readOnly
	}
	s.hblank = add(uapi.V4L2_CID_HBLANK, m.hblankRange(), hblankFlags)
	if s.vblank = add(uapi.V4L2_CID_VBLANK, m.vblankRange(), 0); s.vblank != nil {
		s.vblank.OnChange(s.vblankChanged)
	}
	longest := int64(m.FrameLength - *m.ExposureMargin)
	if s.exposure = add(uapi.V4L2_CID_EXPOSURE, devices.Range{Min: 1, Max: longest, Default: max(longest/2, 1)}, 0); s.exposure != nil {
		s.defaultExposure = cmp.Or(int64(s.DefaultExposure), s.exposure.Range().Default)
	}
	add(uapi.V4L2_CID_ANALOGUE_GAIN, devices.Range{Min: 16, Max: 256, Default: 16}, 0)
	add(uapi.V4L2_CID_DIGITAL_GAIN, devices.Range{Min: 256, Max: 4095, Default: 256}, 0)

	if info, _ := s.Format.Code.Info(); info.Family == uapi.FamilyBayer {
		flipFlags = uapi.V4L2_CTRL_FLAG_MODIFY_LAYOUT
	}
	add(uapi.V4L2_CID_HFLIP, devices.Range{}, flipFlags)
	add(uapi.V4L2_CID_VFLIP, devices.Range{}, flipFlags)
	add(uapi.V4L2_CID_CAMERA_ORIENTATION, devices.Range{Default: uapi.V4L2_CAMERA_ORIENTATION_EXTERNAL}, readOnly)
	add(uapi.V4L2_CID_CAMERA_SENSOR_ROTATION, devices.Range{}, readOnly)
	s.entity.AddControl(devices.ControlSpec{ID: uapi.V4L2_CID_TEST_PATTERN, Menu: []string{"Disabled", "Color Bars"}})
}

func (m *mode) hblankRange() devices.Range {
	width := int64(m.Size.Width)
	return devices.Range{
		Min: int64(m.MinLineLength) - width, Max: int64(max(m.LineLength, m.MaxLineLength)) - width, Default: int64(m.LineLength) - width,
	}
}

func (m *mode) vblankRange() devices.Range {
	height := int64(m.Size.Height)
	return devices.Range{Min: int64(m.MinVBlank), Max: int64(m.MaxFrameLength) - height, Default: int64(m.FrameLength) - height}
}

// setRange keeps the step. It ignores a range that does not hold its default, as the kernel does.
func setRange(c devices.Control, r devices.Range) {
	if c != nil && r.Min <= r.Default && r.Default <= r.Max {
		r.Step = c.Range().Step
		c.SetRange(r)
	}
}

func set(c devices.Control, value int64) {
	if c != nil {
		c.Set(value)
	}
}

// enterMode gives the controls the timing of m, as a driver does on an ACTIVE S_FMT.
// The mode before is nil at the start.
func (s *sensor) enterMode(m, before *mode) {
	if !s.KeepRateRange {
		setRange(s.pixelRate, devices.Fixed(m.PixelRate))
	}
	set(s.pixelRate, m.PixelRate)

	rule := s.OnFormat
	if rule.Limit == previousMode {
		s.leaving = before
		defer func() { s.leaving = nil }()
	}
	blank := func(c devices.Control, r devices.Range) {
		if setRange(c, r); rule.Blanking != keepBlanking || before == nil {
			set(c, r.Default)
		}
	}
	if rule.Blanking != leaveBlanking {
		blank(s.hblank, m.hblankRange())
		blank(s.vblank, m.vblankRange())
	}
	if rule.Limit != previousMode {
		s.limitExposure(m, cmp.Or(rule.Limit, defaultFrame), rule.Default)
	}
	set(s.linkFrequency, int64(slices.Index(s.linkFrequencies, m.LinkFrequency)))
}

func (s *sensor) vblankChanged() {
	if active := s.entity.Active(); active != nil && active.At(s.image) != nil {
		s.limitExposure(cmp.Or(s.leaving, s.modeOf(active)), cmp.Or(s.OnVBlank.Limit, currentFrame), s.OnVBlank.Default)
		s.measureInterval(active)
	}
}

// frameLength is that of a mode with the blanking that is set.
func (s *sensor) frameLength(m *mode) int64 {
	if s.vblank == nil {
		return int64(m.FrameLength)
	}
	return int64(m.Size.Height) + s.vblank.Value()
}

func (s *sensor) limitExposure(m *mode, limit exposureLimit, usual exposureDefault) {
	if m == nil || s.exposure == nil || limit == leaveLimit {
		return
	}
	length := s.frameLength(m)
	if limit == defaultFrame {
		length = int64(m.FrameLength)
	}
	r := s.exposure.Range()
	r.Min = cmp.Or(int64(s.MinExposure), r.Min)
	r.Max = max(r.Min, length-int64(*m.ExposureMargin))
	switch usual {
	case longestExposure:
		r.Default = r.Max
	case currentExposure:
		r.Default = min(s.exposure.Value(), r.Max)
	case vblankExposure:
		r.Default = m.vblankRange().Default
	case constantExposure:
		r.Default = s.defaultExposure
	default:
		r.Default = min(s.defaultExposure, r.Max)
	}
	setRange(s.exposure, r)
}

// watchFlips ties the Bayer order to the flips that say they change the layout.
func (s *sensor) watchFlips() {
	watch := func(id uapi.ControlID) devices.Control {
		c := s.entity.Control(id)
		if c == nil || c.Flags()&uapi.V4L2_CTRL_FLAG_MODIFY_LAYOUT == 0 || s.BayerFlip == never {
			return nil
		}
		// Only a client's value is checked, so the flips of a profile are in its first format.
		waits := false
		c.OnCheck(func(int64) error {
			waits = s.BayerFlip == withNextFormat
			return nil
		})
		c.OnChange(func() {
			if active := s.entity.Active(); active != nil && active.At(s.image) != nil && !waits {
				code := &active.At(s.image).Format.Code
				*code = s.flipped(s.unflipped(*code))
				s.derive(active)
			}
		})
		return c
	}
	s.hflip, s.vflip = watch(uapi.V4L2_CID_HFLIP), watch(uapi.V4L2_CID_VFLIP)
}

func (s *sensor) flipsOrder() bool { return s.hflip != nil || s.vflip != nil }

func (s *sensor) flipped(code uapi.BusCode) uapi.BusCode {
	h, v := s.hflip != nil && s.hflip.Value() != 0, s.vflip != nil && s.vflip.Value() != 0
	if !h && !v {
		return code
	}
	return code.Flipped(h, v)
}
