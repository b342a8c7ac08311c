package controls

import (
	"encoding"
	"encoding/binary"
	"fmt"

	"github.com/vsubdev/vsubdev/uapi"
)

// IsShape tells the types whose elements are areas or rectangles.
func IsShape(kind uapi.ControlType) bool {
	return kind == uapi.V4L2_CTRL_TYPE_AREA || kind == uapi.V4L2_CTRL_TYPE_RECT
}

type shape interface {
	encoding.TextUnmarshaler
	fmt.Stringer
}

func newShape(kind uapi.ControlType) shape {
	if kind == uapi.V4L2_CTRL_TYPE_RECT {
		return new(uapi.Rect)
	}
	return new(uapi.Area)
}

func parseShape(kind uapi.ControlType, text string) ([]byte, error) {
	s := newShape(kind)
	if err := s.UnmarshalText([]byte(text)); err != nil {
		return nil, err
	}
	return binary.Append(nil, native, s)
}

// ShapeText writes one element as profiles do.
func ShapeText(kind uapi.ControlType, element []byte) string {
	s := newShape(kind)
	_, _ = binary.Decode(element, native, s) // one that is too short reads as empty
	return s.String()
}

// isEmpty relies on both shapes ending in their width and height.
func isEmpty(element []byte) bool {
	n := len(element)
	return n == 0 || native.Uint32(element[n-8:]) == 0 || native.Uint32(element[n-4:]) == 0
}
