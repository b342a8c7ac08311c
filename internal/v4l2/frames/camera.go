package frames

import (
	"math"
	"time"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/internal/media/board"
	"github.com/vsubdev/vsubdev/internal/picture"
	"github.com/vsubdev/vsubdev/uapi"
)

const (
	// maxSoftness is the radius of the blur at the least sharpness, in pixels of the frame.
	maxSoftness = 1.5
	// flicker is by how much a lamp's beat with the frames changes their light.
	flicker = 0.08
	// exposureUnit is that of V4L2_CID_EXPOSURE_ABSOLUTE, in seconds.
	exposureUnit = 100e-6
)

// camera holds the controls of a source that is a whole camera, as one on USB is.
// At their defaults they change nothing.
type camera struct {
	zoom, pan, tilt, autoFocus               control
	temperature, gamma, sharpness, backlight control
	mains, dynamicRate                       control
}

func findCamera(e *board.Entity) camera {
	return camera{
		zoom: find(e, uapi.V4L2_CID_ZOOM_ABSOLUTE), pan: find(e, uapi.V4L2_CID_PAN_ABSOLUTE), tilt: find(e, uapi.V4L2_CID_TILT_ABSOLUTE),
		autoFocus:   find(e, uapi.V4L2_CID_FOCUS_AUTO),
		temperature: find(e, uapi.V4L2_CID_WHITE_BALANCE_TEMPERATURE),
		gamma:       find(e, uapi.V4L2_CID_GAMMA), sharpness: find(e, uapi.V4L2_CID_SHARPNESS),
		backlight: find(e, uapi.V4L2_CID_BACKLIGHT_COMPENSATION),
		mains:     find(e, uapi.V4L2_CID_POWER_LINE_FREQUENCY), dynamicRate: find(e, uapi.V4L2_CID_EXPOSURE_AUTO_PRIORITY),
	}
}

func (c *camera) apply(l *picture.Layer, sequence uint32) {
	c.aim(&l.View.Window)
	if c.autoFocus.value() != 0 {
		l.Blur = 0
	}
	if sharpness := c.sharpness.swing(); sharpness < 0 {
		l.Blur -= sharpness * maxSoftness * l.View.Window.Width / float64(l.View.Dest.Dx())
	} else {
		l.Sharpen = sharpness
	}
	if c.gamma.exists() {
		l.Response.Gamma = c.gamma.proportion(c.gamma.value())
	}
	l.Response.Gain *= 1 + c.backlight.swing()/2
	if c.mains.value() == uapi.V4L2_CID_POWER_LINE_FREQUENCY_DISABLED && c.mains.limits().Default != c.mains.value() {
		l.Response.Gain *= 1 + flicker*math.Sin(float64(sequence%3)*2*math.Pi/3)
	}
}

// aim zooms up to four times. Pan and tilt move the window through what that leaves out.
func (c *camera) aim(w *picture.Window) {
	share := 1 / (1 + 3*max(c.zoom.swing(), 0))
	w.Left += w.Width * (1 - share) * (1 + c.pan.swing()) / 2
	w.Top += w.Height * (1 - share) * (1 - c.tilt.swing()) / 2
	w.Width, w.Height = w.Width*share, w.Height*share
}

// balanced returns the light that looks, at the default white balance, as the scene's
// does at the one that is set.
func (c *camera) balanced(kelvin float64) float64 {
	if c.temperature.value() <= 0 {
		return kelvin
	}
	const hottest = 40000
	return 1 / max(1/kelvin-1/float64(c.temperature.value())+1.0/devices.DefaultKelvin, 1.0/hottest)
}

// isManual tells whether the exposure control is in force.
func (s *source) isManual() bool {
	mode := s.autoExposure.value()
	return !s.autoExposure.exists() || mode == uapi.V4L2_EXPOSURE_MANUAL || mode == uapi.V4L2_EXPOSURE_SHUTTER_PRIORITY
}

// fitExposure settles between a camera's frame interval and an exposure that is longer:
// the control for a dynamic frame rate says which of them gives way. stretched is 0
// unless the interval does.
func (s *source) fitExposure(exposure int64) (fitted int64, stretched time.Duration) {
	switch seconds := float64(exposure) * exposureUnit; {
	case !s.camera.dynamicRate.exists() || !s.isManual() || s.own == 0 || seconds <= s.own:
		return exposure, 0
	case s.camera.dynamicRate.value() != 0:
		return exposure, bounded(seconds)
	}
	return int64(s.own / exposureUnit), 0
}

// pace is the period, unless an exposure stretches that.
func (s *source) pace(sequence uint32) time.Duration {
	_, stretched := s.fitExposure(s.inEffect(sequence).exposure)
	return max(s.period(sequence), stretched)
}
