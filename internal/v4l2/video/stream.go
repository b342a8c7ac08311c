package video

import (
	"fmt"
	"slices"

	"github.com/vsubdev/vsubdev/internal/media/board"
	"github.com/vsubdev/vsubdev/internal/media/pipeline"
	"github.com/vsubdev/vsubdev/internal/v4l2/frames"
	"github.com/vsubdev/vsubdev/internal/v4l2/queue"
)

// stream is a node from STREAMON to STREAMOFF. A goroutine of its own draws and
// writes its frames, so that no node waits for another's.
type stream struct {
	node     *Node
	queue    *queue.Queue
	pipeline *pipeline.Pipeline
	// path is the pipeline's, and then the node's entity.
	path     []*board.Entity
	producer *frames.Producer
	clock    *clock
	// due carries the frame to deliver, and is closed when the stream stops.
	due  chan queue.Stamp
	fill queue.Fill
	// outcome is that of the clock's current frame, and begun tells that it is on its way.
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
	p, err := pipeline.Plan(n.entity)
	if err != nil {
		return err
	}
	s := &stream{node: n, queue: n.queue, pipeline: p, path: slices.Concat(p.Path, []*board.Entity{n.entity}), due: make(chan queue.Stamp, 1)}
	if faults := n.group.Faults; faults != nil {
		for _, e := range s.path {
			if err := faults.StartStream(e); err != nil {
				return err
			}
		}
	}
	if s.producer, err = frames.New(n.entity, n.video.Current.Layout); err != nil {
		return err
	}
	p.Start()
	n.stream, n.lastWarning = s, ""
	n.group.join(s)
	go s.run()
	return nil
}

func (d *driver) Stop() {
	s := d.stream
	d.stream, s.stopped = nil, true
	d.group.leave(s)
	s.pipeline.Stop()
	close(s.due)
}

func (d *driver) Queued() { d.stream.clock.wake() }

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
	b := s.node.group.board
	frame, err := s.draw(stamp.Sequence)

	b.Lock()
	defer b.Unlock()
	switch {
	case s.stopped:
	case err != nil:
		s.node.warn("the stream has failed", err)
		s.fail()
	case s.queue.Take(&s.fill):
		b.Unlock()
		err = s.fill.Write(frame)
		b.Lock()
		if err != nil && !s.stopped {
			s.node.warn("a frame could not be written", err)
			stamp.Corrupt = true
		}
		s.queue.Finish(&s.fill, stamp)
		s.delivered++
	}
	s.delivering = false
	s.clock.wake()
}

// draw keeps a model's panic from ending the daemon.
func (s *stream) draw(sequence uint32) (frame []byte, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("panic while drawing a frame: %v", cause)
		}
	}()
	return s.producer.Next(sequence), nil
}
