package queue

import (
	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/cuse/chardev"
	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/internal/v4l2"
	"github.com/vsubdev/vsubdev/internal/v4l2/memory"
	"github.com/vsubdev/vsubdev/uapi"
)

// ownFlags are the flags of a capture buffer that a client cannot set. The
// kernel hands any other back.
const ownFlags = uapi.V4L2_BUF_FLAG_MAPPED | uapi.V4L2_BUF_FLAG_QUEUED | uapi.V4L2_BUF_FLAG_DONE |
	uapi.V4L2_BUF_FLAG_ERROR | uapi.V4L2_BUF_FLAG_PREPARED | uapi.V4L2_BUF_FLAG_IN_REQUEST |
	uapi.V4L2_BUF_FLAG_REQUEST_FD | uapi.V4L2_BUF_FLAG_TIMESTAMP_MASK | uapi.V4L2_BUF_FLAG_TSTAMP_SRC_MASK |
	uapi.V4L2_BUF_FLAG_KEYFRAME | uapi.V4L2_BUF_FLAG_PFRAME | uapi.V4L2_BUF_FLAG_BFRAME |
	uapi.V4L2_BUF_FLAG_TIMECODE | uapi.V4L2_BUF_FLAG_M2M_HOLD_CAPTURE_BUF | uapi.V4L2_BUF_FLAG_LAST |
	uapi.V4L2_BUF_FLAG_NO_CACHE_INVALIDATE | uapi.V4L2_BUF_FLAG_NO_CACHE_CLEAN

// offer is a buffer as a client hands it over.
type offer struct {
	*uapi.Buffer
	planes []uapi.Plane
	call   chardev.Call
	// ranges holds the outcome of opening each plane's USERPTR memory.
	ranges [uapi.VIDEO_MAX_PLANES]struct {
		user *memory.User
		err  error
	}
}

// plane returns the address or descriptor, and the length, offered for a plane.
func (o *offer) plane(i int) (m uint64, length uint32) {
	if v4l2.Multiplanar(o.Type) {
		return o.planes[i].M, o.planes[i].Length
	}
	return o.M, o.Length
}

// Prepare serves VIDIOC_PREPARE_BUF.
func (q *Queue) Prepare(call chardev.Call, c *Client, v *uapi.Buffer, planes []uapi.Plane) error {
	b, err := q.accept(c, &offer{Buffer: v, planes: planes, call: call}, true)
	if err == nil {
		q.describe(b, v, planes)
	}
	return err
}

// Enqueue serves VIDIOC_QBUF.
func (q *Queue) Enqueue(call chardev.Call, c *Client, v *uapi.Buffer, planes []uapi.Plane) error {
	b, err := q.accept(c, &offer{Buffer: v, planes: planes, call: call}, false)
	if err != nil {
		return err
	}
	if q.push(b); q.Output {
		q.copyTimestamp(b, v)
	}
	if q.describe(b, v, planes); !q.streaming {
		return nil
	}
	// A driver that waited for this buffer starts now, and its failure is this call's.
	if err = q.feedDriver(); err != nil {
		q.queued.unpush()
		b.state = dequeued
		b.setFilling(false)
	}
	return err
}

func (q *Queue) push(b *Buffer) {
	b.state, q.nothingQueued = queued, false
	b.setFilling(!q.Output)
	q.queued.push(b)
}

// accept returns the offered buffer, prepared.
func (q *Queue) accept(c *Client, o *offer, onlyPrepare bool) (*Buffer, error) {
	b, err := q.check(c, o, onlyPrepare)
	if err == nil && !b.prepared && q.memory == uapi.V4L2_MEMORY_USERPTR && q.openRanges(b, o) {
		defer o.closeRanges()
		b, err = q.check(c, o, onlyPrepare)
	}
	if err != nil || b.prepared {
		return b, err
	}
	if err := q.charge(b); err != nil {
		return nil, err
	}
	if !q.CopyTimestamps {
		b.stamp.Time = 0 // even if the memory is refused
	}
	for i := range b.planes {
		switch q.memory {
		case uapi.V4L2_MEMORY_USERPTR:
			err = b.attachRange(o, i)
		case uapi.V4L2_MEMORY_DMABUF:
			err = b.attachDMABuf(o, i)
		default:
		}
		if err != nil {
			q.detach(b)
			return nil, err
		}
	}
	if q.Output {
		if err := q.acceptPayload(b, o); err != nil {
			return nil, err
		}
	}
	q.prepare(b)
	return b, nil
}

// detach follows a refused offer. A plane that had no dma-buf keeps its length, and
// one of a USERPTR buffer its bytesused.
func (q *Queue) detach(b *Buffer) {
	for i := range b.planes {
		if p := &b.planes[i]; q.memory == uapi.V4L2_MEMORY_USERPTR {
			extent := p.Extent
			b.drop(p)
			p.Extent = extent
		} else if p.store != nil {
			b.drop(p)
		}
	}
}

