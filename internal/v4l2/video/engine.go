package video

import (
	"slices"
	"time"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/devices/pixfmt"
	"github.com/vsubdev/vsubdev/internal/media/board"
	"github.com/vsubdev/vsubdev/internal/media/pipeline"
	"github.com/vsubdev/vsubdev/internal/v4l2/frames"
	"github.com/vsubdev/vsubdev/internal/v4l2/job"
)

// engine decides when a devices.Engine has a job, and what faults do to it.
type engine struct {
	*devices.Engine
	group  *Group
	entity *board.Entity
	// inline tells that a sub-device feeds it, and a clock paces it.
	inline bool
	// layouts is nodeLayout, bound once.
	layouts devices.NodeLayouts

	// runner exists while there are streams.
	runner   *job.Runner
	streams  []*stream
	sequence uint32
	// feed draws what reaches an inline engine, which frame describes.
	feed  *frames.Producer
	frame devices.Buffer
}

func (g *Group) newEngine(e *board.Entity, model *devices.Engine) *engine {
	made := &engine{Engine: model, group: g, entity: e}
	made.layouts = made.nodeLayout
	return made
}

// engineOf returns nil for an entity without one.
func (g *Group) engineOf(e *board.Entity) *engine {
	if e.Model.Engine == nil || !e.IsSubdev() {
		return nil
	}
	if g.engines[e] == nil {
		g.engines[e] = g.newEngine(e, e.Model.Engine)
		g.engines[e].inline = !e.WorksOnMemory()
	}
	return g.engines[e]
}

func (e *engine) nodeLayout(pad uint32) pixfmt.Layout {
	if int(pad) < len(e.entity.Pads) {
		for _, l := range e.entity.Pads[pad].Links {
			if v := far(l, e.entity).Entity.Video; v != nil {
				return v.Current.Layout
			}
		}
	}
	return pixfmt.Layout{}
}

// far returns the end of a link that is not on e.
func far(l *board.Link, e *board.Entity) *board.Pad {
	if l.Source.Entity == e {
		return l.Sink
	}
	return l.Source
}

// prepare does all that can fail before a stream is added.
func (e *engine) prepare(s *stream) error {
	if e.CheckStart != nil {
		if err := e.CheckStart(new(s.port.Node)); err != nil {
			return err
		}
	}
	if s.producer != nil && e.paced() == nil {
		if err := e.findFeed(); err != nil {
			return err
		}
	}
	if e.runner == nil {
		e.sequence = 0
		e.runner = job.NewRunner(job.Config{Engine: e.Engine, Lock: e.group.board, Unpaced: e.group.Unpaced, Now: monotonic})
		runner := e.runner
		runner.Finished = func(err error) { e.finished(runner, err) }
	}
	return nil
}

// findFeed picks the plainest layout for the frames on the engine's sink pad.
func (e *engine) findFeed() (err error) {
	sink := pipeline.Walk(e.entity).Input
	if sink.From == nil {
		return devices.Refuse(unix.EPIPE, "no source feeds %q", e.entity.Name)
	}
	bus := formatAt(sink.From.Place)
	all := pixfmt.Formats()
	i := slices.IndexFunc(all, func(f *pixfmt.Format) bool { return f.Accepts(bus.Code) && f.MemoryPlanes == 1 })
	if i < 0 || min(bus.Width, bus.Height) == 0 || max(bus.Width, bus.Height) > devices.MaxVideoSide {
		return devices.Refuse(unix.EPIPE, "frames of %v cannot be made for %q", devices.Format(bus), e.entity.Name)
	}
	e.frame = devices.Buffer{
		Role: devices.Input, Pad: sink.At.Pad, Layout: all[i].Layout(bus.Width, bus.Height, 0),
		Encoding: devices.VideoFormatOf(bus).Encoding(),
	}
	e.feed, err = e.group.newProducer(e.entity, e.frame.Layout, e.frame.Encoding)
	return err
}

func (e *engine) add(s *stream) {
	e.streams = append(e.streams, s)
	e.runner.Add(&s.port)
}

