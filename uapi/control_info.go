package uapi

import (
	"maps"
	"slices"
	"strings"
	"sync"
)

// ControlInfo is what the kernel knows of a standard control before a driver
// gives it a range.
type ControlInfo struct {
	ID   ControlID
	Name string
	Type ControlType
	// Flags lacks those that follow from the type when the control is made,
	// such as V4L2_CTRL_FLAG_HAS_PAYLOAD.
	Flags ControlFlags
	// Fixed is nil if the driver chooses the range.
	Fixed *FixedRange
	// Menu and IntegerMenu are nil if the driver supplies the items, as it does
	// for V4L2_CID_TEST_PATTERN and V4L2_CID_LINK_FREQ.
	Menu        []string
	IntegerMenu []int64
}

// FixedRange is a range that the kernel puts in place of the driver's.
type FixedRange struct {
	Minimum, Maximum int64
	Step             uint64
	// Default replaces the driver's only if HasDefault is set.
	Default    int64
	HasDefault bool
}

var (
	onOff   = FixedRange{Maximum: 1, Step: 1}
	noValue = FixedRange{HasDefault: true}
)

var standardControls = sync.OnceValue(func() map[ControlID]*ControlInfo {
	byID := make(map[ControlID]*ControlInfo, len(deviceControls)+len(codecControls))
	for _, table := range [...][]ControlInfo{deviceControls, codecControls} {
		for i := range table {
			byID[table[i].ID] = &table[i]
		}
	}
	return byID
})

// StandardControl describes a control, and reports whether the kernel's control
// framework knows it. The caller may change the result.
func StandardControl(id ControlID) (ControlInfo, bool) {
	known := standardControls()[id]
	if known == nil {
		return ControlInfo{}, false
	}
	c := *known
	c.Menu, c.IntegerMenu = slices.Clone(c.Menu), slices.Clone(c.IntegerMenu)
	if c.Fixed != nil {
		c.Fixed = new(*c.Fixed)
	}
	return c, true
}

// ControlIDs returns the ID of every standard control in ascending order, the
// controls that head a class included.
func ControlIDs() []ControlID { return slices.Sorted(maps.Keys(standardControls())) }

// ControlKey spells a control's name as v4l2-ctl does: "Analogue Gain" becomes
// "analogue_gain".
func ControlKey(name string) string {
	words := strings.FieldsFunc(name, func(r rune) bool {
		return (r < '0' || r > '9') && (r < 'A' || r > 'Z') && (r < 'a' || r > 'z')
	})
	return strings.ToLower(strings.Join(words, "_"))
}

// String returns the ControlKey of a standard control, or else the number.
func (id ControlID) String() string {
	if c, ok := standardControls()[id]; ok {
		return ControlKey(c.Name)
	}
	return hex(id)
}
