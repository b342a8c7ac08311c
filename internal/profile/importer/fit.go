package importer

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/internal/media/board"
	"github.com/vsubdev/vsubdev/internal/profile"
	"github.com/vsubdev/vsubdev/internal/profile/draft"
	"github.com/vsubdev/vsubdev/internal/profile/importer/dump"
	"github.com/vsubdev/vsubdev/internal/profile/quirk"
	"github.com/vsubdev/vsubdev/uapi"
)

// load builds a board as `vsubdevd run` will. Its errors name no place, since nobody sees the text.
func load(b *draft.Board) (*board.Board, error) {
	p, err := profile.Parse("", b.YAML())
	if fault := (*profile.Error)(nil); errors.As(err, &fault) {
		return nil, errors.New(fault.Problem)
	} else if err != nil {
		return nil, err
	}
	return p.Board, nil
}

// Build loads an entity by itself.
func Build(d *draft.Entity) (*board.Entity, error) {
	b, err := load(&draft.Board{Entities: []*draft.Entity{d}})
	if err != nil {
		return nil, err
	}
	return b.Entities[0], nil
}

// observe returns what media-ctl prints of a stream, or nil.
func observe(e *board.Entity, at devices.Stream) *dump.Stream {
	f, err := e.Format(e.Active(), at)
	if err != nil || !e.IsSubdev() {
		return nil
	}
	if f.Colorspace == 0 {
		f.XferFunc, f.YCbCrEnc, f.Quantization = 0, 0, 0
	}
	s := &dump.Stream{ID: at.ID, Format: devices.Format(f), Rectangles: map[uapi.SelectionTarget]uapi.Rect{}}
	s.Interval, _ = e.Interval(e.Active(), at) // zero if there is none
	for _, target := range dump.Targets {
		if r, err := e.Selection(e.Active(), at, target); err == nil {
			s.Rectangles[target] = r
		}
	}
	return s
}

func same(a, b *dump.Stream) bool {
	return a != nil && b != nil && a.Format == b.Format && a.Interval == b.Interval && maps.Equal(a.Rectangles, b.Rectangles)
}

// fit gives d the state and the quirks that make it show what the dump shows.
func fit(e *dump.Entity, d *draft.Entity) (*board.Entity, error) {
	built, err := Build(d)
	if err != nil || !isSubdev(e) || built.Model.Formats == nil {
		return built, err
	}
	if built.Model.Routing != nil && !slices.Equal(built.Active().Routes(), e.Routes) {
		d.State.Routes = e.Routes
		if built, err = Build(d); err != nil {
			return nil, err
		}
	}
	// The state of one stream moves those after it. To keep the profile short, only
	// the last round takes in all.
	const rounds = 3
	stated := map[devices.Stream]bool{}
	for round := 1; round <= rounds; round++ {
		var pads []draft.PadState
		before := len(stated)
		for at, want := range streams(e) {
			got := observe(built, at)
			if got == nil {
				continue
			}
			state := settable(at, want, got, quirkAt(d, at))
			if stated[at] || round == rounds || differs(state, got) {
				stated[at], pads = true, append(pads, state)
			}
		}
		if len(stated) == before {
			break
		}
		d.State.Pads = pads
		if built, err = Build(d); err != nil {
			return nil, err
		}
	}
	addQuirks(e, d, built)
	return Build(d)
}

func quirkAt(d *draft.Entity, at devices.Stream) quirk.Config {
	if i := slices.IndexFunc(d.Quirks, func(q quirk.Config) bool { return q.Pad == at.Pad && q.Stream == at.ID }); i >= 0 {
		return d.Quirks[i]
	}
	return quirk.Config{Pad: at.Pad, Stream: at.ID}
}

