package devices

import "github.com/vsubdev/vsubdev/uapi"

// Range holds the limits and the default of a control. For a string they apply
// to its length, and for a bitmask Max is the mask.
type Range struct {
	Min, Max, Step, Default int64
}

// Fixed is the range of a control that has a single value.
func Fixed(value int64) Range { return Range{Min: value, Max: value, Step: 1, Default: value} }

// ControlSpec describes a control. A standard control needs only ID and Range:
// its name, type, flags and menu come from the kernel's tables.
type ControlSpec struct {
	ID   uapi.ControlID
	Name string
	Type uapi.ControlType
	// Range may leave Step 0 for 1, and a menu's or boolean's Max 0 for its last item.
	Range Range
	// Flags are added to the standard ones.
	Flags uapi.ControlFlags
	// Menu holds the items by index; an empty one is skipped.
	Menu        []string
	IntegerMenu []int64
	// Skip lists further menu indexes that do not exist.
	Skip []int64
	// Dims makes the control an array.
	Dims []uint32
}

// Control is a model's handle on a control. Its changes come from the hardware's
// side: they ignore the read-only and grabbed flags, and reach clients as events.
type Control interface {
	// Value returns the value, or the first element of an array.
	Value() int64
	// Set stores the nearest valid value.
	Set(value int64)
	Flags() uapi.ControlFlags
	Range() Range
	// SetRange changes the limits, and moves the value inside them.
	SetRange(Range)
	// SetActive clears or sets the inactive flag.
	SetActive(active bool)
	// OnChange registers a function to run after the value has changed, or a
	// button was pressed.
	OnChange(func())
	// OnCheck registers a function that can refuse a client's value before any
	// control of the call is changed.
	OnCheck(func(value int64) error)
	// OnRead supplies the value while the control is volatile.
	OnRead(func() int64)
}
