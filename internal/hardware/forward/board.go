package forward

import (
	"slices"

	"github.com/sirupsen/logrus"

	"github.com/vsubdev/vsubdev/cuse/chardev"
	"github.com/vsubdev/vsubdev/internal/hardware"
	"github.com/vsubdev/vsubdev/internal/hardware/follow"
	"github.com/vsubdev/vsubdev/internal/host"
	"github.com/vsubdev/vsubdev/internal/media/board"
	"github.com/vsubdev/vsubdev/internal/media/controls"
	"github.com/vsubdev/vsubdev/internal/v4l2"
	"github.com/vsubdev/vsubdev/uapi"
)

// Hardware is the real nodes behind a board. It implements daemon.Hardware.
type Hardware struct {
	Board *board.Board
	// graph is set if the board's media node is a real one.
	graph *hardware.Graph
}

// Open makes a board of a real media node and its graph, or of one sub-device.
func Open(path string) (*Hardware, error) {
	g, err := hardware.Discover(path)
	if err != nil {
		return nil, err
	}
	h := &Hardware{Board: &board.Board{Info: g.Info, Streams: true}}
	if g.Media != nil {
		h.graph = g
	}
	entities := map[*hardware.Entity]*board.Entity{}
	for _, real := range g.Entities {
		if real.Node == nil && real.Number != (chardev.Number{}) {
			logrus.WithField("entity", real.Name).Warnf("/dev has no node %v, so it is not forwarded", real.Number)
		}
		e := &board.Entity{ID: real.ID, Name: real.Name, Kind: Kind, Flags: real.Flags, HasNode: real.Node != nil}
		builder, err := controls.NewBuilder(&e.Controls, nil)
		if err != nil {
			return nil, err
		}
		h.Board.Attach(e, describe(real, builder.AddControl))
		entities[real] = e
	}
	for _, l := range g.Links {
		h.Board.Connect(entities[l.Source].Pads[l.SourcePad], entities[l.Sink].Pads[l.SinkPad], l.Flags)
	}
	for _, l := range g.Ancillary {
		h.Board.Ancillary = append(h.Board.Ancillary, &board.AncillaryLink{Primary: entities[l.Source], Ancillary: entities[l.Sink]})
	}
	h.Board.Finish()
	h.Refresh()
	return h, nil
}

// Behind returns the real sub-devices that a profile's board names, or nil.
func Behind(b *board.Board) *Hardware {
	if !slices.ContainsFunc(b.Entities, func(e *board.Entity) bool { return descriptionOf(e) != nil }) {
		return nil
	}
	h := &Hardware{Board: b}
	h.Refresh()
	return h
}

// Refresh implements daemon.Hardware.
func (h *Hardware) Refresh() {
	for _, e := range h.Board.Entities {
		if d := descriptionOf(e); d != nil {
			d.refresh(e)
		}
	}
	if h.graph == nil {
		return
	}
	f, err := h.graph.Media.Open()
	if err != nil {
		return
	}
	defer f.Close()
	if topology, err := f.Topology(); err == nil {
		h.Board.Lock()
		defer h.Board.Unlock()
		follow.Held(nil).Links(h.Board, h.graph, topology)
	}
}

// Start implements daemon.Hardware. Nothing runs between calls.
func (*Hardware) Start() (stop func()) { return func() {} }

// Back implements daemon.Hardware.
func (h *Hardware) Back(e *board.Entity, virtual v4l2.Backend, readOnly bool) hardware.Backing {
	if e == nil && h.graph == nil {
		return hardware.Backing{Backend: virtual}
	}
	if e == nil {
		b := newBackend(h.graph.Media, readOnly)
		b.renumber = h.renumber
		return hardware.Backing{Backend: b, Real: b.node}
	}
	d := descriptionOf(e)
	switch {
	case d == nil && !e.IsSubdev():
		return hardware.Backing{Backend: capture{virtual, h}}
	case d == nil:
		return hardware.Backing{Backend: virtual}
	case d.real.Node.Class == host.Video && !readOnly:
		return hardware.Backing{Real: d.real.Node}
	}
	b := newBackend(d.real.Node, readOnly)
	if h.graph == nil {
		// The frames of a virtual stream show the real entity's controls.
		b.changed = func() {
			h.Board.Lock()
			streaming := e.Streaming()
			h.Board.Unlock()
			if streaming {
				d.refresh(e)
			}
		}
	}
	return hardware.Backing{Backend: b, Real: b.node}
}

// renumber reads only what never changes once the nodes are placed.
func (h *Hardware) renumber(real chardev.Number) chardev.Number {
	for _, e := range h.Board.Entities {
		if e.HasNode && descriptionOf(e).real.Number == real {
			return e.Node.Number
		}
	}
	return real
}

// capture is a virtual video node whose pipeline may have real entities. Their
// formats are read before a stream is held against them.
type capture struct {
	v4l2.Backend
	hardware *Hardware
}

// Open is the last call before a stream that read() starts.
func (v capture) Open(call chardev.Call, flags int, wake func()) (v4l2.Handle, error) {
	call.Detach()
	v.hardware.Refresh()
	return v.Backend.Open(call, flags, wake)
}

// Intercept implements v4l2.Interceptor.
func (v capture) Intercept(c *v4l2.Call, h v4l2.Handle) error {
	if c.Op.Request == uapi.VIDIOC_STREAMON {
		c.Detach()
		v.hardware.Refresh()
	}
	return h.Ioctl(c)
}
