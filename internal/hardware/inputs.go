package hardware

import (
	"errors"
	"runtime"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/internal/v4l2"
	"github.com/vsubdev/vsubdev/uapi"
)

// The calls of video inputs: DV timings, EDID and analogue standards.

// Timings returns the DV timings that are set, or nil.
func (f *File) Timings() *uapi.DVTimings {
	if a := new(uapi.DVTimings); ask(f, uapi.VIDIOC_SUBDEV_G_DV_TIMINGS, a) {
		return a
	}
	return nil
}

// Signal returns the DV timings on the input, or nil. It is unlocked if there is
// a signal that the receiver cannot lock to.
func (f *File) Signal() (_ *uapi.DVTimings, unlocked bool) {
	a := new(uapi.DVTimings)
	switch err := call(f, uapi.VIDIOC_SUBDEV_QUERY_DV_TIMINGS, a); {
	case errors.Is(err, unix.ENOLINK):
	case errors.Is(err, unix.ENOLCK):
		return nil, true
	case f.succeeded(uapi.VIDIOC_SUBDEV_QUERY_DV_TIMINGS, err):
		return a, false
	}
	return nil, false
}

// TimingsCap returns the limits on a pad's timings.
func (f *File) TimingsCap(pad uint32) (uapi.BTTimingsCap, bool) {
	a := uapi.DVTimingsCap{Pad: pad}
	ok := ask(f, uapi.VIDIOC_SUBDEV_DV_TIMINGS_CAP, &a)
	return a.BT, ok
}

// EDID returns a pad's EDID, and false if it has no memory for one.
func (f *File) EDID(pad uint32) ([]byte, bool) {
	a := uapi.EDID{Pad: pad}
	if !ask(f, uapi.VIDIOC_SUBDEV_G_EDID, &a) {
		return nil, false
	}
	var pinner runtime.Pinner
	defer pinner.Unpin()
	a.Blocks = min(a.Blocks, v4l2.MaxEDIDBlocks)
	data := make([]byte, a.Blocks*v4l2.EDIDBlockSize)
	if a.EDID = Address(&pinner, data); len(data) == 0 || !ask(f, uapi.VIDIOC_SUBDEV_G_EDID, &a) {
		return nil, true
	}
	return data[:min(len(data), int(a.Blocks)*v4l2.EDIDBlockSize)], true
}

// Standard returns the analogue standard that is set, or 0. There is no call for
// the one on the input: to detect it, decoders change their mode.
func (f *File) Standard() (id uapi.StdID) {
	ask(f, uapi.VIDIOC_SUBDEV_G_STD, &id)
	return id
}

// Standards returns all that a decoder supports.
func (f *File) Standards() (all uapi.StdID) {
	for _, id := range enumerate(func(index uint32) (uapi.StdID, bool) {
		a := uapi.Standard{Index: index}
		ok := ask(f, uapi.VIDIOC_SUBDEV_ENUMSTD, &a)
		return a.ID, ok
	}) {
		all |= id
	}
	return all
}
