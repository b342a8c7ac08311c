package processor

import (
	"iter"
	"slices"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/uapi"
)

// step is a place in the order of propagation on one pad.
type step int

const (
	stepCrop step = iota
	stepCompose
	// stepOutput is a source pad's size, or the source pads that follow a sink.
	stepOutput
)

func whole(size uapi.Area) uapi.Rect { return uapi.Rect{Width: size.Width, Height: size.Height} }

func sizeOf(r uapi.Rect) uapi.Area { return uapi.Area{Width: r.Width, Height: r.Height} }

// followed returns the sink stream that a source stream follows, unless it is fixed.
func (p processor) followed(s *devices.State, source devices.Stream) devices.Stream {
	if sink, routed := s.SinkOf(source); routed {
		return sink
	}
	return devices.Stream{Pad: *p.Pads[source.Pad].From}
}

// followers visits the source streams that follow a sink stream.
func (p processor) followers(s *devices.State, sink devices.Stream) iter.Seq[devices.Stream] {
	return func(yield func(devices.Stream) bool) {
		for at := range s.Streams() {
			if pad := &p.Pads[at.Pad]; !pad.isSink() && !pad.Fixed && p.followed(s, at) == sink && !yield(at) {
				return
			}
		}
	}
}

func (p processor) cropBounds(s *devices.State, at devices.Stream) uapi.Rect {
	switch pad := &p.Pads[at.Pad]; {
	case pad.isSink() || pad.Fixed:
		return devices.Frame(s.At(at).Format)
	case p.composes():
		return whole(p.Canvas)
	default:
		return whole(sizeOf(s.At(p.followed(s, at)).Compose))
	}
}

func (p processor) composeBounds(s *devices.State, at devices.Stream) uapi.Rect {
	if p.composes() && p.Pads[at.Pad].isSink() {
		return whole(p.Canvas)
	}
	if p.Pads[at.Pad].ShrinkOnly {
		return whole(sizeOf(s.At(at).Crop))
	}
	return whole(p.Pads[at.Pad].Size.Max)
}

// defaultCompose does not scale, unless the canvas is too small.
func (p processor) defaultCompose(s *devices.State, at devices.Stream) uapi.Rect {
	r := whole(sizeOf(s.At(at).Crop))
	if p.Pads[at.Pad].Compose {
		return devices.Fit(r, p.composeBounds(s, at), devices.SizeLimits{}, 0)
	}
	return r
}

// resetFrom gives a step and all later ones their defaults.
func (p processor) resetFrom(s *devices.State, at devices.Stream, first step, newFormat bool) {
	pad, stream := &p.Pads[at.Pad], s.At(at)
	if first <= stepCrop {
		stream.Crop = p.cropBounds(s, at)
	}
	if first <= stepCompose {
		stream.Compose = p.defaultCompose(s, at)
	}
	switch {
	case pad.Fixed:
	case !pad.isSink():
		if newFormat || !pad.KeepSize {
			stream.Format.Width = stream.Compose.Width - min(pad.Trim.Width, max(stream.Compose.Width, 1)-1)
			stream.Format.Height = stream.Compose.Height - min(pad.Trim.Height, max(stream.Compose.Height, 1)-1)
		}
	case !p.composes():
		// Source pads that read a canvas have nothing to follow: it keeps its size.
		for source := range p.followers(s, at) {
			p.resetFrom(s, source, stepCrop, newFormat)
		}
	}
}

func (p processor) Selection(s *devices.State, at devices.Stream, target uapi.SelectionTarget) (uapi.Rect, bool) {
	pad := &p.Pads[at.Pad]
	if slices.Contains(pad.Without, target) {
		return uapi.Rect{}, false
	}
	switch target {
	case uapi.V4L2_SEL_TGT_CROP:
		return s.At(at).Crop, pad.Crop
	case uapi.V4L2_SEL_TGT_CROP_DEFAULT, uapi.V4L2_SEL_TGT_CROP_BOUNDS:
		return p.cropBounds(s, at), pad.Crop
	case uapi.V4L2_SEL_TGT_COMPOSE:
		return s.At(at).Compose, pad.Compose
	case uapi.V4L2_SEL_TGT_COMPOSE_DEFAULT:
		return p.defaultCompose(s, at), pad.Compose
	case uapi.V4L2_SEL_TGT_COMPOSE_BOUNDS:
		return p.composeBounds(s, at), pad.Compose
	}
	return uapi.Rect{}, false
}

func (p processor) SetSelection(s *devices.State, at devices.Stream, target uapi.SelectionTarget, want uapi.Rect, flags uapi.SelectionFlags) error {
	pad, stream := &p.Pads[at.Pad], s.At(at)
	rect, bounds, next := &stream.Crop, p.cropBounds(s, at), stepCompose
	if target == uapi.V4L2_SEL_TGT_COMPOSE {
		rect, bounds, next = &stream.Compose, p.composeBounds(s, at), stepOutput
		if !p.composes() || !pad.isSink() {
			want.Left, want.Top = 0, 0
		}
	}
	keep := flags&uapi.V4L2_SEL_FLAG_KEEP_CONFIG != 0
	limits := pad.rectangle
	if keep {
		limits = p.keeping(s, at, next, sizeOf(*rect))
	}
	// A default can break the limits, and what was returned must be accepted.
	if want != *rect {
		*rect = devices.Fit(want, bounds, limits, flags)
	}
	if keep {
		p.cover(s, at)
	} else {
		p.resetFrom(s, at, next, false)
	}
	return nil
}

// keeping returns the sizes of a rectangle that leave the steps after it valid.
func (p processor) keeping(s *devices.State, at devices.Stream, next step, current uapi.Area) devices.SizeLimits {
	pad := &p.Pads[at.Pad]
	limits, same := pad.rectangle, devices.SizeLimits{Min: current, Max: current}
	switch {
	case next == stepCompose && pad.Compose && pad.ShrinkOnly:
		compose := s.At(at).Compose
		limits.Min = uapi.Area{Width: max(limits.Min.Width, compose.Width), Height: max(limits.Min.Height, compose.Height)}
		return limits
	case next == stepCompose && pad.Compose, pad.Scale, pad.isSink() && p.composes():
		return limits
	case !pad.isSink():
		return same
	}
	for at := range p.followers(s, at) {
		switch source, crop := &p.Pads[at.Pad], s.At(at).Crop; {
		case source.Crop:
			limits.Min.Width = max(limits.Min.Width, uint32(crop.Left)+crop.Width)
			limits.Min.Height = max(limits.Min.Height, uint32(crop.Top)+crop.Height)
		case !source.Compose && !source.Scale:
			return same
		}
	}
	return limits
}

// cover keeps the rectangles that clients cannot see on the steps before them.
func (p processor) cover(s *devices.State, at devices.Stream) {
	pad, stream := &p.Pads[at.Pad], s.At(at)
	if !pad.Crop {
		stream.Crop = p.cropBounds(s, at)
	}
	if !pad.Compose {
		stream.Compose = p.defaultCompose(s, at)
	}
	for source := range p.followers(s, at) {
		p.cover(s, source)
	}
}
