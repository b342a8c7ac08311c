package importer

import (
	"cmp"
	"regexp"
	"slices"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/internal/profile/draft"
	"github.com/vsubdev/vsubdev/internal/profile/importer/dump"
	"github.com/vsubdev/vsubdev/internal/profile/quirk"
	"github.com/vsubdev/vsubdev/uapi"
)

// maxTrim is the most columns or lines that are taken for a filter's margin, not
// for scaling.
const maxTrim = 16

// Only its name tells an entity that scales or converts from one that passes frames on, if it
// was dumped at 1:1.
var (
	scalerName    = regexp.MustCompile(`(?i)scal|resiz|rsz|zoom|prp(?:enc|vf)|\buds`)
	converterName = regexp.MustCompile(`(?i)scal|csc|conv|prp(?:enc|vf)`)
)

// convertedCodes are those between which a converter is taken to convert, besides the board's.
var convertedCodes = []uapi.BusCode{
	uapi.MEDIA_BUS_FMT_UYVY8_1X16, uapi.MEDIA_BUS_FMT_YUYV8_1X16, uapi.MEDIA_BUS_FMT_YUYV8_2X8, uapi.MEDIA_BUS_FMT_YUYV8_1_5X8,
	uapi.MEDIA_BUS_FMT_VUY8_1X24, uapi.MEDIA_BUS_FMT_YUV8_1X24, uapi.MEDIA_BUS_FMT_AYUV8_1X32,
	uapi.MEDIA_BUS_FMT_RGB888_1X24, uapi.MEDIA_BUS_FMT_RBG888_1X24, uapi.MEDIA_BUS_FMT_BGR888_1X24, uapi.MEDIA_BUS_FMT_ARGB8888_1X32,
}

func converts(e *dump.Entity, f devices.Format) bool {
	info, _ := f.Code.Info()
	return converterName.MatchString(e.Name) && hasSize(f) && (info.Family == uapi.FamilyYUV || info.Family == uapi.FamilyRGB)
}

func sides(e *dump.Entity) (sinks, sources []uint32) {
	for i, pad := range e.Pads {
		if pad.IsSink() {
			sinks = append(sinks, uint32(i))
		} else {
			sources = append(sources, uint32(i))
		}
	}
	return sinks, sources
}

// isForParameters tells a pad for parameters or statistics: it has no picture, and
// links only to video nodes.
func (im *Importer) isForParameters(e *dump.Entity, pad *dump.Pad) bool {
	links := im.links[pad]
	toSubdev := func(l dump.Link) bool { other, _ := peer(pad, l); return !isVideoNode(other) }
	carries := func(s dump.Stream) bool { return isReal(s.Format.Code) }
	return len(links) > 0 && !slices.ContainsFunc(links, toSubdev) && !slices.ContainsFunc(pad.Streams, carries) &&
		slices.ContainsFunc(e.Pads, func(p *dump.Pad) bool { return p.IsSink() == pad.IsSink() && slices.ContainsFunc(p.Streams, carries) })
}

// feeder finds the sink stream that a source stream comes from.
func (im *Importer) feeder(e *dump.Entity, source devices.Stream) (devices.Stream, bool) {
	if len(e.Routes) > 0 {
		i := slices.IndexFunc(e.Routes, func(r devices.Route) bool { return r.Active && r.Source == source })
		return e.Routes[max(i, 0)].Sink, i >= 0
	}
	sinks, sources := sides(e)
	out := e.Pads[source.Pad].Stream(source.ID)
	// Each trait outweighs all those after it.
	merit := func(sink uint32) (n int) {
		pad := e.Pads[sink]
		in := pad.Stream(0)
		for _, trait := range [...]bool{
			!im.isForParameters(e, pad),
			in != nil && out != nil && isMetadata(in.Format.Code) == isMetadata(out.Format.Code),
			slices.ContainsFunc(im.links[pad], func(l dump.Link) bool { return isEnabled(l) && !isVideoNode(l.Source) }),
			len(sinks) == len(sources) && slices.Index(sinks, sink) == slices.Index(sources, source.Pad),
			in != nil && out != nil && sizeOf(in.Format) == sizeOf(out.Format),
		} {
			if n *= 2; trait {
				n++
			}
		}
		return n
	}
	if len(sinks) == 0 {
		return devices.Stream{}, false
	}
	return devices.Stream{Pad: slices.MaxFunc(sinks, func(a, b uint32) int { return cmp.Compare(merit(a), merit(b)) })}, true
}

// bridge suits an entity that leaves its streams as they are.
func (im *Importer) bridge(e *dump.Entity) *draft.Entity {
	sinks, sources := sides(e)
	if anyStream(e, func(s *dump.Stream) bool { return len(s.Rectangles) > 0 }) || len(e.Routes) == 0 && len(sinks) > 1 && len(sources) > 1 {
		return nil
	}
	for at, s := range streams(e) {
		pad := e.Pads[at.Pad]
		if steps := im.sourceSteps(e, at, s); im.isForParameters(e, pad) || steps.Fixed || steps.KeepCode || steps.Scale || steps.Trim != (uapi.Area{}) ||
			converts(e, s.Format) {
			return nil
		}
	}
	b := &draft.Bridge{Pads: padFlags(e), FormatRules: im.rules(e), Routes: defaultRoutes(e)}
	if b.Routes == nil {
		b.Routing = new(false)
	}
	if receiverName.MatchString(e.Name) && len(sinks) == 1 {
		return &draft.Entity{Settings: (*draft.Receiver)(b), Notes: draft.Notes{"Guess: a receiver that passes frames on as they are."}}
	}
	return &draft.Entity{Settings: b, Notes: draft.Notes{"Guess: it passes frames on as they are."}}
}

