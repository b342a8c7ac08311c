package controls

import (
	"bytes"
	"encoding/binary"
	"slices"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/uapi"
)

var (
	errMenuRange    = devices.Refuse(unix.ERANGE, "the value is outside the menu")
	errMenuHole     = devices.Refuse(unix.EINVAL, "the menu skips this item")
	errStringLength = devices.Refuse(unix.ERANGE, "the string's length is outside the control's range")
	errEmptyShape   = devices.Refuse(unix.EINVAL, "an area or a rectangle cannot be empty")
)

var native = binary.NativeEndian

func (c *Control) isCompound() bool {
	return len(c.dims) > 0 || c.kind >= uapi.V4L2_CTRL_COMPOUND_TYPES
}

func (c *Control) isString() bool {
	return c.kind == uapi.V4L2_CTRL_TYPE_STRING && len(c.dims) == 0
}

func (c *Control) isMenu() bool {
	return c.kind == uapi.V4L2_CTRL_TYPE_MENU || c.kind == uapi.V4L2_CTRL_TYPE_INTEGER_MENU
}

// hasPayload tells whether clients pass the value by pointer.
func (c *Control) hasPayload() bool { return c.isCompound() || c.isString() }

// is32Bit tells whether VIDIOC_G_CTRL and S_CTRL can reach the control.
func (c *Control) is32Bit() bool { return !c.hasPayload() && c.kind != uapi.V4L2_CTRL_TYPE_INTEGER64 }

func (c *Control) elementSize() int {
	switch c.kind {
	case uapi.V4L2_CTRL_TYPE_U8:
		return 1
	case uapi.V4L2_CTRL_TYPE_U16:
		return 2
	case uapi.V4L2_CTRL_TYPE_INTEGER64, uapi.V4L2_CTRL_TYPE_AREA:
		return 8
	case uapi.V4L2_CTRL_TYPE_RECT:
		return 16
	case uapi.V4L2_CTRL_TYPE_STRING:
		return int(c.limits.Max) + 1
	}
	return 4
}

// capacity is the size of the longest value, in bytes.
func (c *Control) capacity() int {
	size := c.elementSize()
	for _, d := range c.dims {
		size *= int(d)
	}
	return size
}

// element reads a number from a value. Strings and rectangles have none, and read as 0.
func (c *Control) element(value []byte, index int) int64 {
	b := value[index*c.elementSize():]
	switch c.kind {
	case uapi.V4L2_CTRL_TYPE_STRING, uapi.V4L2_CTRL_TYPE_RECT:
		return 0
	case uapi.V4L2_CTRL_TYPE_U8:
		return int64(b[0])
	case uapi.V4L2_CTRL_TYPE_U16:
		return int64(native.Uint16(b))
	case uapi.V4L2_CTRL_TYPE_U32, uapi.V4L2_CTRL_TYPE_BITMASK:
		return int64(native.Uint32(b))
	case uapi.V4L2_CTRL_TYPE_INTEGER64, uapi.V4L2_CTRL_TYPE_AREA:
		return int64(native.Uint64(b))
	}
	return int64(int32(native.Uint32(b)))
}

func (c *Control) putElement(value []byte, index int, n int64) {
	if c.kind == uapi.V4L2_CTRL_TYPE_STRING || c.kind == uapi.V4L2_CTRL_TYPE_RECT {
		return
	}
	// Both supported architectures are little-endian.
	var b [8]byte
	native.PutUint64(b[:], uint64(n))
	copy(value[index*c.elementSize():], b[:c.elementSize()])
}

// filled returns the value with n in every element.
func (c *Control) filled(n int64) []byte {
	c.next = append(c.next[:0], c.value...)
	for i := range len(c.next) / c.elementSize() {
		c.putElement(c.next, i, n)
	}
	return c.next
}

// defaults appends the default value to into. A dynamic array starts with one
// element, and a string with as many spaces as it must have.
func (c *Control) defaults(into []byte) []byte {
	size, total := c.elementSize(), c.capacity()
	if c.is(uapi.V4L2_CTRL_FLAG_DYNAMIC_ARRAY) {
		total = max(size, len(c.value))
	}
	into = append(into, make([]byte, total)...)
	for i := range total / size {
		switch c.kind {
		case uapi.V4L2_CTRL_TYPE_STRING:
			copy(into[i*size:], bytes.Repeat([]byte{' '}, int(c.limits.Min)))
		case uapi.V4L2_CTRL_TYPE_AREA, uapi.V4L2_CTRL_TYPE_RECT:
			copy(into[i*size:], c.shape)
		default:
			c.putElement(into, i, c.limits.Default)
		}
	}
	return into
}

// validate moves each element of value to the nearest valid one, or refuses it.
func (c *Control) validate(value []byte) error {
	size := c.elementSize()
	for i := range len(value) / size {
		if c.kind == uapi.V4L2_CTRL_TYPE_STRING {
			text := value[i*size : (i+1)*size]
			length := int64(bytes.IndexByte(text, 0))
			if length < c.limits.Min || (length-c.limits.Min)%c.limits.Step != 0 {
				return errStringLength
			}
			clear(text[length:])
			continue
		}
		if IsShape(c.kind) {
			if isEmpty(value[i*size : (i+1)*size]) {
				return errEmptyShape
			}
			continue
		}
		n, err := c.nearest(c.element(value, i))
		if err != nil {
			return err
		}
		c.putElement(value, i, n)
	}
	return nil
}

// nearest returns the valid number that is closest to n. Menus do not round.
func (c *Control) nearest(n int64) (int64, error) {
	limits := c.limits
	switch c.kind {
	case uapi.V4L2_CTRL_TYPE_BOOLEAN:
		if n != 0 {
			return 1, nil
		}
		return 0, nil
	case uapi.V4L2_CTRL_TYPE_BITMASK:
		return n & limits.Max, nil
	case uapi.V4L2_CTRL_TYPE_BUTTON, uapi.V4L2_CTRL_TYPE_CTRL_CLASS, uapi.V4L2_CTRL_TYPE_STRING:
		return 0, nil
	case uapi.V4L2_CTRL_TYPE_AREA, uapi.V4L2_CTRL_TYPE_RECT:
		if uint32(n) == 0 || n>>32 == 0 {
			return 0, errEmptyShape
		}
		return n, nil
	case uapi.V4L2_CTRL_TYPE_MENU, uapi.V4L2_CTRL_TYPE_INTEGER_MENU:
		if n < limits.Min || n > limits.Max {
			return 0, errMenuRange
		}
		if !c.hasItem(n) {
			return 0, errMenuHole
		}
		return n, nil
	}
	// Unsigned offsets from the minimum cannot overflow, whatever the range.
	step, span := uint64(limits.Step), uint64(limits.Max-limits.Min)
	offset := uint64(max(limits.Min, min(n, limits.Max)) - limits.Min)
	offset += min(step/2, span-offset)
	return limits.Min + int64(offset/step*step), nil
}

// hasItem tells whether a menu has an item at an index within its range.
func (c *Control) hasItem(index int64) bool {
	if slices.Contains(c.skip, index) {
		return false
	}
	if c.kind == uapi.V4L2_CTRL_TYPE_INTEGER_MENU {
		return index < int64(len(c.integerMenu))
	}
	return index < int64(len(c.menu)) && c.menu[index] != ""
}
