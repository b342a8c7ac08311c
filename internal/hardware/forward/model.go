package forward

import (
	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/internal/hardware"
	"github.com/vsubdev/vsubdev/internal/hardware/follow"
	"github.com/vsubdev/vsubdev/internal/media/board"
	"github.com/vsubdev/vsubdev/internal/media/controls"
	"github.com/vsubdev/vsubdev/uapi"
)

// Kind is the kind of an entity that a real one stands behind.
const Kind = "forward"

func init() { devices.Register(Kind, build) }

type config struct {
	Device devices.Path `yaml:"device" doc:"The real sub-device node that answers every call, and from which the pads come."`
}

func build(e devices.Entity, c *config) (*devices.Model, error) {
	if c.Device == "" {
		return nil, devices.BadSetting("device", "name the real sub-device node, as in \"device: /dev/v4l-subdev0\"")
	}
	g, err := hardware.Discover(string(c.Device))
	if err != nil {
		return nil, devices.BadSetting("device", "%v", err)
	}
	if g.Media != nil {
		return nil, devices.BadSetting("device", "%s is a media node; an entity needs a sub-device node, and --forward takes a whole graph", c.Device)
	}
	return describe(g.Entities[0], e.AddControl), nil
}

// description is the model of a real entity. No client reaches it: it holds what
// was last read, for the status of the board and for the streams of virtual nodes.
type description struct {
	real  *hardware.Entity
	state *hardware.State
}

func descriptionOf(e *board.Entity) *description {
	d, _ := e.Model.Formats.(*description)
	return d
}

// describe makes do with pads alone for a node that cannot be read.
func describe(real *hardware.Entity, addControl func(devices.ControlSpec) devices.Control) *devices.Model {
	d := &description{real: real, state: &hardware.State{}}
	model := &devices.Model{Function: real.Function, Pads: real.Pads, Formats: d}
	r, ok := d.read()
	if !ok {
		return model
	}
	d.state = r.state
	for _, c := range r.controls {
		if controls.Check(c.ControlSpec) == nil {
			addControl(c.ControlSpec)
		}
	}
	if r.state.Routes != nil {
		model.Routing = &devices.Routing{}
	}
	for _, s := range r.state.Streams {
		if len(s.Rects) > 0 {
			model.Selections = d
		}
		if s.Interval != nil {
			model.Intervals = d
		}
	}
	return model
}

type reading struct {
	state    *hardware.State
	controls []hardware.Control
}

// read keeps no file open, which might keep the device powered.
func (d *description) read() (r reading, ok bool) {
	if !d.real.IsSubdev() {
		return r, false
	}
	f, err := d.real.Node.Open()
	if err != nil {
		return r, false
	}
	defer f.Close()
	r = reading{f.State(hardware.Active, d.real.Pads), f.Controls()}
	return r, f.Err() == nil
}

// refresh takes the board's lock.
func (d *description) refresh(e *board.Entity) {
	r, ok := d.read()
	if !ok {
		return
	}
	e.Board.Lock()
	defer e.Board.Unlock()
	d.state = r.state
	follow.Held(nil).Controls(e, r.controls)
	follow.Held(nil).State(e, r.state)
}

var (
	errReal     = devices.Refuse(unix.EPERM, "a profile does not set the state of a real device")
	errNoFormat = devices.Refuse(unix.EINVAL, "the real pad has no format")
)

func (*description) InitState(*devices.State) {}

func (d *description) Format(s *devices.State, at devices.Stream) (uapi.MbusFramefmt, error) {
	if d.state.Stream(at).Format == nil {
		return uapi.MbusFramefmt{}, errNoFormat
	}
	return s.At(at).Format, nil
}

func (*description) SetFormat(*devices.State, devices.Stream, uapi.MbusFramefmt) error {
	return errReal
}

func (d *description) Selection(_ *devices.State, at devices.Stream, target uapi.SelectionTarget) (uapi.Rect, bool) {
	r, ok := d.state.Stream(at).Rects[target]
	return r, ok
}

func (*description) SetSelection(*devices.State, devices.Stream, uapi.SelectionTarget, uapi.Rect, uapi.SelectionFlags) error {
	return errReal
}

func (*description) Interval(*devices.State, devices.Stream, uapi.BusCode, uapi.Area, int) (uapi.Fract, bool) {
	return uapi.Fract{}, false
}

func (*description) SetInterval(*devices.State, devices.Stream, uapi.Fract) error { return errReal }
