package frames

import (
	"cmp"
	"image"
	"math"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/internal/media/board"
	"github.com/vsubdev/vsubdev/internal/picture"
	"github.com/vsubdev/vsubdev/uapi"
)

// historyLength is a power of two, so that sequence numbers can wrap, and leaves
// room for frames that start while an earlier one waits to be drawn.
const historyLength = 2 * (devices.MaxDelay + 1)

// fullDefocus is the radius of the blur at a lens's whole travel from its best
// position, as a share of the width of the pixel array.
const fullDefocus = 0.01

// registers holds the controls that take effect after a delay.
type registers struct {
	exposure, analogueGain, digitalGain, hblank, vblank int64
}

// source is a stream where it starts: in a sensor or a video input.
type source struct {
	place
	*devices.Picture
	// pixels is the format of the image, even if the stream is its metadata.
	pixels uapi.MbusFramefmt
	view   picture.View
	// initial is the world before any change to it.
	initial board.World
	// own is the period that the source states, and later that of an entity
	// after it. Both are in seconds, and 0 if there is none.
	own, later float64

	exposure, analogueGain, digitalGain, autoExposure, autoGain control
	pixelRate, hblank, vblank, focus                            control
	autoWhiteBalance                                            control
	camera                                                      camera
	patterns                                                    patternMenu

	// history holds the controls as they stood at the start of the latest frames.
	history [historyLength]registers
}

// newSource gets the places from the node to the source, and the node's frame.
func newSource(out place, way []place, node image.Rectangle) *source {
	e := out.Entity
	s := &source{
		place: out, Picture: pictureOf(e), camera: findCamera(e),
		exposure:     find(e, uapi.V4L2_CID_EXPOSURE, uapi.V4L2_CID_EXPOSURE_ABSOLUTE),
		analogueGain: find(e, uapi.V4L2_CID_ANALOGUE_GAIN, uapi.V4L2_CID_GAIN),
		digitalGain:  find(e, uapi.V4L2_CID_DIGITAL_GAIN),
		autoExposure: find(e, uapi.V4L2_CID_EXPOSURE_AUTO), autoGain: find(e, uapi.V4L2_CID_AUTOGAIN),
		autoWhiteBalance: find(e, uapi.V4L2_CID_AUTO_WHITE_BALANCE),
		pixelRate:        find(e, uapi.V4L2_CID_PIXEL_RATE),
		hblank:           find(e, uapi.V4L2_CID_HBLANK), vblank: find(e, uapi.V4L2_CID_VBLANK),
	}
	imaging := imageOf(out)
	s.pixels = imaging.format()
	s.patterns = findPatterns(e, s.pixels.Code)
	s.aim(imaging, firstFilled(imaging.frame(), node))
	if s.initial = e.InitialWorld(); s.initial.Scene == nil {
		s.initial.Scene = picture.Chart(e.Name)
	}
	if lens := e.Lens(); lens != nil {
		s.focus = find(lens, uapi.V4L2_CID_FOCUS_ABSOLUTE)
	}
	s.findPace(imaging, way)
	s.latch(0, historyLength)
	return s
}

// imageOf returns the stream that a stream of metadata describes.
func imageOf(out place) place {
	isMetadata := func(p place) bool {
		// Vendors' kernels have codes of their own for metadata.
		info, known := p.format().Code.Info()
		return !known || info.Family == uapi.FamilyMeta
	}
	if isMetadata(out) {
		for at := range out.Entity.Active().Streams() {
			if other := (place{out.Entity, at}); !out.Entity.Pads[at.Pad].IsSink() && !isMetadata(other) {
				return other
			}
		}
	}
	return out
}

// aim finds the part of the scene that fills the frame.
func (s *source) aim(imaging place, frame image.Rectangle) {
	crop := imaging.selection(uapi.V4L2_SEL_TGT_CROP)
	if state := s.Entity.Active().At(imaging.At); state != nil {
		crop = firstFilled(crop, Rectangle(state.Crop))
	}
	field := firstFilled(Rectangle(s.ActiveArea), imaging.selection(uapi.V4L2_SEL_TGT_CROP_BOUNDS), crop, frame)
	crop = firstFilled(crop.Intersect(field), field).Sub(field.Min)

	// A sensor that is mounted upside down needs both flips to show the scene upright.
	inverted := find(s.Entity, uapi.V4L2_CID_CAMERA_SENSOR_ROTATION).value() == 180
	if inverted {
		crop = image.Rectangle{Min: field.Size().Sub(crop.Max), Max: field.Size().Sub(crop.Min)}
	}
	s.view = picture.View{
		Field: field.Size(), Dest: frame, HFlip: inverted, VFlip: inverted,
		Window: picture.Window{Left: float64(crop.Min.X), Top: float64(crop.Min.Y), Width: float64(crop.Dx()), Height: float64(crop.Dy())},
	}
}

