package subdev

import (
	"bytes"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/internal/media/board"
	"github.com/vsubdev/vsubdev/internal/v4l2"
	"github.com/vsubdev/vsubdev/uapi"
)

// Receiver answers the ioctls of a video input: EDID, DV timings and analogue
// standards. They are the same on its own node and on a video node that drives it.
type Receiver struct {
	Entity   *board.Entity
	readOnly bool
}

var receiverHandlers = v4l2.Handlers[Receiver]{}

func init() {
	h := receiverHandlers
	v4l2.On(h, uapi.VIDIOC_SUBDEV_G_EDID, Receiver.getEDID)
	v4l2.On(h, uapi.VIDIOC_SUBDEV_S_EDID, Receiver.setEDID)
	v4l2.On(h, uapi.VIDIOC_SUBDEV_DV_TIMINGS_CAP, Receiver.timingsCap)
	v4l2.On(h, uapi.VIDIOC_SUBDEV_ENUM_DV_TIMINGS, Receiver.enumTimings)
	v4l2.On(h, uapi.VIDIOC_SUBDEV_QUERY_DV_TIMINGS, Receiver.queryTimings)
	v4l2.On(h, uapi.VIDIOC_SUBDEV_G_DV_TIMINGS, Receiver.getTimings)
	v4l2.On(h, uapi.VIDIOC_SUBDEV_S_DV_TIMINGS, Receiver.setTimings)
	v4l2.On(h, uapi.VIDIOC_SUBDEV_ENUMSTD, Receiver.enumStandard)
	v4l2.On(h, uapi.VIDIOC_SUBDEV_QUERYSTD, Receiver.queryStandard)
	v4l2.On(h, uapi.VIDIOC_SUBDEV_G_STD, Receiver.getStandard)
	v4l2.On(h, uapi.VIDIOC_SUBDEV_S_STD, Receiver.setStandard)
}

// Serve expects the board's lock held.
func (r Receiver) Serve(c *v4l2.Call) error { return receiverHandlers.Serve(r, c) }

var (
	errNoEDIDMemory = devices.Refuse(unix.EINVAL, "the pad has no EDID")
	errNoEDID       = devices.Refuse(unix.ENODATA, "no EDID has been set")
	errEDIDBlock    = devices.Refuse(unix.EINVAL, "start_block or blocks does not fit the EDID")
	errEDIDSize     = devices.Refuse(unix.E2BIG, "the EDID is larger than the pad's memory")
	errNoTimings    = devices.Refuse(unix.EINVAL, "the pad has no DV timings")
	errNoStandards  = devices.Refuse(unix.EINVAL, "the entity has no video standards")
	errStandard     = devices.Refuse(unix.EINVAL, "the decoder supports none of these standards")
)

func (r Receiver) edid(a *uapi.EDID) (data []byte, capacity int, err error) {
	if r.Entity.Model.EDID == nil {
		return nil, 0, v4l2.ErrUnsupported
	}
	if err := r.Entity.CheckPad(a.Pad); err != nil {
		return nil, 0, err
	}
	clear(a.Reserved[:])
	if data, capacity = r.Entity.Model.EDID.EDID(a.Pad); capacity == 0 {
		return nil, 0, errNoEDIDMemory
	}
	return data, capacity, nil
}

func (r Receiver) getEDID(c *v4l2.Call, a *uapi.EDID) error {
	data, _, err := r.edid(a)
	stored := uint32(len(data) / v4l2.EDIDBlockSize)
	switch {
	case err != nil:
		return err
	case a.StartBlock == 0 && a.Blocks == 0:
		a.Blocks = stored
		return nil
	case stored == 0:
		return errNoEDID
	case a.StartBlock >= stored || a.Blocks == 0:
		return errEDIDBlock
	}
	a.Blocks = uint32(copy(v4l2.Array[byte](c, 0), data[a.StartBlock*v4l2.EDIDBlockSize:]) / v4l2.EDIDBlockSize)
	return nil
}

