// Package pipeline validates and starts the path from the sources of a board to
// a video node, as the kernel's media_pipeline_start and
// v4l2_subdev_link_validate do. Everything in it expects the board's lock held.
package pipeline

import (
	"cmp"
	"slices"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/internal/media/board"
	"github.com/vsubdev/vsubdev/internal/media/port"
	"github.com/vsubdev/vsubdev/uapi"
)

// Pipeline is what one video node holds while it streams.
type Pipeline struct {
	// Path holds the sub-devices that the node's stream passes through, each
	// before those that it feeds. The first is the source that sets the pace.
	Path []*board.Entity
	// pads holds every pad whose configuration is tied to the node's, on other
	// branches too.
	pads []*board.Pad
}

// Plan validates the pipeline of a capture entity, and changes nothing. An
// error that a command can mend is a *Fault.
func Plan(video *board.Entity) (*Pipeline, error) {
	input := inputOf(video)
	if input == nil {
		return nil, devices.Refuse(unix.ENOLINK, "'%s' has no sink pad, and only capture is modelled", video.Name)
	}
	p, settings := &Pipeline{}, port.Of(video.Model)
	p.collect(input, map[*board.Pad]bool{})
	for _, pad := range p.pads {
		if err := p.validatePad(pad, settings); err != nil {
			return nil, err
		}
	}
	t := tracer{seen: map[place]bool{}}
	if err := t.traceSink(input, 0); err != nil {
		return nil, err
	}
	p.Path = t.path
	return p, nil
}

// inputOf returns the pad through which a video entity gets its frames: the first
// sink with an enabled link, or else the first sink, or nil.
func inputOf(video *board.Entity) *board.Pad {
	var first *board.Pad
	for _, pad := range video.Pads {
		if pad.IsSink() && isLive(pad) {
			return pad
		} else if pad.IsSink() && first == nil {
			first = pad
		}
	}
	return first
}

func isLive(pad *board.Pad) bool { return slices.ContainsFunc(pad.Links, (*board.Link).Enabled) }

func isFedFromMemory(pad *board.Pad) bool {
	return !slices.ContainsFunc(pad.Links, func(l *board.Link) bool { return l.Enabled() && l.Source.Entity.IsSubdev() })
}

func (p *Pipeline) validatePad(pad *board.Pad, settings *port.Port) error {
	if settings.Exclusive && pad.Pipelines > 0 {
		// The kernel has one errno for the node's own pad, and one for the rest.
		errno := unix.EBUSY
		if port.Of(pad.Entity.Model) == settings {
			errno = unix.EINVAL
		}
		return devices.Refuse(errno, "%s belongs to the pipeline of another node", padName(pad))
	}
	for _, l := range pad.Links {
		if !l.Enabled() || l.Sink != pad {
			continue
		}
		if all := validateLink(l); len(all) > 0 {
			fault := p.firstLike(all[0])
			if fault.Errno == unix.EPIPE {
				fault.Errno = settings.Mismatch
			}
			return fault
		}
	}
	if !isLive(pad) && pad.Flags&uapi.MEDIA_PAD_FL_MUST_CONNECT != 0 {
		return unconnected(pad, unix.ENOLINK)
	}
	return nil
}

// firstLike returns the pipeline's fault with m's errno that is nearest to the
// sources. The kernel's order gives the errno, but a format that is mended before
// those upstream of it has to be mended again.
func (p *Pipeline) firstLike(m *Mismatch) *Fault {
	for _, other := range Mismatches(m.Link.Sink.Entity.Board) {
		if other.Errno == m.Errno && slices.Contains(p.pads, other.Link.Sink) {
			return &other.Fault
		}
	}
	return &m.Fault
}

