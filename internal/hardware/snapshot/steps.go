package snapshot

import (
	"slices"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/internal/hardware"
	"github.com/vsubdev/vsubdev/internal/profile/draft"
	"github.com/vsubdev/vsubdev/uapi"
)

const (
	crop    = uapi.V4L2_SEL_TGT_CROP
	compose = uapi.V4L2_SEL_TGT_COMPOSE
)

// A pad is what experiments show of one pad, through the first of its streams.
type pad struct {
	draft.Pad
	at devices.Stream
	// known is false for a pad without a stream that has a format.
	known bool
	// feeders lists the sink streams that a source pad was seen to follow.
	feeders []*pad
	// ownCode is set for a source pad that does not always have its sink's code.
	ownCode bool
}

func (d *pad) base() uapi.MbusFramefmt { return uapi.MbusFramefmt(d.Format) }

// pads makes the experiments, once.
func (p *probe) pads() []*pad {
	if p.learned != nil {
		return p.learned
	}
	p.restart()
	state := p.State(hardware.Try, p.real.Pads)
	for i, flags := range p.real.Pads {
		d := &pad{Pad: draft.Pad{Flags: flags}}
		for _, s := range state.Streams {
			if base, ok := p.defaultFormat(s.At); ok && s.At.Pad == uint32(i) && !d.known {
				p.restart()
				d.at, d.known, d.FormatRules = s.At, true, p.rules(s.At, base)
				d.addRectangles(s)
			}
		}
		p.learned = append(p.learned, d)
	}
	for _, s := range state.Streams {
		d := p.learned[s.At.Pad]
		if !d.known || !s.IsSink {
			continue
		}
		if s.At != d.at {
			// Another stream of the pad has the same rules, and other followers.
			d = new(*d)
			d.at = s.At
		}
		p.trySink(d)
	}
	for _, d := range p.learned {
		if d.known && !isSink(d.Flags) {
			p.trySource(d)
		}
		if d.known && d.Compose {
			p.tryComposeBounds(d)
		}
	}
	return p.learned
}

func (d *pad) addRectangles(s hardware.Stream) {
	if d.Crop = s.Rect(crop) != nil; d.Crop {
		d.Without = lacking(s, uapi.V4L2_SEL_TGT_CROP_DEFAULT, uapi.V4L2_SEL_TGT_CROP_BOUNDS)
	}
	if d.Compose = s.Rect(compose) != nil; d.Compose {
		d.Without = append(d.Without, lacking(s, uapi.V4L2_SEL_TGT_COMPOSE_DEFAULT, uapi.V4L2_SEL_TGT_COMPOSE_BOUNDS)...)
	}
}

// another returns a size within limits that is not this one, if there is one.
func another(size uapi.Area, limits devices.SizeLimits) uapi.Area {
	// A multiple of 32 suits most alignments.
	smaller := limits.Clamp(uapi.Area{Width: size.Width * 3 / 4 &^ 31, Height: size.Height * 3 / 4 &^ 31})
	if smaller != size {
		return smaller
	}
	return limits.Clamp(uapi.Area{Width: 2 * size.Width, Height: 2 * size.Height})
}

// sourceFormats returns the TRY formats of the known source pads.
func (p *probe) sourceFormats() map[*pad]uapi.MbusFramefmt {
	formats := map[*pad]uapi.MbusFramefmt{}
	for _, d := range p.learned {
		if d.known && !isSink(d.Flags) {
			formats[d], _ = p.Format(hardware.Try, d.at)
		}
	}
	return formats
}

// trySink finds the source pads that follow a sink pad, and how closely.
func (p *probe) trySink(sink *pad) {
	p.restart()
	first, _ := p.TryFormat(sink.at, sink.base())
	before := p.sourceFormats()
	want := resized(sink.base(), another(devices.Size(sink.base()), sink.Size))
	if i := slices.IndexFunc(sink.Codes, func(code uapi.BusCode) bool { return code != want.Code }); i >= 0 {
		want.Code = sink.Codes[i]
	}
	// A field order shows too, on a pad whose size and code are its own.
	if i := slices.IndexFunc(sink.Fields, func(field uapi.Field) bool { return field != want.Field }); i >= 0 {
		want.Field = sink.Fields[i]
	}
	got, ok := p.TryFormat(sink.at, want)
	if sink.Fixed = !ok || got == first; sink.Fixed {
		return
	}
	for source, after := range p.sourceFormats() {
		if after == before[source] {
			continue
		}
		source.feeders = append(source.feeders, sink)
		source.ownCode = source.ownCode || after.Code != got.Code || before[source].Code != first.Code
		lost := func(in, out uapi.MbusFramefmt) uapi.Area {
			return uapi.Area{Width: in.Width - out.Width, Height: in.Height - out.Height}
		}
		if trim := lost(got, after); trim == lost(first, before[source]) && trim.Width < got.Width && trim.Height < got.Height {
			source.Trim = trim
		}
	}
}