// setEDID works on a read-only node too, as it does in the kernel.
func (r Receiver) setEDID(c *v4l2.Call, a *uapi.EDID) error {
	_, capacity, err := r.edid(a)
	switch {
	case err != nil:
		return err
	case a.StartBlock != 0:
		return errEDIDBlock
	case int(a.Blocks) > capacity:
		a.Blocks = uint32(capacity)
		return errEDIDSize
	}
	return r.Entity.Model.EDID.SetEDID(a.Pad, bytes.Clone(v4l2.Array[byte](c, 0)))
}

func (r Receiver) padTimings(pad uint32) (uapi.BTTimingsCap, error) {
	if r.Entity.Model.Timings == nil {
		return uapi.BTTimingsCap{}, v4l2.ErrUnsupported
	}
	if err := r.Entity.CheckPad(pad); err != nil {
		return uapi.BTTimingsCap{}, err
	}
	limits, ok := r.Entity.Model.Timings.TimingsCap(pad)
	if !ok {
		return limits, errNoTimings
	}
	return limits, nil
}

func (r Receiver) timingsCap(_ *v4l2.Call, a *uapi.DVTimingsCap) (err error) {
	a.Type = uapi.V4L2_DV_BT_656_1120
	a.BT, err = r.padTimings(a.Pad)
	return err
}

func (r Receiver) enumTimings(_ *v4l2.Call, a *uapi.EnumDVTimings) error {
	if _, err := r.padTimings(a.Pad); err != nil {
		return err
	}
	list := r.Entity.Model.Timings.SupportedTimings()
	if int(a.Index) >= len(list) {
		return errEndOfList
	}
	a.Timings = list[a.Index]
	return nil
}

func (r Receiver) queryTimings(_ *v4l2.Call, a *uapi.DVTimings) (err error) {
	if r.Entity.Model.Timings == nil {
		return v4l2.ErrUnsupported
	}
	*a, err = r.Entity.Model.Timings.DetectTimings()
	return err
}

func (r Receiver) getTimings(_ *v4l2.Call, a *uapi.DVTimings) error {
	if r.Entity.Model.Timings == nil {
		return v4l2.ErrUnsupported
	}
	*a = r.Entity.Model.Timings.Timings()
	return nil
}

func (r Receiver) setTimings(c *v4l2.Call, a *uapi.DVTimings) error {
	switch {
	case r.readOnly:
		return errReadOnlyNode
	case r.Entity.Model.Timings == nil:
		return v4l2.ErrUnsupported
	case r.Entity.Streaming():
		return board.ErrStreaming
	}
	if err := r.Entity.Model.Timings.SetTimings(*a); err != nil {
		return err
	}
	return r.getTimings(c, a)
}

func (r Receiver) enumStandard(_ *v4l2.Call, a *uapi.Standard) error {
	if r.Entity.Model.Standards == nil {
		// The kernel's answer here is not ENOTTY.
		return errNoStandards
	}
	list := r.Entity.Model.Standards.SupportedStandards().Standards()
	if int(a.Index) >= len(list) {
		return errEndOfList
	}
	*a = list[a.Index]
	return nil
}

func (r Receiver) queryStandard(_ *v4l2.Call, a *uapi.StdID) error {
	if r.Entity.Model.Standards == nil {
		return v4l2.ErrUnsupported
	}
	*a = r.Entity.Model.Standards.DetectStandard()
	return nil
}

func (r Receiver) getStandard(_ *v4l2.Call, a *uapi.StdID) error {
	if r.Entity.Model.Standards == nil {
		return v4l2.ErrUnsupported
	}
	*a = r.Entity.Model.Standards.Standard()
	return nil
}

func (r Receiver) setStandard(_ *v4l2.Call, a *uapi.StdID) error {
	decoder := r.Entity.Model.Standards
	switch {
	case r.readOnly:
		return errReadOnlyNode
	case decoder == nil:
		return v4l2.ErrUnsupported
	case *a&decoder.SupportedStandards() == 0:
		return errStandard
	case r.Entity.Streaming():
		return board.ErrStreaming
	}
	return decoder.SetStandard(*a & decoder.SupportedStandards())
}
