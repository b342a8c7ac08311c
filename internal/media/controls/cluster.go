package controls

import (
	"slices"

	"github.com/vsubdev/vsubdev/internal/media/events"
	"github.com/vsubdev/vsubdev/uapi"
)

// cluster is an automatic control and the manual ones that it overrides.
type cluster struct {
	auto    *Control
	members []*Control
	// manual is the value of auto that hands control to the members.
	manual int64
	// volatile makes the members show the hardware's choice meanwhile.
	volatile bool
	// locked refuses values for the members meanwhile.
	locked bool
}

// locksOut tells whether c cannot be set by a call with these items, the last of
// which to name the mode decides it.
func (c *Control) locksOut(items []uapi.ExtControl) bool {
	k := c.cluster
	if k == nil || !k.locked || c == k.auto {
		return false
	}
	for _, item := range slices.Backward(items) {
		if item.ID == k.auto.id {
			return int64(item.Value()) != k.manual
		}
	}
	return !k.isManual()
}

func (k *cluster) isManual() bool { return k.auto.element(k.auto.value, 0) == k.manual }

// mark gives the members the flags of the current mode.
func (k *cluster) mark() {
	for _, m := range k.members {
		k.markMember(m)
	}
}

func (k *cluster) markMember(m *Control) {
	m.flags &^= uapi.V4L2_CTRL_FLAG_INACTIVE | uapi.V4L2_CTRL_FLAG_VOLATILE
	if !k.isManual() {
		m.flags |= uapi.V4L2_CTRL_FLAG_INACTIVE
		if k.volatile {
			m.flags |= uapi.V4L2_CTRL_FLAG_VOLATILE
		}
	}
}

// commit takes over the staged values together. The changes apply to subject.
func (k *cluster) commit(subject *Control, changes uapi.ControlChanges, cause *events.Queue) {
	own := func(c *Control) uapi.ControlChanges {
		if c == subject {
			return changes
		}
		return 0
	}
	wasManual := k.isManual()
	autoChanged := k.auto.adopt(own(k.auto), cause)

	var switched uapi.ControlChanges
	if k.isManual() != wasManual {
		// Manual control starts from what the hardware chose last. The writer
		// did not ask for these changes, so it hears of them too.
		switched, cause = uapi.V4L2_EVENT_CTRL_CH_FLAGS, nil
		if k.volatile && !wasManual {
			switched |= uapi.V4L2_EVENT_CTRL_CH_VALUE
		}
	}
	var changed []*Control
	for _, m := range k.members {
		// A value that comes with the switch is written while the member is not
		// volatile: after a switch to manual, before one to automatic.
		if switched != 0 && !wasManual {
			m.refresh()
			k.markMember(m)
		}
		changes := own(m) | switched | m.takeStaged()
		if switched != 0 {
			k.markMember(m)
		}
		if m.conclude(changes, cause) {
			changed = append(changed, m)
		}
	}
	if autoChanged {
		k.auto.changed()
	}
	for _, m := range changed {
		m.changed()
	}
}