// trySource finds what a client can choose on a source pad.
func (p *probe) trySource(d *pad) {
	p.restart()
	before, _ := p.Format(hardware.Try, d.at)
	if !isUsable(&before) {
		before = d.base()
	}
	got, ok := p.TryFormat(d.at, resized(before, another(devices.Size(before), d.Size)))
	d.Scale = ok && devices.Size(got) != devices.Size(before)

	p.restart()
	chosen := before.Code
	if i := slices.IndexFunc(d.Codes, func(code uapi.BusCode) bool { return code != before.Code }); i >= 0 {
		want := before
		want.Code = d.Codes[i]
		if got, ok := p.TryFormat(d.at, want); ok {
			chosen = got.Code
		}
	}
	chooses := chosen != before.Code
	d.FixedCode, d.ownCode = d.ownCode && !chooses && len(d.Codes) > 1, d.ownCode || chooses
	sink := p.feeder(d)
	if sink == nil {
		d.Fixed = !d.Scale && !chooses
		d.KeepCode = chooses
		return
	}
	if chooses {
		_, _ = p.TryFormat(sink.at, sink.base())
		after, _ := p.Format(hardware.Try, d.at)
		d.KeepCode = after.Code == chosen
	}
	if d.Scale && (sink.Crop || sink.Compose) {
		p.restart()
		target := crop
		if sink.Compose {
			target = compose
		}
		_, _ = p.TrySelection(sink.at, target, whole(another(devices.Size(sink.base()), sink.Size)))
		after, _ := p.Format(hardware.Try, d.at)
		d.KeepSize = devices.Size(after) == devices.Size(before)
	}
}

// feeder returns the sink pad that a source pad follows, or nil.
func (p *probe) feeder(source *pad) *pad {
	if len(source.feeders) == 0 {
		return nil
	}
	return source.feeders[0]
}

func (p *probe) tryComposeBounds(d *pad) {
	p.restart()
	input := another(devices.Size(d.base()), d.Size)
	if d.Crop {
		r, _ := p.TrySelection(d.at, crop, whole(input))
		input = sizeOf(r)
	} else {
		f, _ := p.TryFormat(d.at, resized(d.base(), input))
		input = devices.Size(f)
	}
	bounds, _ := p.Selection(hardware.Try, d.at, uapi.V4L2_SEL_TGT_COMPOSE_BOUNDS)
	d.ShrinkOnly = sizeOf(bounds) == input
}

// canvas returns the size of the surface that the sink pads are composed on, if
// a compose rectangle can be moved.
func (p *probe) canvas() uapi.Area {
	for _, d := range p.pads() {
		if !d.Compose || !isSink(d.Flags) || d.ShrinkOnly {
			continue
		}
		p.restart()
		bounds, _ := p.Selection(hardware.Try, d.at, uapi.V4L2_SEL_TGT_COMPOSE_BOUNDS)
		want := uapi.Rect{Left: int32(bounds.Width / 4), Top: int32(bounds.Height / 4), Width: bounds.Width / 2, Height: bounds.Height / 2}
		if got, ok := p.TrySelection(d.at, compose, want); ok && got.Left > bounds.Left {
			return sizeOf(bounds)
		}
	}
	return uapi.Area{}
}

// rectangles learns the least size and the step of the first pad that has any.
func (p *probe) rectangles() devices.SizeLimits {
	for _, d := range p.pads() {
		if !d.Crop && !d.Compose {
			continue
		}
		target := compose
		if d.Crop {
			target = crop
		}
		p.restart()
		limits, ok := measure(func(want uapi.Area) (uapi.Area, bool) {
			r, ok := p.TrySelection(d.at, target, whole(want))
			return sizeOf(r), ok
		})
		if ok && limits.Min != limits.Max {
			return devices.SizeLimits{Min: unless(limits.Min, d.Size.Min), Step: unless(limits.Step, d.Size.Step)}
		}
	}
	return devices.SizeLimits{}
}
