package video

import (
	"fmt"
	"slices"
	"time"

	"github.com/vsubdev/vsubdev/devices/pixfmt"
	"github.com/vsubdev/vsubdev/internal/media/board"
	"github.com/vsubdev/vsubdev/internal/media/pipeline"
	"github.com/vsubdev/vsubdev/internal/v4l2/frames"
	"github.com/vsubdev/vsubdev/internal/v4l2/job"
	"github.com/vsubdev/vsubdev/internal/v4l2/queue"
)

// stream is a node from STREAMON to STREAMOFF. On a clock, a goroutine of its own
// draws and writes its frames, so that no node waits for another's. With an engine
// that works, its buffers pass through jobs instead.
type stream struct {
	node     *Node
	queue    *queue.Queue
	pipeline *pipeline.Pipeline
	// path is the pipeline's, and then the node's entity.
	path []*board.Entity
	// company holds the nodes that must stream before this one gets a frame.
	company []*Node
	engine  *engine
	port    job.Port

	// These are for a stream that starts a source.
	producer *frames.Producer
	clock    *clock
	// due carries the frame to deliver, and is closed when the stream stops.
	due  chan queue.Stamp
	fill queue.Fill
	// description is the latest buffer of a node that describes frames.
	description []byte

	// outcome is that of the current frame or job, and begun tells that it is on its way.
	outcome pipeline.Outcome
	begun   bool

	delivering, stalled, stopped bool
	delivered, lost              uint64
}

// driver is a Node as its queue sees it.
type driver Node

func (d *driver) PlaneSizes() []uint32 { return d.video.Current.Sizes }

func (d *driver) Start() error {
	n := (*Node)(d)
	err := n.start()
	if err != nil {
		n.warn("the stream cannot start", err)
	}
	return err
}

func (n *Node) start() error {
	if n.video.Describe != nil {
		n.stream = &stream{node: n, queue: n.queue, pipeline: new(pipeline.Pipeline)}
		return nil
	}
	at, err := n.attach()
	if err != nil {
		return err
	}
	s := &stream{node: n, queue: n.queue, engine: at.engine, company: n.company()}
	paced := at.needsClock(n.video)
	if err := s.plan(paced); err != nil {
		return err
	}
	if s.engine != nil {
		s.port = job.Port{Queue: s.queue, Node: at.buffer(n)}
		if err := s.engine.prepare(s); err != nil {
			return err
		}
		s.engine.add(s)
	}
	s.pipeline.Start()
	if n.stream, n.lastWarning = s, ""; paced {
		s.due = make(chan queue.Stamp, 1)
		n.group.join(s)
		go s.run()
	}
	for _, other := range s.company {
		if other.stream != nil {
			other.stream.wake()
		}
	}
	return nil
}

// plan validates the stream's pipeline, and changes nothing.
func (s *stream) plan(paced bool) (err error) {
	n := s.node
	switch {
	case paced:
		if s.pipeline, err = pipeline.Plan(n.entity); err != nil {
			return err
		}
	case s.engine.StartsWithAll:
		s.pipeline = pipeline.Around(n.entity)
	default:
		s.pipeline = new(pipeline.Pipeline)
	}
	if s.path = slices.Clone(s.pipeline.Path); !paced && !s.engine.inline && s.engine.entity != n.entity {
		s.path = append(s.path, s.engine.entity)
	}
	s.path = append(s.path, n.entity)
	if faults := n.group.Faults; faults != nil {
		for _, e := range s.path {
			if err := faults.StartStream(e); err != nil {
				return err
			}
		}
	}
	if paced {
		s.producer, err = n.group.newProducer(n.entity, n.video.Current.Layout, n.video.Current.Encoding())
	}
	return err
}

func (g *Group) newProducer(e *board.Entity, layout pixfmt.Layout, encoding pixfmt.Encoding) (*frames.Producer, error) {
	p, err := frames.New(e, layout, encoding)
	if err == nil {
		p.Videos.Unpaced = g.Unpaced
	}
	return p, err
}

