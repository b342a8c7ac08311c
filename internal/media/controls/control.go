// Package controls is the V4L2 control framework. It has no lock of its own:
// the board's lock covers it.
package controls

import (
	"bytes"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/internal/media/events"
	"github.com/vsubdev/vsubdev/uapi"
)

// Control is one control. It implements devices.Control.
type Control struct {
	id          uapi.ControlID
	name        string
	kind        uapi.ControlType
	menu        []string
	integerMenu []int64
	skip        []int64
	dims        []uint32
	// shape is the default of an area or a rectangle, as clients see it.
	shape []byte
	// grabbable tells whether a stream locks the control.
	grabbable bool

	settings
	initial settings
	// next holds a value between its validation and its commit.
	next    []byte
	staged  bool
	cluster *cluster

	source   events.Source
	onChange []func()
	onCheck  func(int64) error
	onRead   func() int64
}

// settings is the part of a control that changes.
type settings struct {
	limits devices.Range
	flags  uapi.ControlFlags
	// value is laid out as clients see it.
	value []byte
	// forced keeps the model from supplying a volatile value.
	forced bool
}

// ID returns the control's id.
func (c *Control) ID() uapi.ControlID { return c.id }

// Type returns the control's type.
func (c *Control) Type() uapi.ControlType { return c.kind }

// Key returns the control's name as v4l2-ctl and profiles spell it.
func (c *Control) Key() string { return uapi.ControlKey(c.name) }

// Value implements devices.Control.
func (c *Control) Value() int64 {
	c.refresh()
	return c.element(c.value, 0)
}

// Flags implements devices.Control.
func (c *Control) Flags() uapi.ControlFlags { return c.flags }

// Range implements devices.Control.
func (c *Control) Range() devices.Range { return c.limits }

// Set implements devices.Control.
func (c *Control) Set(value int64) {
	if value, err := c.nearest(value); err == nil {
		c.next = append(c.next[:0], c.value...)
		c.putElement(c.next, 0, value)
		c.store(0)
	}
}

// SetRange implements devices.Control.
func (c *Control) SetRange(limits devices.Range) {
	if limits.Step == 0 && c.kind != uapi.V4L2_CTRL_TYPE_BITMASK {
		limits.Step = 1
	}
	if limits == c.limits {
		return
	}
	c.limits = limits
	c.next = append(c.next[:0], c.value...)
	if c.validate(c.next) != nil {
		c.next = c.defaults(c.next[:0])
	}
	c.store(uapi.V4L2_EVENT_CTRL_CH_RANGE)
}

// SetActive implements devices.Control.
func (c *Control) SetActive(active bool) { c.setFlag(uapi.V4L2_CTRL_FLAG_INACTIVE, !active) }

// OnChange implements devices.Control.
func (c *Control) OnChange(f func()) { c.onChange = append(c.onChange, f) }

// OnCheck implements devices.Control.
func (c *Control) OnCheck(f func(int64) error) { c.onCheck = f }

// OnRead implements devices.Control.
func (c *Control) OnRead(f func() int64) { c.onRead = f }

func (c *Control) is(flag uapi.ControlFlags) bool { return c.flags&flag != 0 }

func (c *Control) setFlag(flag uapi.ControlFlags, on bool) {
	if c.is(flag) != on {
		c.flags ^= flag
		c.announce(uapi.V4L2_EVENT_CTRL_CH_FLAGS, nil)
	}
}

// refresh asks the model for the value of a volatile control.
func (c *Control) refresh() {
	if c.onRead != nil && !c.forced && c.is(uapi.V4L2_CTRL_FLAG_VOLATILE) {
		c.putElement(c.value, 0, c.onRead())
	}
}

// store takes over c.next from the hardware's side.
func (c *Control) store(changes uapi.ControlChanges) {
	if c.is(uapi.V4L2_CTRL_FLAG_VOLATILE) {
		// A volatile value changes without an event.
		c.value = append(c.value[:0], c.next...)
	}
	c.staged = true
	c.commit(changes, nil)
}

// commit makes the staged values of c, and of its cluster, current.
func (c *Control) commit(changes uapi.ControlChanges, cause *events.Queue) {
	if c.cluster != nil {
		c.cluster.commit(c, changes, cause)
	} else if c.adopt(changes, cause) {
		c.changed()
	}
}

// adopt makes a staged value current, sends the event, and tells whether the
// model must hear of it.
func (c *Control) adopt(changes uapi.ControlChanges, cause *events.Queue) bool {
	return c.conclude(changes|c.takeStaged(), cause)
}

// takeStaged is the first half of adopt, and returns the change that it made.
func (c *Control) takeStaged() uapi.ControlChanges {
	if c.staged && !c.is(uapi.V4L2_CTRL_FLAG_VOLATILE) &&
		(c.is(uapi.V4L2_CTRL_FLAG_EXECUTE_ON_WRITE) || !bytes.Equal(c.value, c.next)) {
		c.value = append(c.value[:0], c.next...)
		return uapi.V4L2_EVENT_CTRL_CH_VALUE
	}
	return 0
}

// conclude is the second half.
func (c *Control) conclude(changes uapi.ControlChanges, cause *events.Queue) bool {
	acted := changes&uapi.V4L2_EVENT_CTRL_CH_VALUE != 0 || c.staged && c.is(uapi.V4L2_CTRL_FLAG_EXECUTE_ON_WRITE)
	c.staged = false
	if changes != 0 {
		c.announce(changes, cause)
	}
	return acted
}

func (c *Control) changed() {
	for _, f := range c.onChange {
		f()
	}
}

func (c *Control) announce(changes uapi.ControlChanges, cause *events.Queue) {
	c.source.Notify(c.event(changes), cause)
}

func (c *Control) event(changes uapi.ControlChanges) uapi.Event {
	event := uapi.Event{Type: uapi.V4L2_EVENT_CTRL, ID: uint32(c.id)}
	payload := event.Ctrl()
	*payload = uapi.EventCtrl{
		Changes: changes, Type: c.kind, Flags: c.userFlags(),
		Minimum: int32(c.limits.Min), Maximum: int32(c.limits.Max),
		Step: int32(c.limits.Step), DefaultValue: int32(c.limits.Default),
	}
	if c.is32Bit() {
		payload.SetValue(int32(c.element(c.value, 0)))
	} else if !c.hasPayload() {
		payload.Value64 = c.element(c.value, 0)
	}
	return event
}

func (c *Control) userFlags() uapi.ControlFlags {
	if c.hasPayload() {
		return c.flags | uapi.V4L2_CTRL_FLAG_HAS_PAYLOAD
	}
	return c.flags
}

// reset restores what the profile set up, without calling the model.
func (c *Control) reset() {
	var changes uapi.ControlChanges
	flags := c.initial.flags&^uapi.V4L2_CTRL_FLAG_GRABBED | c.flags&uapi.V4L2_CTRL_FLAG_GRABBED
	if !bytes.Equal(c.value, c.initial.value) {
		changes |= uapi.V4L2_EVENT_CTRL_CH_VALUE
	}
	if c.limits != c.initial.limits {
		changes |= uapi.V4L2_EVENT_CTRL_CH_RANGE
	}
	if c.flags != flags {
		changes |= uapi.V4L2_EVENT_CTRL_CH_FLAGS
	}
	c.settings = settings{limits: c.initial.limits, flags: flags, value: bytes.Clone(c.initial.value)}
	if changes != 0 {
		c.announce(changes, nil)
	}
}
