package mirror

import (
	"errors"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/internal/hardware"
	"github.com/vsubdev/vsubdev/internal/media/board"
	"github.com/vsubdev/vsubdev/uapi"
)

// links is the source of a media node.
type links struct {
	topology hardware.Topology
}

func (*links) subscribe(*hardware.File) {}

func (l *links) read(f *hardware.File) error {
	topology, err := f.Topology()
	if err == nil {
		l.topology = topology
	} else if errors.Is(err, hardware.ErrGone) {
		return err
	}
	return nil
}

func (l *links) show(m *Mirror) { m.held.Links(m.Board, m.graph, l.topology) }

// entity is the source of a sub-device or video node.
type entity struct {
	real *hardware.Entity
	copy *board.Entity

	controls []hardware.Control
	// announced holds the controls whose changes come with an event, and current
	// those of them that have had none since they were read.
	announced, current map[uapi.ControlID]bool
	state              *hardware.State
	format             *devices.VideoFormat
	sourceChanges      []uapi.Event

	// shown tells that the copy has been given signal. The board's lock covers it.
	shown  bool
	signal *uapi.DVTimings
}

func (e *entity) subscribe(f *hardware.File) {
	e.announced, e.current = map[uapi.ControlID]bool{}, map[uapi.ControlID]bool{}
	for _, c := range f.Controls() {
		if c.Type != uapi.V4L2_CTRL_TYPE_CTRL_CLASS {
			e.controls, e.announced[c.ID] = append(e.controls, c), f.Subscribe(uapi.V4L2_EVENT_CTRL, uint32(c.ID))
		}
	}
	if e.real.IsSubdev() {
		for pad := range e.real.Pads {
			f.Subscribe(uapi.V4L2_EVENT_SOURCE_CHANGE, uint32(pad))
		}
	}
}

func (e *entity) read(f *hardware.File) error {
	e.sourceChanges = nil
	// The bound ends the round on a device that never runs out of events.
	for range 2 * (len(e.controls) + len(e.real.Pads)) {
		event, ok := f.Event()
		if !ok {
			break
		}
		if event.Type == uapi.V4L2_EVENT_CTRL {
			delete(e.current, uapi.ControlID(event.ID))
		} else {
			e.sourceChanges = append(e.sourceChanges, event)
		}
	}
	for i, old := range e.controls {
		if e.current[old.ID] {
			continue
		}
		if c, ok := f.Control(old.ID); ok {
			e.controls[i] = c
			e.current[c.ID] = e.announced[c.ID] && c.Flags&uapi.V4L2_CTRL_FLAG_VOLATILE == 0
		}
	}
	if e.copy.Video == nil {
		e.state = f.State(hardware.Active, e.real.Pads)
	} else if format, ok := f.VideoFormat(e.copy.Video.Type); ok {
		e.format = &format
	}
	return f.Err()
}

func (e *entity) show(m *Mirror) {
	if e.format != nil {
		m.held.Video(e.copy, *e.format)
	}
	if e.state != nil && !e.showSignal() {
		for _, event := range e.sourceChanges {
			e.copy.Notify(uapi.Event{Type: event.Type, ID: event.ID, U: event.U})
		}
	}
	// A video node's inherited controls are followed by their owners.
	if v := e.copy.Video; v == nil || !v.InheritControls {
		m.held.Controls(e.copy, e.controls)
	}
	// After the controls, since a flip changes the format.
	if e.state != nil {
		m.held.State(e.copy, e.state)
	}
}

// showSignal passes on a change of the signal, for which the model sends an event.
// Until then, one that `vsubdevd signal` has put on the copy stays.
func (e *entity) showSignal() (changed bool) {
	input, now := e.copy.Model.Timings, e.state.Signal
	if input == nil || e.shown && (now == e.signal || now != nil && e.signal != nil && *now == *e.signal) {
		return false
	}
	if e.shown || !e.state.Unlocked {
		input.SetSignal(now)
	}
	e.shown, e.signal = true, now
	return true
}
