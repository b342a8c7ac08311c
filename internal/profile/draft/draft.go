// Package draft writes profiles: YAML that people read and edit, with comments.
//
// Its types mirror the keys that package profile and the models read, by the same
// `yaml` tags. A field that is zero is left out, so a pointer stands wherever
// zero must be said. Any struct can have [Notes], which become comments above it.
package draft

import (
	"fmt"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/internal/media/controls"
	"github.com/vsubdev/vsubdev/internal/profile"
	"github.com/vsubdev/vsubdev/internal/profile/quirk"
	"github.com/vsubdev/vsubdev/uapi"
)

// Notes are comments. They can hold any text.
type Notes []string

// Notef adds a comment.
func (n *Notes) Notef(format string, args ...any) { *n = append(*n, fmt.Sprintf(format, args...)) }

// Board is a whole profile.
type Board struct {
	Notes
	Description string      `yaml:"description"`
	Device      Device      `yaml:"device"`
	Streams     *bool       `yaml:"streams"`
	Entities    []*Entity   `yaml:"entities"`
	Links       []Link      `yaml:"links"`
	With        []Companion `yaml:"with"`
}

// Companion is a further media device: a bundled board, or one in place.
type Companion struct {
	Notes
	Bundled string `yaml:"bundled,alone"`
	Board
}

// Part is one entity, without a name, for boards to use.
type Part struct {
	Notes
	Description string `yaml:"description"`
	Entity
}

// Device is what the media device says of itself.
type Device struct {
	Notes
	Driver       string  `yaml:"driver"`
	Model        string  `yaml:"model"`
	Serial       string  `yaml:"serial"`
	BusInfo      *string `yaml:"bus_info"`
	HWRevision   uint32  `yaml:"hw_revision"`
	Kernel       string  `yaml:"kernel"`
	MediaVersion string  `yaml:"media_version"`
	MediaAlias   *uint8  `yaml:"media_alias"`
	Keys         profile.Keys
}

// Entity is a sub-device or a video node.
type Entity struct {
	Notes
	Name string `yaml:"name"`
	ID   uint32 `yaml:"id"`
	Use  string `yaml:"use"`
	// Settings also gives the kind. It can be nil for an entity that uses a part.
	Settings Settings
	// Keys are further ones, as another profile has them. Where a field is set, that counts.
	Keys       profile.Keys
	Function   *uapi.EntityFunction `yaml:"function"`
	Flags      uapi.EntityFlags     `yaml:"flags"`
	Node       *bool                `yaml:"node"`
	NodeOf     string               `yaml:"node_of"`
	Hidden     bool                 `yaml:"hidden"`
	NodeNumber *uint8               `yaml:"node_number"`
	ReadOnly   bool                 `yaml:"read_only"`
	LogStatus  *bool                `yaml:"log_status"`
	Ancillary  []string             `yaml:"ancillary"`
	Controls   Controls             `yaml:"controls"`
	Quirks     []quirk.Config       `yaml:"quirks"`
	State      State                `yaml:"state"`
}

// Controls are written as keys and values, in their order.
type Controls []Control

// Control adds or changes a control, or with a nil Config removes one.
type Control struct {
	Notes
	Key    string
	Config *controls.Config
}

// State is the ACTIVE configuration at start.
type State struct {
	// Routes is written even if it is empty, unless it is nil. So are all lists.
	Routes []devices.Route `yaml:"routes"`
	Pads   []PadState      `yaml:"pads"`
}

// PadState is the configuration of one stream on one pad.
type PadState struct {
	Notes
	Pad      uint32          `yaml:"pad"`
	Stream   uint32          `yaml:"stream"`
	Format   *devices.Format `yaml:"format"`
	Crop     *uapi.Rect      `yaml:"crop"`
	Compose  *uapi.Rect      `yaml:"compose"`
	Interval *uapi.Fract     `yaml:"interval"`
}

// Link is a data link.
type Link struct {
	Notes
	From      string `yaml:"from"`
	To        string `yaml:"to"`
	Enabled   *bool  `yaml:"enabled"`
	Immutable bool   `yaml:"immutable"`
	Dynamic   bool   `yaml:"dynamic"`
}

// Connect adds a link between two of the board's entities.
func (b *Board) Connect(source *Entity, sourcePad uint32, sink *Entity, sinkPad uint32, flags uapi.LinkFlags) {
	l := Link{
		From: b.padName(source, sourcePad), To: b.padName(sink, sinkPad),
		Immutable: flags&uapi.MEDIA_LNK_FL_IMMUTABLE != 0, Dynamic: flags&uapi.MEDIA_LNK_FL_DYNAMIC != 0,
	}
	if flags&uapi.MEDIA_LNK_FL_ENABLED == 0 {
		l.Enabled = new(false)
	}
	b.Links = append(b.Links, l)
}

// Reference returns what stands for e in the profile: its name, or its id where
// the name is not its alone.
func (b *Board) Reference(e *Entity) string { return b.reference(e, "") }

func (b *Board) padName(e *Entity, pad uint32) string { return b.reference(e, fmt.Sprint(":", pad)) }

func (b *Board) reference(e *Entity, suffix string) string {
	// The loader takes a name before an id, and a whole name before NAME:PAD.
	taken := func(name string) bool {
		for _, other := range b.Entities {
			if other != e && (other.Name == name || other.Name == name+suffix) {
				return true
			}
		}
		return false
	}
	name := e.Name
	if taken(name) {
		for name = fmt.Sprint(e.ID); taken(name); {
			name = "0" + name
		}
	}
	return name + suffix
}
