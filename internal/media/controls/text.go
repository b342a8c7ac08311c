package controls

import (
	"fmt"
	"strconv"
	"strings"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/internal/text/number"
	"github.com/vsubdev/vsubdev/uapi"
)

// SetText stores a value from the hardware's side. Each element is a number, a
// menu item, "true" or "false", a string, a size or a rectangle, as the control's type has
// it. A single element fills an array. Unlike a client's, a value out of range
// is refused, not moved.
func (c *Control) SetText(elements []string) error {
	size := c.elementSize()
	count := c.capacity() / size
	if c.is(uapi.V4L2_CTRL_FLAG_DYNAMIC_ARRAY) && len(elements) > 0 {
		count = min(count, len(elements))
	}
	if len(elements) != 1 && len(elements) != count {
		return fmt.Errorf("%s takes %d values, not %d", c.Key(), count, len(elements))
	}
	value := make([]byte, count*size)
	for i := range count {
		text := elements[i%len(elements)]
		if c.kind == uapi.V4L2_CTRL_TYPE_STRING {
			copy(value[i*size:(i+1)*size], text)
			continue
		}
		if IsShape(c.kind) {
			element, err := parseShape(c.kind, text)
			if err != nil {
				return err
			}
			copy(value[i*size:], element)
			continue
		}
		n, err := c.parse(text)
		if err != nil {
			return err
		}
		if valid, err := c.nearest(n); err != nil {
			return fmt.Errorf("%s cannot be %s: %w", c.Key(), text, err)
		} else if valid != n {
			return fmt.Errorf("%s cannot be %s; the nearest valid value is %d", c.Key(), text, valid)
		}
		c.putElement(value, i, n)
	}
	if err := c.validate(value); err != nil {
		return fmt.Errorf("%s: %w", c.Key(), err)
	}
	c.next = value
	c.store(0)
	return nil
}

// Force is SetText for elements joined by commas. A volatile control keeps the
// value until a reset, whatever its model would report.
func (c *Control) Force(text string) error {
	elements := []string{text}
	if len(c.dims) > 0 {
		elements = strings.Split(text, ",")
	}
	if c.kind == uapi.V4L2_CTRL_TYPE_CTRL_CLASS {
		return fmt.Errorf("%s is a heading, and has no value", c.Key())
	}
	err := c.SetText(elements)
	c.forced = c.forced || err == nil
	return err
}

func (c *Control) parse(text string) (int64, error) {
	if n, err := number.Parse(text); err == nil && n.IsInt64() {
		return n.Int64(), nil
	}
	names := c.menu
	if c.kind == uapi.V4L2_CTRL_TYPE_BOOLEAN {
		names = []string{"false", "true"}
	}
	for i, name := range names {
		if name != "" && strings.EqualFold(name, text) {
			return int64(i), nil
		}
	}
	if len(names) > 0 {
		return 0, fmt.Errorf("%q is neither a number nor one of %q", text, names)
	}
	return 0, fmt.Errorf("%q is not a number", text)
}

// Text returns the elements of the value as SetText reads them; none for a
// control that cannot be read.
func (c *Control) Text() []string {
	if c.is(uapi.V4L2_CTRL_FLAG_WRITE_ONLY) {
		return nil
	}
	c.refresh()
	size := c.elementSize()
	elements := make([]string, len(c.value)/size)
	for i := range elements {
		switch n := c.element(c.value, i); c.kind {
		case uapi.V4L2_CTRL_TYPE_STRING:
			elements[i] = unix.ByteSliceToString(c.value[i*size : (i+1)*size])
		case uapi.V4L2_CTRL_TYPE_AREA, uapi.V4L2_CTRL_TYPE_RECT:
			elements[i] = ShapeText(c.kind, c.value[i*size:])
		default:
			elements[i] = strconv.FormatInt(n, 10)
		}
	}
	return elements
}
