package frames

import (
	"cmp"
	"image"
	"slices"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/devices/pixfmt"
	"github.com/vsubdev/vsubdev/internal/media/board"
	"github.com/vsubdev/vsubdev/internal/media/pipeline"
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

type place pipeline.Place

func (p place) format() uapi.MbusFramefmt {
	f, _ := p.Entity.Format(p.Entity.Active(), p.At) // a pad may have none
	return f
}

func (p place) frame() image.Rectangle { return Rectangle(devices.Frame(p.format())) }

func (p place) selection(target uapi.SelectionTarget) image.Rectangle {
	r, err := p.Entity.Selection(p.Entity.Active(), p.At, target)
	if err != nil {
		return image.Rectangle{}
	}
	return Rectangle(r)
}

// Rectangle converts r. It bounds its figures, since a profile's state can hold any.
func Rectangle(r uapi.Rect) image.Rectangle {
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

// builder turns the walk along a node's stream into branches.
type builder struct {
	*graph
	// known holds sources that keep their history.
	known []*source
	// way leads from the node to the place that is being visited.
	way           []place
	node          image.Rectangle
	visits, found int
}

func newGraph(video *board.Entity, layout pixfmt.Layout, known []*source) *graph {
	b := builder{
		graph: &graph{dynamic: map[*board.Link]bool{}}, known: known,
		node: Rectangle(uapi.Rect{Width: layout.Width, Height: layout.Height}),
	}
	for _, l := range video.Board.Links {
		if l.Flags&uapi.MEDIA_LNK_FL_DYNAMIC != 0 {
			b.dynamic[l] = l.Enabled()
		}
	}
	f := b.output(pipeline.Walk(video).From)
	if video.Video != nil && video.Video.Crops {
		f.resample(Rectangle(video.Crop()), b.node)
	} else {
		f.resample(f.frame, b.node)
	}
	b.branches = f.branches
	return b.graph
}

// input takes a stream through a sink pad's format, crop and compose rectangle.
func (b *builder) input(in pipeline.Input) flow {
	sink, f := place(in.Place), b.output(in.From)
	f.resample(f.frame, sink.frame())
	f.resample(sink.selection(uapi.V4L2_SEL_TGT_CROP), sink.selection(uapi.V4L2_SEL_TGT_COMPOSE))
	return f
}

// output returns the stream that leaves a source pad.
func (b *builder) output(from *pipeline.Output) flow {
	if b.visits++; from == nil || b.visits > maxVisits || b.found == maxBranches {
		return flow{}
	}
	out, e := place(from.Place), from.Entity
	b.way = append(b.way, out)
	defer func() { b.way = b.way[:len(b.way)-1] }()
	if len(from.Inputs) == 0 {
		return b.origin(out)
	}

	f := b.gather(from)
	f.resample(out.selection(uapi.V4L2_SEL_TGT_CROP), out.selection(uapi.V4L2_SEL_TGT_COMPOSE))
	trim := pictureOf(e).Trim[out.At.Pad]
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

// gather returns what a source pad's crop rectangle refers to.
func (b *builder) gather(out *pipeline.Output) flow {
	canvas := pictureOf(out.Entity).Canvas
	all := flow{frame: Rectangle(uapi.Rect{Width: canvas.Width, Height: canvas.Height})}
	composes := out.Entity.Composes() && out.Entity.Model.Routing == nil
	for _, in := range out.Inputs {
		f := b.input(in)
		if !composes && len(f.branches) > 0 {
			return f
		}
		all.branches = append(all.branches, f.branches...)
		all.frame = firstFilled(all.frame, place(in.Place).selection(uapi.V4L2_SEL_TGT_COMPOSE_BOUNDS), place(out.Place).frame(), f.frame)
	}
	return all
}

func (b *builder) origin(out place) flow {
	same := func(s *source) bool { return s.place == out }
	var s *source
	if i := slices.IndexFunc(b.known, same); i >= 0 {
		s = b.known[i]
	} else {
		s = newSource(out, b.way, b.node)
		b.known = append(b.known, s)
	}
	if !slices.ContainsFunc(b.sources, same) {
		b.sources = append(b.sources, s)
	}
	b.found++
	f := flow{branches: []*branch{{source: s}}, frame: s.view.Dest}
	f.finish(out.Entity)
	return f
}
