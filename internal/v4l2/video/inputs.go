package video

import (
	"cmp"
	"errors"
	"slices"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/internal/media/board"
	"github.com/vsubdev/vsubdev/internal/media/drive"
	"github.com/vsubdev/vsubdev/internal/v4l2"
	"github.com/vsubdev/vsubdev/internal/v4l2/subdev"
	"github.com/vsubdev/vsubdev/uapi"
)

// The inputs of a node that drives its source, and the calls that it passes to them.

var (
	errNoInput    = devices.Refuse(unix.EINVAL, "no such input")
	errOtherInput = devices.Refuse(unix.ENODATA, "only another input has this call")
)

func init() {
	h := sourceHandlers
	v4l2.On(h, uapi.VIDIOC_ENUMINPUT, (*file).enumSource)
	v4l2.On(h, uapi.VIDIOC_G_INPUT, (*file).getInput)
	v4l2.On(h, uapi.VIDIOC_S_INPUT, (*file).setInput)

	v4l2.On(h, uapi.VIDIOC_G_EDID, (*file).passEDID)
	v4l2.On(h, uapi.VIDIOC_S_EDID, (*file).passEDID)

	h[uapi.VIDIOC_QUERY_DV_TIMINGS], h[uapi.VIDIOC_G_DV_TIMINGS] = (*file).passTimings, (*file).passTimings
	v4l2.On(h, uapi.VIDIOC_DV_TIMINGS_CAP, func(f *file, c *v4l2.Call, a *uapi.DVTimingsCap) error {
		a.Pad = 0
		return f.passTimings(c)
	})
	v4l2.On(h, uapi.VIDIOC_ENUM_DV_TIMINGS, func(f *file, c *v4l2.Call, a *uapi.EnumDVTimings) error {
		a.Pad = 0
		return f.passTimings(c)
	})
	v4l2.On(h, uapi.VIDIOC_S_DV_TIMINGS, (*file).setTimings)

	for _, request := range []uapi.Request{uapi.VIDIOC_ENUMSTD, uapi.VIDIOC_G_STD, uapi.VIDIOC_QUERYSTD} {
		h[request] = (*file).passStandard
	}
	v4l2.On(h, uapi.VIDIOC_S_STD, (*file).setStandard)
}

// relayInputs gives the node the source changes of its inputs, each under its index.
func (n *Node) relayInputs() {
	const kind = uapi.V4L2_EVENT_SOURCE_CHANGE
	own := n.entity.Model
	for i, in := range drive.Inputs(n.entity) {
		if slices.Contains(in.Source.Model.Events, kind) {
			in.Source.Events.RelayAs(kind, uint32(i), &n.entity.Events)
			if !slices.Contains(own.Events, kind) {
				own.Events = append(own.Events, kind)
			}
		}
	}
}

func (f *file) input(index uint32) (drive.Input, error) {
	inputs := drive.Inputs(f.Entity)
	if int(index) >= len(inputs) {
		return drive.Input{}, errNoInput
	}
	return inputs[index], nil
}

func (f *file) enumSource(_ *v4l2.Call, a *uapi.Input) error {
	in, err := f.input(a.Index)
	if err != nil {
		return err
	}
	a.Type = uapi.V4L2_INPUT_TYPE_CAMERA
	v4l2.PutString(a.Name[:], cmp.Or(f.Entity.Video.Connector, in.Source.Name))
	switch m := in.Source.Model; {
	case in.Source.Unplugged():
		a.Status = uapi.V4L2_IN_ST_NO_POWER
	case m.Timings != nil:
		a.Capabilities = uapi.V4L2_IN_CAP_DV_TIMINGS
		if _, err := m.Timings.DetectTimings(); errors.Is(err, unix.ENOLINK) {
			a.Status = uapi.V4L2_IN_ST_NO_SIGNAL
		} else if err != nil {
			a.Status = uapi.V4L2_IN_ST_NO_SYNC
		}
	case m.Standards != nil:
		a.Capabilities, a.Std = uapi.V4L2_IN_CAP_STD, m.Standards.SupportedStandards()
		if m.Standards.DetectStandard() == 0 {
			a.Status = uapi.V4L2_IN_ST_NO_SIGNAL
		}
	}
	return nil
}

// currentInput is -1 while no source feeds the node.
func (f *file) currentInput() int {
	source := f.chain().Source.Entity
	return slices.IndexFunc(drive.Inputs(f.Entity), func(in drive.Input) bool { return in.Source == source })
}

func (f *file) getInput(_ *v4l2.Call, a *uint32) error {
	*a = uint32(max(f.currentInput(), 0))
	return nil
}

func (f *file) setInput(_ *v4l2.Call, a *uint32) error {
	in, err := f.input(*a)
	switch {
	case err != nil || int(*a) == f.currentInput():
		return err
	case f.queue.Busy():
		return errFormatSet
	}
	if err := in.Select(); err != nil {
		return err
	}
	return f.chain().Adopt()
}

// receiver returns the current source, if that has what a call is about.
func (f *file) receiver(has func(*devices.Model) bool) (*board.Entity, error) {
	if source := f.chain().Source.Entity; source != nil && has(source.Model) {
		return source, nil
	} else if f.anyInput(has) {
		return nil, errOtherInput
	}
	return nil, v4l2.ErrUnsupported
}

func (f *file) anyInput(has func(*devices.Model) bool) bool {
	return slices.ContainsFunc(drive.Inputs(f.Entity), func(in drive.Input) bool { return has(in.Source.Model) })
}

func hasTimings(m *devices.Model) bool   { return m.Timings != nil }
func hasStandards(m *devices.Model) bool { return m.Standards != nil }

func (f *file) pass(c *v4l2.Call, has func(*devices.Model) bool) error {
	e, err := f.receiver(has)
	if err != nil {
		return err
	}
	return subdev.Receiver{Entity: e}.Serve(c)
}

func (f *file) passTimings(c *v4l2.Call) error  { return f.pass(c, hasTimings) }
func (f *file) passStandard(c *v4l2.Call) error { return f.pass(c, hasStandards) }

// setTimings lets a node with buffers be set to the timings that it has.
func (f *file) setTimings(c *v4l2.Call, a *uapi.DVTimings) error {
	e, err := f.receiver(hasTimings)
	if err != nil || !f.queue.Busy() {
		return f.passTimings(c)
	}
	// The kernel has cleared these in the client's.
	has := e.Model.Timings.Timings()
	a.BT.PictureAspect, a.BT.CEA861VIC, a.BT.HDMIVIC = has.BT.PictureAspect, has.BT.CEA861VIC, has.BT.HDMIVIC
	if *a != has {
		return errFormatSet
	}
	return nil
}

func (f *file) setStandard(c *v4l2.Call, a *uapi.StdID) error {
	e, err := f.receiver(hasStandards)
	if err != nil || !f.queue.Busy() {
		return f.passStandard(c)
	}
	if *a != e.Model.Standards.Standard() {
		return errFormatSet
	}
	return nil
}

// passEDID takes the pad for the index of an input.
func (f *file) passEDID(c *v4l2.Call, a *uapi.EDID) error {
	if !f.anyInput(func(m *devices.Model) bool { return m.EDID != nil }) {
		return v4l2.ErrUnsupported
	}
	index := a.Pad
	in, err := f.input(index)
	if err != nil || in.Source.Model.EDID == nil {
		return errNoInput
	}
	a.Pad = 0
	err = subdev.Receiver{Entity: in.Source}.Serve(c)
	a.Pad = index
	return err
}
