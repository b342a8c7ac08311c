package controls

import (
	"slices"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/internal/media/events"
	"github.com/vsubdev/vsubdev/uapi"
)

var (
	errNot32Bit   = devices.Refuse(unix.EINVAL, "no such 32-bit control")
	errWrongClass = devices.Refuse(unix.EINVAL, "the control is not of the class in \"which\"")
	errNoClass    = devices.Refuse(unix.EINVAL, "the node has no control of this class")
	errDefaults   = devices.Refuse(unix.EINVAL, "default, least and greatest values cannot be set")
	errNoMinMax   = devices.Refuse(unix.EINVAL, "the control has no least and greatest value")
	errBadRequest = devices.Refuse(unix.EINVAL, "request_fd is negative")
	errNoRequests = devices.Refuse(unix.EBADR, "the device does not support requests")
	errReadOnly   = devices.Refuse(unix.EACCES, "the control is read-only")
	errAutomatic  = devices.Refuse(unix.EACCES, "the control is under automatic control")
	errWriteOnly  = devices.Refuse(unix.EACCES, "the control is write-only")
	errGrabbed    = devices.Refuse(unix.EBUSY, "the control is grabbed")
	errNoRoom     = devices.Refuse(unix.ENOSPC, "size does not fit the control's value")
	errPayload    = devices.Refuse(unix.EFAULT, "the control's pointer or size is bad")
)

// Batch is the argument of an extended control call.
type Batch struct {
	Head  *uapi.ExtControls
	Items []uapi.ExtControl
	// Payloads gives the memory that an item points to.
	Payloads interface{ Payload(item int) []byte }
}

// Get serves VIDIOC_G_CTRL.
func (s *Set) Get(arg *uapi.Control) error {
	c := s.Find(arg.ID)
	if c == nil || !c.is32Bit() {
		return errNot32Bit
	}
	if c.is(uapi.V4L2_CTRL_FLAG_WRITE_ONLY) {
		return errWriteOnly
	}
	arg.Value = int32(c.Value())
	return nil
}

// Put serves VIDIOC_S_CTRL for the open file that owns cause.
func (s *Set) Put(arg *uapi.Control, cause *events.Queue) error {
	c := s.Find(arg.ID)
	if c == nil || !c.is32Bit() {
		return errNot32Bit
	}
	if c.is(uapi.V4L2_CTRL_FLAG_READ_ONLY) {
		return errReadOnly
	}
	if c.locksOut(nil) {
		return errAutomatic
	}
	var item uapi.ExtControl
	item.SetValue(arg.Value)
	if err := c.receive(&item, nil); err != nil {
		return err
	}
	if c.is(uapi.V4L2_CTRL_FLAG_GRABBED) {
		return errGrabbed
	}
	if err := c.consultModel(); err != nil {
		return err
	}
	c.staged = true
	c.commit(0, cause)
	arg.Value = int32(c.element(c.value, 0))
	return nil
}

// GetBatch serves VIDIOC_G_EXT_CTRLS.
func (s *Set) GetBatch(b Batch) error {
	which := b.Head.Which
	if b.Head.Which == uapi.V4L2_CTRL_WHICH_REQUEST_VAL {
		return refuseRequest(b.Head)
	}
	err := s.resolve(b, false)
	b.Head.ErrorIdx = b.Head.Count
	if err != nil {
		return err
	}
	for i := range b.Items {
		if s.Find(b.Items[i].ID).is(uapi.V4L2_CTRL_FLAG_WRITE_ONLY) {
			return errWriteOnly
		}
	}
	for i := range b.Items {
		b.Head.ErrorIdx = uint32(i)
		c := s.Find(b.Items[i].ID)
		c.refresh()
		value := c.value
		switch which {
		case uapi.V4L2_CTRL_WHICH_DEF_VAL:
			c.next = c.defaults(c.next[:0])
			value = c.next
		case uapi.V4L2_CTRL_WHICH_MIN_VAL:
			value = c.filled(c.limits.Min)
		case uapi.V4L2_CTRL_WHICH_MAX_VAL:
			value = c.filled(c.limits.Max)
		}
		if err := c.send(value, &b.Items[i], b.Payloads.Payload(i)); err != nil {
			return err
		}
	}
	return nil
}

// TryBatch serves VIDIOC_TRY_EXT_CTRLS.
func (s *Set) TryBatch(b Batch) error { return s.check(b, false) }

// PutBatch serves VIDIOC_S_EXT_CTRLS. It changes all the controls or none.
func (s *Set) PutBatch(b Batch, cause *events.Queue) error {
	if err := s.check(b, true); err != nil {
		return err
	}
	for i := range b.Items {
		c := s.Find(b.Items[i].ID)
		switch {
		case c.cluster == nil:
			c.stage(b, i)
		case slices.ContainsFunc(b.Items[:i], s.memberOf(c.cluster)):
			continue
		default:
			// A cluster is set as a whole, in the place of its first item.
			for j := i; j < len(b.Items); j++ {
				if other := s.Find(b.Items[j].ID); other.cluster == c.cluster {
					other.stage(b, j)
				}
			}
		}
		c.commit(0, cause)
	}
	return nil
}

