package mirror

import (
	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/cuse/chardev"
	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/internal/hardware"
	"github.com/vsubdev/vsubdev/internal/hardware/follow"
	"github.com/vsubdev/vsubdev/internal/media/board"
	"github.com/vsubdev/vsubdev/internal/v4l2"
	"github.com/vsubdev/vsubdev/uapi"
)

// backend serves a node of the copy from its model, and notes what clients write.
type backend struct {
	v4l2.Backend
	mirror *Mirror
	// entity is nil for the media node.
	entity *board.Entity
}

// Open first reads the hardware, so that one command sees what the last did to it.
func (b *backend) Open(call chardev.Call, flags int, wake func()) (v4l2.Handle, error) {
	f := b.mirror.followers[b.entity]
	if err := hardware.As(call.Caller(), func() error { return f.node.Access(flags & unix.O_ACCMODE) }); err != nil {
		return nil, err
	}
	if b.entity != nil && !b.entity.IsSubdev() {
		// A stream depends on the whole pipeline.
		call.Detach()
		b.mirror.Refresh()
	} else {
		catchUp([]*follower{f}, call.Interrupted())
	}
	return b.Backend.Open(call, flags, wake)
}

// Intercept implements v4l2.Interceptor. A write overrides the setting that it
// names, and whatever else the model has changed because of it.
func (b *backend) Intercept(c *v4l2.Call, h v4l2.Handle) error {
	named := writes[c.Op.Request]
	if named == nil {
		return h.Ioctl(c)
	}
	m := b.mirror
	m.writing.Lock()
	defer m.writing.Unlock()
	before := b.describe()
	if err := h.Ioctl(c); err != nil {
		return err
	}
	after := b.describe()
	m.Board.Lock()
	defer m.Board.Unlock()
	for s, text := range after {
		if before[s] != text {
			m.held[s] = true
		}
	}
	for _, s := range named(b, c) {
		m.held[s] = true
	}
	return nil
}

// describe covers the whole board for a video node, which can show any control.
func (b *backend) describe() map[follow.Setting]string {
	b.mirror.Board.Lock()
	defer b.mirror.Board.Unlock()
	all := map[follow.Setting]string{}
	for _, e := range b.mirror.Board.Entities {
		if e == b.entity || b.entity != nil && !b.entity.IsSubdev() {
			follow.Describe(e, all)
		}
	}
	return all
}

// setting names a setting of the entity, unless only a TRY state has changed.
func (b *backend) setting(kind follow.Kind, which uapi.Which, pad, stream uint32) []follow.Setting {
	if which == hardware.Try {
		return nil
	}
	return []follow.Setting{{Kind: kind, Entity: b.entity, At: devices.Stream{Pad: pad, ID: stream}}}
}

func (b *backend) control(id uapi.ControlID) follow.Setting {
	return follow.Setting{Kind: follow.Value, Control: b.entity.Controls.Find(id)}
}

func whole(kind follow.Kind) func(*backend, *v4l2.Call) []follow.Setting {
	return func(b *backend, _ *v4l2.Call) []follow.Setting { return b.setting(kind, hardware.Active, 0, 0) }
}

// writes tells what a call that has succeeded wrote to. The model has by then
// made the argument's "which" and stream say what it took them for.
var writes = map[uapi.Request]func(*backend, *v4l2.Call) []follow.Setting{
	uapi.VIDIOC_S_FMT:        whole(follow.Format),
	uapi.VIDIOC_S_DV_TIMINGS: whole(follow.Timings),
	uapi.VIDIOC_S_STD:        whole(follow.Standard),
	uapi.VIDIOC_S_EDID:       whole(follow.EDID),
	uapi.VIDIOC_SUBDEV_S_ROUTING: func(b *backend, c *v4l2.Call) []follow.Setting {
		return b.setting(follow.Routes, v4l2.Arg[uapi.SubdevRouting](c).Which, 0, 0)
	},
	uapi.VIDIOC_SUBDEV_S_FMT: func(b *backend, c *v4l2.Call) []follow.Setting {
		a := v4l2.Arg[uapi.SubdevFormat](c)
		return b.setting(follow.Format, a.Which, a.Pad, a.Stream)
	},
	uapi.VIDIOC_SUBDEV_S_FRAME_INTERVAL: func(b *backend, c *v4l2.Call) []follow.Setting {
		a := v4l2.Arg[uapi.SubdevFrameInterval](c)
		return b.setting(follow.Interval, a.Which, a.Pad, a.Stream)
	},
	uapi.VIDIOC_SUBDEV_S_CROP: func(b *backend, c *v4l2.Call) []follow.Setting {
		a := v4l2.Arg[uapi.SubdevCrop](c)
		return b.setting(follow.Crop, a.Which, a.Pad, a.Stream)
	},
	uapi.VIDIOC_SUBDEV_S_SELECTION: func(b *backend, c *v4l2.Call) []follow.Setting {
		a := v4l2.Arg[uapi.SubdevSelection](c)
		if a.Target == uapi.V4L2_SEL_TGT_COMPOSE {
			return b.setting(follow.Compose, a.Which, a.Pad, a.Stream)
		}
		return b.setting(follow.Crop, a.Which, a.Pad, a.Stream)
	},
	uapi.VIDIOC_S_CTRL: func(b *backend, c *v4l2.Call) []follow.Setting {
		return []follow.Setting{b.control(v4l2.Arg[uapi.Control](c).ID)}
	},
	uapi.VIDIOC_S_EXT_CTRLS: func(b *backend, c *v4l2.Call) (all []follow.Setting) {
		for _, item := range v4l2.Array[uapi.ExtControl](c, 0) {
			all = append(all, b.control(item.ID))
		}
		return all
	},
	uapi.MEDIA_IOC_SETUP_LINK: func(b *backend, c *v4l2.Call) (all []follow.Setting) {
		a := v4l2.Arg[uapi.MediaLinkDesc](c)
		sink := b.mirror.Board.Entity(a.Sink.Entity)
		for _, l := range b.mirror.Board.Entity(a.Source.Entity).Outgoing {
			if l.Source.Index == uint32(a.Source.Index) && l.Sink.Entity == sink && l.Sink.Index == uint32(a.Sink.Index) {
				all = append(all, follow.Setting{Link: l})
			}
		}
		return all
	},
}
