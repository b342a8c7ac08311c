package snapshot

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/vsubdev/vsubdev/cuse/chardev"
	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/internal/hardware"
	"github.com/vsubdev/vsubdev/internal/media/board"
	"github.com/vsubdev/vsubdev/internal/profile/draft"
	"github.com/vsubdev/vsubdev/internal/profile/importer"
	"github.com/vsubdev/vsubdev/internal/profile/importer/dump"
	"github.com/vsubdev/vsubdev/uapi"
)

// A probe learns about one entity.
type probe struct {
	// File is nil for an entity without a node.
	*hardware.File
	snapshot *Snapshot
	real     *hardware.Entity
	// active is the ACTIVE state, and initial that of a new open file.
	active, initial *hardware.State
	controls        []hardware.Control
	// learned holds the outcome of the experiments on pads, once they are made.
	learned []*pad
	losses  []string
}

// A model drafts the entity as one kind, or returns nil if that does not suit.
type model func() *draft.Entity

func (s *Snapshot) entity(e *hardware.Entity) (*draft.Entity, error) {
	p := &probe{snapshot: s, real: e, active: &hardware.State{}, initial: &hardware.State{}}
	if e.PadsGuessed && len(e.Pads) > 0 {
		p.lose("it is in no media graph, so the directions of its pads are a guess")
	}
	if e.Node == nil && e.Number != (chardev.Number{}) {
		p.lose("/dev has no node %v, so only its place in the graph is known", e.Number)
	}
	if e.Node != nil {
		var err error
		if p.File, err = e.Node.Open(); err != nil {
			return nil, err
		}
		defer func() { p.Close() }()
		p.read()
	}
	d, err := p.draft()
	if p.File != nil {
		p.losses, err = append(p.losses, p.Failures...), cmp.Or(p.Err(), err)
	}
	if err != nil {
		return nil, err
	}
	for _, loss := range p.losses {
		d.Notef("Not as the device: %s.", loss)
		s.Warnings = append(s.Warnings, fmt.Sprintf("%q: %s", d.Name, loss))
	}
	return d, nil
}

func (p *probe) lose(format string, args ...any) {
	if text := p.snapshot.text(fmt.Sprintf(format, args...)); !slices.Contains(p.losses, text) {
		p.losses = append(p.losses, text)
	}
}

func (p *probe) read() {
	p.controls = p.Controls()
	p.snapshot.controls[p.real] = p.controls
	if !p.real.IsSubdev() {
		return
	}
	if p.Caps&uapi.V4L2_SUBDEV_CLIENT_CAP_STREAMS == 0 {
		p.snapshot.Streams = new(false)
	}
	p.active, p.initial = p.State(hardware.Active, p.real.Pads), p.State(hardware.Try, p.real.Pads)
}

// models lists the nearest first. The last can always be built.
func (p *probe) models() []model {
	switch {
	case p.real.Function == uapi.MEDIA_ENT_F_IO_V4L:
		return []model{p.ownKind, p.capture, p.anyCapture}
	case p.real.Function == uapi.MEDIA_ENT_F_LENS && len(p.real.Pads) == 0:
		return []model{p.lens}
	case p.active.Routes == nil && !slices.ContainsFunc(p.active.Streams, func(s hardware.Stream) bool { return s.Format != nil }):
		return []model{p.plain}
	}
	return []model{p.hdmi, p.decoder, p.sensor, p.bareSensor, p.bridge, p.processor, p.anyProcessor, p.plain}
}

func (p *probe) lens() *draft.Entity { return &draft.Entity{Settings: &draft.Lens{}} }

func (p *probe) plain() *draft.Entity {
	return &draft.Entity{Settings: &draft.Plain{Pads: p.real.Pads}}
}

// draft takes the first model that can be built with the device's figures.
func (p *probe) draft() (_ *draft.Entity, err error) {
	for _, model := range p.models() {
		known := len(p.losses)
		d := model()
		if d == nil {
			continue
		}
		if err = p.complete(d); err == nil {
			return d, nil
		}
		p.losses = p.losses[:known]
		p.lose("the model %q does not fit (%v)", d.Settings.Kind(), err)
	}
	return nil, err
}

// complete adds what all kinds have.
func (p *probe) complete(d *draft.Entity) error {
	e := p.real
	d.Name, d.ID, d.Flags = cmp.Or(p.snapshot.text(e.Name), fmt.Sprint("entity ", e.ID)), e.ID, e.Flags
	bare, err := importer.Build(d)
	if err != nil {
		return err
	}
	if bare.Model.Function != e.Function {
		d.Function = &e.Function
	}
	switch {
	case e.Number == (chardev.Number{}):
		d.Node = new(false)
	case e.IsSubdev():
		d.ReadOnly = p.Capability().Capabilities&uapi.V4L2_SUBDEV_CAP_RO_SUBDEV != 0
	case e.Node != nil && bare.IsSubdev():
		d.Node, p.controls = new(false), nil
		p.lose("no model serves %s", e.Node.Path)
	}
	kept := p.addControls(d, &bare.Controls)
	built, lost, err := importer.Fit(p.asPrinted(), d)
	if err == nil && sayValues(d, kept, &built.Controls) {
		built, err = importer.Build(d)
	}
	if err != nil {
		return err
	}
	for _, loss := range slices.Concat(lost, lostControls(kept, &built.Controls), p.lostEvents(built)) {
		p.lose("%s cannot be reproduced", loss)
	}
	return nil
}

// asPrinted returns the ACTIVE state as far as media-ctl shows it.
func (p *probe) asPrinted() *dump.Entity {
	e := &dump.Entity{Type: dump.TypeSubdev, Routes: p.active.Routes}
	if !p.real.IsSubdev() {
		e.Type = dump.TypeNode
	}
	for i, flags := range p.real.Pads {
		pad := &dump.Pad{Flags: flags}
		if p.active.Timings != nil {
			if limits, ok := p.TimingsCap(uint32(i)); ok {
				pad.Limits = &limits
			}
		}
		e.Pads = append(e.Pads, pad)
	}
	for _, s := range p.active.Streams {
		if s.Format == nil {
			continue
		}
		printed := dump.Stream{ID: s.At.ID, Format: written(*s.Format), Rectangles: map[uapi.SelectionTarget]uapi.Rect{}}
		printed.Interval = *cmp.Or(s.Interval, &uapi.Fract{})
		for _, target := range dump.Targets {
			if r, ok := s.Rects[target]; ok {
				printed.Rectangles[target] = r
			}
		}
		e.Pads[s.At.Pad].Streams = append(e.Pads[s.At.Pad].Streams, printed)
	}
	return e
}

// written returns what a profile keeps of a format.
func written(f uapi.MbusFramefmt) devices.Format {
	w := devices.Format{Width: f.Width, Height: f.Height, Code: f.Code, Field: f.Field, Colorspace: f.Colorspace}
	if f.Colorspace != 0 {
		w.XferFunc, w.YCbCrEnc, w.Quantization = f.XferFunc, f.YCbCrEnc, f.Quantization
	}
	return w
}

func (p *probe) lostEvents(built *board.Entity) (lost []string) {
	for _, kind := range []uapi.EventType{uapi.V4L2_EVENT_FRAME_SYNC, uapi.V4L2_EVENT_SOURCE_CHANGE} {
		if p.real.IsSubdev() && !slices.Contains(built.Model.Events, kind) && p.Subscribe(kind, 0) {
			lost = append(lost, fmt.Sprint("the event ", kind))
		}
	}
	return lost
}
