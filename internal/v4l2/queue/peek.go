package queue

import "slices"

// Peek is a copy of a frame on its way into a buffer, for someone who only watches.
type Peek struct {
	// Done is closed once Frame is set. Frame must not be changed, since watchers share it.
	Done  chan struct{}
	Frame []byte
}

// Peek asks for a copy of the next frame. None comes if the stream stops first.
func (q *Queue) Peek() *Peek {
	if q.peek == nil {
		q.peek = &Peek{Done: make(chan struct{})}
	}
	return q.peek
}

func (p *Peek) fill(frame []byte) {
	if p != nil {
		p.Frame = slices.Clone(frame)
		close(p.Done)
	}
}
