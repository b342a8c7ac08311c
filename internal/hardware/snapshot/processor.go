package snapshot

import (
	"cmp"
	"reflect"
	"slices"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/internal/profile/draft"
	"github.com/vsubdev/vsubdev/uapi"
)

// mainSink returns the first sink pad that takes formats, or nil.
func (p *probe) mainSink() *pad {
	if i := slices.IndexFunc(p.pads(), func(d *pad) bool { return d.known && isSink(d.Flags) && !d.Fixed }); i >= 0 {
		return p.learned[i]
	}
	return nil
}

// bridge suits an entity whose sink pads are alike, and whose source pads repeat them.
func (p *probe) bridge() *draft.Entity {
	main, routed, sinks := p.mainSink(), p.active.Routes != nil, 0
	for _, d := range p.pads() {
		if d.known && isSink(d.Flags) {
			sinks++
		}
	}
	for _, d := range p.pads() {
		switch {
		case !d.known:
		case d.Crop || d.Compose || d.Fixed || main == nil:
			return nil
		case isSink(d.Flags) && !reflect.DeepEqual(d.FormatRules, main.FormatRules):
			return nil
		case !isSink(d.Flags) && (d.Scale || d.ownCode || d.Trim != uapi.Area{} || !routed && len(d.feeders) < sinks):
			return nil
		}
	}
	c := &draft.Bridge{Pads: p.real.Pads, Routes: p.initial.Routes}
	if main != nil {
		c.FormatRules = beyond(main.FormatRules, devices.FormatRules{Codes: devices.SerialCodes(), Size: anySize, Fields: allFields()})
	}
	if p.restart(); routed {
		p.addRouting(c)
	} else {
		c.Routing = new(false)
	}
	if p.Subscribe(uapi.V4L2_EVENT_FRAME_SYNC, 0) {
		return &draft.Entity{Settings: (*draft.Receiver)(c)}
	}
	return &draft.Entity{Settings: c}
}

func (p *probe) processor() *draft.Entity {
	usual := devices.FormatRules{Codes: devices.SerialCodes(), Size: anySize}
	c := &draft.Processor{Routes: p.initial.Routes, Canvas: p.canvas(), Rectangles: p.rectangles()}
	main := p.mainSink()
	if main != nil {
		c.FormatRules, usual = beyond(main.FormatRules, usual), main.FormatRules
	}
	for _, d := range p.pads() {
		c.Pads = append(c.Pads, p.settings(d, main, usual, c.Canvas != uapi.Area{}))
	}
	c.FrameSync = p.Subscribe(uapi.V4L2_EVENT_FRAME_SYNC, 0)
	return &draft.Entity{Settings: c}
}

// settings says what a pad has beyond the entity's rules.
func (p *probe) settings(d, main *pad, usual devices.FormatRules, composes bool) draft.Pad {
	s := d.Pad
	switch {
	case !d.known:
		s.Fixed = main == nil && !isSink(d.Flags)
		return s
	case isSink(d.Flags):
		if s.FormatRules = beyond(d.FormatRules, usual); s.Codes != nil || s.Size != (devices.SizeLimits{}) || s.Fixed {
			// A format alone would stand for its code and size.
			s.Format, s.Codes = d.Format, d.Codes
		}
		if s.Fixed {
			return d.asFixed(s)
		}
		return s
	}
	if composes {
		s.Fixed = false
	}
	if s.Fixed = s.Fixed || main == nil; s.Fixed {
		s.Fields, s.Scale, s.KeepCode = nil, false, false
		return d.asFixed(s)
	}
	if from := p.feeder(d); from != nil && from != main && p.active.Routes == nil {
		s.From = &from.at.Pad
	}
	s.Scale = s.Scale && !s.KeepSize
	s.FormatRules = devices.FormatRules{}
	// A pad that cannot scale shows no step, and may list only the size that it has now.
	if d.Scale || d.Size.Min != d.Size.Max {
		s.Size = beyond(d.FormatRules, usual).Size
	}
	if !d.Scale {
		s.Size.Step = uapi.Area{}
	}
	if d.ownCode {
		s.Format, s.Codes = d.Format, d.Codes
	}
	return s
}

// asFixed leaves out the codes and sizes of a pad that lists only its format's.
func (d *pad) asFixed(s draft.Pad) draft.Pad {
	if s.Size = d.Size; d.Size.Min == d.Size.Max {
		s.Size = devices.SizeLimits{}
	}
	if len(d.Codes) == 1 {
		s.Codes = nil
	}
	return s
}

// anyProcessor is for a device whose experiments contradict each other.
func (p *probe) anyProcessor() *draft.Entity {
	c := &draft.Processor{Routes: p.initial.Routes}
	for _, d := range p.pads() {
		source := !isSink(d.Flags)
		s := draft.Pad{Flags: d.Flags, Crop: d.Crop, Compose: d.Compose, Without: d.Without, Scale: source, KeepCode: source}
		s.Fixed = source && !slices.ContainsFunc(p.real.Pads, isSink)
		if c.Pads = append(c.Pads, s); d.known {
			c.Format = cmp.Or(c.Format, d.Format)
			c.Size.Max = hugest
		}
	}
	return &draft.Entity{Settings: c}
}
