// Package damage tells which bytes of a frame have changed since an earlier one, so
// that a buffer which still holds that one can be brought up to date cheaply.
package damage

import "sync/atomic"

// Edition numbers the frames of all streams, in the order in which they were drawn.
// Every byte has changed since edition 0.
type Edition uint64

var latest atomic.Uint64

// block is how many bytes change together.
const block = 4096

// Log records the changes to the memory in which a stream is drawn.
type Log struct {
	edition Edition
	changed []Edition // by block
}

// NewLog returns the log of size bytes, which are all new.
func NewLog(size int) *Log {
	l := &Log{changed: make([]Edition, (size+block-1)/block)}
	l.Begin()
	l.Touch(0, size)
	return l
}

// Begin starts the next frame.
func (l *Log) Begin() { l.edition = Edition(latest.Add(1)) }

// Touch records a change to a range of the current frame.
func (l *Log) Touch(from, to int) {
	for i := from / block; i*block < to; i++ {
		l.changed[i] = l.edition
	}
}

// Frame is the bytes of a frame, or of one of its planes.
type Frame struct {
	Bytes []byte
	// Log is nil if any byte may have changed.
	Log   *Log
	start int
}

// Cut parts the first size bytes from the rest.
func (f Frame) Cut(size int) (first, rest Frame) {
	return Frame{f.Bytes[:size], f.Log, f.start}, Frame{f.Bytes[size:], f.Log, f.start + size}
}

// Edition is 0 without a log.
func (f Frame) Edition() Edition {
	if f.Log == nil {
		return 0
	}
	return f.Log.edition
}

// Next returns the first range, from an offset on, that has changed since an edition.
// It is empty if there is none.
func (f Frame) Next(offset int, since Edition) (from, to int) {
	if f.Log == nil {
		return offset, len(f.Bytes)
	}
	skip := func(at int, changed bool) int {
		for at < len(f.Bytes) && f.Log.changed[(f.start+at)/block] > since == changed {
			at += block - (f.start+at)%block
		}
		return min(at, len(f.Bytes))
	}
	from = skip(offset, false)
	return from, skip(from, true)
}
