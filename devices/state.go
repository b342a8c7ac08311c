package devices

import (
	"iter"

	"github.com/vsubdev/vsubdev/uapi"
)

// Stream names one stream on one pad. Without routing, ID is always 0.
type Stream struct {
	Pad, ID uint32
}

// StreamState is the configuration of one stream on one pad. A rectangle or
// interval that the pad does not support stays zero.
type StreamState struct {
	Format        uapi.MbusFramefmt
	Crop, Compose uapi.Rect
	Interval      uapi.Fract
}

// State is the configuration of an entity: either the ACTIVE one, or the TRY
// configuration of one open file.
type State struct {
	which   uapi.Which
	routes  []Route
	streams []streamEntry
}

type streamEntry struct {
	at    Stream
	state StreamState
}

// NewState returns a blank state with stream 0 on each of its pads.
func NewState(which uapi.Which, pads int) *State {
	s := &State{which: which, streams: make([]streamEntry, pads)}
	for pad := range s.streams {
		s.streams[pad].at.Pad = uint32(pad)
	}
	return s
}

// IsActive tells the ACTIVE state from a TRY state. Only a change of the active
// state may touch controls or anything else that the model keeps.
func (s *State) IsActive() bool { return s.which == uapi.V4L2_SUBDEV_FORMAT_ACTIVE }

// At returns a stream's configuration, or nil if there is no such stream. The
// pointer must not be kept.
func (s *State) At(at Stream) *StreamState {
	for i := range s.streams {
		if s.streams[i].at == at {
			return &s.streams[i].state
		}
	}
	return nil
}

// Streams visits every stream.
func (s *State) Streams() iter.Seq2[Stream, *StreamState] {
	return func(yield func(Stream, *StreamState) bool) {
		for i := range s.streams {
			if !yield(s.streams[i].at, &s.streams[i].state) {
				return
			}
		}
	}
}

// Routes returns the routing table, which must not be changed.
func (s *State) Routes() []Route { return s.routes }

// SinkOf returns the sink end of the active route to a source stream.
func (s *State) SinkOf(source Stream) (Stream, bool) {
	for _, r := range s.routes {
		if r.Active && r.Source == source {
			return r.Sink, true
		}
	}
	return Stream{}, false
}

// SetRoutes replaces the routing table, and leaves a blank stream at each end of
// each active route and no other.
func (s *State) SetRoutes(routes []Route) {
	s.routes = append(s.routes[:0], routes...)
	s.streams = s.streams[:0]
	for _, r := range routes {
		for _, at := range [...]Stream{r.Sink, r.Source} {
			if r.Active && s.At(at) == nil {
				s.streams = append(s.streams, streamEntry{at: at})
			}
		}
	}
}

// CopyFrom makes s an independent copy of from, reusing its memory.
func (s *State) CopyFrom(from *State) {
	s.which = from.which
	s.routes = append(s.routes[:0], from.routes...)
	s.streams = append(s.streams[:0], from.streams...)
}
