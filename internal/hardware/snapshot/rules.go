package snapshot

import (
	"cmp"
	"slices"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/internal/hardware"
	"github.com/vsubdev/vsubdev/uapi"
)

var (
	one     = uapi.Area{Width: 1, Height: 1}
	hugest  = uapi.Area{Width: devices.MaxDimension, Height: devices.MaxDimension}
	anySize = devices.SizeLimits{Min: one, Max: uapi.Area{Width: 16384, Height: 16384}, Step: one}
)

// restart begins again with the TRY state of a new open file, and the routes
// that give the most streams to learn from.
func (p *probe) restart() {
	if f, err := p.real.Node.Open(); err == nil {
		f.Failures = p.Failures
		p.Close()
		p.File = f
	}
	if len(p.active.Streams) > len(p.initial.Streams) && p.active.Routes != nil {
		// If this is refused, there are fewer.
		_, _ = p.TryRoutes(p.active.Routes)
	}
	// A driver that leaves the crop of a new file empty may divide by it, as Linux 6.12's ov5693 does.
	for _, s := range p.active.Streams {
		const target = uapi.V4L2_SEL_TGT_CROP
		if crop, first := s.Rect(target), p.initial.Stream(s.At).Rect(target); crop != nil && first != nil && *first == (uapi.Rect{}) {
			p.TrySelection(s.At, target, *crop)
		}
	}
}

func resized(f uapi.MbusFramefmt, size uapi.Area) uapi.MbusFramefmt {
	f.Width, f.Height = size.Width, size.Height
	return f
}

func sizeOf(r uapi.Rect) uapi.Area { return uapi.Area{Width: r.Width, Height: r.Height} }

func whole(size uapi.Area) uapi.Rect { return uapi.Rect{Width: size.Width, Height: size.Height} }

func isUsable(f *uapi.MbusFramefmt) bool {
	return f != nil && f.Code != 0 && min(f.Width, f.Height) > 0 && max(f.Width, f.Height) <= devices.MaxDimension
}

// defaultFormat is that of a new open file. Older drivers leave that blank.
func (p *probe) defaultFormat(at devices.Stream) (uapi.MbusFramefmt, bool) {
	for _, f := range []*uapi.MbusFramefmt{p.initial.Stream(at).Format, p.active.Stream(at).Format} {
		if isUsable(f) {
			return uapi.MbusFramefmt(written(*f)), true
		}
	}
	return uapi.MbusFramefmt{}, false
}

// codes lists those that a stream enumerates, or else those that it takes.
func (p *probe) codes(at devices.Stream, base uapi.MbusFramefmt) []uapi.BusCode {
	codes := p.Codes(hardware.Try, at)
	if len(codes) == 0 {
		codes = slices.DeleteFunc(uapi.BusCodes(), func(code uapi.BusCode) bool {
			want := base
			want.Code = code
			got, ok := p.TryFormat(at, want)
			return !ok || got.Code != code
		})
	}
	if !slices.Contains(codes, base.Code) {
		codes = append(codes, base.Code)
	}
	return codes
}

// measure finds the limits of a function that adjusts sizes.
func measure(adjust func(uapi.Area) (uapi.Area, bool)) (l devices.SizeLimits, ok bool) {
	var hasMax bool
	l.Min, ok = adjust(one)
	if l.Max, hasMax = adjust(hugest); !ok || !hasMax {
		return l, false
	}
	l.Min, l.Max = devices.SizeLimits{Min: one, Max: hugest}.Clamp(l.Min), devices.SizeLimits{Min: l.Min, Max: hugest}.Clamp(l.Max)
	// Whichever way it rounds, the first size above the least is a step from it.
	const coarsest = 256
	for more := uint32(1); more <= coarsest && min(l.Step.Width, l.Step.Height) == 0; more *= 2 {
		if got, ok := adjust(uapi.Area{Width: l.Min.Width + more, Height: l.Min.Height + more}); ok {
			l.Step.Width = cmp.Or(l.Step.Width, max(got.Width, l.Min.Width)-l.Min.Width)
			l.Step.Height = cmp.Or(l.Step.Height, max(got.Height, l.Min.Height)-l.Min.Height)
		}
	}
	l.Step = uapi.Area{Width: max(l.Step.Width, 1), Height: max(l.Step.Height, 1)}
	return l, true
}

