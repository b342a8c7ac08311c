package pipeline

import (
	"cmp"
	"fmt"
	"slices"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/internal/media/board"
)

// Place is one stream on one pad.
type Place struct {
	Entity *board.Entity
	At     devices.Stream
}

func placeOf(pad *board.Pad, stream uint32) Place {
	return Place{pad.Entity, devices.Stream{Pad: pad.Index, ID: stream}}
}

// Output is a stream that leaves a sub-device.
type Output struct {
	Place
	// Inputs holds the streams that it is made of, the preferred one first. A
	// source has none.
	Inputs []Input
}

// Input is a stream that arrives on a sink pad.
type Input struct {
	Place
	// From is nil if nothing is sent.
	From *Output
}

// Flow is all that feeds a video node. It has no loops.
type Flow struct {
	// Input is the node's own.
	Input
	// Path holds the sub-devices on the way, each before those that it feeds.
	// The first is the source that sets the pace.
	Path []*board.Entity
	// Err is the first reason why an Input has no From.
	Err error

	// outputs holds nil for a place that the walk has yet to return from.
	outputs map[Place]*Output
}

// Walk follows the stream of a video node, or of an inline engine, back to its sources, through enabled links
// and active routes. Validation, frames and the status all rest on it.
func Walk(video *board.Entity) *Flow {
	f := &Flow{outputs: map[Place]*Output{}}
	if pad := inputOf(video); pad != nil {
		f.Input = f.input(pad, 0)
	} else {
		f.Err = devices.Refuse(unix.ENOLINK, "'%s' has no sink pad", video.Name)
	}
	return f
}

// inputOf returns the pad through which an entity gets its frames: the first sink that
// a sub-device feeds, or else the first with an enabled link, or the first, or nil.
func inputOf(video *board.Entity) *board.Pad {
	sinks := keep(video.Pads, (*board.Pad).IsSink)
	return cmp.Or(cmp.Or(keep(sinks, isFedBySubdev)...), cmp.Or(keep(sinks, isLive)...), cmp.Or(sinks...))
}

func keep(pads []*board.Pad, wanted func(*board.Pad) bool) []*board.Pad {
	return slices.DeleteFunc(slices.Clone(pads), func(p *board.Pad) bool { return !wanted(p) })
}

func isLive(pad *board.Pad) bool { return slices.ContainsFunc(pad.Links, (*board.Link).Enabled) }

func isFedBySubdev(pad *board.Pad) bool {
	return slices.ContainsFunc(pad.Links, func(l *board.Link) bool { return l.Enabled() && l.Source.Entity.IsSubdev() })
}

func (f *Flow) input(sink *board.Pad, stream uint32) Input {
	in := Input{Place: placeOf(sink, stream)}
	if i := slices.IndexFunc(sink.Links, (*board.Link).Enabled); i >= 0 {
		in.From = f.output(sink.Links[i].Source, stream)
	} else {
		f.fail(unconnected(sink, unix.EPIPE))
	}
	return in
}

func (f *Flow) fail(err error) { f.Err = cmp.Or(f.Err, err) }

func (f *Flow) output(source *board.Pad, stream uint32) *Output {
	e, out := source.Entity, &Output{Place: placeOf(source, stream)}
	if known, seen := f.outputs[out.Place]; seen {
		if known == nil {
			f.fail(&Problem{Reason: fmt.Sprintf("the links through %s form a loop", padName(source)), Errno: unix.EPIPE})
		}
		return known
	}
	sink, routed := e.Active().SinkOf(out.At)
	switch {
	case !e.IsSubdev():
		f.fail(&Problem{Reason: fmt.Sprintf("the frames would come from '%s', and nothing on the way reads them from memory", e.Name), Errno: unix.EPIPE})
		return nil
	case !e.IsSource() && e.Model.Routing != nil && !routed:
		f.fail(&Problem{Reason: fmt.Sprintf("%s has no active route for stream %d", padName(source), stream), Errno: unix.EPIPE})
		return nil
	}

	f.outputs[out.Place] = nil
	if routed && !e.IsSource() {
		out.Inputs = []Input{f.input(e.Pads[sink.Pad], sink.ID)}
	} else {
		for _, pad := range feeding(source) {
			out.Inputs = append(out.Inputs, f.input(pad, 0))
		}
	}
	if f.outputs[out.Place] = out; !slices.Contains(f.Path, e) {
		f.Path = append(f.Path, e)
	}
	return out
}

// feeding picks the sink pads that feed a source pad, where there is no routing.
// Those with an enabled link are enough, and beside one from a sub-device, an
// output node brings parameters, not frames.
func feeding(source *board.Pad) []*board.Pad {
	sinks := keep(source.Entity.Pads, (*board.Pad).IsFed)
	for _, wanted := range []func(*board.Pad) bool{isLive, isFedBySubdev} {
		if some := keep(sinks, wanted); len(some) > 0 {
			sinks = some
		}
	}
	if hints := source.Entity.Model.Picture; hints != nil && !source.Entity.Composes() {
		from, given := hints.From[source.Index]
		if i := slices.IndexFunc(sinks, func(p *board.Pad) bool { return given && p.Index == from }); i > 0 {
			sinks = slices.Concat(sinks[i:i+1], sinks[:i], sinks[i+1:])
		}
	}
	return sinks
}
