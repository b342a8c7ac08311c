package follow

import (
	"fmt"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/internal/media/board"
	"github.com/vsubdev/vsubdev/internal/media/controls"
	"github.com/vsubdev/vsubdev/uapi"
)

// Kind is a kind of setting.
type Kind uint8

// The kinds of setting. A link has none.
const (
	// Of a stream; a video node has a format.
	Format Kind = iota + 1
	Crop
	Compose
	Interval
	// Of an entity.
	Routes
	Timings
	Standard
	EDID
	// Of a control, which several entities can show.
	Value
	Range
	Inactive
)

// Setting names one thing that a client can write.
type Setting struct {
	Kind    Kind
	Entity  *board.Entity
	At      devices.Stream
	Control *controls.Control
	Link    *board.Link
}

// Describe adds to all those settings of a sub-device that a write to another
// can change, as text that changes when they do.
func Describe(e *board.Entity, all map[Setting]string) {
	for _, c := range e.Controls.All() {
		all[Setting{Kind: Value, Control: c}] = fmt.Sprintf("%q", c.Text())
		all[Setting{Kind: Range, Control: c}] = fmt.Sprint(c.Range())
		all[Setting{Kind: Inactive, Control: c}] = fmt.Sprint(c.Flags() & uapi.V4L2_CTRL_FLAG_INACTIVE)
	}
	active := e.Active()
	for at, stream := range active.Streams() {
		all[Setting{Kind: Format, Entity: e, At: at}] = devices.Format(stream.Format).String()
		if interval, err := e.Interval(active, at); err == nil {
			all[Setting{Kind: Interval, Entity: e, At: at}] = interval.String()
		}
		for kind, target := range map[Kind]uapi.SelectionTarget{Crop: uapi.V4L2_SEL_TGT_CROP, Compose: uapi.V4L2_SEL_TGT_COMPOSE} {
			if r, err := e.Selection(active, at, target); err == nil {
				all[Setting{Kind: kind, Entity: e, At: at}] = r.String()
			}
		}
	}
}
