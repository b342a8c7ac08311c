package forward

import (
	"errors"
	"math"
	"runtime"
	"slices"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/internal/hardware"
	"github.com/vsubdev/vsubdev/internal/v4l2"
	"github.com/vsubdev/vsubdev/uapi"
)

// The real kernel would take a client's pointer or descriptor for the daemon's.
// Each is replaced for the length of the call, and then put back.

// swap stores a value, and returns the function that undoes that.
func swap[T any](field *T, value T) (restore func()) {
	old := *field
	*field = value
	return func() { *field = old }
}

func (f *file) routing(c *v4l2.Call) error {
	var pinner runtime.Pinner
	defer pinner.Unpin()
	defer swap(&v4l2.Arg[uapi.SubdevRouting](c).Routes, hardware.Address(&pinner, v4l2.Array[uapi.SubdevRoute](c, 0)))()
	return f.pass(c)
}

func (f *file) edid(c *v4l2.Call) error {
	var pinner runtime.Pinner
	defer pinner.Unpin()
	defer swap(&v4l2.Arg[uapi.EDID](c).EDID, hardware.Address(&pinner, v4l2.Array[byte](c, 0)))()
	return f.pass(c)
}

// PayloadSize implements v4l2.PayloadSizer. It asks each time, since a driver
// can change the dimensions of an array.
func (f *file) PayloadSize(c *v4l2.Call, id uapi.ControlID) int {
	if pointer, known := f.pointers.Load(id & uapi.V4L2_CTRL_ID_MASK); known && !pointer.(bool) {
		return 0
	}
	q, _ := f.query(c, id)
	return hardware.PayloadSize(&q)
}

func (f *file) query(c *v4l2.Call, id uapi.ControlID) (uapi.QueryExtCtrl, error) {
	id &= uapi.V4L2_CTRL_ID_MASK
	q := uapi.QueryExtCtrl{ID: id}
	if err := ask(f, c, uapi.VIDIOC_QUERY_EXT_CTRL, &q); err != nil {
		return uapi.QueryExtCtrl{}, err
	}
	f.pointers.Store(id, q.Flags&uapi.V4L2_CTRL_FLAG_HAS_PAYLOAD != 0)
	return q, nil
}

func (f *file) controls(c *v4l2.Call) error {
	var pinner runtime.Pinner
	defer pinner.Unpin()
	a, items := v4l2.Arg[uapi.ExtControls](c), v4l2.Array[uapi.ExtControl](c, 0)
	ours, sent := slices.Clone(items), make([]substitute, len(items))
	for i := range ours {
		var err error
		if sent[i], err = f.substitute(c, &pinner, &ours[i], c.Payload(i)); err != nil {
			a.ErrorIdx = a.Count
			return err
		}
	}
	defer swap(&a.Controls, hardware.Address(&pinner, ours))()
	if a.RequestFD >= 0 {
		// No client has a request of ours, and no process has this descriptor.
		defer swap(&a.RequestFD, math.MaxInt32)()
	}
	err := f.pass(c)
	for i, s := range sent {
		switch {
		case s.missing:
		case !s.pointer:
			items[i] = ours[i]
		default:
			copy(c.Payload(i), s.payload)
			if items[i].Reserved2 = ours[i].Reserved2; ours[i].Size != s.size {
				items[i].Size = ours[i].Size
			}
		}
	}
	return err
}

// substitute is what the real device was given for one control.
type substitute struct {
	missing, pointer bool
	size             uint32
	payload          []byte
}

func (f *file) substitute(c *v4l2.Call, pinner *runtime.Pinner, item *uapi.ExtControl, payload []byte) (substitute, error) {
	if pointer, known := f.pointers.Load(item.ID & uapi.V4L2_CTRL_ID_MASK); known && !pointer.(bool) {
		return substitute{}, nil
	}
	q, err := f.query(c, item.ID)
	switch {
	case errors.Is(err, unix.EINVAL), errors.Is(err, unix.ENOTTY):
		// Its value may be a pointer. The driver refuses id 0 in the same way.
		*item = uapi.ExtControl{}
		return substitute{missing: true}, nil
	case err != nil || q.Flags&uapi.V4L2_CTRL_FLAG_HAS_PAYLOAD == 0:
		return substitute{}, err
	}
	s := substitute{pointer: true}
	if len(payload) > 0 {
		// One element more than the control holds is too much, as any more is.
		item.Size = min(item.Size, uint32(len(payload))+q.ElemSize)
		s.payload = make([]byte, item.Size)
		copy(s.payload, payload)
	}
	s.size = item.Size
	item.SetPtr(hardware.Address(pinner, s.payload))
	return s, nil
}
