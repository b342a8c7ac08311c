// Package subdev answers the ioctls of sub-device nodes from a board, as the kernel's
// V4L2 core does.
package subdev

import (
	"slices"
	"strings"

	"github.com/sirupsen/logrus"
	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/cuse/chardev"
	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/internal/media/board"
	"github.com/vsubdev/vsubdev/internal/media/controls"
	"github.com/vsubdev/vsubdev/internal/media/events"
	"github.com/vsubdev/vsubdev/internal/v4l2"
	"github.com/vsubdev/vsubdev/uapi"
)

// Handle is what the open files of sub-device and video nodes have in common,
// the kernel's v4l2_fh: controls and events. Except for PayloadSize, its methods
// expect the board's lock held.
type Handle struct {
	Entity *board.Entity
	Queue  *events.Queue

	waiters v4l2.Waiters
	aborted bool
}

var (
	errNoEvent   = devices.Refuse(unix.ENOENT, "no event is pending")
	errEventType = devices.Refuse(unix.EINVAL, "the entity has no event of this type")
)

// NewHandle returns a handle that calls wake when an event arrives.
func NewHandle(e *board.Entity, wake func()) *Handle {
	h := &Handle{Entity: e}
	h.Queue = events.NewQueue(func() {
		h.waiters.Wake()
		wake()
	})
	return h
}

// Close ends the handle's subscriptions.
func (h *Handle) Close() { h.Queue.Unsubscribe(uapi.V4L2_EVENT_ALL, 0) }

// Abort ends a blocked VIDIOC_DQEVENT, for an unplug.
func (h *Handle) Abort() {
	h.aborted = true
	h.waiters.Wake()
}

// HasEvents tells whether there is anything to subscribe to.
func (h *Handle) HasEvents() bool { return h.hasControls() || len(h.Entity.Model.Events) > 0 }

func (h *Handle) hasControls() bool { return len(h.Entity.Controls.All()) > 0 }

// PollEvents returns POLLPRI while an event is pending.
func (h *Handle) PollEvents() chardev.Events {
	if h.Queue.Pending() {
		return unix.POLLPRI
	}
	return 0
}

// PayloadSize implements v4l2.PayloadSizer.
func (h *Handle) PayloadSize(_ *v4l2.Call, id uapi.ControlID) int {
	h.Entity.Board.Lock()
	defer h.Entity.Board.Unlock()
	return h.Entity.Controls.PayloadSize(id)
}

// Serve answers the control, event and status ioctls, and refuses any other.
func (h *Handle) Serve(c *v4l2.Call) error {
	request := c.Op.Request
	switch {
	case request == uapi.VIDIOC_LOG_STATUS && h.Entity.LogsStatus:
		h.logStatus()
		return nil
	case controlHandlers[request] != nil && h.hasControls():
		return controlHandlers.Serve(h, c)
	case h.HasEvents():
		return eventHandlers.Serve(h, c)
	}
	return v4l2.ErrUnsupported
}

var controlHandlers, eventHandlers = v4l2.Handlers[*Handle]{}, v4l2.Handlers[*Handle]{}

func init() {
	v4l2.On(controlHandlers, uapi.VIDIOC_QUERYCTRL, func(h *Handle, _ *v4l2.Call, a *uapi.Queryctrl) error {
		return h.Entity.Controls.QueryLegacy(a)
	})
	v4l2.On(controlHandlers, uapi.VIDIOC_QUERY_EXT_CTRL, func(h *Handle, _ *v4l2.Call, a *uapi.QueryExtCtrl) error {
		return h.Entity.Controls.Query(a)
	})
	v4l2.On(controlHandlers, uapi.VIDIOC_QUERYMENU, func(h *Handle, _ *v4l2.Call, a *uapi.Querymenu) error {
		return h.Entity.Controls.QueryMenu(a)
	})
	v4l2.On(controlHandlers, uapi.VIDIOC_G_CTRL, func(h *Handle, _ *v4l2.Call, a *uapi.Control) error {
		return h.Entity.Controls.Get(a)
	})
	v4l2.On(controlHandlers, uapi.VIDIOC_S_CTRL, func(h *Handle, _ *v4l2.Call, a *uapi.Control) error {
		return h.Entity.Controls.Put(a, h.Queue)
	})
	v4l2.On(controlHandlers, uapi.VIDIOC_G_EXT_CTRLS, func(h *Handle, c *v4l2.Call, a *uapi.ExtControls) error {
		return h.Entity.Controls.GetBatch(batch(c, a))
	})
	v4l2.On(controlHandlers, uapi.VIDIOC_TRY_EXT_CTRLS, func(h *Handle, c *v4l2.Call, a *uapi.ExtControls) error {
		return h.Entity.Controls.TryBatch(batch(c, a))
	})
	v4l2.On(controlHandlers, uapi.VIDIOC_S_EXT_CTRLS, func(h *Handle, c *v4l2.Call, a *uapi.ExtControls) error {
		return h.Entity.Controls.PutBatch(batch(c, a), h.Queue)
	})

	v4l2.On(eventHandlers, uapi.VIDIOC_SUBSCRIBE_EVENT, (*Handle).subscribe)
	v4l2.On(eventHandlers, uapi.VIDIOC_UNSUBSCRIBE_EVENT, (*Handle).unsubscribe)
	v4l2.On(eventHandlers, uapi.VIDIOC_DQEVENT, (*Handle).dequeue)
}

func batch(c *v4l2.Call, head *uapi.ExtControls) controls.Batch {
	return controls.Batch{Head: head, Items: v4l2.Array[uapi.ExtControl](c, 0), Payloads: c}
}

func (h *Handle) subscribe(_ *v4l2.Call, a *uapi.EventSubscription) error {
	if a.Type == uapi.V4L2_EVENT_CTRL {
		return h.Entity.Controls.Subscribe(h.Queue, a)
	}
	if !slices.Contains(h.Entity.Model.Events, a.Type) {
		return errEventType
	}
	_, err := h.Queue.Subscribe(&h.Entity.Events, a)
	return err
}

func (h *Handle) unsubscribe(_ *v4l2.Call, a *uapi.EventSubscription) error {
	h.Queue.Unsubscribe(a.Type, a.ID)
	return nil
}

func (h *Handle) dequeue(c *v4l2.Call, a *uapi.Event) error {
	for !h.Queue.Dequeue(a) {
		if h.aborted {
			return v4l2.ErrUnplugged
		}
		if err := h.waiters.Wait(c, h.Entity.Board, errNoEvent); err != nil {
			return err
		}
	}
	return nil
}

// logStatus writes to the daemon's log what a driver writes to the kernel's.
func (h *Handle) logStatus() {
	if !logrus.IsLevelEnabled(logrus.InfoLevel) {
		return
	}
	e := h.Entity
	fields := logrus.Fields{"entity": e.Name}
	for at := range e.Active().Streams() {
		if format, err := e.Format(e.Active(), at); err == nil {
			fields["pad_"+at.String()] = devices.Format(format).String()
		}
	}
	for _, c := range e.Controls.All() {
		if value := c.Text(); value != nil {
			fields[c.Key()] = strings.Join(value, ",")
		}
	}
	logrus.WithFields(fields).Info("status")
}
