// Package hdmi registers the kind "hdmi": an HDMI receiver with DV timings and
// an EDID.
package hdmi

import (
	"cmp"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/devices/internal/input"
	"github.com/vsubdev/vsubdev/uapi"
)

func init() { devices.Register("hdmi", build) }

type config struct {
	input.Config
	Timings    devices.Timings  `yaml:"timings" doc:"The timings that it is set to at start; the default is 1920x1080p60."`
	Signal     *devices.Timings `yaml:"signal" doc:"The signal on the input, or none; the default is that of timings."`
	Locked     *bool            `yaml:"locked" doc:"false makes the signal at start one that the receiver cannot lock to."`
	Limits     limits           `yaml:"limits" doc:"The timings that it can receive."`
	EDIDBlocks *uint8           `yaml:"edid_blocks" doc:"The size of the EDID memory, in blocks of 128 bytes; the default is 8. It is empty at start."`
}

var (
	errNoSignal = devices.Refuse(unix.ENOLINK, "there is no signal on the input")
	errNoLock   = devices.Refuse(unix.ENOLCK, "the receiver cannot lock to the signal")
	errRange    = devices.Refuse(unix.ERANGE, "the timings are outside the receiver's limits")
)

type receiver struct {
	formats   input.Formats
	limits    uapi.BTTimingsCap
	supported []uapi.DVTimings
	capacity  int
	power     devices.Control
	hardware
}

// hardware is what changes outside the State and the controls.
type hardware struct {
	timings  uapi.DVTimings
	signal   *uapi.DVTimings
	unstable bool
	edid     []byte
}

func build(e devices.Entity, c *config) (*devices.Model, error) {
	if c.Timings.DV() == nil {
		if err := c.Timings.UnmarshalText([]byte("1920x1080p60")); err != nil {
			return nil, err
		}
	}
	first := hardware{timings: *c.Timings.DV(), signal: cmp.Or(c.Signal, &c.Timings).DV(), unstable: c.Locked != nil && !*c.Locked}
	r := &receiver{limits: c.Limits.capabilities(), capacity: int(*cmp.Or(c.EDIDBlocks, new(uint8(8)))), hardware: first}
	if bt := first.timings.BT; min(bt.Width, bt.Height) == 0 || max(bt.Width, bt.Height) > devices.MaxDimension {
		return nil, devices.BadSetting("timings", "widths and heights run from 1 to %d", devices.MaxDimension)
	}
	for _, preset := range uapi.DVPresets() {
		if admits(r.limits, preset.Timings) {
			r.supported = append(r.supported, preset.Timings)
		}
	}
	r.power = e.AddControl(devices.ControlSpec{ID: uapi.V4L2_CID_DV_RX_POWER_PRESENT, Range: devices.Range{Max: 1}})
	r.showPower()

	r.formats = input.Formats{Config: c.Config, Entity: e, Frame: r.frame}
	model := r.formats.Model(uapi.MEDIA_ENT_F_DV_DECODER, input.Config{
		Codes: []uapi.BusCode{uapi.MEDIA_BUS_FMT_RGB888_1X24, uapi.MEDIA_BUS_FMT_UYVY8_1X16}, Colorspace: uapi.V4L2_COLORSPACE_SRGB,
	})
	model.Timings = r
	if r.capacity > 0 {
		model.EDID = r
	}
	model.Reset = func() {
		r.SetSignal(first.signal)
		r.hardware = first
	}
	return model, nil
}

func (r *receiver) frame() (uapi.Area, uapi.Field) {
	bt := r.timings.BT
	if bt.Interlaced != 0 {
		return uapi.Area{Width: bt.Width, Height: bt.Height}, uapi.V4L2_FIELD_INTERLACED
	}
	return uapi.Area{Width: bt.Width, Height: bt.Height}, uapi.V4L2_FIELD_NONE
}

func (r *receiver) TimingsCap(uint32) (uapi.BTTimingsCap, bool) { return r.limits, true }
func (r *receiver) SupportedTimings() []uapi.DVTimings          { return r.supported }
func (r *receiver) Timings() uapi.DVTimings                     { return r.timings }

func (r *receiver) SetTimings(t uapi.DVTimings) error {
	// The kernel clears a client's aspect ratio and codes, which a preset has.
	for _, known := range append([]uapi.DVTimings{r.timings}, r.supported...) {
		if sameSignal(known, t) {
			r.timings = known
			r.formats.Update()
			return nil
		}
	}
	if !admits(r.limits, t) || r.limits.Capabilities&uapi.V4L2_DV_BT_CAP_CUSTOM == 0 {
		return errRange
	}
	r.timings = uapi.DVTimings{BT: t.BT}
	r.formats.Update()
	return nil
}

func (r *receiver) DetectTimings() (uapi.DVTimings, error) {
	switch {
	case r.signal == nil:
		return uapi.DVTimings{}, errNoSignal
	case r.unstable:
		return uapi.DVTimings{}, errNoLock
	case !admits(r.limits, *r.signal):
		return *r.signal, errRange
	}
	return *r.signal, nil
}

// SetSignal leaves the timings alone: it is for the client to query and set them.
func (r *receiver) SetSignal(signal *uapi.DVTimings) {
	if !r.unstable && (signal == r.signal || signal != nil && r.signal != nil && *signal == *r.signal) {
		return
	}
	r.signal, r.unstable = signal, false
	r.showPower()
	event := uapi.Event{Type: uapi.V4L2_EVENT_SOURCE_CHANGE}
	event.SrcChange().Changes = uapi.V4L2_EVENT_SRC_CH_RESOLUTION
	r.formats.Entity.Notify(event)
}

func (r *receiver) showPower() {
	if r.power == nil {
		return
	}
	if r.signal != nil {
		r.power.Set(1)
	} else {
		r.power.Set(0)
	}
}

func (r *receiver) EDID(pad uint32) (data []byte, capacity int) {
	if pad != 0 {
		return nil, 0
	}
	return r.edid, r.capacity
}

func (r *receiver) SetEDID(_ uint32, data []byte) error {
	r.edid = data
	return nil
}
