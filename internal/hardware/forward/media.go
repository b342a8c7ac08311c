package forward

import (
	"os"
	"runtime"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/cuse/chardev"
	"github.com/vsubdev/vsubdev/internal/hardware"
	"github.com/vsubdev/vsubdev/internal/v4l2"
	"github.com/vsubdev/vsubdev/uapi"
)

// mediaFile is a file that is a v4l2.GraphSizer. Where it cannot tell a size,
// the call that follows meets the same failure.
type mediaFile struct{ *file }

func (f mediaFile) EntitySize(c *v4l2.Call, id uint32) (pads, links int) {
	a := uapi.MediaEntityDesc{ID: id}
	_ = ask(f.file, c, uapi.MEDIA_IOC_ENUM_ENTITIES, &a)
	return int(a.Pads), int(a.Links)
}

func (f mediaFile) GraphSize(c *v4l2.Call) (entities, interfaces, pads, links int) {
	var a uapi.MediaV2Topology
	_ = ask(f.file, c, uapi.MEDIA_IOC_G_TOPOLOGY, &a)
	return int(a.NumEntities), int(a.NumInterfaces), int(a.NumPads), int(a.NumLinks)
}

func (f *file) makeOurs(node *uapi.MediaV2IntfDevnode) {
	*node = uapi.MediaV2IntfDevnode(f.renumber(chardev.Number(*node)))
}

func (f *file) entity(c *v4l2.Call) error {
	err := f.pass(c)
	f.makeOurs(&v4l2.Arg[uapi.MediaEntityDesc](c).Dev)
	return err
}

func (f *file) topology(c *v4l2.Call) error {
	var pinner runtime.Pinner
	defer pinner.Unpin()
	a, interfaces := v4l2.Arg[uapi.MediaV2Topology](c), v4l2.Array[uapi.MediaV2Interface](c, 1)
	given := *a
	defer offer(&pinner, &a.PtrEntities, &a.NumEntities, v4l2.Array[uapi.MediaV2Entity](c, 0))()
	defer offer(&pinner, &a.PtrInterfaces, &a.NumInterfaces, interfaces)()
	defer offer(&pinner, &a.PtrPads, &a.NumPads, v4l2.Array[uapi.MediaV2Pad](c, 2))()
	defer offer(&pinner, &a.PtrLinks, &a.NumLinks, v4l2.Array[uapi.MediaV2Link](c, 3))()
	err := f.pass(c)
	if err != nil {
		*a = given
	}
	for i := range interfaces {
		f.makeOurs(&interfaces[i].Devnode)
	}
	return err
}

// offer puts our array in the place of the client's, if it has one.
func offer[T any](pinner *runtime.Pinner, address *uint64, count *uint32, array []T) (restore func()) {
	if *count = uint32(len(array)); *address != 0 && len(array) == 0 {
		// No room is not the same as no interest.
		array = make([]T, 1)
	}
	return swap(address, hardware.Address(pinner, array))
}

// links serves the one call whose arrays have no length. A graph can have grown
// since it was measured, so each array ends where a page begins that nothing can
// be written to.
func (f *file) links(c *v4l2.Call) error {
	a, page := v4l2.Arg[uapi.MediaLinksEnum](c), os.Getpagesize()
	var pinner runtime.Pinner
	defer pinner.Unpin()
	var fenced [2][]byte
	for i, address := range []*uint64{&a.Pads, &a.Links} {
		if *address == 0 {
			continue
		}
		size := len(v4l2.Array[byte](c, i))
		end := (size + page - 1) / page * page
		memory, err := unix.Mmap(-1, 0, end+page, unix.PROT_READ|unix.PROT_WRITE, unix.MAP_PRIVATE|unix.MAP_ANONYMOUS)
		if err != nil {
			return err
		}
		defer func() { _ = unix.Munmap(memory) }()
		if err := unix.Mprotect(memory[end:], unix.PROT_NONE); err != nil {
			return err
		}
		fenced[i] = memory[end-size : end]
		defer swap(address, hardware.Address(&pinner, memory[end-size:]))()
	}
	err := f.pass(c)
	for i, array := range fenced {
		copy(v4l2.Array[byte](c, i), array)
	}
	return err
}
