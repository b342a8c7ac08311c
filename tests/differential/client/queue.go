package main

import (
	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/tests/differential/tape"
	"github.com/vsubdev/vsubdev/uapi"
)

// maxFrame is the size of the largest frame while there may be buffers.
const maxFrame = maxStreamSide * maxStreamSide * 4

var queueCalls = []choice{
	{3, (*recorder).requestBuffers},
	asks(3, (*recorder).createBuffers, uapi.VIDIOC_CREATE_BUFS),
	asks(3, func(r *recorder, _ *file, a *uapi.RemoveBuffers) {
		a.Type, a.Index, a.Count = r.bufferType(), r.bufferIndex(), below[uint32](r.dice, 3)
	}, uapi.VIDIOC_REMOVE_BUFS),
	asks(12, (*recorder).buffer, uapi.VIDIOC_QUERYBUF),
	asks(6, (*recorder).buffer, uapi.VIDIOC_PREPARE_BUF),
	asks(20, (*recorder).buffer, uapi.VIDIOC_QBUF),
	asks(12, (*recorder).buffer, uapi.VIDIOC_DQBUF),
	{6, (*recorder).recycle},
	{3, (*recorder).export},
	{2, func(r *recorder, f *file) {
		if r.mmap {
			r.call(f, tape.Map, uint64(r.bufferIndex()))
		}
	}},
	asks(5, func(r *recorder, _ *file, a *uapi.BufType) { *a = r.bufferType() }, uapi.VIDIOC_STREAMON),
	asks(2, func(r *recorder, _ *file, a *uapi.BufType) { *a = r.bufferType() }, uapi.VIDIOC_STREAMOFF),
	{6, (*recorder).poll},
	{2, (*recorder).restart},
}

func (r *recorder) memoryType() uapi.Memory {
	switch {
	case !r.mmap:
		return uapi.V4L2_MEMORY_USERPTR
	case r.player.Exports > 0 && r.chance(30):
		return uapi.V4L2_MEMORY_DMABUF
	}
	return pick(r.dice, uapi.V4L2_MEMORY_MMAP, uapi.V4L2_MEMORY_MMAP, uapi.V4L2_MEMORY_USERPTR)
}

// memoryOf mostly returns the node's type of buffer.
func (r *recorder) memoryOf(f *file) uapi.Memory {
	if !r.careful && r.chance(6) {
		return pick(r.dice, 0, r.memoryType(), r.memoryType(), uapi.V4L2_MEMORY_OVERLAY, uapi.V4L2_MEMORY_DMABUF+1)
	}
	return f.memory
}

func (r *recorder) bufferIndex() uint32 { return below(r.dice, pick[uint32](r.dice, 2, 4, 4, 6)) }

func (r *recorder) requestBuffers(f *file) {
	got, ok := ioctl(r, f, uapi.VIDIOC_REQBUFS, func(a *uapi.Requestbuffers) {
		if a.Type, a.Memory, a.Count = r.bufferType(), pick(r.dice, r.memoryOf(f), r.memoryType()), 6; !r.careful {
			a.Count = below[uint32](r.dice, 8)
		}
	})
	if ok {
		f.memory = got.Memory
	}
}

// recycle gives a buffer back as soon as it has been taken, as clients do.
func (r *recorder) recycle(f *file) {
	taken, ok := ioctl(r, f, uapi.VIDIOC_DQBUF, func(a *uapi.Buffer) { r.buffer(f, a) })
	if ok {
		ioctl(r, f, uapi.VIDIOC_QBUF, func(a *uapi.Buffer) { *a = taken })
	}
}

func (r *recorder) createBuffers(f *file, a *uapi.CreateBuffers) {
	a.Memory, a.Count = r.memoryOf(f), below[uint32](r.dice, 4)
	r.format(f, &a.Format, true)
	a.Format.Pix().Sizeimage = pick(r.dice, 0, r.Uint32N(maxFrame), maxFrame, maxFrame, maxFrame+r.Uint32N(maxFrame))
}

func (r *recorder) buffer(f *file, a *uapi.Buffer) {
	a.Type, a.Index, a.Memory = r.bufferType(), r.bufferIndex(), r.memoryOf(f)
	if r.chance(90) {
		a.Flags &^= uapi.V4L2_BUF_FLAG_REQUEST_FD
	}
	// With both flags a VIDIOC_DQBUF that fails ends the stream for videobuf2.
	if a.Flags&uapi.V4L2_BUF_FLAG_LAST != 0 {
		a.Flags &^= uapi.V4L2_BUF_FLAG_DONE
	}
	switch {
	case a.Type == uapi.V4L2_BUF_TYPE_VIDEO_CAPTURE_MPLANE || a.Type == uapi.V4L2_BUF_TYPE_VIDEO_OUTPUT_MPLANE:
		a.Length = below[uint32](r.dice, uapi.VIDEO_MAX_PLANES+1)
		_, a.M = lay[uapi.Plane](r, "Planes", room(a.Length, uapi.VIDEO_MAX_PLANES))
	case a.Memory == uapi.V4L2_MEMORY_USERPTR:
		const spacing = 1 << 16
		a.M, a.Length = tape.Frames+uint64(a.Index%uapi.VIDEO_MAX_FRAME)*spacing, 2*maxFrame
		if r.chance(20) {
			a.M = pick(r.dice, 0, tape.Unmapped, tape.ReadOnly, tape.Frames+tape.FramesSize-64, a.M+4, a.M+spacing/2)
		}
		if r.chance(15) {
			a.Length = r.Uint32N(2) * r.Uint32N(2*maxFrame)
		}
	case a.Memory == uapi.V4L2_MEMORY_DMABUF:
		a.SetFD(pick(r.dice, -1, tape.FirstExport-1, int32(unix.Stdin)))
		if r.player.Exports > 0 && r.chance(90) {
			a.SetFD(int32(tape.FirstExport + r.IntN(r.player.Exports)))
		}
		a.Length = pick(r.dice, 0, 0, 0, r.Uint32N(2*maxFrame))
	}
}

func (r *recorder) export(f *file) {
	ioctl(r, f, uapi.VIDIOC_EXPBUF, func(a *uapi.Exportbuffer) {
		a.Type, a.Index, a.Plane = r.bufferType(), r.bufferIndex(), below[uint32](r.dice, 1)
		a.Flags = unix.O_RDWR | pick[uint32](r.dice, 0, unix.O_CLOEXEC)
		if r.chance(5) {
			a.Flags |= unix.O_NONBLOCK
		}
	})
}
