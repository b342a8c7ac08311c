package frames

import (
	"cmp"
	"math"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/internal/media/board"
	"github.com/vsubdev/vsubdev/internal/picture"
	"github.com/vsubdev/vsubdev/uapi"
)

// patternMenu is a source's test pattern generator.
type patternMenu struct {
	entity *board.Entity
	menu   control
	// overlay is vimc's menu of the counters that it writes on a pattern, which
	// ends with "None". The ball stands in for them.
	overlay control
	// colour is in the order of picture.Pattern's.
	colour [4]control
	bits   int
	// named holds the items that have been chosen so far.
	named map[int64]picture.Pattern
}

func findPatterns(e *board.Entity, code uapi.BusCode) patternMenu {
	info, _ := code.Info()
	m := patternMenu{
		entity: e, menu: find(e, uapi.V4L2_CID_TEST_PATTERN), bits: max(info.Bits, 8), named: map[int64]picture.Pattern{},
		colour: [...]control{
			find(e, uapi.V4L2_CID_TEST_PATTERN_RED), find(e, uapi.V4L2_CID_TEST_PATTERN_GREENR),
			find(e, uapi.V4L2_CID_TEST_PATTERN_BLUE), find(e, uapi.V4L2_CID_TEST_PATTERN_GREENB),
		},
	}
	if !m.menu.exists() {
		// vimc has a private control of the same name.
		m.menu.Control, _ = e.Controls.Named("test_pattern")
		m.overlay.Control, _ = e.Controls.Named("show_information")
	}
	return m
}

func (m *patternMenu) current() picture.Pattern {
	index := m.menu.value()
	// A menu without an item that switches it off would always hide a user's scene.
	if !m.menu.exists() || index == 0 && cmp.Or(m.entity.Changed().Scene, m.entity.Scene) != nil {
		return picture.Pattern{}
	}
	p, known := m.named[index]
	if !known {
		p = m.item(index)
		m.named[index] = p
	}
	p.Moving = p.Moving || p.Kind != picture.NoPattern && m.overlay.value() < m.overlay.limits().Max
	if p.Kind == picture.Solid {
		for i, c := range m.colour {
			if top := c.limits().Max; top > 0 {
				p.Colour[i] = uint16(float64(max(c.value(), 0)) / float64(top) * math.MaxUint16)
			}
		}
	}
	return p
}

func (m *patternMenu) item(index int64) picture.Pattern {
	var name string
	if query := (uapi.Querymenu{ID: m.menu.ID(), Index: uint32(index)}); m.entity.Controls.QueryMenu(&query) == nil {
		name = unix.ByteSliceToString(query.Name[:])
	}
	p := picture.NamedPattern(name, int(index))
	p.Bits = m.bits
	return p
}