// sourceSteps tells how a source stream comes of its sink's. A sink has no such steps.
func (im *Importer) sourceSteps(e *dump.Entity, at devices.Stream, out *dump.Stream) (p draft.Pad) {
	if e.Pads[at.Pad].IsSink() {
		return p
	}
	from, fed := im.feeder(e, at)
	if !fed {
		p.Fixed = len(e.Routes) == 0
		return p
	}
	in := e.Pads[from.Pad].Stream(from.ID)
	if in == nil {
		// Nothing can be set on the sink, so all must be on the source.
		p.KeepCode, p.Scale = true, true
		return p
	}
	p.KeepCode = isReal(in.Format.Code) && isReal(out.Format.Code) && in.Format.Code != out.Format.Code
	size, last, composes := sizeOf(in.Format), sizeOf(out.Format), false
	for _, s := range [...]*dump.Stream{in, out} {
		for _, target := range [...]uapi.SelectionTarget{uapi.V4L2_SEL_TGT_CROP, uapi.V4L2_SEL_TGT_COMPOSE} {
			if r, shown := s.Rectangles[target]; shown {
				size, composes = sizeOfRect(r), composes || target == uapi.V4L2_SEL_TGT_COMPOSE
			}
		}
	}
	// A source that is the larger wraps around, and so is scaled.
	switch lost := (uapi.Area{Width: size.Width - last.Width, Height: size.Height - last.Height}); {
	case !hasSize(in.Format) || !hasSize(out.Format):
	case scalerName.MatchString(e.Name) && !composes:
		p.Scale = true
	case max(lost.Width, lost.Height) <= maxTrim:
		p.Trim = lost
	default:
		p.Scale = true
	}
	return p
}

// processor suits any entity with formats.
func (im *Importer) processor(e *dump.Entity) *draft.Entity {
	c := &draft.Processor{FormatRules: im.rules(e), Routes: defaultRoutes(e), Pads: make([]draft.Pad, len(e.Pads))}
	c.Fields = im.fields()
	if converts(e, imageOf(e)) {
		c.MoreCodes = slices.Compact(slices.Sorted(slices.Values(slices.Concat(c.MoreCodes, convertedCodes))))
	}
	d := &draft.Entity{Settings: c, Notes: draft.Notes{"Guess: each pad has the steps that explain its formats and rectangles."}}
	sinks, _ := sides(e)
	for i, pad := range e.Pads {
		p, index := &c.Pads[i], uint32(i)
		p.Flags = pad.Flags
		if p.Fixed = im.isForParameters(e, pad) || !pad.IsSink() && len(sinks) == 0; p.Fixed {
			for _, s := range pad.Streams {
				d.Quirks = append(d.Quirks, quirk.Config{Pad: index, Stream: s.ID, Format: &s.Format})
			}
			continue
		}
		if from, fed := im.feeder(e, devices.Stream{Pad: index}); fed && !pad.IsSink() && c.Routes == nil && from.Pad != sinks[0] {
			p.From = &from.Pad
		}
		for _, s := range pad.Streams {
			im.addSteps(p, e, devices.Stream{Pad: index, ID: s.ID}, &s)
		}
	}
	return d
}

func (im *Importer) addSteps(p *draft.Pad, e *dump.Entity, at devices.Stream, s *dump.Stream) {
	shown := func(target uapi.SelectionTarget) bool { _, ok := s.Rectangles[target]; return ok }
	p.Crop = p.Crop || shown(uapi.V4L2_SEL_TGT_CROP) || shown(uapi.V4L2_SEL_TGT_CROP_BOUNDS)
	p.Compose = p.Compose || shown(uapi.V4L2_SEL_TGT_COMPOSE) || shown(uapi.V4L2_SEL_TGT_COMPOSE_BOUNDS)
	input := sizeOf(s.Format)
	if shown(uapi.V4L2_SEL_TGT_CROP) {
		input = sizeOfRect(s.Rectangles[uapi.V4L2_SEL_TGT_CROP])
	}
	p.ShrinkOnly = p.ShrinkOnly || shown(uapi.V4L2_SEL_TGT_COMPOSE_BOUNDS) && sizeOfRect(s.Rectangles[uapi.V4L2_SEL_TGT_COMPOSE_BOUNDS]) == input

	steps := im.sourceSteps(e, at, s)
	p.Scale, p.Trim = p.Scale || steps.Scale, cmp.Or(p.Trim, steps.Trim)
	if p.KeepCode = p.KeepCode || steps.KeepCode; steps.KeepCode && isUsable(s.Format) {
		p.Format = asDefault(s.Format)
	}
	if !e.Pads[at.Pad].IsSink() && converts(e, s.Format) {
		p.Codes = slices.Compact(slices.Sorted(slices.Values(slices.Concat(convertedCodes, im.oddCodes, []uapi.BusCode{s.Format.Code}))))
		p.Format = asDefault(s.Format)
	}
}
