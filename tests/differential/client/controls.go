package main

import "github.com/vsubdev/vsubdev/uapi"

const anyNext = uapi.V4L2_CTRL_FLAG_NEXT_CTRL | uapi.V4L2_CTRL_FLAG_NEXT_COMPOUND

var controlCalls = []choice{
	asks(5, func(r *recorder, f *file, a *uapi.Queryctrl) { a.ID = r.queryID(f) }, uapi.VIDIOC_QUERYCTRL),
	asks(5, func(r *recorder, f *file, a *uapi.QueryExtCtrl) { a.ID = r.queryID(f) }, uapi.VIDIOC_QUERY_EXT_CTRL),
	asks(6, (*recorder).menuItem, uapi.VIDIOC_QUERYMENU),
	asks(14, func(r *recorder, f *file, a *uapi.Control) {
		c := r.control(f)
		a.ID, a.Value = c.ID, r.value(c)
	}, uapi.VIDIOC_G_CTRL, uapi.VIDIOC_S_CTRL, uapi.VIDIOC_S_CTRL),
	asks(30, (*recorder).batch, uapi.VIDIOC_G_EXT_CTRLS, uapi.VIDIOC_TRY_EXT_CTRLS, uapi.VIDIOC_S_EXT_CTRLS, uapi.VIDIOC_S_EXT_CTRLS),
	asks(14, (*recorder).subscription, uapi.VIDIOC_SUBSCRIBE_EVENT),
	asks(3, (*recorder).subscription, uapi.VIDIOC_UNSUBSCRIBE_EVENT),
	asks[uapi.Event](12, nil, uapi.VIDIOC_DQEVENT),
	{4, (*recorder).poll},
}

// control returns one of the node's controls, sometimes under a wrong id.
func (r *recorder) control(f *file) uapi.QueryExtCtrl {
	c := pick(r.dice, f.controls...)
	for c.Type == uapi.V4L2_CTRL_TYPE_CTRL_CLASS && r.chance(80) {
		c = pick(r.dice, f.controls...)
	}
	if r.chance(10) {
		c.ID = pick(r.dice,
			c.ID+1, c.ID-1, c.ID|uapi.ControlID(r.IntN(16))<<28, uapi.ControlID(r.wild()),
			uapi.V4L2_CID_PRIVATE_BASE+uapi.ControlID(r.IntN(3)), pick(r.dice, pick(r.dice, r.nodes...).controls...).ID)
	}
	return c
}

func (r *recorder) menuItem(f *file, a *uapi.Querymenu) {
	c := r.control(f)
	for c.Type != uapi.V4L2_CTRL_TYPE_MENU && r.chance(80) {
		c = r.control(f)
	}
	a.ID, a.Index = c.ID, uint32(r.value(c))
}

func (r *recorder) queryID(f *file) uapi.ControlID {
	return r.control(f).ID | pick(r.dice, 0, 0, uapi.V4L2_CTRL_FLAG_NEXT_CTRL, uapi.V4L2_CTRL_FLAG_NEXT_COMPOUND, anyNext)
}

func (r *recorder) value(c uapi.QueryExtCtrl) int32 {
	if r.chance(30) {
		return int32(pick(r.dice, c.Minimum-1, c.Minimum, c.DefaultValue, c.DefaultValue, c.Maximum, c.Maximum+1))
	}
	return mostly(r.dice, int32(c.Minimum+r.Int64N(c.Maximum-c.Minimum+1)))
}

func (r *recorder) batch(f *file, a *uapi.ExtControls) {
	if a.Count = pick[uint32](r.dice, 0, 1, 1, 1, 2, 2, 3, 5); r.chance(2) {
		a.Count = pick(r.dice, r.wild(), r.wild(), uapi.V4L2_CID_MAX_CTRLS+r.Uint32N(2))
	}
	var items []uapi.ExtControl
	items, a.Controls = lay[uapi.ExtControl](r, "Controls", room(a.Count, uapi.V4L2_CID_MAX_CTRLS))
	c := r.control(f)
	for i := range items {
		// A long batch of different controls would always hold a bad one.
		if i > 0 && len(items) < 10 {
			c = r.control(f)
		}
		items[i].ID = c.ID
		items[i].SetValue(r.value(c))
	}
	if a.Which = uapi.V4L2_CTRL_WHICH_CUR_VAL; r.chance(40) {
		a.Which = mostly(r.dice, pick(r.dice, c.ID.Class(), c.ID.Class(), uapi.ControlWhich(c.ID),
			uapi.V4L2_CTRL_WHICH_DEF_VAL, uapi.V4L2_CTRL_WHICH_REQUEST_VAL))
		if r.chance(5) {
			a.Which |= pick[uapi.ControlWhich](r.dice, 1, 1<<28)
		}
	}
}

func (r *recorder) subscription(f *file, a *uapi.EventSubscription) {
	a.Type, a.ID = uapi.V4L2_EVENT_CTRL, uint32(r.control(f).ID)
	a.Flags ^= uapi.SubscriptionFlags(r.IntN(4))
	if r.chance(12) {
		a.Type = below(r.dice, uapi.V4L2_EVENT_MOTION_DET+1)
	}
}
