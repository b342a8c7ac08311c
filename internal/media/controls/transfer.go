package controls

import (
	"bytes"

	"github.com/vsubdev/vsubdev/uapi"
)

// How one value passes between a client and its control.

// settleSize sets an item's size to the bytes that will be copied, or to the
// room that the client must find.
func (c *Control) settleSize(item *uapi.ExtControl, writing bool) error {
	if writing && c.is(uapi.V4L2_CTRL_FLAG_DYNAMIC_ARRAY) {
		item.Size -= item.Size % uint32(c.elementSize())
		if capacity := uint32(c.capacity()); item.Size > capacity {
			item.Size = capacity
			return errNoRoom
		}
		if item.Size == 0 {
			return errPayload
		}
		return nil
	}
	short := item.Size < uint32(len(c.value))
	if short && writing {
		return errPayload
	}
	item.Size = uint32(len(c.value))
	if short {
		return errNoRoom
	}
	return nil
}

// try returns to the client the value that the control would take.
func (c *Control) try(item *uapi.ExtControl, payload []byte) error {
	if err := c.receive(item, payload); err != nil {
		return err
	}
	if err := c.consultModel(); err != nil {
		return err
	}
	return c.send(c.next, item, payload)
}

func (c *Control) consultModel() error {
	if c.onCheck == nil {
		return nil
	}
	return c.onCheck(c.element(c.next, 0))
}

// receive puts the nearest valid form of a client's value in c.next.
func (c *Control) receive(item *uapi.ExtControl, payload []byte) error {
	c.next = append(c.next[:0], c.value...)
	switch {
	case c.isString():
		if item.Size == 0 {
			return errStringLength
		}
		if len(payload) == 0 {
			return errPayload
		}
		// A string that fills a short buffer loses its last character; one that
		// fills the longest buffer is too long, and fails validation.
		clear(c.next)
		if n := copy(c.next, payload); n < len(c.next) {
			c.next[n-1] = 0
		}
	case c.isCompound():
		if len(payload) < int(item.Size) {
			return errPayload
		}
		c.next = append(c.next[:0], payload[:item.Size]...)
	default:
		c.putElement(c.next, 0, item.Value64())
	}
	return c.validate(c.next)
}

// send copies a value to the client.
func (c *Control) send(value []byte, item *uapi.ExtControl, payload []byte) error {
	switch {
	case c.is32Bit():
		item.SetValue(int32(c.element(value, 0)))
		return nil
	case !c.hasPayload():
		item.SetValue64(c.element(value, 0))
		return nil
	case c.isString():
		value = value[:bytes.IndexByte(value, 0)+1]
		if int(item.Size) < len(value) {
			item.Size = uint32(c.elementSize())
			return errNoRoom
		}
	}
	if copy(payload, value) < len(value) {
		return errPayload
	}
	return nil
}
