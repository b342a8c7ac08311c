package controls

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/uapi"
)

// maxValueSize limits the value of one control, in bytes.
const maxValueSize = 256 << 10

// Derived holds the flags that follow from a control's type and the kernel's version.
const Derived = uapi.V4L2_CTRL_FLAG_HAS_PAYLOAD | uapi.V4L2_CTRL_FLAG_HAS_WHICH_MIN_MAX

// describe fills in what the kernel knows of a standard control, and what is
// obvious from a control's type.
func describe(spec devices.ControlSpec) *Control {
	c := &Control{
		id: spec.ID, name: spec.Name, kind: spec.Type, dims: spec.Dims,
		menu: spec.Menu, integerMenu: spec.IntegerMenu, skip: spec.Skip,
		settings: settings{limits: spec.Range, flags: spec.Flags},
	}
	if std, ok := uapi.StandardControl(c.id); ok {
		c.name, c.kind = cmp.Or(c.name, std.Name), cmp.Or(c.kind, std.Type)
		c.flags |= std.Flags
		if c.menu == nil {
			c.menu = std.Menu
		}
		if c.integerMenu == nil {
			c.integerMenu = std.IntegerMenu
		}
		if std.Fixed != nil && c.limits.Min == 0 && c.limits.Max == 0 {
			c.limits.Min, c.limits.Max = std.Fixed.Minimum, std.Fixed.Maximum
		}
	}
	switch {
	case c.kind != 0:
	case c.menu != nil:
		c.kind = uapi.V4L2_CTRL_TYPE_MENU
	case c.integerMenu != nil:
		c.kind = uapi.V4L2_CTRL_TYPE_INTEGER_MENU
	default:
		c.kind = uapi.V4L2_CTRL_TYPE_INTEGER
	}

	c.limits.Step = cmp.Or(c.limits.Step, 1)
	switch c.kind {
	case uapi.V4L2_CTRL_TYPE_BOOLEAN:
		c.limits.Max = cmp.Or(c.limits.Max, 1)
	case uapi.V4L2_CTRL_TYPE_MENU:
		c.limits.Max = cmp.Or(c.limits.Max, int64(len(c.menu)-1))
	case uapi.V4L2_CTRL_TYPE_INTEGER_MENU:
		c.limits.Max = cmp.Or(c.limits.Max, int64(len(c.integerMenu)-1))
	case uapi.V4L2_CTRL_TYPE_BITMASK:
		c.limits.Step = 0
	case uapi.V4L2_CTRL_TYPE_BUTTON:
		c.limits = devices.Range{}
		c.flags |= uapi.V4L2_CTRL_FLAG_WRITE_ONLY | uapi.V4L2_CTRL_FLAG_EXECUTE_ON_WRITE
	case uapi.V4L2_CTRL_TYPE_CTRL_CLASS:
		c.limits = devices.Range{}
		c.flags |= uapi.V4L2_CTRL_FLAG_READ_ONLY | uapi.V4L2_CTRL_FLAG_WRITE_ONLY
	case uapi.V4L2_CTRL_TYPE_AREA, uapi.V4L2_CTRL_TYPE_RECT:
		c.limits = devices.Range{}
	}
	c.flags &^= Derived
	return c
}

