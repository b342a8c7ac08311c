package board

import (
	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/uapi"
)

// StreamValues is a stream's configuration as a profile or real hardware has it.
// What is nil follows from the rest.
type StreamValues struct {
	At            devices.Stream
	Format        *uapi.MbusFramefmt
	Crop, Compose *uapi.Rect
	Interval      *uapi.Fract
}

// Offer gives the model each value, as a client would, until it refuses one.
func (e *Entity) Offer(s *devices.State, v StreamValues) error {
	err := e.CheckStream(s, v.At)
	if err == nil && v.Format != nil {
		_, err = e.SetFormat(s, v.At, *v.Format)
	}
	if err == nil && v.Crop != nil {
		_, err = e.SetSelection(s, v.At, uapi.V4L2_SEL_TGT_CROP, *v.Crop, 0)
	}
	if err == nil && v.Compose != nil {
		_, err = e.SetSelection(s, v.At, uapi.V4L2_SEL_TGT_COMPOSE, *v.Compose, 0)
	}
	if err == nil && v.Interval != nil {
		_, err = e.SetInterval(s, v.At, *v.Interval)
	}
	return err
}

// Force stores the values as they stand, whatever the model made of them.
func (v StreamValues) Force(stream *devices.StreamState) {
	force(&stream.Format, v.Format)
	force(&stream.Crop, v.Crop)
	force(&stream.Compose, v.Compose)
	force(&stream.Interval, v.Interval)
}

func force[T comparable](to, given *T) {
	if given != nil {
		*to = *given
	}
}
