// Package status describes boards as they are: as JSON, as text and as a graph.
package status

import "github.com/vsubdev/vsubdev/internal/inspect/fault"

// Status is the answer of GET /v1/status; docs/control.md describes the keys.
// Keys can be added, and none can change.
type Status struct {
	Boards   []Board      `json:"boards"`
	Faults   []fault.Info `json:"faults"`
	TraceSeq uint64       `json:"trace_seq"`
}

// Board is a media device.
type Board struct {
	Name       string     `json:"name"`
	Node       string     `json:"node"`
	Driver     string     `json:"driver"`
	Model      string     `json:"model"`
	Unplugged  bool       `json:"unplugged"`
	Entities   []Entity   `json:"entities"`
	Links      []Link     `json:"links"`
	Streams    []Stream   `json:"streams"`
	Mismatches []Mismatch `json:"mismatches"`
}

// Entity is a sub-device or a video node.
type Entity struct {
	ID        uint32            `json:"id"`
	Name      string            `json:"name"`
	Kind      string            `json:"kind"`
	Node      string            `json:"node"`
	Video     bool              `json:"video"`
	Unplugged bool              `json:"unplugged"`
	Pads      []Pad             `json:"pads"`
	Routes    []Route           `json:"routes"`
	Ancillary []uint32          `json:"ancillary"`
	Controls  map[string]string `json:"controls"`
	// ControlInfo is in the order of the ids.
	ControlInfo []ControlInfo `json:"control_info"`
	Signal      string        `json:"signal,omitempty"`
	// CannotStart is why STREAMON would fail, if not for a mismatch.
	CannotStart string `json:"cannot_start,omitempty"`
}

// Pad is a pad and what it is set to.
type Pad struct {
	Index   uint32   `json:"index"`
	Sink    bool     `json:"sink"`
	Formats []Format `json:"formats"`
}

// Format is the ACTIVE configuration of one stream on a pad.
type Format struct {
	Stream  uint32 `json:"stream"`
	Format  string `json:"format"`
	Crop    string `json:"crop,omitempty"`
	Compose string `json:"compose,omitempty"`
}

// Route is an entry of a routing table.
type Route struct {
	SinkPad      uint32 `json:"sink_pad"`
	SinkStream   uint32 `json:"sink_stream"`
	SourcePad    uint32 `json:"source_pad"`
	SourceStream uint32 `json:"source_stream"`
	Active       bool   `json:"active"`
}

// End is one end of a link.
type End struct {
	Entity string `json:"entity"`
	ID     uint32 `json:"id"`
	Pad    uint32 `json:"pad"`
}

// Ends names a link.
type Ends struct {
	Source End `json:"source"`
	Sink   End `json:"sink"`
}

// Link is a data link.
type Link struct {
	Ends
	Enabled   bool `json:"enabled"`
	Immutable bool `json:"immutable"`
}

// Mismatch is a stream of a link that would fail validation.
type Mismatch struct {
	Ends
	Stream       uint32 `json:"stream"`
	SourceFormat string `json:"source_format"`
	SinkFormat   string `json:"sink_format"`
	Mend         string `json:"mend"`
	Message      string `json:"message"`
}

// Stream is a video node that is streaming.
type Stream struct {
	Entity    string   `json:"entity"`
	Node      string   `json:"node"`
	Path      []string `json:"path"`
	Format    string   `json:"format"`
	FPS       float64  `json:"fps"`
	Delivered uint64   `json:"delivered"`
	Lost      uint64   `json:"lost"`
	// Images marks a stream that GET /v1/picture can show.
	Images bool `json:"images"`
}
