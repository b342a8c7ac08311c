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
	"github.com/vsubdev/vsubdev/uapi"
)

// Pipeline is what one video node holds while it streams.
type Pipeline struct {
	// Path is that of the node's Flow.
	Path []*board.Entity
	// pads holds every pad whose configuration is tied to the node's, on other
	// branches too.
	pads []*board.Pad
}

// Plan validates the pipeline of a capture entity, and changes nothing. An
// error that a command can mend is a *Problem.
func Plan(video *board.Entity) (*Pipeline, error) {
	flow := Walk(video)
	if flow.Entity == nil {
		return nil, flow.Err
	}
	p := &Pipeline{Path: flow.Path}
	p.collect(video.Pads[flow.At.Pad], map[*board.Pad]bool{})
	for _, pad := range p.pads {
		if err := p.validatePad(pad, video.Video); err != nil {
			return nil, err
		}
	}
	if flow.Err != nil {
		return nil, flow.Err
	}
	return p, nil
}

// Around returns the pipeline of a video entity that starts no source. It validates
// nothing, and has no Path.
func Around(video *board.Entity) *Pipeline {
	p, seen := &Pipeline{}, map[*board.Pad]bool{}
	for _, pad := range video.Pads {
		p.collect(pad, seen)
	}
	return p
}

func (p *Pipeline) validatePad(pad *board.Pad, video *board.Video) error {
	if video.Exclusive && pad.Pipelines > 0 {
		// The kernel has one errno for the node's own pad, and one for the rest.
		errno := unix.EBUSY
		if pad.Entity.Video == video {
			errno = unix.EINVAL
		}
		return devices.Refuse(errno, "%s belongs to the pipeline of another node", padName(pad))
	}
	for _, l := range pad.Links {
		if !l.Enabled() || l.Sink != pad || unchecked(l, video) {
			continue
		}
		if all := Check(l); len(all) > 0 {
			problem := p.firstLike(all[0], video)
			if problem.Errno == unix.EPIPE {
				problem.Errno = mismatchErrno(l, video)
			}
			return problem
		}
	}
	if !isLive(pad) && pad.Flags&uapi.MEDIA_PAD_FL_MUST_CONNECT != 0 {
		return unconnected(pad, unix.ENOLINK)
	}
	return nil
}

// unchecked tells a link to another video node, where the starting one looks only at its own.
func unchecked(l *board.Link, video *board.Video) bool {
	return video.OwnFormatOnly && l.Sink.Entity.Video != nil && l.Sink.Entity.Video != video
}

func mismatchErrno(l *board.Link, video *board.Video) unix.Errno {
	if l.Sink.Entity.Video != nil && video.NodeMismatchErrno != 0 {
		return video.NodeMismatchErrno
	}
	return cmp.Or(video.MismatchErrno, unix.EPIPE)
}

// firstLike returns the pipeline's problem with m's errno that is nearest to the
// sources. The kernel's order gives the errno, but a format that is mended before
// those upstream of it has to be mended again.
func (p *Pipeline) firstLike(m *Mismatch, video *board.Video) *Problem {
	for _, other := range Mismatches(m.Link.Sink.Entity.Board) {
		if other.Errno == m.Errno && slices.Contains(p.pads, other.Link.Sink) && !unchecked(other.Link, video) {
			return &other.Problem
		}
	}
	return &m.Problem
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