func (q *Queue) prepare(b *Buffer) {
	for i := range b.planes {
		b.planes[i].Extent = b.payload.Planes[i]
	}
	if b.prepared, b.stamp.Sequence, b.stamp.Corrupt = true, 0, false; q.Output {
		b.stamp.Field = b.payload.Field
	} else if q.EarlyPayload {
		for i, size := range q.Driver.PlaneSizes() {
			b.planes[i].Used = size
		}
	}
}

func (q *Queue) check(c *Client, o *offer, onlyPrepare bool) (*Buffer, error) {
	if q.gone {
		return nil, v4l2.ErrUnplugged
	}
	if err := q.admit(c, o.Type); err != nil {
		return nil, err
	}
	b, err := q.buffer(o.Index)
	if err != nil {
		return nil, err
	}
	inRequest := o.Flags&uapi.V4L2_BUF_FLAG_REQUEST_FD != 0
	if onlyPrepare && inRequest {
		return nil, devices.Refuse(unix.EINVAL, "a buffer cannot be prepared for a request")
	}
	if o.Memory != q.memory {
		return nil, devices.Refuse(unix.EINVAL, "the memory type is not the one requested")
	}
	if err := q.checkPlanes(b, o.planes); err != nil {
		return nil, err
	}
	if !b.prepared {
		if err := q.checkOutput(b, o); err != nil {
			return nil, err
		}
		b.flags, b.stamp.Sequence = o.Flags&^ownFlags|o.Flags&q.outputFlags(), 0
	}
	switch {
	case q.failed:
		return nil, errFailed
	case b.state != dequeued:
		return nil, devices.Refuse(unix.EINVAL, "buffer %d is queued already", b.index)
	case onlyPrepare && b.prepared:
		return nil, devices.Refuse(unix.EINVAL, "buffer %d is prepared already", b.index)
	case inRequest:
		return nil, devices.Refuse(unix.EBADR, "the node has no request API")
	}
	return b, nil
}

func (p *plane) isRange(address uint64, length uint32) bool {
	return p.store != nil && p.m == address && p.length == length
}

// openRanges opens the USERPTR memory that b does not hold from its last use,
// and reports whether it let go of the lock for that.
func (q *Queue) openRanges(b *Buffer, o *offer) bool {
	count, known := len(b.planes), true
	for i := range b.planes {
		known = known && b.planes[i].isRange(o.plane(i))
	}
	if known {
		return false
	}
	q.Lock.Unlock()
	defer q.Lock.Lock()
	o.call.Detach()
	open := memory.OpenUser
	if q.Output {
		open = memory.OpenUserToRead
	}
	for i := range count {
		address, length := o.plane(i)
		o.ranges[i].user, o.ranges[i].err = open(o.call.Caller(), address, length)
	}
	return true
}

func (o *offer) closeRanges() {
	for _, r := range o.ranges {
		if r.user != nil {
			r.user.Close()
		}
	}
}

func (p *plane) checkLength(length uint32) error {
	if length < p.least {
		return devices.Refuse(unix.EINVAL, "the buffer has %d bytes and needs %d", length, p.least)
	}
	return nil
}

func (b *Buffer) attachRange(o *offer, i int) error {
	p, opened := &b.planes[i], &o.ranges[i]
	address, length := o.plane(i)
	if p.isRange(address, length) {
		return nil
	}
	if err := p.checkLength(length); err != nil {
		return err
	}
	if b.drop(p); opened.user == nil {
		return devices.Refuse(unix.EFAULT, "%d bytes at %#x: %v", length, address, opened.err)
	}
	p.store, p.m, p.length, opened.user = opened.user, address, length, nil
	return nil
}

func (b *Buffer) attachDMABuf(o *offer, i int) error {
	p, tid := &b.planes[i], o.call.Caller().TID
	m, length := o.plane(i)
	fd := int32(m)
	shared, ok := p.store.(*memory.Shared)
	if !ok || !shared.Is(tid, fd) {
		dmabuf, err := memory.OpenDMABuf(tid, fd)
		if err != nil {
			return devices.Refuse(unix.EINVAL, "descriptor %d is no dma-buf: %v", fd, err)
		}
		if shared, err = memory.Share(dmabuf, int(p.least)); err != nil {
			return devices.Refuse(unix.EINVAL, "descriptor %d: %v", fd, err)
		}
	}
	if length == 0 {
		length = uint32(shared.Size())
	}
	err := p.checkLength(length)
	if err == nil && int64(length) > shared.Size() {
		err = devices.Refuse(unix.EFAULT, "descriptor %d has %d bytes, not %d", fd, shared.Size(), length)
	}
	switch {
	case p.store == store(shared):
	case err != nil:
		shared.Close()
	default:
		b.drop(p)
		p.store = shared
	}
	if err != nil {
		return err
	}
	p.m, p.length = m, length
	return nil
}
