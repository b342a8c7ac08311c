package mend

import (
	"iter"
	"slices"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/internal/media/board"
	"github.com/vsubdev/vsubdev/internal/media/pipeline"
	"github.com/vsubdev/vsubdev/uapi"
)

// usualSizes are tried on a pad that takes any size, when nothing nearer has worked.
var usualSizes = []uapi.Area{{Width: 1920, Height: 1080}, {Width: 1280, Height: 720}, {Width: 640, Height: 480}}

// offer is a format that arrives by a hop.
type offer struct {
	hop
	format uapi.MbusFramefmt
}

// agree removes a mismatch by setting formats, from where its stream starts.
func (t *trial) agree(m *pipeline.Mismatch) bool {
	start := hop{m.Link, m.Stream}
	for t.spend() {
		before, ok := t.feeder(start)
		if !ok {
			break
		}
		start = before
	}
	t.refused = map[offer]bool{}
	return t.attempt(func() bool { return t.send(start.Source, start.stream) && matches(hop{m.Link, m.Stream}) })
}

// feeder returns the hop before another.
func (t *trial) feeder(h hop) (hop, bool) {
	if e := h.Source.Entity; !e.IsSource() {
		// The first input is the present one.
		for _, in := range inputs(h.Source, h.stream) {
			for _, l := range e.Pads[in.Pad].Links {
				if l.Enabled() && l.Source.Entity.IsSubdev() && follows(h.Source, h.stream, in) {
					return hop{l, in.ID}, true
				}
			}
		}
	}
	return hop{}, false
}

// follows tells whether a source stream depends on a sink stream of its entity.
func follows(source *board.Pad, stream uint32, in devices.Stream) bool {
	if source.Entity.Model.Routing == nil {
		from, given := wiredTo(source)
		return !given || from == in
	}
	from, routed := source.Entity.Active().SinkOf(at(source, stream))
	return routed && from == in
}

func matches(h hop) bool {
	return !h.Enabled() || !slices.ContainsFunc(pipeline.Check(h.Link), func(m *pipeline.Mismatch) bool { return m.Stream == h.stream })
}

func formatAt(pad *board.Pad, stream uint32) (uapi.MbusFramefmt, bool) {
	f, err := pad.Entity.Format(pad.Entity.Active(), at(pad, stream))
	return f, err == nil
}

// receivers lists the links that carry a source stream to a sink that takes it.
func receivers(source *board.Pad, stream uint32) (all []hop) {
	for _, l := range source.Links {
		if l.Enabled() && l.Sink.Entity.Active().At(at(l.Sink, stream)) != nil {
			all = append(all, hop{l, stream})
		}
	}
	return all
}

// send finds a format for a source stream in which it reaches all its ends.
func (t *trial) send(source *board.Pad, stream uint32) bool {
	arrives := func() bool {
		for _, h := range first(receivers(source, stream), func(h hop) bool { return t.way.has(h.Link) }) {
			if !t.deliver(h) && !t.cut(h.Link) {
				return false
			}
		}
		return true
	}
	if t.attempt(arrives) {
		return true
	}
	// The size of a sensor's metadata is chosen with its image, and a sink pad that
	// nothing feeds is free to be set.
	e, chosen := source.Entity, []devices.Stream{at(source, stream)}
	for other := range e.Active().Streams() {
		if pad := e.Pads[other.Pad]; !pad.IsSink() && e.IsSource() || pad.IsSink() && !isLive(pad) && follows(source, stream, other) {
			chosen = append(chosen, other)
		}
	}
	for _, other := range distinct(chosen) {
		for f := range t.choices(e.Pads[other.Pad], other.ID) {
			if t.attempt(func() bool { return t.choose(e.Pads[other.Pad], other.ID, f) && arrives() }) {
				return true
			}
		}
	}
	return false
}

// cut disables a link, unless that would leave its source pad in need of one.
func (t *trial) cut(l *board.Link) bool {
	return t.attempt(func() bool { return t.setLink(l, false) && (!mustConnect(l.Source) || isLive(l.Source)) })
}

// choose sets a source pad, and then the sub-devices that it feeds. media-ctl sets those
// unasked, so to do the same keeps the copy true.
func (t *trial) choose(source *board.Pad, stream uint32, want uapi.MbusFramefmt) bool {
	if !t.setFormat(source, stream, want) {
		return false
	}
	f, _ := formatAt(source, stream)
	for _, h := range receivers(source, stream) {
		if h.Sink.Entity.IsSubdev() {
			t.setFormat(h.Sink, stream, f)
		}
	}
	return true
}

