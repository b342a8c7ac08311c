package board

import (
	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/uapi"
)

// cutout is a rectangle of a frame.
type cutout struct{ part, frame uapi.Rect }

// CropBounds returns the frame that a video entity's link brings, or without one, its own.
func (e *Entity) CropBounds() uapi.Rect {
	for _, pad := range e.Pads {
		for _, l := range pad.Links {
			from := l.Source.Entity
			if bus, err := from.Format(from.Active(), devices.Stream{Pad: l.Source.Index}); err == nil && l.Enabled() && min(bus.Width, bus.Height) > 0 {
				return devices.Frame(bus)
			}
		}
	}
	return uapi.Rect{Width: e.Video.Current.Width, Height: e.Video.Current.Height}
}

// Crop returns the part of CropBounds that a video entity takes.
func (e *Entity) Crop() uapi.Rect {
	if bounds := e.CropBounds(); bounds != e.Video.crop.frame {
		return bounds
	}
	return e.Video.crop.part
}

// SetCrop keeps the corner where it is asked for, and lets the size give way. An empty
// rectangle stands for the whole frame.
func (e *Entity) SetCrop(want uapi.Rect) {
	frame := e.CropBounds()
	part := frame
	if min(want.Width, want.Height) > 0 {
		part.Left, part.Top = max(0, min(want.Left, int32(frame.Width)-1)), max(0, min(want.Top, int32(frame.Height)-1))
		part.Width, part.Height = min(want.Width, frame.Width-uint32(part.Left)), min(want.Height, frame.Height-uint32(part.Top))
	}
	e.Video.crop = cutout{part, frame}
}
