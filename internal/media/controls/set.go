package controls

import (
	"bytes"
	"cmp"
	"slices"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/internal/media/events"
	"github.com/vsubdev/vsubdev/uapi"
)

var (
	errNoControl = devices.Refuse(unix.EINVAL, "no such control")
	errNoItem    = devices.Refuse(unix.EINVAL, "no such menu item")
)

// Set holds the controls of one node, in the order of their ids.
type Set struct {
	controls []*Control
	// minMax tells that the kernel knows V4L2_CTRL_WHICH_MIN_VAL and MAX_VAL.
	minMax bool
	// removed holds the ids that the profile takes away, which are not inherited either.
	removed []uapi.ControlID
}

// All returns the controls, class headings included.
func (s *Set) All() []*Control { return s.controls }

// OfferMinMax lets clients read the limits of every number as values, as later
// kernels do.
func (s *Set) OfferMinMax() {
	s.minMax = true
	for _, c := range s.controls {
		if _, most, _ := typeLimits(c.kind); most > 0 && c.kind != uapi.V4L2_CTRL_TYPE_STRING {
			c.flags |= uapi.V4L2_CTRL_FLAG_HAS_WHICH_MIN_MAX
		}
	}
}

// search returns where id is or would be.
func (s *Set) search(id uapi.ControlID) (int, bool) {
	return slices.BinarySearchFunc(s.controls, id, func(c *Control, id uapi.ControlID) int { return cmp.Compare(c.id, id) })
}

// Find returns the control with an id, or nil. Old clients number the private
// 32-bit user controls from V4L2_CID_PRIVATE_BASE, and those ids work too.
func (s *Set) Find(id uapi.ControlID) *Control {
	id &= uapi.V4L2_CTRL_ID_MASK
	if id < uapi.V4L2_CID_PRIVATE_BASE {
		if i, found := s.search(id); found {
			return s.controls[i]
		}
		return nil
	}
	for _, c := range s.controls {
		if c.id.Class() == uapi.V4L2_CTRL_CLASS_USER && isPrivate(c.id) && c.is32Bit() {
			if id == uapi.V4L2_CID_PRIVATE_BASE {
				return c
			}
			id--
		}
	}
	return nil
}

// FirstPrivate is where the driver-specific ids of each class begin.
const FirstPrivate = 0x1000

func isPrivate(id uapi.ControlID) bool { return id&0xffff >= FirstPrivate }

func classID(class uapi.ControlWhich) uapi.ControlID { return uapi.ControlID(class) | 1 }

// insert adds c unless its id is taken.
func (s *Set) insert(c *Control) {
	if i, found := s.search(c.id); !found {
		s.controls = slices.Insert(s.controls, i, c)
	}
}

// Inherit shows the controls of other through s too. Of controls with the same
// id, the one that came first hides the others.
func (s *Set) Inherit(other *Set) {
	for _, c := range other.controls {
		heading := other.Find(classID(c.id.Class()))
		if c == heading || slices.Contains(s.removed, c.id) {
			continue
		}
		if s.insert(c); heading != nil {
			s.insert(heading)
		}
	}
}

// GrabLayout locks or frees the controls that change the layout of a buffer, or
// those that the profile names in their place.
func (s *Set) GrabLayout(grabbed bool) {
	for _, c := range s.controls {
		if c.grabbable {
			c.setFlag(uapi.V4L2_CTRL_FLAG_GRABBED, grabbed)
		}
	}
}

// Remember records the current values, ranges and flags for Reset.
func (s *Set) Remember() {
	for _, c := range s.controls {
		c.initial = c.settings
		c.initial.value = bytes.Clone(c.value)
	}
}

// Reset returns to what Remember recorded.
func (s *Set) Reset() {
	for _, c := range s.controls {
		c.reset()
	}
}

// PayloadSize returns the most memory that a control points to.
func (s *Set) PayloadSize(id uapi.ControlID) int {
	if c := s.Find(id); c != nil && c.hasPayload() {
		return c.capacity()
	}
	return 0
}