// latch records the controls for a number of frames, the last of which is sequence.
func (s *source) latch(sequence, frames uint32) {
	now := registers{s.exposure.value(), s.analogueGain.value(), s.digitalGain.value(), s.hblank.value(), s.vblank.value()}
	for back := range min(frames, historyLength) {
		s.history[(sequence-back)%historyLength] = now
	}
}

// inEffect returns the controls that a frame is made with.
func (s *source) inEffect(sequence uint32) registers {
	// What is set during one frame is latched at the start of the next.
	delayed := func(delay uint8) *registers {
		return &s.history[(sequence+1-uint32(min(max(delay, 1), devices.MaxDelay)))%historyLength]
	}
	gains, blanking := delayed(s.GainDelay), delayed(s.BlankingDelay)
	return registers{delayed(s.ExposureDelay).exposure, gains.analogueGain, gains.digitalGain, blanking.hblank, blanking.vblank}
}

func (s *source) layer(sequence uint32) picture.Layer {
	world := s.Entity.Changed().Over(s.initial)
	l := picture.Layer{
		View:     s.view,
		Response: picture.Response{Gain: s.light(s.inEffect(sequence), *world.Brightness), BlackLevel: float64(s.BlackLevel) / (1 << 16)},
	}
	l.View.Scene, l.View.Light = world.Scene, picture.Light{Kelvin: *world.Kelvin, Sensor: &s.Colours}
	if s.autoWhiteBalance.value() != 0 && !s.isRaw() {
		l.View.Light.Kelvin = devices.DefaultKelvin
	} else if !s.isRaw() {
		l.View.Light.Kelvin = s.camera.balanced(*world.Kelvin)
	}
	if s.focus.exists() {
		l.Blur = math.Abs(s.focus.offset(*world.BestFocus)) * fullDefocus * float64(s.view.Field.X)
	}
	s.camera.apply(&l, sequence)
	if l.View.Pattern = s.patterns.current(); l.View.Pattern.Kind != picture.NoPattern {
		// A generator comes after the pixel array, and fills whatever is read out.
		size := s.view.Dest.Size()
		l.View.Field, l.View.Window = size, picture.Window{Width: float64(size.X), Height: float64(size.Y)}
		l.View.HFlip, l.View.VFlip, l.Blur, l.Response = false, false, 0, picture.Response{}
	} else if !s.hasSignal() {
		l.View.Pattern = picture.Pattern{Kind: picture.Solid, Colour: [4]uint16{2: math.MaxUint16}}
	}
	return l
}

func (s *source) isRaw() bool {
	info, _ := s.pixels.Code.Info()
	return info.Family == uapi.FamilyBayer
}

func (s *source) hasSignal() bool {
	switch m := s.Entity.Model; {
	case m.Timings != nil:
		_, err := m.Timings.DetectTimings()
		return err == nil
	case m.Standards != nil:
		return m.Standards.DetectStandard() != 0
	}
	return true
}

// light returns the brightness of a frame, which is 1 where white reaches full scale.
// What the sensor regulates by itself is always right.
func (s *source) light(r registers, brightness float64) float64 {
	light := s.digitalGain.proportion(r.digitalGain)
	if s.isManual() {
		light *= brightness
		if line := s.lineTime(r); s.NominalExposure > 0 && line > 0 && s.exposure.exists() {
			light *= float64(r.exposure) * line / s.NominalExposure.Seconds()
		} else {
			exposure, _ := s.fitExposure(r.exposure)
			light *= s.exposure.proportion(exposure)
		}
	}
	switch {
	case s.autoGain.value() != 0 || !s.analogueGain.exists():
	case s.AnalogueGain != nil:
		light *= s.AnalogueGain(r.analogueGain) / cmp.Or(s.AnalogueGain(s.analogueGain.limits().Default), 1)
	default:
		light *= s.analogueGain.proportion(r.analogueGain)
	}
	if math.IsNaN(light) {
		return 1
	}
	return max(0, min(light, 1<<16))
}
