package frames

import (
	"cmp"
	"image"
	"slices"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/devices/pixfmt"
	"github.com/vsubdev/vsubdev/internal/media/board"
	"github.com/vsubdev/vsubdev/uapi"
)

// The ways through a chain of composers multiply, and each costs a frame of memory.
const (
	maxBranches = 16
	maxVisits   = 4096
)

// graph is what feeds a video node. Formats, routes and selections cannot change
// while it streams, so they are read once.
type graph struct {
	// sources starts with the one that sets the pace.
	sources []*source
	// branches is in the order of drawing.
	branches []*branch
	// dynamic holds the links that can still change, and whether each was enabled.
	dynamic map[*board.Link]bool
}

func (g *graph) relinked() bool {
	for l, enabled := range g.dynamic {
		if l.Enabled() != enabled {
			return true
		}
	}
	return false
}

// flow is a stream at one place in the graph. A pad without a format has the size
// of the one before it.
type flow struct {
	branches []*branch
	frame    image.Rectangle
}

// resample cuts out from and stretches it over to. An empty rectangle is a step that
// the hardware lacks.
func (f *flow) resample(from, to image.Rectangle) {
	if from.Empty() {
		from = f.frame
	}
	if to.Empty() {
		to = from.Sub(from.Min)
	}
	for _, b := range f.branches {
		b.steps = append(b.steps, step{from: from, to: to})
	}
	f.frame = to
}

type place struct {
	entity *board.Entity
	at     devices.Stream
}

func (p place) format() uapi.MbusFramefmt {
	f, _ := p.entity.Format(p.entity.Active(), p.at) // a pad may have none
	return f
}

func (p place) frame() image.Rectangle { return rectangle(devices.Frame(p.format())) }

func (p place) selection(target uapi.SelectionTarget) image.Rectangle {
	r, err := p.entity.Selection(p.entity.Active(), p.at, target)
	if err != nil {
		return image.Rectangle{}
	}
	return rectangle(r)
}

// rectangle bounds its figures, since a profile's state can hold any.
func rectangle(r uapi.Rect) image.Rectangle {
	const limit = devices.MaxDimension
	corner := image.Pt(int(max(-limit, min(r.Left, limit))), int(max(-limit, min(r.Top, limit))))
	return image.Rectangle{Min: corner, Max: corner.Add(image.Pt(int(min(r.Width, limit)), int(min(r.Height, limit))))}
}

func firstFilled(rectangles ...image.Rectangle) image.Rectangle {
	for _, r := range rectangles {
		if !r.Empty() {
			return r
		}
	}
	return image.Rectangle{}
}

func pictureOf(e *board.Entity) *devices.Picture { return cmp.Or(e.Model.Picture, &devices.Picture{}) }

type tracer struct {
	*graph
	// known holds sources that keep their history.
	known []*source
	// way leads from the node to the place that is being visited.
	way           []place
	node          image.Rectangle
	visits, found int
}

func trace(video *board.Entity, layout pixfmt.Layout, known []*source) *graph {
	t := tracer{
		graph: &graph{dynamic: map[*board.Link]bool{}}, known: known,
		node: rectangle(uapi.Rect{Width: layout.Width, Height: layout.Height}),
	}
	for _, pad := range video.Pads {
		if from, linked := t.across(pad, 0); linked {
			f := t.output(from)
			f.resample(f.frame, t.node)
			t.branches = f.branches
			break
		}
	}
	return t.graph
}

// across follows a sink pad's enabled link.
func (t *tracer) across(sink *board.Pad, stream uint32) (from place, linked bool) {
	for _, l := range sink.Links {
		if l.Flags&uapi.MEDIA_LNK_FL_DYNAMIC != 0 {
			t.dynamic[l] = l.Enabled()
		}
		if !linked && l.Sink == sink && l.Enabled() {
			from, linked = place{l.Source.Entity, devices.Stream{Pad: l.Source.Index, ID: stream}}, true
		}
	}
	return from, linked
}

