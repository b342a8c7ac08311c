package queue

import (
	"errors"
	"slices"
	"sync/atomic"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/uapi"
)

// The caps on buffers. Bytes count for every memory type, since the daemon's
// writes are what makes a client's untouched memory resident.
const (
	MaxBuffers    = uapi.VIDEO_MAX_FRAME
	MaxNodeBytes  = 1 << 30
	MaxTotalBytes = 4 << 30
)

const defaultMinBuffers = 2

// totalBytes is the size of all buffers in the process.
var totalBytes atomic.Int64

// ErrNoMmap is the refusal of MMAP and DMABUF where the transport cannot serve them.
var ErrNoMmap = devices.Refuse(unix.EINVAL,
	"a CUSE node has no mmap and no dma-bufs: capture with USERPTR or read(), or start the client with 'vsubdevd run'")

func (q *Queue) checkMemory(kind uapi.BufType, m uapi.Memory) error {
	var needs uapi.BufferCaps
	switch m {
	case uapi.V4L2_MEMORY_MMAP:
		needs = uapi.V4L2_BUF_CAP_SUPPORTS_MMAP
	case uapi.V4L2_MEMORY_USERPTR:
		needs = uapi.V4L2_BUF_CAP_SUPPORTS_USERPTR
	case uapi.V4L2_MEMORY_DMABUF:
		needs = uapi.V4L2_BUF_CAP_SUPPORTS_DMABUF
	default:
		return devices.Refuse(unix.EINVAL, "%d is not a memory type", uint32(m))
	}
	switch {
	case kind != q.Type:
		return errType
	case q.Memories&needs == 0 && m == uapi.V4L2_MEMORY_USERPTR:
		return devices.Refuse(unix.EINVAL, "the node has no USERPTR buffers")
	case q.Memories&needs == 0:
		return ErrNoMmap
	case q.reader != nil:
		return errReading
	}
	return nil
}

func (q *Queue) capabilities() uapi.BufferCaps {
	return q.Memories | uapi.V4L2_BUF_CAP_SUPPORTS_ORPHANED_BUFS | uapi.V4L2_BUF_CAP_SUPPORTS_REMOVE_BUFS
}

// Request serves VIDIOC_REQBUFS.
func (q *Queue) Request(c *Client, r *uapi.Requestbuffers) error {
	r.Capabilities, r.Flags, r.Reserved = q.capabilities(), 0, [3]uint8{}
	if err := q.checkMemory(r.Type, r.Memory); err != nil {
		return err
	}
	switch {
	case q.ownedByOther(c):
		return errOwned
	case q.streaming:
		return errStreaming
	case q.waiter && r.Count > 0:
		return errWaiter
	}
	q.cancel()
	q.free(0, MaxBuffers)
	q.busy = false
	if r.Count == 0 {
		q.owner = nil
		return nil
	}
	count, err := q.allocateSet(r.Memory, r.Count)
	if err == nil {
		r.Count, q.owner = count, c
	}
	return err
}

// allocateSet fills an empty queue with buffers for the current format.
func (q *Queue) allocateSet(m uapi.Memory, count uint32) (uint32, error) {
	_, count, err := q.allocate(m, max(count, q.MinBuffers), q.MinBuffers, q.Driver.PlaneSizes())
	return count, err
}

// Create serves VIDIOC_CREATE_BUFS.
func (q *Queue) Create(c *Client, r *uapi.CreateBuffers) error {
	r.Index, r.Flags, r.Reserved = q.count, 0, [5]uint32{}
	r.Capabilities, r.MaxNumBuffers = q.capabilities()|uapi.V4L2_BUF_CAP_SUPPORTS_MAX_NUM_BUFFERS, MaxBuffers
	err := q.checkMemory(r.Format.Type, r.Memory)
	if r.Count == 0 && errors.Is(err, errReading) {
		return nil
	} else if r.Count == 0 || err != nil {
		return err
	}
	if q.ownedByOther(c) {
		return errOwned
	}
	sizes := requestedSizes(&r.Format)
	switch {
	case sizes == nil:
		return devices.Refuse(unix.EINVAL, "the format has no plane, or an empty one")
	case q.count == MaxBuffers:
		return devices.Refuse(unix.ENOBUFS, "the node has its %d buffers", MaxBuffers)
	case q.count == 0 && q.waiter:
		return errWaiter
	case q.count > 0 && r.Memory != q.memory:
		return devices.Refuse(unix.EINVAL, "the queue holds buffers of another memory type")
	case !holds(sizes, q.Driver.PlaneSizes()):
		return devices.Refuse(unix.EINVAL, "planes of %v bytes do not hold the format's %v", sizes, q.Driver.PlaneSizes())
	}
	index, count, err := q.allocate(r.Memory, r.Count, 1, sizes)
	if err == nil {
		r.Index, r.Count, q.owner = index, count, c
	}
	return err
}

