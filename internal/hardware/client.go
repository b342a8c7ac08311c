package hardware

import (
	"fmt"

	"github.com/vsubdev/vsubdev/uapi"
)

// Open opens a media, sub-device or video node by its path.
func Open(path string) (*File, error) {
	n, err := identify(path)
	if err != nil {
		return nil, err
	}
	return n.Open()
}

// Do makes any ioctl, even one that changes the device, and names it in an error.
// Whatever arg points to must be pinned.
func Do[T any](f *File, request uapi.Request, arg *T) error {
	if err := call(f, request, arg); err != nil {
		return fmt.Errorf("%s: %v: %w", f.Node.Path, request, err)
	}
	return nil
}
