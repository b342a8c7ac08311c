// Package still takes one frame from a video node, through the ioctls as any client does.
package still

import (
	"errors"
	"fmt"
	"runtime"
	"time"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/internal/hardware"
	"github.com/vsubdev/vsubdev/internal/picture/develop"
	"github.com/vsubdev/vsubdev/internal/v4l2"
	"github.com/vsubdev/vsubdev/uapi"
)

// bufferCount is enough for a driver that holds some back.
const bufferCount = 4

// Take streams a node in the format that it has. It returns the first good frame after
// those to be skipped, and waits up to timeout for each.
func Take(path string, skip uint, timeout time.Duration) (develop.Frame, error) {
	f, err := hardware.Open(path)
	if err != nil {
		return develop.Frame{}, err
	}
	q := &queue{File: f}
	defer q.close()
	if err := q.start(); errors.Is(err, unix.EBUSY) {
		return develop.Frame{}, fmt.Errorf("%w; another client is streaming, and `vsubdevd view` shows its picture", err)
	} else if err != nil {
		return develop.Frame{}, err
	}
	for deadline := time.Now().Add(timeout); time.Now().Before(deadline); {
		b, err := q.dequeue(deadline)
		if errors.Is(err, unix.EAGAIN) {
			continue
		} else if err != nil {
			return develop.Frame{}, err
		}
		if b.Flags&uapi.V4L2_BUF_FLAG_ERROR == 0 {
			if skip == 0 {
				return develop.Frame{VideoFormat: v4l2.DecodeFormat(q.format), Data: q.content(b)}, nil
			}
			skip, deadline = skip-1, time.Now().Add(timeout)
		}
		if err := q.enqueue(b.Index); err != nil {
			return develop.Frame{}, err
		}
	}
	return develop.Frame{}, fmt.Errorf("%s: no good frame came within %v", path, timeout)
}

func nodeFormat(f *hardware.File) (*uapi.Format, error) {
	var c uapi.Capability
	if err := hardware.Do(f, uapi.VIDIOC_QUERYCAP, &c); err != nil {
		return nil, err
	}
	a := &uapi.Format{Type: hardware.BufferType(c)}
	return a, hardware.Do(f, uapi.VIDIOC_G_FMT, a)
}

type queue struct {
	*hardware.File
	format *uapi.Format
	memory uapi.Memory
	// planes holds the memory of each buffer.
	planes [][][]byte
}

// buffer has its planes filled in for either API.
type buffer struct {
	uapi.Buffer
	planes []uapi.Plane
}

func (q *queue) multiplanar() bool { return q.format.Type == uapi.V4L2_BUF_TYPE_VIDEO_CAPTURE_MPLANE }

func (q *queue) start() (err error) {
	if q.format, err = nodeFormat(q.File); err != nil {
		return err
	} else if !q.multiplanar() && q.format.Type != uapi.V4L2_BUF_TYPE_VIDEO_CAPTURE {
		return fmt.Errorf("%s captures no images", q.Node.Path)
	}
	// CUSE has no mmap, and many drivers have no USERPTR.
	var request uapi.Requestbuffers
	for _, q.memory = range []uapi.Memory{uapi.V4L2_MEMORY_MMAP, uapi.V4L2_MEMORY_USERPTR} {
		request = uapi.Requestbuffers{Count: bufferCount, Type: q.format.Type, Memory: q.memory}
		if err = hardware.Do(q.File, uapi.VIDIOC_REQBUFS, &request); !errors.Is(err, unix.EINVAL) {
			break
		}
	}
	for index := uint32(0); err == nil && index < request.Count; index++ {
		if err = q.allocate(index); err == nil {
			err = q.enqueue(index)
		}
	}
	if err != nil {
		return err
	}
	return hardware.Do(q.File, uapi.VIDIOC_STREAMON, &q.format.Type)
}

// exchange makes an ioctl on a buffer. Planes that are not given come back too.
func (q *queue) exchange(request uapi.Request, index uint32, given []uapi.Plane) (buffer, error) {
	b := buffer{uapi.Buffer{Index: index, Type: q.format.Type, Memory: q.memory}, make([]uapi.Plane, uapi.VIDEO_MAX_PLANES)}
	copy(b.planes, given)
	if !q.multiplanar() {
		b.M, b.Length = b.planes[0].M, b.planes[0].Length
		err := hardware.Do(q.File, request, &b.Buffer)
		b.planes = []uapi.Plane{{Bytesused: b.Bytesused, Length: b.Length, M: b.M}}
		return b, err
	}
	var pinner runtime.Pinner
	defer pinner.Unpin()
	b.M, b.Length = hardware.Address(&pinner, b.planes), uint32(q.format.PixMp().NumPlanes)
	err := hardware.Do(q.File, request, &b.Buffer)
	b.planes = b.planes[:min(b.Length, uapi.VIDEO_MAX_PLANES)]
	return b, err
}

func (q *queue) allocate(index uint32) error {
	b, err := q.exchange(uapi.VIDIOC_QUERYBUF, index, nil)
	if err != nil {
		return err
	}
	q.planes = append(q.planes, nil)
	for _, p := range b.planes {
		var memory []byte
		if q.memory == uapi.V4L2_MEMORY_MMAP {
			memory, err = unix.Mmap(q.FD, int64(p.MemOffset()), int(p.Length), unix.PROT_READ, unix.MAP_SHARED)
		} else {
			memory, err = unix.Mmap(-1, 0, int(p.Length), unix.PROT_READ|unix.PROT_WRITE, unix.MAP_PRIVATE|unix.MAP_ANONYMOUS)
		}
		if err != nil {
			return fmt.Errorf("%s: mmap: %w", q.Node.Path, err)
		}
		q.planes[index] = append(q.planes[index], memory)
	}
	return nil
}

func (q *queue) enqueue(index uint32) error {
	var planes []uapi.Plane
	var pinner runtime.Pinner
	defer pinner.Unpin()
	if q.memory == uapi.V4L2_MEMORY_USERPTR {
		for _, memory := range q.planes[index] {
			planes = append(planes, uapi.Plane{M: hardware.Address(&pinner, memory), Length: uint32(len(memory))})
		}
	}
	_, err := q.exchange(uapi.VIDIOC_QBUF, index, planes)
	return err
}

// dequeue leaves it to the ioctl to tell why a poll has ended.
func (q *queue) dequeue(deadline time.Time) (buffer, error) {
	wait := min(max(time.Until(deadline), 0), time.Hour)
	_, _ = unix.Poll([]unix.PollFd{{Fd: int32(q.FD), Events: unix.POLLIN}}, int(wait.Milliseconds())+1)
	return q.exchange(uapi.VIDIOC_DQBUF, 0, nil)
}

func (q *queue) content(b buffer) (data []byte) {
	for i, p := range b.planes {
		used := q.planes[b.Index][i][:min(p.Bytesused, p.Length)]
		data = append(data, used[min(int(p.DataOffset), len(used)):]...)
	}
	return data
}

// close leaves the node free by the time that it returns, which a bare close would not.
func (q *queue) close() {
	if q.planes != nil {
		_ = hardware.Do(q.File, uapi.VIDIOC_STREAMOFF, &q.format.Type)
		for _, planes := range q.planes {
			for _, memory := range planes {
				_ = unix.Munmap(memory)
			}
		}
		_ = hardware.Do(q.File, uapi.VIDIOC_REQBUFS, &uapi.Requestbuffers{Type: q.format.Type, Memory: q.memory})
	}
	q.Close()
}
