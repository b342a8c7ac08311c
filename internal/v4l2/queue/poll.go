package queue

import (
	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/cuse/chardev"
)

// ready returns the events that stand for a buffer to dequeue.
func (q *Queue) ready() chardev.Events {
	if q.Output {
		return unix.EPOLLOUT | unix.EPOLLWRNORM
	}
	return unix.EPOLLIN | unix.EPOLLRDNORM
}

// Poll reports the queue's part of a file's readiness. Asking an idle, readable
// node for input starts it capturing for read().
func (q *Queue) Poll(c *Client, wanted chardev.Events) chardev.Events {
	switch {
	case wanted&q.ready() == 0:
		return 0
	case q.count == 0 && q.Readable && q.startReading(c) != nil:
		return unix.POLLERR
	case !q.streaming || q.failed || q.nothingQueued && !q.Output:
		return unix.POLLERR
	case q.hasDone():
		return q.ready()
	}
	return 0
}

// PollPair is Poll for the two queues of a memory-to-memory node. It fails only
// if neither has a buffer to wait for.
func PollPair(output, capture *Queue, wanted chardev.Events) (events chardev.Events) {
	switch {
	case wanted&(output.ready()|capture.ready()) == 0:
		return 0
	case !output.holdsBuffers() && !capture.holdsBuffers():
		return unix.POLLERR
	}
	for _, q := range [...]*Queue{output, capture} {
		if q.hasDone() {
			events |= q.ready()
		}
	}
	return events
}

func (q *Queue) holdsBuffers() bool {
	return q.streaming && !q.failed && (q.queued.length+q.done.length > 0 || q.filling != nil)
}
