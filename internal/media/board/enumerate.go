package board

import (
	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/uapi"
)

// maxEnumerated ends the list of a model that never does.
const maxEnumerated = 256

// Codes lists the media bus codes of a stream that s has.
func (e *Entity) Codes(s *devices.State, at devices.Stream) (codes []uapi.BusCode) {
	for e.Model.Enumeration != nil && len(codes) < maxEnumerated {
		code, ok := e.Model.Enumeration.Code(s, at, len(codes))
		if !ok {
			break
		}
		codes = append(codes, code)
	}
	return codes
}

// FrameSizes lists the sizes of one of those codes.
func (e *Entity) FrameSizes(s *devices.State, at devices.Stream, code uapi.BusCode) (sizes []devices.SizeLimits) {
	for e.Model.Enumeration != nil && len(sizes) < maxEnumerated {
		smallest, largest, ok := e.Model.Enumeration.FrameSize(s, at, code, len(sizes))
		if !ok {
			break
		}
		sizes = append(sizes, devices.SizeLimits{Min: smallest, Max: largest})
	}
	return sizes
}