func (d *driver) Stop() {
	s := d.stream
	if d.stream, s.stopped = nil, true; s.clock != nil {
		d.group.leave(s)
		close(s.due)
	}
	if s.engine != nil {
		s.engine.remove(s)
	}
	s.pipeline.Stop()
}

func (d *driver) Queued() { d.stream.wake() }

func (d *driver) Dequeued() {
	if d.stream.company != nil {
		d.stream.wake()
	}
}

// wake has the stream's clock or engine look for work.
func (s *stream) wake() {
	if s.clock != nil {
		s.clock.wake()
	} else if s.engine != nil {
		s.engine.wake()
	}
}

// waits tells whether a node that the stream cannot do without has yet to start.
func (s *stream) waits() bool {
	return slices.ContainsFunc(s.company, func(n *Node) bool { return n.stream == nil })
}

// busy tells that a frame or a job of the stream is in progress.
func (s *stream) busy() bool { return s.delivering || s.engine != nil && s.engine.runner.Busy() }

func (s *stream) ready() bool { return !s.busy() && s.queue.HasQueued() }

// companyIsShort tells whether one of those nodes could not take a frame now.
func (s *stream) companyIsShort() bool {
	return slices.ContainsFunc(s.company, func(n *Node) bool { return n.stream == nil || !n.stream.ready() })
}

// companyIsUneven tells whether the client has taken a frame from only some of those nodes.
func (s *stream) companyIsUneven() bool {
	return slices.ContainsFunc(s.company, func(n *Node) bool { return n.queue.Done() != s.queue.Done() })
}

// stamp returns that of the buffer for the current frame or job, without its sequence number.
func (s *stream) stamp(start time.Duration) queue.Stamp {
	stamp := queue.Stamp{Time: start, Field: s.node.video.Current.Field, Corrupt: s.outcome == pipeline.Corrupt}
	if faults := s.node.group.Faults; faults != nil {
		stamp.Delay = faults.Delay(s.node.entity)
	}
	return stamp
}

func (d *driver) Changed() {
	for _, f := range d.files {
		f.wake()
	}
}

// fail ends the frames, as a driver does after an error that it cannot mend.
func (s *stream) fail() {
	if !s.stopped {
		s.stalled = true
		s.queue.Fail()
	}
}

func (s *stream) run() {
	defer s.producer.Close()
	for stamp := range s.due {
		s.deliver(stamp)
	}
}

func (s *stream) deliver(stamp queue.Stamp) {
	var frame []byte
	err := guard(func() { frame = s.producer.Next(stamp.Sequence) })

	b := s.node.group.board
	b.Lock()
	defer b.Unlock()
	// A description is done before its frame, so that a client finds it waiting.
	if d := s.node.describer(); d != nil && err == nil && !s.stopped {
		err = d.describe(stamp, s.producer.Period())
	}
	switch {
	case s.stopped:
	case err != nil:
		s.node.warn("the stream has failed", err)
		s.fail()
	default:
		s.write(frame, stamp)
	}
	s.delivering = false
	s.clock.wake()
}

// write fills the next buffer, and lets go of the board's lock meanwhile.
func (s *stream) write(frame []byte, stamp queue.Stamp) {
	if !s.queue.Take(&s.fill) {
		return
	}
	b := s.node.group.board
	b.Unlock()
	err := s.fill.Write(frame)
	b.Lock()
	if err != nil && !s.stopped {
		s.node.warn("a frame could not be written", err)
		stamp.Corrupt = true
	}
	s.queue.Finish(&s.fill, stamp)
	s.delivered++
}

// guard keeps a model's panic from ending the daemon.
func guard(draw func()) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("panic while drawing a frame: %v", cause)
		}
	}()
	draw()
	return nil
}
