package board

import (
	"slices"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/internal/host"
	"github.com/vsubdev/vsubdev/internal/media/controls"
	"github.com/vsubdev/vsubdev/internal/media/events"
	"github.com/vsubdev/vsubdev/internal/picture"
	"github.com/vsubdev/vsubdev/uapi"
)

// Entity is a sub-device or a video node, and the model behind it.
type Entity struct {
	Board *Board
	ID    uint32
	Name  string
	// Kind names the model.
	Kind  string
	Model *devices.Model
	// Video is nil unless the model is a video node's.
	Video *Video
	Flags uapi.EntityFlags
	Pads  []*Pad
	// Outgoing holds the links from the entity's source pads.
	Outgoing []*Link

	// Hidden keeps the entity and its links out of the graph that clients see.
	Hidden bool
	// NodeOf is the entity whose node this one shares, as the two ends of a
	// memory-to-memory device do.
	NodeOf *Entity

	HasNode bool
	// NodeNumber is the number that the node's name should end in, or nil.
	NodeNumber *uint8
	// FirmwareNode is the entity's path in a device tree or in ACPI, if the profile gives one.
	FirmwareNode string
	// Node is where clients find the entity, once the daemon has placed it.
	Node                         host.Place
	InterfaceID, InterfaceLinkID uint32
	ReadOnly                     bool
	LogsStatus                   bool

	Controls controls.Set
	// Events emits the events that are not a control's.
	Events events.Source
	// Scene is what a source shows; nil is the chart.
	Scene *picture.Scene

	// Instantiate builds the entity again, off the graph, for one open file of a
	// memory-to-memory node.
	Instantiate func() (*Entity, error)

	active    *devices.State
	initial   devices.State
	backup    devices.State
	streams   int
	unplugged bool
}

// Attach puts a model behind e, and e on the board.
func (b *Board) Attach(e *Entity, model *devices.Model) {
	b.Equip(e, model)
	b.Entities = append(b.Entities, e)
}

// Equip is Attach for an entity that stays off the graph.
func (b *Board) Equip(e *Entity, model *devices.Model) {
	e.Board, e.Model = b, model
	for i, flags := range model.Pads {
		e.Pads = append(e.Pads, &Pad{Entity: e, Index: uint32(i), Flags: flags})
	}
	if model.Video != nil {
		e.Video = NewVideo(model.Video)
	}
	e.active = e.NewState(uapi.V4L2_SUBDEV_FORMAT_ACTIVE)
}

// IsSubdev tells a sub-device from a video node.
func (e *Entity) IsSubdev() bool { return e.Model.Function != uapi.MEDIA_ENT_F_IO_V4L }

// IsSource tells whether the entity makes frames. A sink pad that no link reaches
// is inside a source, or a socket for a cable.
func (e *Entity) IsSource() bool {
	return e.IsSubdev() && slices.ContainsFunc(e.Pads, func(p *Pad) bool { return !p.IsSink() }) &&
		!slices.ContainsFunc(e.Pads, (*Pad).IsFed)
}

// WorksOnMemory tells an engine that only video nodes feed from one that is inline.
func (e *Entity) WorksOnMemory() bool {
	return e.Model.Engine != nil && !slices.ContainsFunc(e.Pads, func(p *Pad) bool {
		return p.IsSink() && slices.ContainsFunc(p.Links, func(l *Link) bool { return l.Source.Entity.IsSubdev() })
	})
}

// Composes tells whether the entity lays all its inputs on one canvas.
func (e *Entity) Composes() bool {
	p := e.Model.Picture
	return e.Model.Function == uapi.MEDIA_ENT_F_PROC_VIDEO_COMPOSER || p != nil && p.Canvas.Width > 0 && p.Canvas.Height > 0
}

// Active returns the ACTIVE state.
func (e *Entity) Active() *devices.State { return e.active }

// Notify queues an event for the entity's subscribers.
func (e *Entity) Notify(event uapi.Event) { e.Events.Notify(event, nil) }

// NewState returns the model's default state.
func (e *Entity) NewState(which uapi.Which) *devices.State {
	s := devices.NewState(which, len(e.Pads))
	if e.Model.Routing != nil {
		e.InstallRoutes(s, e.Model.Routing.Default)
	} else if e.Model.Formats != nil {
		e.Model.Formats.InitState(s)
	}
	return s
}

// Streaming tells whether a started stream passes through the entity.
func (e *Entity) Streaming() bool { return e.streams > 0 }

// StartStreaming freezes the active state and the layout controls, until a
// matching StopStreaming.
func (e *Entity) StartStreaming() {
	e.streams++
	e.Controls.GrabLayout(true)
}

// StopStreaming undoes one StartStreaming.
func (e *Entity) StopStreaming() {
	e.streams--
	e.Controls.GrabLayout(e.Streaming())
}
