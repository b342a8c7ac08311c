package snapshot

import (
	"cmp"
	"slices"

	"github.com/vsubdev/vsubdev/internal/profile/draft"
	"github.com/vsubdev/vsubdev/internal/v4l2"
	"github.com/vsubdev/vsubdev/uapi"
)

func (p *probe) input() (in draft.Input) {
	if !slices.Equal(p.real.Pads, []uapi.PadFlags{uapi.MEDIA_PAD_FL_SOURCE}) {
		in.Pads = p.real.Pads
	}
	if image, base, ok := p.image(); ok {
		p.restart()
		in.Codes, in.Colorspace = p.codes(image.At, base), base.Colorspace
	}
	return in
}

func (p *probe) hdmi() *draft.Entity {
	s := p.active
	if s.Timings == nil {
		return nil
	}
	c := &draft.HDMI{Input: p.input(), Timings: draft.TimingsOf(s.Timings)}
	d := &draft.Entity{Settings: c}
	if s.Unlocked {
		c.Locked = new(false)
	} else if s.Signal == nil || *s.Signal != *s.Timings {
		c.Signal = draft.TimingsOf(s.Signal)
	}
	for pad := range slices.Backward(p.real.Pads) {
		if limits, ok := p.TimingsCap(uint32(pad)); ok {
			c.Limits = draft.LimitsOf(limits)
		}
	}
	// Only a write would tell the size of the memory.
	const usualBlocks = 8
	edid, hasMemory := p.EDID(0)
	if blocks := len(edid) / v4l2.EDIDBlockSize; !hasMemory || blocks > usualBlocks {
		c.EDIDBlocks = new(uint8(min(blocks, 255)))
	}
	if len(edid) > 0 {
		d.Notef("Its EDID is left out, since one holds serial numbers.")
	}
	return d
}

func (p *probe) decoder() *draft.Entity {
	standard := p.active.Standard
	if standard == 0 {
		return nil
	}
	c := &draft.Decoder{Input: p.input(), Standards: cmp.Or(p.Standards(), uapi.V4L2_STD_ALL) | standard, Standard: standard}
	return &draft.Entity{Settings: c, Notes: draft.Notes{"Guess: the signal on the input has the standard that is set."}}
}
