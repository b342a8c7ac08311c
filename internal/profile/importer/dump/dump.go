// Package dump reads what `media-ctl -p` prints, in any release's syntax.
package dump

import (
	"errors"
	"slices"
	"strconv"
	"strings"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/internal/profile/importer/paste"
	"github.com/vsubdev/vsubdev/uapi"
)

// Dump is one media device.
type Dump struct {
	// Line is where it starts in the text.
	Line int
	// Number is the N of /dev/mediaN, where the text around the dump tells it.
	Number   *uint8
	Header   Header
	Entities []*Entity
	Links    []Link
	Warnings paste.Warnings

	// announced is the count of a "Found N entities".
	announced int
}

// Header maps the keys above the topology, such as "bus info", to their values.
type Header map[string]string

// The keys of a Header.
const (
	APIVersion    = "api version"
	Driver        = "driver"
	Model         = "model"
	Serial        = "serial"
	BusInfo       = "bus info"
	HWRevision    = "hw revision"
	DriverVersion = "driver version"
)

// Revision reads the hardware revision.
func (h Header) Revision() (uint32, error) {
	n, err := strconv.ParseUint(strings.ToLower(h[HWRevision]), 0, 32)
	return uint32(n), err
}

// Entity is one entity.
type Entity struct {
	ID   uint32
	Name string
	// Type and Subtype are in lower case, as in "v4l2 subdev" and "sensor".
	Type, Subtype string
	Flags         uapi.EntityFlags
	Node          string
	Routes        []devices.Route
	// CountsRoutes tells that its media-ctl knew routes, and would have shown any.
	CountsRoutes bool
	Pads         []*Pad
	Input        Input
	// Missing marks an entity that only the links of others tell of.
	Missing bool
	// Notes say how words were read that the kernel's ABI does not have.
	Notes []string

	line int
	// What the entity's own line promises.
	linkCount, routeCount int
}

// The types of entity.
const (
	TypeSubdev = "v4l2 subdev"
	TypeNode   = "node"
)

// Pad is one pad.
type Pad struct {
	Flags uapi.PadFlags
	// Streams holds those that have a format.
	Streams []Stream
	Limits  *uapi.BTTimingsCap

	seen bool
	ends []end
}

// IsSink tells a sink pad from a source pad.
func (p *Pad) IsSink() bool { return p.Flags&uapi.MEDIA_PAD_FL_SINK != 0 }

// Stream finds a stream by its number, or returns nil.
func (p *Pad) Stream(id uint32) *Stream {
	if i := slices.IndexFunc(p.Streams, func(s Stream) bool { return s.ID == id }); i >= 0 {
		return &p.Streams[i]
	}
	return nil
}

// Stream is the configuration of one stream on one pad.
type Stream struct {
	ID         uint32
	Format     devices.Format
	Interval   uapi.Fract
	Rectangles map[uapi.SelectionTarget]uapi.Rect
}

// Targets lists the rectangles that media-ctl prints.
var Targets = []uapi.SelectionTarget{
	uapi.V4L2_SEL_TGT_CROP_BOUNDS, uapi.V4L2_SEL_TGT_CROP, uapi.V4L2_SEL_TGT_COMPOSE_BOUNDS, uapi.V4L2_SEL_TGT_COMPOSE,
}

// Input is what an entity says of its DV timings.
type Input struct {
	// Fault is why nothing is detected: one of the constants below, or empty.
	Fault             string
	Detected, Current Timings
}

// The faults of an Input.
const (
	NoLink     = "no-link"
	NoLock     = "no-lock"
	OutOfRange = "out-of-range"
)

// Timings is the part of DV timings that is printed.
type Timings struct {
	Size, Total uapi.Area
	Interlaced  bool
	// Rate is in whole frames a second.
	Rate      uint32
	Standards uapi.DVStandards
	Flags     uapi.DVFlags
}

// Link is a data link.
type Link struct {
	Source, Sink       *Entity
	SourcePad, SinkPad uint32
	Flags              uapi.LinkFlags
}

// Parse returns the dumps in a text, each with at least one entity.
func Parse(text string) ([]*Dump, error) {
	lines := paste.Lines(text)
	s := newScanner(strings.Join(lines, "\n"))
	s.scan()
	if len(s.dumps) == 0 {
		return nil, errors.New(whyNoDump(text))
	}
	for _, d := range s.dumps {
		d.finish()
	}
	findNumbers(s.dumps, lines)
	return s.dumps, nil
}

func whyNoDump(text string) string {
	has := func(part string) bool { return strings.Contains(text, part) }
	switch {
	case strings.TrimSpace(text) == "":
		return "it is empty, not the output of `media-ctl -p`"
	case has("Media controller API version"), has("Device topology"):
		return "this output of `media-ctl -p` ends before its first entity"
	case has("digraph"):
		return "this is the output of `media-ctl --print-dot`, which has no formats; give that of `media-ctl -p`"
	case has("default=") && has("value="):
		return "this is a listing of controls, not the output of `media-ctl -p`; add it to a dump with --controls ENTITY=FILE"
	case has("entities:") && has("version:"):
		return "this is a profile already, not the output of `media-ctl -p`; run it with -p"
	}
	return "this is not the output of `media-ctl -p`: no line reads like \"- entity 1: NAME (1 pad, 1 link)\""
}
