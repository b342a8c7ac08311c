// Package dmaheap is /dev/dma_heap/system, from which clients such as
// libcamera's software ISP allocate buffers that they can share with a video node.
package dmaheap

import (
	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/cuse/chardev"
	"github.com/vsubdev/vsubdev/internal/host"
	"github.com/vsubdev/vsubdev/internal/transport/feature"
	"github.com/vsubdev/vsubdev/internal/v4l2/memory"
	"github.com/vsubdev/vsubdev/ioctlsrv"
	"github.com/vsubdev/vsubdev/uapi"
)

// maxAllocation is the largest buffer. The daemon keeps none of them, and their
// pages are charged to whoever writes them, so there is no cap on their sum.
const maxAllocation = 1 << 30

// Node describes the heap to a host that has Abilities.Descriptors.
func Node() host.Node {
	return host.Node{
		Class: host.Heap, Label: "system", Device: heap{},
		DescriptorRequests: []uint32{uint32(uapi.DMA_HEAP_IOCTL_ALLOC)},
	}
}

// heap is the device and each of its open files, which have no state.
type heap struct{}

func (h heap) Open(chardev.Call, int, func()) (chardev.File, unix.Errno) { return h, 0 }

func (heap) Release(chardev.Call) {}

// Poll answers as the kernel does for a file without a poll method.
func (heap) Poll(chardev.Call, chardev.Events) chardev.Events {
	return unix.EPOLLIN | unix.EPOLLOUT | unix.EPOLLRDNORM | unix.EPOLLWRNORM
}

var ioctls = ioctlsrv.NewTable(ioctlsrv.On(chardev.Request(uapi.DMA_HEAP_IOCTL_ALLOC), heap.allocate))

// Ioctl refuses other requests with EINVAL, as the kernel's heap does.
func (h heap) Ioctl(call chardev.Ioctl) unix.Errno {
	if uapi.Request(call.Request()) != uapi.DMA_HEAP_IOCTL_ALLOC {
		return unix.EINVAL
	}
	return ioctlsrv.Errno(ioctls.Serve(h, call))
}

func (heap) allocate(call *ioctlsrv.Call, request *uapi.DMAHeapAllocationData) error {
	switch {
	case request.FD != 0, request.Len == 0, request.FDFlags&^uapi.DMA_HEAP_VALID_FD_FLAGS != 0,
		request.HeapFlags&^uapi.DMA_HEAP_VALID_HEAP_FLAGS != 0:
		return unix.EINVAL
	case request.Len > maxAllocation:
		return unix.ENOMEM
	}
	buffer, err := memory.NewDMABuf(int64(request.Len))
	if err != nil {
		return unix.ENOMEM
	}
	defer buffer.Close()
	fd, err := buffer.Export(feature.InstallerOf(call.Ioctl), int(request.FDFlags))
	request.FD = uint32(fd)
	return err
}
