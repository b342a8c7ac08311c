// Toy is `vsubdevd run` with devices that know no V4L2:
//
//	toy run [-subdevs N] [-label TEXT] [-expose NODE] [-private] -- COMMAND
//	toy doctor
//
// Its slots are, in order: media0, v4l-subdev0 (a sensor), video0, the heap, and
// any further sub-devices.
package main

import (
	"encoding/binary"
	"flag"
	"fmt"
	"os"
	"sync/atomic"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/internal/chardev"
	"github.com/vsubdev/vsubdev/internal/sandbox"
)

// The toy's own requests carry a plain number.
const (
	hide  = 0x7401 // a slot
	show  = 0x7402
	add   = 0x7403 // to a counter, and fail with the sum as errno
	block = 0x7404 // until a signal

	exportBuffer = 0xc0405610
	heapAllocate = 0xc0184800
)

type toy struct {
	slots   []chardev.Slot
	counter atomic.Uint64
}

func (t *toy) Open(chardev.Call, int, func()) (chardev.File, unix.Errno) { return t, 0 }
func (t *toy) Poll(chardev.Call, chardev.Events) chardev.Events          { return 0 }
func (t *toy) Release(chardev.Call)                                      {}

func (t *toy) Ioctl(call chardev.Ioctl) unix.Errno {
	call.Detach()
	switch call.Request() {
	case hide:
		check(t.slots[call.Argument()].Hide())
	case show:
		check(t.slots[call.Argument()].Show())
	case add:
		return unix.Errno(t.counter.Add(call.Argument()))
	case block:
		fmt.Println("blocked")
		<-call.Interrupted()
		return chardev.Restart
	case exportBuffer:
		return export(call, 64, 16)
	case heapAllocate:
		return export(call, 24, 8)
	default:
		return unix.ENOTTY
	}
	return 0
}

// export makes a buffer whose size is the argument's first word.
func export(call chardev.Ioctl, size, fdOffset int) unix.Errno {
	argument := call.Borrow(call.Argument(), size, chardev.In|chardev.Out)
	if errno := call.Fetch(); errno != 0 {
		return errno
	}
	length := binary.NativeEndian.Uint32(argument)
	if length == 0 {
		return unix.EINVAL
	}
	buffer, err := unix.MemfdCreate("dmabuf", unix.MFD_CLOEXEC)
	check(err)
	defer func() { check(unix.Close(buffer)) }()
	check(unix.Ftruncate(buffer, int64(length)))
	fd, errno := call.Install(buffer, binary.NativeEndian.Uint32(argument[12:])&unix.O_CLOEXEC != 0)
	binary.NativeEndian.PutUint32(argument[fdOffset:], uint32(fd))
	call.CopyBack()
	return errno
}

func check(err error) {
	if err != nil {
		fmt.Fprintln(os.Stderr, "toy:", err)
		os.Exit(125)
	}
}

func main() {
	sandbox.Main()
	if os.Args[1] == "doctor" {
		check(sandbox.Check())
		return
	}
	subdevs := flag.Int("subdevs", 1, "how many sub-devices there are")
	label := flag.String("label", "toy 1-0010", "the text of every name")
	expose := flag.String("expose", "", "a real node for the board")
	private := flag.Bool("private", false, "only root may open video0")
	check(flag.CommandLine.Parse(os.Args[2:]))

	box, err := sandbox.New()
	check(err)
	t := &toy{}
	board := &chardev.Board{Driver: "toy", Model: *label, BusInfo: "platform:" + *label}
	nodes := []chardev.Node{
		{Class: chardev.Media, Board: board},
		{Class: chardev.Subdev, Board: board, Sensor: true},
		{Class: chardev.Video, Board: board, DescriptorRequests: []uint32{exportBuffer}},
		{Class: chardev.Heap, DescriptorRequests: []uint32{heapAllocate}},
	}
	if *private {
		nodes[2].Ceiling = &chardev.Permissions{Mode: 0o600}
	}
	for range *subdevs - 1 {
		nodes = append(nodes, chardev.Node{Class: chardev.Subdev, Board: board})
	}
	for _, node := range nodes {
		node.Label, node.Device = *label, t
		slot, err := box.Add(node)
		check(err)
		check(slot.Show())
		t.slots = append(t.slots, slot)
	}
	env := append(os.Environ(), fmt.Sprint("TOY_PID=", os.Getpid()))
	if *expose != "" {
		place, err := box.Expose(*expose, board)
		check(err)
		env = append(env, "EXPOSED="+place.Path)
	}
	status, err := box.Run(flag.Args(), env)
	if err != nil {
		fmt.Fprintln(os.Stderr, "toy:", err)
	}
	check(box.Close())
	os.Exit(status)
}