// admitting widens limits as far as they must be to hold a size.
func admitting(l devices.SizeLimits, size uapi.Area) devices.SizeLimits {
	l.Min = uapi.Area{Width: min(l.Min.Width, size.Width), Height: min(l.Min.Height, size.Height)}
	l.Max = uapi.Area{Width: max(l.Max.Width, size.Width), Height: max(l.Max.Height, size.Height)}
	if l.Clamp(size) != size {
		l.Step = one
	}
	return l
}

// enumerated returns the range that holds all sizes of a list.
func enumerated(list []devices.SizeLimits) (all devices.SizeLimits, ok bool) {
	for _, l := range list {
		if min(l.Min.Width, l.Min.Height) == 0 {
			l.Min = uapi.Area{Width: max(l.Min.Width, 1), Height: max(l.Min.Height, 1)}
		}
		l.Max = devices.SizeLimits{Min: l.Min, Max: hugest}.Clamp(l.Max)
		if !ok {
			all, ok = l, true
		}
		all = admitting(admitting(all, l.Min), l.Max)
	}
	return all, ok
}

// rules learns which formats a stream takes.
func (p *probe) rules(at devices.Stream, base uapi.MbusFramefmt) devices.FormatRules {
	r := devices.FormatRules{Format: devices.Format(base), Codes: p.codes(at, base)}
	listed, isListed := enumerated(p.Sizes(hardware.Try, at, base.Code))
	size, ok := measure(func(want uapi.Area) (uapi.Area, bool) {
		got, ok := p.TryFormat(at, resized(base, want))
		return devices.Size(got), ok
	})
	switch {
	case isListed && (!ok || size.Min == size.Max || listed.Min != listed.Max):
		size.Min, size.Max = listed.Min, listed.Max
	case !ok:
		size = anySize
	}
	size.Step = cmp.Or(size.Step, one)
	r.Size = admitting(size, devices.Size(base))
	for field := uapi.V4L2_FIELD_NONE; field <= uapi.V4L2_FIELD_INTERLACED_BT; field++ {
		want := base
		want.Field = field
		if got, ok := p.TryFormat(at, want); ok && got.Field == field {
			r.Fields = append(r.Fields, field)
		}
	}
	if slices.Equal(r.Fields, []uapi.Field{base.Field}) {
		r.Fields = nil
	}
	return r
}

// beyond leaves out of r what follows from the defaults.
func beyond(r, defaults devices.FormatRules) devices.FormatRules {
	if slices.Equal(r.Codes, defaults.Codes) {
		r.Codes = nil
	}
	if slices.Equal(r.Fields, defaults.Fields) {
		r.Fields = nil
	} else if r.Fields == nil {
		r.Fields = []uapi.Field{r.Format.Field}
	}
	r.Size = devices.SizeLimits{
		Min: unless(r.Size.Min, defaults.Size.Min), Max: unless(r.Size.Max, defaults.Size.Max), Step: unless(r.Size.Step, defaults.Size.Step),
	}
	r.Format = unless(r.Format, defaults.Format)
	return r
}

// unless returns zero for a value that need not be said.
func unless[T comparable](value, usual T) (said T) {
	if value != usual {
		said = value
	}
	return said
}

// lacking lists those of the targets that a stream does not have.
func lacking(s hardware.Stream, targets ...uapi.SelectionTarget) (without []uapi.SelectionTarget) {
	for _, target := range targets {
		if s.Rect(target) == nil {
			without = append(without, target)
		}
	}
	return without
}
