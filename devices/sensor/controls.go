package sensor

import (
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
	if s.MaxLineLength == 0 {
		hblankFlags = readOnly
	}
	s.hblank = add(uapi.V4L2_CID_HBLANK, s.hblankRange(m), hblankFlags)
	if s.vblank = add(uapi.V4L2_CID_VBLANK, s.vblankRange(m), 0); s.vblank != nil {
		s.vblank.OnChange(func() {
			if active := s.entity.Active(); active != nil && active.At(s.image) != nil {
				s.limitExposure(int64(active.At(s.image).Format.Height) + s.vblank.Value())
			}
		})
	}
	longest := int64(m.FrameLength - *s.ExposureMargin)
	if s.exposure = add(uapi.V4L2_CID_EXPOSURE, devices.Range{Min: 1, Max: longest, Default: max(longest/2, 1)}, 0); s.exposure != nil {
		s.defaultExposure = s.exposure.Range().Default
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

func (s *sensor) hblankRange(m *mode) devices.Range {
	r := devices.Fixed(int64(m.LineLength - m.Size.Width))
	r.Max = max(r.Max, int64(s.MaxLineLength)-int64(m.Size.Width))
	return r
}

func (s *sensor) vblankRange(m *mode) devices.Range {
	return devices.Range{Min: int64(m.MinVBlank), Max: int64(s.MaxFrameLength - m.Size.Height), Default: int64(m.FrameLength - m.Size.Height)}
}

// enterMode resets the timing controls, as a driver does on every ACTIVE S_FMT.
func (s *sensor) enterMode(m *mode) {
	reset := func(c devices.Control, r devices.Range) {
		if c != nil {
			c.SetRange(r)
			c.Set(r.Default)
		}
	}
	reset(s.pixelRate, devices.Fixed(m.PixelRate))
	reset(s.hblank, s.hblankRange(m))
	reset(s.vblank, s.vblankRange(m))
	s.limitExposure(int64(m.FrameLength))
	if s.linkFrequency != nil {
		s.linkFrequency.Set(int64(slices.Index(s.linkFrequencies, m.LinkFrequency)))
	}
}

func (s *sensor) limitExposure(frameLength int64) {
	if s.exposure != nil {
		r := s.exposure.Range()
		r.Max = max(r.Min, frameLength-int64(*s.ExposureMargin))
		r.Default = min(s.defaultExposure, r.Max)
		s.exposure.SetRange(r)
	}
}

// watchFlips ties the Bayer order to the flips that say they change the layout.
func (s *sensor) watchFlips() {
	watch := func(id uapi.ControlID) devices.Control {
		c := s.entity.Control(id)
		if c == nil || c.Flags()&uapi.V4L2_CTRL_FLAG_MODIFY_LAYOUT == 0 {
			return nil
		}
		c.OnChange(func() {
			if active := s.entity.Active(); active != nil && active.At(s.image) != nil {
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
