// Package events queues V4L2 events for open files. It has no lock of its own:
// the board's lock covers it.
package events

import (
	"slices"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/uapi"
)

// maxSubscriptions limits one open file, and so the events that it can hold.
const maxSubscriptions = 4096

// frameSyncDepth is how many frame starts a slow reader keeps. Every other kind
// of event is merged into the last one.
const frameSyncDepth = 4

var errTooMany = devices.Refuse(unix.ENOMEM, "an open file can have %d subscriptions", maxSubscriptions)

type key struct {
	kind uapi.EventType
	id   uint32
}

// Source is something that emits events: an entity, or one control.
type Source struct {
	subscriptions []*subscription
	relays        []relay
}

type relay struct {
	kind uapi.EventType
	to   *Source
	// id, if set, replaces the event's own.
	id *uint32
}

// Relay makes the events of one type reach the subscribers of another source too.
func (s *Source) Relay(kind uapi.EventType, to *Source) {
	s.relays = append(s.relays, relay{kind, to, nil})
}

// RelayAs is Relay for subscribers who know the events under another id.
func (s *Source) RelayAs(kind uapi.EventType, id uint32, to *Source) {
	s.relays = append(s.relays, relay{kind, to, &id})
}

type subscription struct {
	key
	queue   *Queue
	source  *Source
	flags   uapi.SubscriptionFlags
	pending int
}

// Queue holds the subscriptions and the pending events of one open file.
type Queue struct {
	subscriptions map[key]*subscription
	pending       []uapi.Event
	next          uint32
	wake          func()
}

// NewQueue returns a queue that calls wake whenever it receives an event.
func NewQueue(wake func()) *Queue { return &Queue{wake: wake} }

// Subscribe connects the queue to source. It reports false if the subscription
// existed already, which is no error.
func (q *Queue) Subscribe(source *Source, request *uapi.EventSubscription) (bool, error) {
	k := key{request.Type, request.ID}
	if q.subscriptions[k] != nil {
		return false, nil
	}
	if len(q.subscriptions) >= maxSubscriptions {
		return false, errTooMany
	}
	if q.subscriptions == nil {
		q.subscriptions = map[key]*subscription{}
	}
	s := &subscription{key: k, queue: q, source: source, flags: request.Flags}
	q.subscriptions[k] = s
	source.subscriptions = append(source.subscriptions, s)
	return true, nil
}

// Unsubscribe ends a subscription, or all of them for V4L2_EVENT_ALL, and drops
// its pending events.
func (q *Queue) Unsubscribe(kind uapi.EventType, id uint32) {
	if kind == uapi.V4L2_EVENT_ALL {
		q.pending = q.pending[:0]
		for _, s := range q.subscriptions {
			q.remove(s)
		}
	} else if s := q.subscriptions[key{kind, id}]; s != nil {
		q.remove(s)
	}
}

func (q *Queue) remove(s *subscription) {
	delete(q.subscriptions, s.key)
	q.pending = slices.DeleteFunc(q.pending, func(e uapi.Event) bool { return s.key == key{e.Type, e.ID} })
	s.source.subscriptions = slices.DeleteFunc(s.source.subscriptions, func(o *subscription) bool { return o == s })
}

// Pending tells whether Dequeue would succeed.
func (q *Queue) Pending() bool { return len(q.pending) > 0 }

// Dequeue takes the oldest event.
func (q *Queue) Dequeue(into *uapi.Event) bool {
	if len(q.pending) == 0 {
		return false
	}
	*into = q.pending[0]
	q.pending = slices.Delete(q.pending, 0, 1)
	q.subscriptions[key{into.Type, into.ID}].pending--
	into.Pending = uint32(len(q.pending))
	return true
}

// Post queues an event for this file alone, if it subscribed to it.
func (q *Queue) Post(event uapi.Event) { q.post(event, now()) }

func (q *Queue) post(event uapi.Event, at unix.Timespec) {
	if s := q.subscriptions[key{event.Type, event.ID}]; s != nil {
		s.deliver(event, at)
	}
}

// Notify queues an event for all subscribers. The file that caused it, if any,
// gets it only if it asked for feedback.
func (s *Source) Notify(event uapi.Event, cause *Queue) {
	for _, r := range s.relays {
		if r.kind == event.Type {
			relayed := event
			if r.id != nil {
				relayed.ID = *r.id
			}
			r.to.Notify(relayed, cause)
		}
	}
	if len(s.subscriptions) == 0 {
		return
	}
	at := now()
	for _, sub := range s.subscriptions {
		// A control can be subscribed to under an alias of its id. As in the
		// kernel, that only repeats the events of a subscription under the true one.
		matches := sub.kind == event.Type && (sub.id == event.ID || sub.kind == uapi.V4L2_EVENT_CTRL)
		if matches && (sub.queue != cause || sub.flags&uapi.V4L2_EVENT_SUB_FL_ALLOW_FEEDBACK != 0) {
			sub.queue.post(event, at)
		}
	}
}

// deliver appends an event. A full subscription loses its oldest event, but not
// that event's "changes" bits; the gap in the sequence shows the loss.
func (s *subscription) deliver(event uapi.Event, at unix.Timespec) {
	q := s.queue
	depth := 1
	if s.kind == uapi.V4L2_EVENT_FRAME_SYNC {
		depth = frameSyncDepth
	}
	if s.pending == depth {
		oldest := slices.IndexFunc(q.pending, func(e uapi.Event) bool { return s.key == key{e.Type, e.ID} })
		switch lost := &q.pending[oldest]; s.kind {
		case uapi.V4L2_EVENT_CTRL:
			event.Ctrl().Changes |= lost.Ctrl().Changes
		case uapi.V4L2_EVENT_SOURCE_CHANGE:
			event.SrcChange().Changes |= lost.SrcChange().Changes
		}
		q.pending = slices.Delete(q.pending, oldest, oldest+1)
		s.pending--
	}
	event.Sequence = q.next
	event.Timestamp.Sec, event.Timestamp.Nsec = at.Sec, at.Nsec
	q.next++
	q.pending = append(q.pending, event)
	s.pending++
	q.wake()
}

func now() unix.Timespec {
	var t unix.Timespec
	_ = unix.ClockGettime(unix.CLOCK_MONOTONIC, &t) // cannot fail for this clock
	return t
}