// input takes a stream through a sink pad's format, crop and compose rectangle.
func (t *tracer) input(sink place) flow {
	from, linked := t.across(sink.entity.Pads[sink.at.Pad], sink.at.ID)
	if !linked {
		return flow{}
	}
	f := t.output(from)
	f.resample(f.frame, sink.frame())
	f.resample(sink.selection(uapi.V4L2_SEL_TGT_CROP), sink.selection(uapi.V4L2_SEL_TGT_COMPOSE))
	return f
}

// output returns the stream that leaves a source pad.
func (t *tracer) output(out place) flow {
	e := out.entity
	if t.visits++; t.visits > maxVisits || t.found == maxBranches || !e.IsSubdev() || slices.Contains(t.way, out) {
		return flow{}
	}
	t.way = append(t.way, out)
	defer func() { t.way = t.way[:len(t.way)-1] }()
	if isSource(e) {
		return t.origin(out)
	}

	f := t.gather(out)
	f.resample(out.selection(uapi.V4L2_SEL_TGT_CROP), out.selection(uapi.V4L2_SEL_TGT_COMPOSE))
	trim := pictureOf(e).Trim[out.at.Pad]
	kept := f.frame
	kept.Min = kept.Min.Add(image.Pt(int(trim.Width/2), int(trim.Height/2)))
	kept.Max = kept.Min.Add(f.frame.Size()).Sub(image.Pt(int(trim.Width), int(trim.Height)))
	f.resample(kept, out.frame())
	f.finish(e)
	return f
}

// finish puts an entity's own controls to work on what it sends.
func (f *flow) finish(e *board.Entity) {
	effects := findEffects(e)
	for _, b := range f.branches {
		b.steps = append(b.steps, step{from: f.frame, to: f.frame, effects: effects})
	}
}

// isSource tells whether an entity makes frames. A sink pad that no link reaches
// is inside a source, or a socket for a cable.
func isSource(e *board.Entity) bool {
	return e.IsSubdev() && slices.ContainsFunc(e.Pads, func(p *board.Pad) bool { return !p.IsSink() }) &&
		!slices.ContainsFunc(e.Pads, func(p *board.Pad) bool { return p.IsSink() && len(p.Links) > 0 })
}

// gather returns what a source pad's crop rectangle refers to.
func (t *tracer) gather(out place) flow {
	e, hints := out.entity, pictureOf(out.entity)
	if e.Model.Routing != nil {
		if sink, routed := e.Active().SinkOf(out.at); routed && int(sink.Pad) < len(e.Pads) {
			return t.input(place{e, sink})
		}
		return flow{}
	}
	all := flow{frame: rectangle(uapi.Rect{Width: hints.Canvas.Width, Height: hints.Canvas.Height})}
	composes := !all.frame.Empty() || e.Model.Function == uapi.MEDIA_ENT_F_PROC_VIDEO_COMPOSER
	if from, given := hints.From[out.at.Pad]; given && !composes && int(from) < len(e.Pads) {
		if f := t.input(place{e, devices.Stream{Pad: from}}); len(f.branches) > 0 {
			return f
		}
	}
	for _, pad := range e.Pads {
		sink := place{e, devices.Stream{Pad: pad.Index}}
		if !pad.IsSink() {
			continue
		}
		f := t.input(sink)
		if !composes && len(f.branches) > 0 {
			return f
		}
		all.branches = append(all.branches, f.branches...)
		all.frame = firstFilled(all.frame, sink.selection(uapi.V4L2_SEL_TGT_COMPOSE_BOUNDS), out.frame(), f.frame)
	}
	return all
}

func (t *tracer) origin(out place) flow {
	same := func(s *source) bool { return s.place == out }
	var s *source
	if i := slices.IndexFunc(t.known, same); i >= 0 {
		s = t.known[i]
	} else {
		s = newSource(out, t.way, t.node)
		t.known = append(t.known, s)
	}
	if !slices.ContainsFunc(t.sources, same) {
		t.sources = append(t.sources, s)
	}
	t.found++
	f := flow{branches: []*branch{{source: s}}, frame: s.view.Dest}
	f.finish(out.entity)
	return f
}
