// Package toy is a small device for testing transports, with the set of checks
// that a client runs against it on any of them.
package toy

import (
	"sync"
	"time"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/cuse/chardev"
	"github.com/vsubdev/vsubdev/internal/transport/feature"
)

const (
	write = 1 << 30
	read  = 1 << 31
)

// The device's ioctls.
const (
	// Increment adds 1 to a uint64.
	Increment = read | write | 8<<16 | 't'<<8 | 1
	// Walk takes a List, and adds 1 to every byte of every Piece.
	Walk = read | write | listSize<<16 | 't'<<8 | 2
	// Inspect returns the State.
	Inspect = read | stateSize<<16 | 't'<<8 | 3
	// Post makes an event, which poll shows as POLLPRI.
	Post = 't'<<8 | 4
	// Take waits for an event and consumes it.
	Take = 't'<<8 | 5
	// Panic panics.
	Panic = 't'<<8 | 6
	// Linger makes the file's Release take a while.
	Linger = 't'<<8 | 7
	// Paint stores the argument's value in every byte of a Mappable's pages.
	Paint = 't'<<8 | 8
	// Forget drops a Mappable's pages.
	Forget = 't'<<8 | 9
	// Export returns, in an int32, a descriptor for standard input.
	Export = read | 4<<16 | 't'<<8 | 10
)

// PanicText is what Panic panics with.
const PanicText = "the toy was told to"

// List is the argument of Walk.
type List struct {
	Pieces uint64 // the address of Count Pieces
	Count  uint32
	Errno  uint32 // what Walk returns after it has done its work
	Rounds uint64 // set to the number of requests that the call took
}

// Piece is a range of the client's memory.
type Piece struct{ Address, Size uint64 }

// State is what Inspect returns.
type State struct {
	Files, Waiting, Interrupts uint32
	Compat, TID, UID           uint32
}

// FrameSize is how much a read returns at most: more than one request carries.
const FrameSize = 3<<20 + 100

var frame = sync.OnceValue(func() []byte {
	data := make([]byte, FrameSize)
	for i := range data {
		data[i] = byte(i % 251)
	}
	return data
})

// Device is the toy. Its zero value is ready for use.
type Device struct {
	mu     sync.Mutex
	files  map[*file]bool
	events int
	posted chan struct{} // closed by the next Post
	state  State
	memory []byte
	pages  feature.Pages
}

// State returns the device's counters.
func (d *Device) State() State {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.state.Files = uint32(len(d.files))
	return d.state
}

// Open implements chardev.Device.
func (d *Device) Open(_ chardev.Call, _ int, wake func()) (chardev.File, unix.Errno) {
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.files == nil {
		d.files, d.posted = map[*file]bool{}, make(chan struct{})
	}
	f := &file{Device: d, wake: wake}
	d.files[f] = true
	return f, 0
}

type file struct {
	*Device
	wake     func()
	linger   bool
	rounds   uint64
	position int
}

func (f *file) Release(call chardev.Call) {
	if f.linger {
		call.Detach()
		time.Sleep(20 * time.Millisecond)
	}
	f.mu.Lock()
	defer f.mu.Unlock()
	delete(f.files, f)
}

func (f *file) Poll(_ chardev.Call, wanted chardev.Events) chardev.Events {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.events == 0 {
		return 0
	}
	return wanted & unix.POLLPRI
}

func (f *file) Read(_ chardev.Call, size int, continued bool) ([]byte, unix.Errno) {
	if !continued {
		f.position = 0
	}
	data := frame()[f.position:min(f.position+size, FrameSize)]
	f.position += len(data)
	return data, 0
}

// update serves an ioctl whose argument is one T.
func update[T any](call chardev.Ioctl, access chardev.Access, change func(*T) unix.Errno) unix.Errno {
	argument := &borrow[T](call, call.Argument(), 1, access)[0]
	if errno := call.Fetch(); errno != 0 {
		return errno
	}
	call.CopyBack()
	return change(argument)
}

const inOut = chardev.In | chardev.Out

func (f *file) Ioctl(call chardev.Ioctl) (errno unix.Errno) {
	switch uint32(call.Request()) {
	case Increment:
		return update(call, inOut, func(value *uint64) unix.Errno { *value++; return 0 })
	case Walk:
		return f.walk(call)
	case Inspect:
		return update(call, chardev.Out, func(s *State) unix.Errno {
			*s = f.State()
			s.TID, s.UID = uint32(call.Caller().TID), call.Caller().UID
			if call.Compat() {
				s.Compat = 1
			}
			return 0
		})
	case Post:
		f.post()
	case Take:
		return f.take(call)
	case Panic:
		panic(PanicText)
	case Linger:
		f.linger = true
	case Paint, Forget:
		return f.changePages(call)
	case Export:
		return update(call, chardev.Out, func(fd *int32) unix.Errno {
			*fd, errno = feature.InstallerOf(call).Install(unix.Stdin, true)
			return errno
		})
	default:
		return unix.ENOTTY
	}
	return 0
}

func (f *file) walk(call chardev.Ioctl) unix.Errno {
	const maxPieces, maxPiece = 200, 1 << 18
	f.mu.Lock()
	f.rounds++
	f.mu.Unlock()
	list := &borrow[List](call, call.Argument(), 1, inOut)[0]
	if errno := call.Fetch(); errno != 0 {
		return errno
	}
	pieces := borrow[Piece](call, list.Pieces, int(min(list.Count, maxPieces)), chardev.In)
	if errno := call.Fetch(); errno != 0 {
		return errno
	}
	var buffers [maxPieces][]byte
	for i, piece := range pieces {
		buffers[i] = call.Borrow(piece.Address, int(min(piece.Size, maxPiece)), inOut)
	}
	if errno := call.Fetch(); errno != 0 {
		return errno
	}
	for _, buffer := range buffers {
		for i := range buffer {
			buffer[i]++
		}
	}
	f.mu.Lock()
	list.Rounds, f.rounds = f.rounds, 0
	f.mu.Unlock()
	call.CopyBack()
	return unix.Errno(list.Errno)
}

func (d *Device) post() {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.events++
	close(d.posted)
	d.posted = make(chan struct{})
	for f := range d.files {
		f.wake()
	}
}

func (d *Device) take(call chardev.Call) unix.Errno {
	nonblocking := call.Nonblocking()
	d.mu.Lock()
	defer d.mu.Unlock()
	for d.events == 0 {
		if nonblocking {
			return unix.EAGAIN
		}
		posted, interrupted := d.posted, false
		d.state.Waiting++
		d.mu.Unlock()
		select {
		case <-posted:
		case <-call.Interrupted():
			interrupted = true
		}
		d.mu.Lock()
		d.state.Waiting--
		if interrupted {
			d.state.Interrupts++
			return chardev.Restart
		}
	}
	d.events--
	return 0
}
