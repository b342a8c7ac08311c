// Package follow makes a board show what was read from real hardware. Everything
// here expects the board's lock held.
package follow

import (
	"slices"
	"strconv"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/internal/hardware"
	"github.com/vsubdev/vsubdev/internal/media/board"
	"github.com/vsubdev/vsubdev/internal/media/controls"
	"github.com/vsubdev/vsubdev/uapi"
)

// Held is the settings that no longer follow the hardware. Nil holds none.
type Held map[Setting]bool

// Links follows the links of a board that was made from the graph.
func (h Held) Links(b *board.Board, g *hardware.Graph, now hardware.Topology) {
	flags := make(map[uint32]uapi.LinkFlags, len(now.Links))
	for _, l := range now.Links {
		flags[l.ID] = l.Flags
	}
	for i, l := range b.Links {
		if latest, ok := flags[g.Links[i].ID]; ok && !h[Setting{Link: l}] {
			// A link of a running stream refuses, and follows later.
			_ = l.Setup(latest)
		}
	}
}

// Controls follows the ranges, values and inactive flags of controls.
func (h Held) Controls(e *board.Entity, real []hardware.Control) {
	// Twice, since a model may move one control when another changes.
	for range 2 {
		for _, r := range real {
			if c := e.Controls.Find(r.ID); c != nil {
				h.control(c, r)
			}
		}
	}
}

func (h Held) control(c *controls.Control, r hardware.Control) {
	hasRange := r.Range.Step > 0 && r.Range.Min <= r.Range.Max && r.Type != uapi.V4L2_CTRL_TYPE_STRING
	if hasRange && !h[Setting{Kind: Range, Control: c}] {
		c.SetRange(r.Range)
	}
	if !h[Setting{Kind: Inactive, Control: c}] {
		c.SetActive(r.Flags&uapi.V4L2_CTRL_FLAG_INACTIVE == 0)
	}
	// A grabbed control belongs to a stream of the copy, and follows later.
	if len(r.Value) == 0 || h[Setting{Kind: Value, Control: c}] || c.Flags()&uapi.V4L2_CTRL_FLAG_GRABBED != 0 {
		return
	}
	if slices.Equal(c.Text(), r.Value) || c.SetText(r.Value) == nil {
		return
	}
	// The range is the copy's own, or the driver has left its own.
	if n, err := strconv.ParseInt(r.Value[0], 10, 64); err == nil {
		c.Set(n)
	}
}

// Video follows the format of a video node, while no buffers depend on it.
func (h Held) Video(e *board.Entity, real devices.VideoFormat) {
	if !h[Setting{Kind: Format, Entity: e}] && !e.Video.Busy() {
		e.Video.Current = e.Video.Try(real)
	}
}