// settable returns those of a stream's facts that the model keeps in its state.
func settable(at devices.Stream, want, got *dump.Stream, q quirk.Config) draft.PadState {
	rectangle := func(target uapi.SelectionTarget) *uapi.Rect {
		_, kept := got.Rectangles[target]
		if r, shown := want.Rectangles[target]; shown && kept {
			return &r
		}
		return nil
	}
	state := draft.PadState{Pad: at.Pad, Stream: at.ID, Crop: rectangle(uapi.V4L2_SEL_TGT_CROP), Compose: rectangle(uapi.V4L2_SEL_TGT_COMPOSE)}
	if q.Format == nil {
		state.Format = &want.Format
	}
	if want.Interval != (uapi.Fract{}) && got.Interval != (uapi.Fract{}) {
		state.Interval = &want.Interval
	}
	return state
}

func differs(state draft.PadState, got *dump.Stream) bool {
	return unlike(state.Format, got.Format) || unlike(state.Interval, got.Interval) ||
		unlike(state.Crop, got.Rectangles[uapi.V4L2_SEL_TGT_CROP]) || unlike(state.Compose, got.Rectangles[uapi.V4L2_SEL_TGT_COMPOSE])
}

func unlike[T comparable](given *T, has T) bool { return given != nil && *given != has }

func addQuirks(e *dump.Entity, d *draft.Entity, built *board.Entity) {
	var quirks []quirk.Config
	for at := range built.Active().Streams() {
		q, pad := quirkAt(d, at), e.Pads[at.Pad]
		if want, got := pad.Stream(at.ID), observe(built, at); want == nil {
			q.Without = append(q.Without, quirk.Format)
		} else {
			pin(&q, want, got)
		}
		if built.Model.Timings != nil && pad.Limits == nil {
			q.Without = append(q.Without, quirk.Timings)
		}
		if q.Without != nil || q.Format != nil || q.Interval != nil || q.CropBounds != nil || q.Crop != nil || q.ComposeBounds != nil || q.Compose != nil {
			quirks = append(quirks, q)
		}
	}
	d.Quirks = quirks
}

// pin makes a constant of each fact that the model has otherwise.
func pin(q *quirk.Config, want, got *dump.Stream) {
	if want.Format != got.Format {
		q.Format = &want.Format
	}
	if want.Interval == (uapi.Fract{}) && got.Interval != want.Interval {
		q.Without = append(q.Without, quirk.Interval)
	} else if got.Interval != want.Interval {
		q.Interval = &want.Interval
	}
	for _, target := range dump.Targets {
		r, shown := want.Rectangles[target]
		if has, kept := got.Rectangles[target]; kept && !shown {
			q.Without = append(q.Without, quirk.Feature(target.String()))
		} else if shown && (!kept || has != r) {
			*q.Rectangle(target) = &r
		}
	}
}

// losses names the facts of the dump that the entity does not show.
func losses(e *dump.Entity, built *board.Entity) (lost []string) {
	for i, pad := range built.Pads {
		if flags := e.Pads[i].Flags &^ pad.Flags; flags != 0 {
			lost = append(lost, fmt.Sprintf("the flag %v of pad %d", flags, i))
		}
	}
	return slices.Concat(lost, lostStreams(e, built), lostTimings(e, built.Model.Timings))
}

// Fit gives a sub-device that was drafted elsewhere the state and the quirks that
// make it show e's routes and streams. It also names those that it still lacks.
func Fit(e *dump.Entity, d *draft.Entity) (built *board.Entity, lost []string, err error) {
	if built, err = fit(e, d); err != nil {
		return nil, nil, err
	}
	return built, lostStreams(e, built), nil
}

func lostStreams(e *dump.Entity, built *board.Entity) (lost []string) {
	if !slices.Equal(built.Active().Routes(), e.Routes) {
		lost = append(lost, fmt.Sprint("the routes ", e.Routes))
	}
	for at, want := range streams(e) {
		if !same(want, observe(built, at)) {
			lost = append(lost, fmt.Sprintf("the format %v of pad %d, stream %d", want.Format, at.Pad, at.ID))
		}
	}
	return lost
}
