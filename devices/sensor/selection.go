package sensor

import (
	"slices"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/uapi"
)

var targets = []uapi.SelectionTarget{
	uapi.V4L2_SEL_TGT_CROP, uapi.V4L2_SEL_TGT_CROP_DEFAULT, uapi.V4L2_SEL_TGT_CROP_BOUNDS, uapi.V4L2_SEL_TGT_NATIVE_SIZE,
}

func (s *sensor) has(target uapi.SelectionTarget) bool {
	return s.ActiveArea != (uapi.Rect{}) && slices.Contains(targets, target) && !slices.Contains(s.Without, target)
}

func (s *sensor) hasSelections() bool { return slices.ContainsFunc(targets, s.has) }

func (s *sensor) Selection(state *devices.State, at devices.Stream, target uapi.SelectionTarget) (uapi.Rect, bool) {
	switch {
	case at != s.image || !s.has(target):
		return uapi.Rect{}, false
	case target == uapi.V4L2_SEL_TGT_CROP:
		return s.shifted(state.At(at).Crop), true
	case target == uapi.V4L2_SEL_TGT_CROP_BOUNDS:
		return s.CropBounds, true
	case target == uapi.V4L2_SEL_TGT_NATIVE_SIZE:
		return s.array(), true
	}
	return s.ActiveArea, true
}

// shifted returns a crop rectangle as the driver reports it.
func (s *sensor) shifted(crop uapi.Rect) uapi.Rect {
	if s.FlipShiftsCrop {
		crop.Left += s.flip(uapi.V4L2_CID_HFLIP)
		crop.Top += s.flip(uapi.V4L2_CID_VFLIP)
	}
	return crop
}

func (s *sensor) flip(id uapi.ControlID) int32 {
	if c := s.entity.Control(id); c != nil {
		return int32(c.Value())
	}
	return 0
}

// SetSelection leaves the format alone, unless the crop is free. A mode fixes the
// size of the crop, which can only move; a sensor without modes scales any crop to
// its format.
func (s *sensor) SetSelection(state *devices.State, at devices.Stream, _ uapi.SelectionTarget, want uapi.Rect, flags uapi.SelectionFlags) error {
	crop := &state.At(at).Crop
	if want == *crop || s.cropIsFixed() {
		return nil
	}
	if s.FreeCrop != nil {
		s.setFreeCrop(state, want)
		return nil
	}
	limits := devices.SizeLimits{Min: s.Size.Min, Step: s.Size.Step}
	if len(s.Modes) > 0 {
		size := uapi.Area{Width: crop.Width, Height: crop.Height}
		limits = devices.SizeLimits{Min: size, Max: size}
	}
	*crop = devices.Fit(want, s.ActiveArea, limits, flags)
	// An odd offset would change the Bayer order.
	crop.Left -= (crop.Left - s.ActiveArea.Left) & 1
	crop.Top -= (crop.Top - s.ActiveArea.Top) & 1
	return nil
}