// Query serves VIDIOC_QUERY_EXT_CTRL.
func (s *Set) Query(q *uapi.QueryExtCtrl) error {
	id := q.ID & uapi.V4L2_CTRL_ID_MASK
	c := s.Find(id)
	if q.ID&(uapi.V4L2_CTRL_FLAG_NEXT_CTRL|uapi.V4L2_CTRL_FLAG_NEXT_COMPOUND) != 0 {
		c = s.after(id, q.ID&uapi.V4L2_CTRL_FLAG_NEXT_CTRL != 0, q.ID&uapi.V4L2_CTRL_FLAG_NEXT_COMPOUND != 0)
	}
	if c == nil {
		return errNoControl
	}
	if id < uapi.V4L2_CID_PRIVATE_BASE {
		id = c.id
	}
	*q = uapi.QueryExtCtrl{
		ID: id, Type: c.kind, Flags: c.userFlags(),
		Minimum: c.limits.Min, Maximum: c.limits.Max, Step: uint64(c.limits.Step), DefaultValue: c.limits.Default,
		ElemSize: uint32(c.elementSize()), Elems: uint32(len(c.value) / c.elementSize()), NrOfDims: uint32(len(c.dims)),
	}
	copy(q.Dims[:], c.dims)
	q.Name = nameField(c.name)
	return nil
}

func (s *Set) after(id uapi.ControlID, plain, compound bool) *Control {
	first, _ := s.search(id + 1)
	for _, c := range s.controls[first:] {
		if c.isCompound() && compound || !c.isCompound() && plain {
			return c
		}
	}
	return nil
}

// QueryLegacy serves VIDIOC_QUERYCTRL, which has no room for 64-bit limits.
func (s *Set) QueryLegacy(q *uapi.Queryctrl) error {
	ext := uapi.QueryExtCtrl{ID: q.ID}
	if err := s.Query(&ext); err != nil {
		return err
	}
	*q = uapi.Queryctrl{ID: ext.ID, Type: ext.Type, Name: ext.Name, Flags: ext.Flags}
	if ext.Type != uapi.V4L2_CTRL_TYPE_INTEGER64 && ext.Type < uapi.V4L2_CTRL_COMPOUND_TYPES {
		q.Minimum, q.Maximum = int32(ext.Minimum), int32(ext.Maximum)
		q.Step, q.DefaultValue = int32(ext.Step), int32(ext.DefaultValue)
	}
	return nil
}

// QueryMenu serves VIDIOC_QUERYMENU.
func (s *Set) QueryMenu(q *uapi.Querymenu) error {
	c := s.Find(q.ID)
	if c == nil {
		return errNoControl
	}
	index := int64(q.Index)
	if !c.isMenu() || index < c.limits.Min || index > c.limits.Max || !c.hasItem(index) {
		return errNoItem
	}
	if c.kind == uapi.V4L2_CTRL_TYPE_MENU {
		q.Name = nameField(c.menu[index])
	} else {
		q.SetValue(c.integerMenu[index])
	}
	return nil
}

// Subscribe serves VIDIOC_SUBSCRIBE_EVENT for a control event.
func (s *Set) Subscribe(queue *events.Queue, request *uapi.EventSubscription) error {
	c := s.Find(uapi.ControlID(request.ID))
	if c == nil {
		return errNoControl
	}
	added, err := queue.Subscribe(&c.source, request)
	if added && request.Flags&uapi.V4L2_EVENT_SUB_FL_SEND_INITIAL != 0 && c.kind != uapi.V4L2_CTRL_TYPE_CTRL_CLASS {
		changes := uapi.V4L2_EVENT_CTRL_CH_FLAGS
		if !c.is(uapi.V4L2_CTRL_FLAG_WRITE_ONLY) {
			changes |= uapi.V4L2_EVENT_CTRL_CH_VALUE
		}
		queue.Post(c.event(changes))
	}
	return err
}

// nameField cuts text that is too long for a C string of its size.
func nameField(text string) (field [32]byte) {
	copy(field[:len(field)-1], text)
	return field
}
