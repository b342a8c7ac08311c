package trace

import (
	"fmt"

	"github.com/vsubdev/vsubdev/internal/v4l2"
	"github.com/vsubdev/vsubdev/uapi"
)

// ControlNamer returns the name and type of a node's control; no name if it has
// no such control.
type ControlNamer func(uapi.ControlID) (string, uapi.ControlType)

func (d *decoder) control(id uapi.ControlID) (name string, kind uapi.ControlType) {
	if d.name != nil {
		name, kind = d.name(id)
	}
	if info, ok := uapi.StandardControl(id); ok && name == "" {
		return uapi.ControlKey(info.Name), info.Type
	}
	return name, kind
}

func (d *decoder) controlName(id uapi.ControlID) string {
	flags := id &^ uapi.V4L2_CTRL_ID_MASK
	name, _ := d.control(id &^ flags)
	if name == "" {
		name = fmt.Sprintf("%#x", uint32(id&^flags))
	}
	if flags&(uapi.V4L2_CTRL_FLAG_NEXT_CTRL|uapi.V4L2_CTRL_FLAG_NEXT_COMPOUND) != 0 {
		return "next:" + name
	}
	return name
}

// hidden is the key of a field that is left out.
const hidden = "-"

// meaning replaces a union by its member, and a pointer by what it points to. It
// returns no key for a field that stands for itself.
func (d *decoder) meaning(owner any, key string) (string, any) {
	switch a := owner.(type) {
	case *uapi.ExtControls:
		if key == "controls" {
			return key, v4l2.Array[uapi.ExtControl](d.call, 0)
		}
	case *uapi.ExtControl:
		if key == "union" {
			return d.controlValue(a)
		}
	case *uapi.Querymenu:
		if _, kind := d.control(a.ID); key == "name" && kind == uapi.V4L2_CTRL_TYPE_INTEGER_MENU {
			return "value", a.Value()
		}
	case *uapi.SubdevRouting:
		if key == "routes" {
			return key, first(v4l2.Array[uapi.SubdevRoute](d.call, 0), a.NumRoutes)
		}
	case *uapi.EDID:
		if key == "edid" {
			return key, hexBytes(first(v4l2.Array[byte](d.call, 0), min(a.Blocks, v4l2.MaxEDIDBlocks)*v4l2.EDIDBlockSize))
		}
	case *uapi.Format:
		if key == "fmt" {
			return formatMember(a)
		}
	case *uapi.PixFormatMplane:
		if key == "plane_fmt" {
			return key, first(a.PlaneFmt[:], uint32(a.NumPlanes))
		}
	case *uapi.Frmsizeenum:
		if key == "stepwise" && a.Type == uapi.V4L2_FRMSIZE_TYPE_DISCRETE {
			return "discrete", a.Discrete()
		}
	case *uapi.Buffer:
		return d.bufferMeaning(a, key)
	case *uapi.Event:
		if key == "u" {
			return eventMember(a)
		} else if key == "id" && a.Type == uapi.V4L2_EVENT_CTRL {
			return key, uapi.ControlID(a.ID)
		}
	case *uapi.EventSubscription:
		if key == "id" && a.Type == uapi.V4L2_EVENT_CTRL {
			return key, uapi.ControlID(a.ID)
		}
	case *uapi.EventCtrl:
		if key == "value64" && a.Type != uapi.V4L2_CTRL_TYPE_INTEGER64 {
			return "value", a.Value()
		} else if key == "value64" {
			return "value", a.Value64
		}
	case *uapi.MediaLinksEnum, *uapi.MediaV2Topology:
		return d.graphMeaning(owner, key)
	}
	return "", nil
}

func first[T any](all []T, count uint32) []T { return all[:min(uint32(len(all)), count)] }

func (d *decoder) controlValue(c *uapi.ExtControl) (string, any) {
	_, kind := d.control(c.ID)
	items := v4l2.Array[uapi.ExtControl](d.call, 0)
	for i := range items {
		if payload := d.call.Payload(i); &items[i] == c && len(payload) > 0 {
			if kind == uapi.V4L2_CTRL_TYPE_STRING {
				return "value", v4l2.String(payload)
			}
			return "payload", hexBytes(first(payload, c.Size))
		}
	}
	if kind == uapi.V4L2_CTRL_TYPE_INTEGER64 {
		return "value", c.Value64()
	}
	return "value", c.Value()
}

func formatMember(f *uapi.Format) (string, any) {
	switch {
	case v4l2.Multiplanar(f.Type):
		return "pix_mp", f.PixMp()
	case f.Type == uapi.V4L2_BUF_TYPE_META_CAPTURE || f.Type == uapi.V4L2_BUF_TYPE_META_OUTPUT:
		return "meta", f.Meta()
	}
	return "pix", f.Pix()
}

func (d *decoder) bufferMeaning(b *uapi.Buffer, key string) (string, any) {
	switch {
	case key == "timecode":
		return hidden, nil
	case key != "m":
		return "", nil
	case v4l2.Multiplanar(b.Type):
		return "planes", v4l2.Array[uapi.Plane](d.call, 0)
	case b.Memory == uapi.V4L2_MEMORY_USERPTR:
		return "userptr", fmt.Sprintf("%#x", b.M)
	case b.Memory == uapi.V4L2_MEMORY_DMABUF:
		return "fd", b.FD()
	}
	return "offset", b.Offset()
}

func eventMember(e *uapi.Event) (string, any) {
	switch e.Type {
	case uapi.V4L2_EVENT_CTRL:
		return "ctrl", e.Ctrl()
	case uapi.V4L2_EVENT_FRAME_SYNC:
		return "frame_sync", e.FrameSync()
	case uapi.V4L2_EVENT_SOURCE_CHANGE:
		return "src_change", e.SrcChange()
	}
	return "data", hexBytes(e.Data()[:])
}

// graphMeaning shows the arrays of the media calls, which only a result fills.
func (d *decoder) graphMeaning(owner any, key string) (string, any) {
	var array any
	switch _, links := owner.(*uapi.MediaLinksEnum); {
	case links && key == "pads":
		array = v4l2.Array[uapi.MediaPadDesc](d.call, 0)
	case links && key == "links":
		array = v4l2.Array[uapi.MediaLinkDesc](d.call, 1)
	case key == "ptr_entities":
		key, array = "entities", v4l2.Array[uapi.MediaV2Entity](d.call, 0)
	case key == "ptr_interfaces":
		key, array = "interfaces", v4l2.Array[uapi.MediaV2Interface](d.call, 1)
	case key == "ptr_pads":
		key, array = "pads", v4l2.Array[uapi.MediaV2Pad](d.call, 2)
	case key == "ptr_links":
		key, array = "links", v4l2.Array[uapi.MediaV2Link](d.call, 3)
	default:
		return "", nil
	}
	if !d.isResult {
		return hidden, nil
	}
	return key, array
}