// requestedSizes returns nil if there is no plane or one is empty.
func requestedSizes(f *uapi.Format) []uint32 {
	var sizes []uint32
	switch f.Type {
	case uapi.V4L2_BUF_TYPE_VIDEO_CAPTURE_MPLANE, uapi.V4L2_BUF_TYPE_VIDEO_OUTPUT_MPLANE:
		for _, p := range f.PixMp().PlaneFmt[:min(f.PixMp().NumPlanes, uapi.VIDEO_MAX_PLANES)] {
			sizes = append(sizes, p.Sizeimage)
		}
	case uapi.V4L2_BUF_TYPE_META_CAPTURE, uapi.V4L2_BUF_TYPE_META_OUTPUT:
		sizes = append(sizes, f.Meta().Buffersize)
	default:
		sizes = append(sizes, f.Pix().Sizeimage)
	}
	if slices.Contains(sizes, 0) {
		return nil
	}
	return sizes
}

func holds(sizes, needed []uint32) bool {
	return slices.EqualFunc(sizes, needed, func(size, need uint32) bool { return size >= need })
}

// allocate makes up to count buffers with consecutive indices, and fails with
// fewer than least.
func (q *Queue) allocate(m uapi.Memory, count, least uint32, sizes []uint32) (first, made uint32, err error) {
	if q.count == 0 {
		q.memory, q.nothingQueued = m, true
	}
	first, count = q.freeIndices(count)
	for ; made < count; made++ {
		if err = q.add(first+made, sizes); err != nil {
			break
		}
	}
	if made < least {
		q.free(first, made)
		return 0, 0, devices.Refuse(unix.ENOMEM, "%v", err)
	}
	q.busy = true
	return first, made, nil
}

// freeIndices finds the first run of count free indices, or else of fewer.
func (q *Queue) freeIndices(count uint32) (first, length uint32) {
	var run uint32
	for i, b := range q.buffers {
		if run++; b != nil {
			run = 0
		}
		if run > length && length < count {
			first, length = uint32(i)+1-run, run
		}
	}
	return first, length
}

func (q *Queue) add(index uint32, sizes []uint32) error {
	b := &Buffer{index: index, planes: make([]plane, len(sizes))}
	for i, size := range sizes {
		b.planes[i] = plane{length: size, least: size}
	}
	// Clients ask for far more places for dma-bufs than they use, so those count once they are
	// used. The first stands for the memory that a stream takes in the daemon.
	if q.memory != uapi.V4L2_MEMORY_DMABUF || q.count == 0 {
		if err := q.charge(b); err != nil {
			return err
		}
	}
	for i := 0; i < len(sizes) && q.memory == uapi.V4L2_MEMORY_MMAP; i++ {
		mapped, err := q.Window.Allocate(sizes[i])
		if err != nil {
			q.destroy(b)
			return err
		}
		b.planes[i].store, b.planes[i].m = mapped, uint64(mapped.Offset())
	}
	q.buffers[index] = b
	q.count++
	return nil
}

// charge counts a buffer against the caps, once.
func (q *Queue) charge(b *Buffer) error {
	if b.bytes > 0 {
		return nil
	}
	var bytes int64
	for _, p := range b.planes {
		bytes += int64(p.least)
	}
	if q.bytes+bytes > MaxNodeBytes {
		return devices.Refuse(unix.ENOMEM, "the buffers of one node are capped at %d MiB", MaxNodeBytes>>20)
	}
	if totalBytes.Add(bytes) > MaxTotalBytes {
		totalBytes.Add(-bytes)
		return devices.Refuse(unix.ENOMEM, "the buffers of all nodes are capped at %d MiB", MaxTotalBytes>>20)
	}
	b.bytes, q.bytes = bytes, q.bytes+bytes
	return nil
}

func (q *Queue) destroy(b *Buffer) {
	for i := range b.planes {
		b.drop(&b.planes[i])
	}
	q.bytes -= b.bytes
	totalBytes.Add(-b.bytes)
}

func (q *Queue) free(first, count uint32) {
	for i := first; i < first+count; i++ {
		if b := q.buffers[i]; b != nil {
			q.buffers[i] = nil
			q.count--
			q.destroy(b)
		}
	}
}

// Remove serves VIDIOC_REMOVE_BUFS.
func (q *Queue) Remove(c *Client, r *uapi.RemoveBuffers) error {
	if r.Type != q.Type {
		return errType
	} else if r.Count == 0 {
		return nil
	}
	if err := q.admit(c, r.Type); err != nil {
		return err
	}
	if r.Count > q.count || r.Index > MaxBuffers-r.Count {
		return devices.Refuse(unix.EINVAL, "there are no %d buffers from index %d", r.Count, r.Index)
	}
	for i := r.Index; i < r.Index+r.Count; i++ {
		if b, err := q.buffer(i); err != nil {
			return err
		} else if b.state != dequeued {
			return devices.Refuse(unix.EBUSY, "buffer %d is queued", i)
		}
	}
	q.free(r.Index, r.Count)
	return nil
}

func (q *Queue) buffer(index uint32) (*Buffer, error) {
	if index >= MaxBuffers || q.buffers[index] == nil {
		return nil, devices.Refuse(unix.EINVAL, "there is no buffer %d", index)
	}
	return q.buffers[index], nil
}
