package hardware

import (
	"encoding/binary"
	"runtime"
	"strconv"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/internal/media/controls"
	"github.com/vsubdev/vsubdev/internal/v4l2"
	"github.com/vsubdev/vsubdev/uapi"
)

// Control is a real control.
type Control struct {
	devices.ControlSpec
	// Value has the elements as a profile writes them. It is nil if the control
	// cannot be read, or has a type that models cannot have.
	Value []string
	// DefaultShape is the default of an area or a rectangle.
	DefaultShape string
}

// Controls lists the controls, with their menus and values.
func (f *File) Controls() (all []Control) {
	const next = uapi.V4L2_CTRL_FLAG_NEXT_CTRL | uapi.V4L2_CTRL_FLAG_NEXT_COMPOUND
	for id := uapi.ControlID(0); len(all) < maxEntries; {
		c, ok := f.Control(id | next)
		if !ok || c.ID <= id {
			break
		}
		f.readMenu(&c)
		id, all = c.ID, append(all, c)
	}
	return all
}

// Control returns a control with its value, and without its menu.
func (f *File) Control(id uapi.ControlID) (Control, bool) {
	q := uapi.QueryExtCtrl{ID: id}
	if !ask(f, uapi.VIDIOC_QUERY_EXT_CTRL, &q) {
		return Control{}, false
	}
	c := Control{ControlSpec: devices.ControlSpec{
		ID: q.ID, Name: v4l2.String(q.Name[:]), Type: q.Type, Flags: q.Flags &^ controls.Derived,
		Range: devices.Range{Min: q.Minimum, Max: q.Maximum, Step: int64(q.Step), Default: q.DefaultValue},
		Dims:  append([]uint32(nil), q.Dims[:min(q.NrOfDims, uapi.V4L2_CTRL_MAX_DIMS)]...),
	}}
	if q.Flags&(uapi.V4L2_CTRL_FLAG_WRITE_ONLY|uapi.V4L2_CTRL_FLAG_DISABLED) == 0 && controls.Serves(q.Type) {
		c.Value = f.value(&q, uapi.V4L2_CTRL_WHICH_CUR_VAL)
	}
	if controls.IsShape(q.Type) {
		if shape := f.value(&q, uapi.V4L2_CTRL_WHICH_DEF_VAL); len(shape) > 0 {
			c.DefaultShape = shape[0]
		}
	}
	return c, true
}

func (f *File) readMenu(c *Control) {
	if c.Type != uapi.V4L2_CTRL_TYPE_MENU && c.Type != uapi.V4L2_CTRL_TYPE_INTEGER_MENU {
		return
	}
	for index := range min(c.Range.Max+1, maxEntries) {
		q := uapi.Querymenu{ID: c.ID, Index: uint32(index)}
		if !ask(f, uapi.VIDIOC_QUERYMENU, &q) {
			q = uapi.Querymenu{}
			if c.Type == uapi.V4L2_CTRL_TYPE_INTEGER_MENU && index >= c.Range.Min {
				c.Skip = append(c.Skip, index)
			}
		}
		if c.Type == uapi.V4L2_CTRL_TYPE_MENU {
			c.Menu = append(c.Menu, v4l2.String(q.Name[:]))
		} else {
			c.IntegerMenu = append(c.IntegerMenu, q.Value())
		}
	}
}

// PayloadSize returns the most memory that a control points to, or 0.
func PayloadSize(q *uapi.QueryExtCtrl) int {
	const limit = 1 << 30 // far above any, and safe from overflow
	if q.Flags&uapi.V4L2_CTRL_FLAG_HAS_PAYLOAD == 0 {
		return 0
	}
	size := min(uint64(q.ElemSize), limit)
	for _, d := range q.Dims[:min(q.NrOfDims, uapi.V4L2_CTRL_MAX_DIMS)] {
		size = min(size*uint64(d), limit)
	}
	return int(size)
}

func (f *File) value(q *uapi.QueryExtCtrl, which uapi.ControlWhich) (elements []string) {
	var pinner runtime.Pinner
	defer pinner.Unpin()
	payload := make([]byte, PayloadSize(q))
	items := []uapi.ExtControl{{ID: q.ID, Size: uint32(len(payload))}}
	items[0].SetPtr(Address(&pinner, payload))
	if !ask(f, uapi.VIDIOC_G_EXT_CTRLS, &uapi.ExtControls{Which: which, Count: 1, Controls: Address(&pinner, items)}) {
		return nil
	}
	if len(payload) == 0 {
		return []string{elementText(q.Type, binary.NativeEndian.AppendUint64(nil, items[0].Union.Get()))}
	}
	size := int(q.ElemSize)
	for payload = payload[:min(len(payload), int(items[0].Size))]; len(payload) >= size; payload = payload[size:] {
		elements = append(elements, elementText(q.Type, payload[:size]))
	}
	return elements
}

func elementText(kind uapi.ControlType, element []byte) string {
	// Both supported architectures are little-endian.
	var word [8]byte
	copy(word[:], element)
	n := binary.LittleEndian.Uint64(word[:])
	switch kind {
	case uapi.V4L2_CTRL_TYPE_STRING:
		return v4l2.String(element)
	case uapi.V4L2_CTRL_TYPE_AREA, uapi.V4L2_CTRL_TYPE_RECT:
		return controls.ShapeText(kind, element)
	case uapi.V4L2_CTRL_TYPE_INTEGER64:
		return strconv.FormatInt(int64(n), 10)
	case uapi.V4L2_CTRL_TYPE_U32, uapi.V4L2_CTRL_TYPE_BITMASK:
		return strconv.FormatUint(uint64(uint32(n)), 10)
	}
	return strconv.Itoa(int(int32(n)))
}