func (s *Set) memberOf(k *cluster) func(uapi.ExtControl) bool {
	return func(item uapi.ExtControl) bool { return s.Find(item.ID).cluster == k }
}

// stage readies the nth item for a commit. An earlier control may have moved this
// one's range since the check. The kernel then stores a plain number all the same,
// as an exposure beyond the frame that the same call has shortened; a menu item that
// has gone is passed over.
func (c *Control) stage(b Batch, n int) {
	item, payload := &b.Items[n], b.Payloads.Payload(n)
	if c.kind == uapi.V4L2_CTRL_TYPE_INTEGER && !c.hasPayload() {
		c.next, c.staged = append(c.next[:0], c.value...), true
		c.putElement(c.next, 0, item.Value64())
	} else if c.staged = c.receive(item, payload) == nil; c.staged {
		_ = c.send(c.next, item, payload) // check has sent it once
	}
}

// check validates a batch and adjusts its values in place. When a set fails,
// an error_idx equal to count tells the client that nothing was changed.
func (s *Set) check(b Batch, set bool) error {
	if b.Head.Which == uapi.V4L2_CTRL_WHICH_REQUEST_VAL {
		return refuseRequest(b.Head)
	}
	b.Head.ErrorIdx = b.Head.Count
	if b.Head.Which == uapi.V4L2_CTRL_WHICH_DEF_VAL || s.asksMinMax(b.Head.Which) {
		return errDefaults
	}
	err := s.resolve(b, true)
	if err == nil {
		err = s.checkPlainValues(b, set)
	}
	if err != nil {
		if set {
			b.Head.ErrorIdx = b.Head.Count
		}
		return err
	}
	for i := range b.Items {
		b.Head.ErrorIdx = uint32(i)
		if err := s.Find(b.Items[i].ID).try(&b.Items[i], b.Payloads.Payload(i)); err != nil {
			if set && i > 0 {
				b.Head.ErrorIdx = b.Head.Count
			}
			return err
		}
	}
	return nil
}

func (s *Set) checkPlainValues(b Batch, set bool) error {
	for i := range b.Items {
		b.Head.ErrorIdx = uint32(i)
		switch c := s.Find(b.Items[i].ID); {
		case c.is(uapi.V4L2_CTRL_FLAG_READ_ONLY):
			return errReadOnly
		case set && c.locksOut(b.Items):
			return errAutomatic
		case set && c.is(uapi.V4L2_CTRL_FLAG_GRABBED):
			return errGrabbed
		case !c.hasPayload():
			if err := c.receive(&b.Items[i], nil); err != nil {
				return err
			}
			_ = c.send(c.next, &b.Items[i], nil) // only a payload can fail
		}
	}
	return nil
}

func refuseRequest(head *uapi.ExtControls) error {
	if head.RequestFD < 0 {
		return errBadRequest
	}
	return errNoRequests
}

func (s *Set) asksMinMax(which uapi.ControlWhich) bool {
	return s.minMax && (which == uapi.V4L2_CTRL_WHICH_MIN_VAL || which == uapi.V4L2_CTRL_WHICH_MAX_VAL)
}

// resolve makes sure that every item names a control and has room for it.
func (s *Set) resolve(b Batch, writing bool) error {
	class := uapi.ControlID(b.Head.Which).Class()
	b.Head.Which = class
	anyClass := class == uapi.V4L2_CTRL_WHICH_CUR_VAL || class == uapi.V4L2_CTRL_WHICH_DEF_VAL || class == uapi.V4L2_CTRL_WHICH_REQUEST_VAL || s.asksMinMax(class)
	if len(b.Items) == 0 && !anyClass && s.Find(classID(class)) == nil {
		return errNoClass
	}
	for i := range b.Items {
		b.Head.ErrorIdx = uint32(i)
		item := &b.Items[i]
		if !anyClass && item.ID.Class() != class {
			return errWrongClass
		}
		c := s.Find(item.ID)
		if c == nil || item.ID&uapi.V4L2_CTRL_ID_MASK >= uapi.V4L2_CID_PRIVATE_BASE || c.is(uapi.V4L2_CTRL_FLAG_DISABLED) {
			return errNoControl
		}
		if s.asksMinMax(class) && !c.is(uapi.V4L2_CTRL_FLAG_HAS_WHICH_MIN_MAX) {
			return errNoMinMax
		}
		if c.isCompound() {
			if err := c.settleSize(item, writing); err != nil {
				return err
			}
		}
	}
	return nil
}