func (e *engine) remove(s *stream) {
	e.streams = slices.DeleteFunc(e.streams, func(other *stream) bool { return other == s })
	if e.runner.Remove(&s.port); e.paced() == nil && e.feed != nil {
		// A job may still be drawing from it.
		go e.feed.Videos.Close()
		e.feed = nil
	}
	if len(e.streams) == 0 {
		e.runner.Close()
		e.runner = nil
	}
	e.wake()
}

// paced returns the first stream that is on a clock, or nil.
func (e *engine) paced() *stream {
	for _, s := range e.streams {
		if s.clock != nil {
			return s
		}
	}
	return nil
}

// works tells whether an inline engine makes the frames of its image nodes. e may be nil.
func (e *engine) works() bool {
	return e != nil && slices.ContainsFunc(e.streams, func(s *stream) bool { return s.node.video.IsMetadata() })
}

// held tells whether a stream waits for another node to start, or has stalled the input.
func (e *engine) held() bool {
	return slices.ContainsFunc(e.streams, func(s *stream) bool { return s.waits() || s.stalled && s.queue.Output })
}

// offer starts a memory-to-memory job, if there is one.
func (e *engine) offer() {
	if !e.inline && e.runner != nil && !e.held() && e.runner.Offer(e.sequence, nil, nil) {
		e.sequence++
		e.launch(e.group.outcome(e.entity), 0)
	}
}

// offerFrame starts the job of a frame that has ended, if the frame got this far.
func (e *engine) offerFrame(c *clock, start time.Duration) {
	outcome, reached := c.outcomes[e.entity]
	taken := reached && outcome < pipeline.Drop && !e.held() && e.runner.Offer(c.sequence, &e.frame, e.feed)
	for _, s := range e.streams {
		if s.clock != nil && s.begun && (!taken || !s.queue.HasQueued()) {
			s.lost++
		}
	}
	if taken {
		e.launch(outcome, start)
	}
}

// launch starts the job that the worker took. A start of 0 stamps its buffers with its end.
func (e *engine) launch(outcome pipeline.Outcome, start time.Duration) {
	var input *stream
	for _, s := range e.streams {
		if s.queue.CopyTimestamps && s.queue.Output && s.queue.HasQueued() {
			input = s
		}
	}
	for _, s := range e.streams {
		if !s.queue.HasQueued() {
			continue
		} else if s.clock == nil {
			s.decide(outcome)
		}
		if s.port.Skip = !s.begun || s.stalled || s.delivering; s.port.Skip {
			continue
		}
		stamp := s.stamp(start)
		if input != nil {
			from := input.queue.NextStamp()
			stamp.Time, stamp.Field, stamp.Flags, stamp.Timecode = from.Time, from.Field, from.Flags, from.Timecode
		}
		s.port.Stamp = stamp
	}
	e.runner.Start()
}

// decide is a clock's begin for a stream that has no clock.
func (s *stream) decide(ofEngine pipeline.Outcome) {
	if s.outcome = ofEngine; s.node.entity != s.engine.entity {
		s.outcome = max(ofEngine, s.node.group.outcome(s.node.entity))
	}
	// An output buffer that stayed queued would be used twice.
	if s.outcome == pipeline.Drop && s.queue.Output {
		s.outcome = pipeline.Corrupt
	}
	if s.stalled, s.begun = s.stalled || s.outcome == pipeline.Stall, s.outcome < pipeline.Drop; !s.begun {
		s.lost++
	}
}

// finished follows a job, which may have outlasted the streams that it was for.
func (e *engine) finished(by *job.Runner, err error) {
	if by != e.runner {
		return
	}
	if err != nil {
		e.streams[0].node.warn("a job has failed", err)
	}
	e.wake()
}

// wake has the engine, or the clocks that pace it, look for work.
func (e *engine) wake() {
	for _, s := range e.streams {
		if s.clock != nil {
			s.clock.wake()
		}
	}
	e.offer()
}
