package subdev

import (
	"bytes"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/internal/media/board"
	"github.com/vsubdev/vsubdev/internal/v4l2"
	"github.com/vsubdev/vsubdev/uapi"
)

// The ioctls of video inputs: EDID, DV timings and analogue standards.

var (
	errNoEDIDMemory = devices.Refuse(unix.EINVAL, "the pad has no EDID")
	errNoEDID       = devices.Refuse(unix.ENODATA, "no EDID has been set")
	errEDIDBlock    = devices.Refuse(unix.EINVAL, "start_block or blocks does not fit the EDID")
	errEDIDSize     = devices.Refuse(unix.E2BIG, "the EDID is larger than the pad's memory")
	errNoTimings    = devices.Refuse(unix.EINVAL, "the pad has no DV timings")
	errNoStandards  = devices.Refuse(unix.EINVAL, "the entity has no video standards")
	errStandard     = devices.Refuse(unix.EINVAL, "the decoder supports none of these standards")
)

func (f *subdevFile) edid(a *uapi.EDID) (data []byte, capacity int, err error) {
	if f.Entity.Model.EDID == nil {
		return nil, 0, v4l2.ErrUnsupported
	}
	if err := f.Entity.CheckPad(a.Pad); err != nil {
		return nil, 0, err
	}
	clear(a.Reserved[:])
	if data, capacity = f.Entity.Model.EDID.EDID(a.Pad); capacity == 0 {
		return nil, 0, errNoEDIDMemory
	}
	return data, capacity, nil
}

func (f *subdevFile) getEDID(c *v4l2.Call, a *uapi.EDID) error {
	data, _, err := f.edid(a)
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
func (f *subdevFile) setEDID(c *v4l2.Call, a *uapi.EDID) error {
	_, capacity, err := f.edid(a)
	switch {
	case err != nil:
		return err
	case a.StartBlock != 0:
		return errEDIDBlock
	case int(a.Blocks) > capacity:
		a.Blocks = uint32(capacity)
		return errEDIDSize
	}
	return f.Entity.Model.EDID.SetEDID(a.Pad, bytes.Clone(v4l2.Array[byte](c, 0)))
}

func (f *subdevFile) padTimings(pad uint32) (uapi.BTTimingsCap, error) {
	if f.Entity.Model.Timings == nil {
		return uapi.BTTimingsCap{}, v4l2.ErrUnsupported
	}
	if err := f.Entity.CheckPad(pad); err != nil {
		return uapi.BTTimingsCap{}, err
	}
	limits, ok := f.Entity.Model.Timings.TimingsCap(pad)
	if !ok {
		return limits, errNoTimings
	}
	return limits, nil
}

func (f *subdevFile) timingsCap(_ *v4l2.Call, a *uapi.DVTimingsCap) (err error) {
	a.Type = uapi.V4L2_DV_BT_656_1120
	a.BT, err = f.padTimings(a.Pad)
	return err
}

func (f *subdevFile) enumTimings(_ *v4l2.Call, a *uapi.EnumDVTimings) error {
	if _, err := f.padTimings(a.Pad); err != nil {
		return err
	}
	list := f.Entity.Model.Timings.SupportedTimings()
	if int(a.Index) >= len(list) {
		return errEndOfList
	}
	a.Timings = list[a.Index]
	return nil
}

func (f *subdevFile) queryTimings(_ *v4l2.Call, a *uapi.DVTimings) (err error) {
	if f.Entity.Model.Timings == nil {
		return v4l2.ErrUnsupported
	}
	*a, err = f.Entity.Model.Timings.DetectTimings()
	return err
}

func (f *subdevFile) getTimings(_ *v4l2.Call, a *uapi.DVTimings) error {
	if f.Entity.Model.Timings == nil {
		return v4l2.ErrUnsupported
	}
	*a = f.Entity.Model.Timings.Timings()
	return nil
}

func (f *subdevFile) setTimings(c *v4l2.Call, a *uapi.DVTimings) error {
	switch {
	case f.Entity.ReadOnly:
		return errReadOnlyNode
	case f.Entity.Model.Timings == nil:
		return v4l2.ErrUnsupported
	case f.Entity.Streaming():
		return board.ErrStreaming
	}
	if err := f.Entity.Model.Timings.SetTimings(*a); err != nil {
		return err
	}
	return f.getTimings(c, a)
}

func (f *subdevFile) enumStandard(_ *v4l2.Call, a *uapi.Standard) error {
	if f.Entity.Model.Standards == nil {
		// The kernel's answer here is not ENOTTY.
		return errNoStandards
	}
	list := f.Entity.Model.Standards.SupportedStandards().Standards()
	if int(a.Index) >= len(list) {
		return errEndOfList
	}
	*a = list[a.Index]
	return nil
}

func (f *subdevFile) queryStandard(_ *v4l2.Call, a *uapi.StdID) error {
	if f.Entity.Model.Standards == nil {
		return v4l2.ErrUnsupported
	}
	*a = f.Entity.Model.Standards.DetectStandard()
	return nil
}

func (f *subdevFile) getStandard(_ *v4l2.Call, a *uapi.StdID) error {
	if f.Entity.Model.Standards == nil {
		return v4l2.ErrUnsupported
	}
	*a = f.Entity.Model.Standards.Standard()
	return nil
}

func (f *subdevFile) setStandard(_ *v4l2.Call, a *uapi.StdID) error {
	decoder := f.Entity.Model.Standards
	switch {
	case f.Entity.ReadOnly:
		return errReadOnlyNode
	case decoder == nil:
		return v4l2.ErrUnsupported
	case *a&decoder.SupportedStandards() == 0:
		return errStandard
	case f.Entity.Streaming():
		return board.ErrStreaming
	}
	return decoder.SetStandard(*a & decoder.SupportedStandards())
}
