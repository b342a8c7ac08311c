package mend

import (
	"cmp"
	"slices"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/internal/media/board"
	"github.com/vsubdev/vsubdev/internal/media/drive"
	"github.com/vsubdev/vsubdev/internal/media/pipeline"
	"github.com/vsubdev/vsubdev/uapi"
)

// budget bounds a search, which holds the board's lock. Its unit is about one call of a model.
const budget = 20_000

// trial is a copy of a board, and the changes that have been made to it. It makes only
// those that a client could make, with media-ctl and v4l2-ctl.
type trial struct {
	original, entity *board.Entity
	way              way
	changes          []change
	budget           int
	// refused holds what has failed on a link, during one call of agree.
	refused map[offer]bool
}

type change struct {
	// step is put off, since most changes are undone.
	step func() Step
	undo func()
	link *board.Link
}

func newTrial(e *board.Entity) *trial { return &trial{original: e, entity: e.Copy(), budget: budget} }

func (t *trial) spend() bool {
	t.budget--
	return t.budget > 0
}

// undo takes back all but the first changes.
func (t *trial) undo(kept int) {
	for _, c := range slices.Backward(t.changes[kept:]) {
		c.undo()
	}
	t.changes = t.changes[:kept]
}

// attempt takes back what has been changed in vain.
func (t *trial) attempt(try func() bool) bool {
	kept := len(t.changes)
	if try() {
		return true
	}
	t.undo(kept)
	return false
}

func (t *trial) advice() (steps Advice) {
	for _, c := range t.changes {
		step := c.step()
		// A new routing table leaves nothing of what was set on its entity.
		steps = append(slices.DeleteFunc(steps, func(earlier Step) bool { return step.Routes != nil && earlier.Node == step.Node }), step)
	}
	return steps
}

// setLink changes a link once only, so that no two remedies can undo each other.
func (t *trial) setLink(l *board.Link, enabled bool) bool {
	if l.Enabled() == enabled {
		return true
	}
	before, after := l.Flags, l.Flags^uapi.MEDIA_LNK_FL_ENABLED
	hidden := l.Source.Entity.Hidden || l.Sink.Entity.Hidden
	if hidden || l.Unplugged() || !enabled && t.way.has(l) || slices.ContainsFunc(t.changes, func(c change) bool { return c.link == l }) || l.Setup(after) != nil {
		return false
	}
	t.changes = append(t.changes, change{func() Step { return t.linkStep(l, after) }, func() { l.Flags = before }, l})
	return true
}

// modify makes a change of a sub-device's state.
func (t *trial) modify(e *board.Entity, set func(*devices.State) error, step func() Step) bool {
	if !e.HasNode || e.ReadOnly || e.Streaming() || e.Unplugged() || !t.spend() {
		return false
	}
	undo := remember(e)
	if set(e.Active()) != nil {
		return false
	}
	t.changes = append(t.changes, change{step: step, undo: undo})
	return true
}

func (t *trial) setRoutes(e *board.Entity, routes []devices.Route) bool {
	routes = slices.SortedFunc(slices.Values(routes), func(a, b devices.Route) int {
		return cmp.Or(cmp.Compare(a.Source.Pad, b.Source.Pad), cmp.Compare(a.Source.ID, b.Source.ID))
	})
	return e.Board.Streams && t.modify(e, func(s *devices.State) error { return e.SetRoutes(s, routes) }, func() Step { return t.routesStep(e, routes) })
}

func (t *trial) setFormat(pad *board.Pad, stream uint32, f uapi.MbusFramefmt) bool {
	e := pad.Entity
	if f.Code == 0 || stream != 0 && !e.Board.Streams {
		return false
	} else if !hasName(f.Code) {
		now, _ := formatAt(pad, stream)
		now.Code, now.Field = f.Code, uapi.V4L2_FIELD_NONE
		f = sized(now, devices.Size(f))
	}
	return t.modify(e, func(s *devices.State) error {
		_, err := e.SetFormat(s, at(pad, stream), f)
		return err
	}, func() Step { return t.formatStep(pad, stream, f) })
}

// setVideo sets a video node to capture a bus format, as far as v4l2-ctl can.
func (t *trial) setVideo(e *board.Entity, bus uapi.MbusFramefmt) bool {
	v, before := e.Video, e.Video.Current
	// The node that is to stream has buffers only until its client has given up.
	if !e.HasNode || e != t.entity && v.Busy() || !t.spend() {
		return false
	}
	want := devices.VideoFormat{
		Pixel: v.Matching(bus).Format.Pixel, Width: bus.Width, Height: bus.Height, Field: uapi.V4L2_FIELD_NONE, Colorimetry: before.Colorimetry,
	}
	if v.IsMetadata() {
		want.Width, want.Height = before.Width, before.Height
	} else if v.MatchColorimetry && slices.Contains(namedColorspaces, bus.Colorspace) {
		want.Colorimetry = devices.Colorimetry{Colorspace: bus.Colorspace}
	}
	undo := remember(e)
	if !v.DrivesSource {
		v.Current = v.Try(want)
	} else if undo = remember(append(pipeline.Walk(e).Path, e)...); drive.To(e).Set(want) != nil {
		undo()
		return false
	}
	t.changes = append(t.changes, change{step: func() Step { return videoStep(e, before, want) }, undo: undo})
	return true
}

// remember returns what brings the entities back to their present states.
func remember(entities ...*board.Entity) (undo func()) {
	states, formats := make([]devices.State, len(entities)), make([]board.VideoFormat, len(entities))
	for i, e := range entities {
		if states[i].CopyFrom(e.Active()); e.Video != nil {
			formats[i] = e.Video.Current
		}
	}
	return func() {
		for i, e := range entities {
			if e.Active().CopyFrom(&states[i]); e.Video != nil {
				e.Video.Current = formats[i]
			}
		}
	}
}

func at(pad *board.Pad, stream uint32) devices.Stream {
	return devices.Stream{Pad: pad.Index, ID: stream}
}