// deliver makes the sink of a hop take what it is sent, and pass that on.
func (t *trial) deliver(h hop) bool {
	f, known := formatAt(h.Source, h.stream)
	if t.refused[offer{h, f}] || !t.spend() {
		return false
	}
	// It counts as refused meanwhile, which ends a loop of links.
	t.refused[offer{h, f}] = true
	passes := func() bool { return matches(h) && t.passOn(h.Sink, h.stream) }
	// To set a format that matches already brings back the rectangles after it.
	ok := t.attempt(passes) || known && t.attempt(func() bool { return t.receive(h, f) && passes() })
	t.refused[offer{h, f}] = !ok
	return ok
}

func (t *trial) receive(h hop, f uapi.MbusFramefmt) bool {
	if h.Sink.Entity.Video != nil {
		return t.setVideo(h.Sink.Entity, f)
	}
	return t.setFormat(h.Sink, h.stream, f)
}

func (t *trial) passOn(sink *board.Pad, stream uint32) bool {
	e := sink.Entity
	for out := range e.Active().Streams() {
		if pad := e.Pads[out.Pad]; e.IsSubdev() && !pad.IsSink() && follows(pad, out.ID, at(sink, stream)) && !t.send(pad, out.ID) {
			return false
		}
	}
	return true
}

// choices lists the other formats that a source stream can have, the least change first.
func (t *trial) choices(source *board.Pad, stream uint32) iter.Seq[uapi.MbusFramefmt] {
	return func(yield func(uapi.MbusFramefmt) bool) {
		now, known := formatAt(source, stream)
		if !known {
			return
		}
		plain := uapi.MbusFramefmt{Field: uapi.V4L2_FIELD_NONE, Colorspace: uapi.V4L2_COLORSPACE_SRGB}
		codes, sizes := t.freedom(source, stream, now)
		seen := map[uapi.MbusFramefmt]bool{now: true}
		for _, f := range []uapi.MbusFramefmt{now, plain} {
			for _, size := range sizes {
				for _, f.Code = range codes {
					if got := t.probe(source, stream, sized(f, size)); !seen[got] && got.Code != 0 {
						if seen[got] = true; !yield(got) {
							return
						}
					}
				}
			}
		}
	}
}

// freedom returns the codes and the sizes that a source stream takes, out of those that
// its sinks have or would accept, and those that it lists.
func (t *trial) freedom(source *board.Pad, stream uint32, now uapi.MbusFramefmt) (codes []uapi.BusCode, sizes []uapi.Area) {
	e := source.Entity
	codes, sizes = []uapi.BusCode{now.Code}, []uapi.Area{devices.Size(now)}
	for _, h := range receivers(source, stream) {
		has, _ := formatAt(h.Sink, stream)
		if v := h.Sink.Entity.Video; v != nil {
			nearest := v.Matching(now)
			has, sizes = v.Bus(now.Code), append(sizes, uapi.Area{Width: nearest.Width, Height: nearest.Height})
		} else {
			sizes = append(sizes, devices.Size(t.probe(h.Sink, stream, now)))
		}
		codes, sizes = append(codes, has.Code), append(sizes, devices.Size(has))
	}
	listed := e.Codes(e.Active(), at(source, stream))
	if listed == nil {
		listed = uapi.BusCodes() // some drivers leave their clients to try
	}
	codes = slices.DeleteFunc(distinct(append(codes, listed...)), func(code uapi.BusCode) bool {
		f := now
		f.Code = code
		return t.probe(source, stream, f).Code != code
	})
	for _, code := range codes {
		for _, limits := range e.FrameSizes(e.Active(), at(source, stream), code) {
			if limits.Min == limits.Max {
				sizes = append(sizes, limits.Max)
			}
		}
	}
	return codes, slices.DeleteFunc(distinct(append(sizes, usualSizes...)), func(size uapi.Area) bool {
		return size != devices.Size(now) && (size.Width == 0 || t.probe(source, stream, sized(now, size)) == now)
	})
}

// probe returns what a pad would make of a format, or zero.
func (t *trial) probe(pad *board.Pad, stream uint32, want uapi.MbusFramefmt) (got uapi.MbusFramefmt) {
	defer t.undo(len(t.changes))
	if t.setFormat(pad, stream, want) {
		got, _ = formatAt(pad, stream)
	}
	return got
}

func sized(f uapi.MbusFramefmt, size uapi.Area) uapi.MbusFramefmt {
	f.Width, f.Height = size.Width, size.Height
	return f
}
