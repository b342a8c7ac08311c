package frames

import (
	"image"

	"github.com/vsubdev/vsubdev/internal/media/board"
	"github.com/vsubdev/vsubdev/internal/picture"
	"github.com/vsubdev/vsubdev/uapi"
)

// branch is one way from a source to the node, and one layer of its frames.
type branch struct {
	source *source
	steps  []step
}

// step cuts out a rectangle and stretches it over another.
type step struct {
	from, to image.Rectangle
	effects  *effects
}

// layer returns false if the source is cropped away.
func (b *branch) layer(sequence uint32) (picture.Layer, bool) {
	l := b.source.layer(sequence)
	for _, s := range b.steps {
		if s.from != s.to || !l.View.Dest.In(s.from) {
			if !l.View.Scale(s.from, s.to) {
				return l, false
			}
		}
		if s.effects != nil {
			s.effects.apply(&l, s.to)
		}
	}
	return l, true
}

// effects holds the controls that work in any entity, and from the next frame on.
type effects struct {
	hflip, vflip                          control
	brightness, contrast, saturation, hue control
}

func findEffects(e *board.Entity) *effects {
	return &effects{
		hflip: find(e, uapi.V4L2_CID_HFLIP), vflip: find(e, uapi.V4L2_CID_VFLIP),
		brightness: find(e, uapi.V4L2_CID_BRIGHTNESS), contrast: find(e, uapi.V4L2_CID_CONTRAST),
		saturation: find(e, uapi.V4L2_CID_SATURATION), hue: find(e, uapi.V4L2_CID_HUE),
	}
}

func (e *effects) apply(l *picture.Layer, frame image.Rectangle) {
	v, far := &l.View, frame.Min.Add(frame.Max)
	if e.hflip.value() != 0 {
		v.HFlip, v.Dest.Min.X, v.Dest.Max.X = !v.HFlip, far.X-v.Dest.Max.X, far.X-v.Dest.Min.X
	}
	if e.vflip.value() != 0 {
		v.VFlip, v.Dest.Min.Y, v.Dest.Max.Y = !v.VFlip, far.Y-v.Dest.Max.Y, far.Y-v.Dest.Min.Y
	}
	l.Response.Brightness += e.brightness.swing() / 2
	l.Response.Contrast = (1+l.Response.Contrast)*(1+e.contrast.swing()) - 1
	v.Tint.Saturation = (1+v.Tint.Saturation)*(1+e.saturation.swing()) - 1
	v.Tint.Hue += e.hue.offset(e.hue.limits().Default)
}
