package video

import (
	"slices"
	"time"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/internal/media/board"
	"github.com/vsubdev/vsubdev/internal/media/pipeline"
	"github.com/vsubdev/vsubdev/uapi"
)

const (
	// patience is how long a clock waits for one node's frame before the other
	// nodes go on without it.
	patience = time.Second
	// maxBacklog is how many periods a late clock makes up for.
	maxBacklog = 4
)

// clock is the frame timing of a source, shared by the streams that it feeds.
// A frame is lost only for want of a buffer or by a fault: where the machine is
// too slow, the clock runs slow.
type clock struct {
	group    *Group
	streams  []*stream
	sequence uint32
	// outcomes holds what each entity decided about the current frame.
	outcomes map[*board.Entity]pipeline.Outcome
	// gaveUp is set while a client is known to take the buffers of a frame at different times.
	gaveUp bool
	woken  chan struct{}
	timer  *time.Timer
}

func (g *Group) join(s *stream) {
	source := s.path[0]
	if s.clock = g.clocks[source]; s.clock == nil {
		s.clock = &clock{group: g, outcomes: map[*board.Entity]pipeline.Outcome{}, woken: make(chan struct{}, 1), timer: time.NewTimer(patience)}
		// Unpaced nodes go at their own clients' speeds, unless they share jobs.
		if !g.Unpaced || s.company != nil || s.engine.works() {
			g.clocks[source] = s.clock
		}
		go s.clock.run()
	}
	s.clock.streams = append(s.clock.streams, s)
}

func (g *Group) leave(s *stream) {
	c := s.clock
	if c.streams = slices.DeleteFunc(c.streams, func(other *stream) bool { return other == s }); len(c.streams) == 0 && g.clocks[s.path[0]] == c {
		delete(g.clocks, s.path[0])
	}
	c.wake()
}

// wake makes the clock look again at what it is waiting for.
func (c *clock) wake() {
	select {
	case c.woken <- struct{}{}:
	default:
	}
}

func monotonic() time.Duration {
	var t unix.Timespec
	_ = unix.ClockGettime(unix.CLOCK_MONOTONIC, &t) // cannot fail for this clock
	return time.Duration(t.Nano())
}

// await sleeps, with the lock released, until ready or a deadline; 0 is none.
// It returns false once the clock has no stream.
func (c *clock) await(deadline time.Duration, ready func(*clock) bool) bool {
	for len(c.streams) > 0 && !ready(c) {
		var timeout <-chan time.Time
		if deadline != 0 {
			left := deadline - monotonic()
			if left <= 0 {
				break
			}
			c.timer.Reset(left)
			timeout = c.timer.C
		}
		c.group.board.Unlock()
		select {
		case <-c.woken:
		case <-timeout:
		}
		c.timer.Stop()
		c.group.board.Lock()
	}
	return len(c.streams) > 0
}

func (*clock) never() bool { return false }

func (c *clock) idle() bool {
	return !slices.ContainsFunc(c.streams, (*stream).busy)
}

// allReady tells whether every stream could take a frame now.
func (c *clock) allReady() bool {
	return !slices.ContainsFunc(c.streams, func(s *stream) bool { return s.stalled || !s.ready() || s.companyIsShort() })
}

func (c *clock) complete() bool { return !slices.ContainsFunc(c.streams, (*stream).waits) }

func (c *clock) even() bool { return !slices.ContainsFunc(c.streams, (*stream).companyIsUneven) }

// awaitEven keeps a frame back from a client that is in the middle of taking the one before.
// A poll of several nodes is no single moment here, so the client could else see the two
// frames' buffers mixed, and libcamera pairs them by their order.
func (c *clock) awaitEven() bool {
	if !c.gaveUp {
		c.await(monotonic()+patience/4, (*clock).even)
	}
	c.gaveUp = !c.even()
	return len(c.streams) > 0
}

func (c *clock) period() time.Duration { return c.streams[0].producer.Period() }

func (c *clock) run() {
	c.group.board.Lock()
	defer c.group.board.Unlock()
	defer c.timer.Stop()
	if c.await(0, (*clock).complete); c.group.Unpaced {
		c.runUnpaced()
	} else {
		c.runPaced()
	}
}

// runPaced completes a frame when the next one starts, as hardware does. What a
// client sets in answer to a buffer is therefore set during the frame after it.
func (c *clock) runPaced() {
	for last, period := monotonic(), time.Duration(0); c.await(monotonic()+period/4, (*clock).idle); {
		// The start of a frame follows the buffers of the one before, unless they are
		// slow to come. A client that sets controls in answer to it needs the time.
		if c.begin(); !c.await(monotonic()+patience, (*clock).idle) {
			return
		}
		period = c.period()
		due := last + period
		// To make up for lost time must not cost a client a frame.
		if now := monotonic(); now > due && (now > due+maxBacklog*period || !c.allReady()) {
			due = now + period
		}
		if !c.await(due, (*clock).never) || !c.awaitEven() {
			return
		}
		c.finish(due - period)
		for _, s := range c.streams {
			s.latch(c.sequence)
		}
		last = due
	}
}

func (c *clock) runUnpaced() {
	for last := time.Duration(0); c.await(0, (*clock).allReady) && c.awaitEven(); {
		// Timestamps have to differ in the microseconds that a buffer shows.
		last = max(monotonic(), last+time.Microsecond)
		// A dropped frame takes no buffer, and so has to take time.
		c.begin()
		if c.finish(last); c.idle() {
			c.await(last+c.period(), (*clock).never)
		}
	}
}

// begin starts a frame for the streams that are running now.
func (c *clock) begin() {
	clear(c.outcomes)
	for _, s := range c.streams {
		if s.begun = false; s.stalled {
			continue
		}
		s.latch(c.sequence)
		s.outcome = c.pass(s)
		if s.stalled, s.begun = s.outcome == pipeline.Stall, s.outcome < pipeline.Drop; !s.begun {
			s.lost++
		}
	}
}

func (s *stream) latch(sequence uint32) {
	if s.producer.Latch(sequence); s.engine != nil {
		s.engine.feed.Latch(sequence)
	}
}

// finish has the frame delivered, stamped with its start.
func (c *clock) finish(start time.Duration) {
	short := slices.ContainsFunc(c.streams, (*stream).companyIsShort)
	for _, s := range c.streams {
		switch {
		case short && s.company != nil:
			if s.begun {
				s.lost++
			}
		case s.engine.works():
			if s == s.engine.paced() {
				s.engine.offerFrame(c, start)
			}
		case !s.begun:
		case !s.stalled && s.ready():
			s.delivering = true
			stamp := s.stamp(start)
			stamp.Sequence = c.sequence
			s.due <- stamp
		default:
			s.lost++
		}
	}
	c.sequence++
}

// pass takes the current frame along a stream's path, as far as it gets. Each
// entity that it reaches signals its start, once.
func (c *clock) pass(s *stream) pipeline.Outcome {
	worst := pipeline.Deliver
	for _, e := range s.path {
		outcome, passed := c.outcomes[e]
		if !passed {
			outcome = c.group.outcome(e)
		}
		c.outcomes[e] = outcome
		if worst = max(worst, outcome); worst >= pipeline.Drop {
			break
		}
		if !passed {
			event := uapi.Event{Type: uapi.V4L2_EVENT_FRAME_SYNC}
			event.FrameSync().FrameSequence = c.sequence
			e.Events.Notify(event, nil)
		}
	}
	return worst
}