// collect adds the pads that depend on pad, depth first and in the order in
// which the links were made. That order decides which of two errors is given.
func (p *Pipeline) collect(pad *board.Pad, seen map[*board.Pad]bool) {
	if seen[pad] {
		return
	}
	seen[pad] = true
	p.pads = append(p.pads, pad)

	var links []*board.Link
	var unlinked []*board.Pad
	for _, other := range pad.Entity.Pads {
		if other == pad || interdependent(pad, other) {
			if links = append(links, other.Links...); len(other.Links) == 0 {
				unlinked = append(unlinked, other)
			}
		}
	}
	slices.SortFunc(links, func(a, b *board.Link) int { return cmp.Compare(a.ID, b.ID) })
	for _, l := range links {
		local, remote := l.Sink, l.Source
		if remote.Entity == pad.Entity {
			local, remote = remote, local
		}
		if p.collect(local, seen); l.Enabled() {
			p.collect(remote, seen)
		}
	}
	for _, other := range unlinked {
		p.collect(other, seen)
	}
}

// interdependent tells whether data passes between two pads of an entity.
func interdependent(a, b *board.Pad) bool {
	if a.IsSink() == b.IsSink() {
		return false
	} else if b.IsSink() {
		a, b = b, a
	}
	return a.Entity.Model.Routing == nil || slices.ContainsFunc(a.Entity.Active().Routes(), func(r devices.Route) bool {
		return r.Active && r.Sink.Pad == a.Index && r.Source.Pad == b.Index
	})
}

// Start freezes the pipeline's links, and the formats, routes and layout
// controls along its path.
func (p *Pipeline) Start() {
	for _, pad := range p.pads {
		pad.Pipelines++
	}
	for _, e := range p.Path {
		e.StartStreaming()
	}
}

// Stop undoes Start.
func (p *Pipeline) Stop() {
	for _, pad := range p.pads {
		pad.Pipelines--
	}
	for _, e := range p.Path {
		e.StopStreaming()
	}
}

type place struct {
	pad    *board.Pad
	stream uint32
}

// tracer follows one stream back to its sources.
type tracer struct {
	path []*board.Entity
	// seen is true for a place that leads to a source, and false while that is open.
	seen map[place]bool
}

func (t *tracer) traceSink(pad *board.Pad, stream uint32) error {
	for _, l := range pad.Links {
		if l.Enabled() {
			return t.traceSource(l.Source, stream)
		}
	}
	return unconnected(pad, unix.EPIPE)
}

func (t *tracer) traceSource(pad *board.Pad, stream uint32) error {
	e, here := pad.Entity, place{pad, stream}
	if fed, seen := t.seen[here]; fed {
		return nil
	} else if seen {
		return devices.Refuse(unix.EPIPE, "the links through %s form a loop", padName(pad))
	}
	if !e.IsSubdev() {
		return devices.Refuse(unix.EPIPE, "the frames would come from '%s', and only capture is modelled", e.Name)
	}
	t.seen[here] = false
	if err := t.traceInputs(pad, stream); err != nil {
		return err
	}
	if t.seen[here] = true; !slices.Contains(t.path, e) {
		t.path = append(t.path, e)
	}
	return nil
}

func (t *tracer) traceInputs(source *board.Pad, stream uint32) error {
	e := source.Entity
	// A sink pad that no link reaches is inside a source, or a socket for a cable.
	inputs := slices.DeleteFunc(slices.Clone(e.Pads), func(p *board.Pad) bool { return !p.IsSink() || len(p.Links) == 0 })
	if len(inputs) == 0 {
		return nil
	}
	if e.Model.Routing != nil {
		// Validation has found the route.
		sink, _ := e.Active().SinkOf(devices.Stream{Pad: source.Index, ID: stream})
		return t.traceSink(e.Pads[sink.Pad], sink.ID)
	}
	// One input is enough for an entity that composes several.
	live := slices.DeleteFunc(slices.Clone(inputs), func(p *board.Pad) bool { return !isLive(p) })
	if len(live) == 0 {
		live = inputs
	}
	// Beside such an input, an output node brings parameters, not frames.
	if fed := slices.DeleteFunc(slices.Clone(live), isFedFromMemory); len(fed) > 0 {
		live = fed
	}
	for _, pad := range live {
		if err := t.traceSink(pad, 0); err != nil {
			return err
		}
	}
	return nil
}
