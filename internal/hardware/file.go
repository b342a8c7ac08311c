package hardware

import (
	"errors"
	"fmt"
	"slices"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/internal/host"
	"github.com/vsubdev/vsubdev/uapi"
)

// File is an open real node, with O_NONBLOCK. Its typed calls report a failure
// as the absence of what they ask for, and are for one goroutine at a time.
type File struct {
	Node *Node
	FD   int
	// Caps is what the file has been granted by a sub-device.
	Caps uapi.ClientCaps
	// Failures describes the typed calls that failed for a reason other than
	// that the device lacks the thing.
	Failures []string

	gone bool
}

// maxFailures keeps a file that is read for days from growing.
const maxFailures = 16

// OpenAs opens the node with an access mode, and does nothing else.
func (n *Node) OpenAs(mode int) (*File, error) {
	for !n.gone() {
		fd, err := unix.Open(n.Path, mode|unix.O_NONBLOCK|unix.O_CLOEXEC|unix.O_NOCTTY, 0)
		switch errno, _ := errors.AsType[unix.Errno](err); {
		case errno == unix.EINTR, errno == unix.ENOENT:
		case errno != 0:
			return nil, n.explain(errno)
		case n.gone():
			_ = unix.Close(fd)
		default:
			return &File{Node: n, FD: fd}, nil
		}
	}
	return nil, ErrGone
}

// Open opens the node for the typed calls.
func (n *Node) Open() (*File, error) {
	f, err := n.OpenAs(unix.O_RDONLY)
	if err != nil {
		return nil, fmt.Errorf("cannot open %s: %w", n.Path, err)
	}
	if n.Class == host.Subdev {
		a := uapi.SubdevClientCapability{Capabilities: uapi.V4L2_SUBDEV_CLIENT_CAP_STREAMS | uapi.V4L2_SUBDEV_CLIENT_CAP_INTERVAL_USES_WHICH}
		if ask(f, uapi.VIDIOC_SUBDEV_S_CLIENT_CAP, &a) {
			f.Caps = a.Capabilities
		}
	}
	return f, nil
}

// Close closes the file.
func (f *File) Close() { _ = unix.Close(f.FD) }

// Err returns an error once a typed call has found the device gone.
func (f *File) Err() error {
	if f.gone {
		return fmt.Errorf("%s: %w", f.Node.Path, ErrGone)
	}
	return nil
}

// call is Ioctl, repeated when a signal interrupts it.
func call[T any](f *File, request uapi.Request, arg *T) error {
	for {
		if err := Ioctl(f, request, arg); !errors.Is(err, unix.EINTR) {
			return err
		}
	}
}

// ask is call for the typed calls.
func ask[T any](f *File, request uapi.Request, arg *T) bool {
	return f.succeeded(request, call(f, request, arg))
}

// lacking holds the errors by which drivers say that they have no such thing.
var lacking = []error{unix.EINVAL, unix.ENOTTY, unix.ENODATA, unix.ENOENT}

func (f *File) succeeded(request uapi.Request, err error) bool {
	switch {
	case err == nil, slices.Contains(lacking, err):
	case errors.Is(err, ErrGone):
		f.gone = true
	default:
		if text := fmt.Sprintf("%v failed: %v", request, err); len(f.Failures) < maxFailures && !slices.Contains(f.Failures, text) {
			f.Failures = append(f.Failures, text)
		}
	}
	return err == nil
}

// maxEntries ends the list of a driver that never does.
const maxEntries = 4096

// enumerate collects a list. It ends at an entry that repeats the last, since
// some drivers ignore the index.
func enumerate[T comparable](entry func(index uint32) (T, bool)) (list []T) {
	for index := range uint32(maxEntries) {
		next, ok := entry(index)
		if !ok || index > 0 && next == list[index-1] {
			break
		}
		list = append(list, next)
	}
	return list
}