// typeLimits returns the numbers that a type can hold; false for a type that is
// not served.
func typeLimits(kind uapi.ControlType) (least, most int64, ok bool) {
	switch kind {
	case uapi.V4L2_CTRL_TYPE_INTEGER:
		return math.MinInt32, math.MaxInt32, true
	case uapi.V4L2_CTRL_TYPE_INTEGER64:
		return math.MinInt64, math.MaxInt64, true
	case uapi.V4L2_CTRL_TYPE_BOOLEAN:
		return 0, 1, true
	case uapi.V4L2_CTRL_TYPE_MENU, uapi.V4L2_CTRL_TYPE_INTEGER_MENU:
		return 0, math.MaxInt32, true
	case uapi.V4L2_CTRL_TYPE_U8:
		return 0, math.MaxUint8, true
	case uapi.V4L2_CTRL_TYPE_U16:
		return 0, math.MaxUint16, true
	case uapi.V4L2_CTRL_TYPE_U32, uapi.V4L2_CTRL_TYPE_BITMASK:
		return 0, math.MaxUint32, true
	case uapi.V4L2_CTRL_TYPE_STRING:
		return 0, maxValueSize - 1, true
	case uapi.V4L2_CTRL_TYPE_BUTTON, uapi.V4L2_CTRL_TYPE_CTRL_CLASS, uapi.V4L2_CTRL_TYPE_AREA, uapi.V4L2_CTRL_TYPE_RECT:
		return 0, 0, true
	}
	return 0, 0, false
}

// Serves tells whether a model's control can have a type.
func Serves(kind uapi.ControlType) bool {
	_, _, ok := typeLimits(kind)
	return ok
}

// Check returns the reason why a model cannot have a control, if there is one.
func Check(spec devices.ControlSpec) error { return describe(spec).verify() }

// verify refuses a definition that the kernel would not register.
func (c *Control) verify() error {
	least, most, ok := typeLimits(c.kind)
	r := c.limits
	switch {
	case !ok:
		return fmt.Errorf("controls of type %v are not supported", c.kind)
	case c.name == "":
		return errors.New("a private control needs a name")
	case c.id.Class() == 0 || c.id >= uapi.V4L2_CID_PRIVATE_BASE:
		return fmt.Errorf("%#x is not a control id; private user controls start at %#x", uint32(c.id), uint32(firstPrivateUser))
	case c.isMenu() && r.Max < 0:
		return errors.New("a menu needs its items, under menu or integer_menu")
	case r.Min > r.Max:
		return fmt.Errorf("min %d is above max %d", r.Min, r.Max)
	case r.Min < least || r.Max > most:
		return fmt.Errorf("a control of type %v holds only %d to %d", c.kind, least, most)
	case c.kind == uapi.V4L2_CTRL_TYPE_BITMASK:
		if r.Min != 0 || r.Max == 0 || r.Default&^r.Max != 0 {
			return errors.New("a bitmask needs its bits in max, no min, and a default among those bits")
		}
	case most > 0 && r.Step < 1:
		return fmt.Errorf("step %d is not positive", r.Step)
	case c.kind == uapi.V4L2_CTRL_TYPE_STRING:
		if r.Max == 0 {
			return errors.New("a string needs its greatest length in max")
		}
	case c.kind == uapi.V4L2_CTRL_TYPE_AREA && isEmpty(c.shape):
		return errors.New("an area needs a default, such as 1120x1120")
	case c.kind == uapi.V4L2_CTRL_TYPE_RECT && isEmpty(c.shape):
		return errors.New("a rectangle needs a default, such as (0,0)/640x480")
	case r.Default < r.Min || r.Default > r.Max:
		return fmt.Errorf("default %d is outside %d to %d", r.Default, r.Min, r.Max)
	case c.isMenu() && !c.hasItem(r.Default):
		return fmt.Errorf("the menu has no item %d, which is the default", r.Default)
	}
	return c.verifyDims()
}

func (c *Control) verifyDims() error {
	if len(c.dims) > uapi.V4L2_CTRL_MAX_DIMS || slices.Contains(c.dims, 0) {
		return fmt.Errorf("an array has up to %d dimensions, none of them 0", uapi.V4L2_CTRL_MAX_DIMS)
	}
	if c.is(uapi.V4L2_CTRL_FLAG_DYNAMIC_ARRAY) && len(c.dims) != 1 {
		return errors.New("a dynamic array has exactly one dimension")
	}
	size := uint64(c.elementSize())
	for _, d := range c.dims {
		if size *= uint64(d); size > maxValueSize {
			return fmt.Errorf("the array is larger than the limit of %d bytes", maxValueSize)
		}
	}
	return nil
}
