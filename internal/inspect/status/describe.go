package status

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/internal/media/board"
	"github.com/vsubdev/vsubdev/internal/media/pipeline"
	"github.com/vsubdev/vsubdev/internal/v4l2/video"
	"github.com/vsubdev/vsubdev/uapi"
)

// each never returns nil, so that JSON has a list where a reader expects one.
func each[From, To any](all []From, convert func(From) To) []To {
	out := make([]To, len(all))
	for i, item := range all {
		out[i] = convert(item)
	}
	return out
}

// Describe reads a board, whose lock the caller holds.
func Describe(b *board.Board, streams []video.Stream) Board {
	advice := newAdvisor(b)
	return Board{
		Node: b.Node.Path, Driver: b.Info.Driver, Model: b.Info.Model,
		Entities: each(b.Entities, func(e *board.Entity) Entity { return entity(e, advice) }),
		Links: each(b.Links, func(l *board.Link) Link {
			return Link{Ends: ends(l), Enabled: l.Enabled(), Immutable: l.Flags&uapi.MEDIA_LNK_FL_IMMUTABLE != 0}
		}),
		Streams: each(streams, stream),
		Mismatches: each(pipeline.Mismatches(b), func(m *pipeline.Mismatch) Mismatch {
			return Mismatch{Ends: ends(m.Link), Stream: m.Stream, SourceFormat: m.Source, SinkFormat: m.Sink, Mend: advice.forMismatch(m), Message: m.Error()}
		}),
	}
}

func ends(l *board.Link) Ends {
	end := func(p *board.Pad) End { return End{Entity: p.Entity.Name, ID: p.Entity.ID, Pad: p.Index} }
	return Ends{Source: end(l.Source), Sink: end(l.Sink)}
}

func stream(s video.Stream) Stream {
	out := Stream{
		Entity: s.Entity.Name, Node: s.Entity.Node.Path, Format: pixelFormat(s.Format),
		Path:      each(s.Path, func(e *board.Entity) string { return e.Name }),
		Delivered: s.Delivered, Lost: s.Lost, Images: s.Images,
	}
	if s.Period > 0 {
		out.FPS = math.Round(1e12/float64(s.Period)) / 1e3
	}
	return out
}

func pixelFormat(f board.VideoFormat) string {
	return fmt.Sprintf("%v/%dx%d", f.Format.Pixel, f.Width, f.Height)
}

func entity(e *board.Entity, advice *advisor) Entity {
	out := Entity{
		ID: e.ID, Name: e.Name, Kind: e.Kind, Node: e.Node.Path, Video: !e.IsSubdev(), Unplugged: e.Unplugged(),
		Pads: each(e.Pads, pad), Ancillary: []uint32{}, Controls: map[string]string{}, ControlInfo: controlInfo(&e.Controls),
		Routes: each(e.Active().Routes(), func(r devices.Route) Route {
			return Route{r.Sink.Pad, r.Sink.ID, r.Source.Pad, r.Source.ID, r.Active}
		}),
		Signal: signal(e.Model.Timings), CannotStart: advice.cannotStart(e),
	}
	for _, l := range e.Board.Ancillary {
		if l.Primary == e {
			out.Ancillary = append(out.Ancillary, l.Ancillary.ID)
		}
	}
	for _, c := range e.Controls.All() {
		if value := c.Text(); value != nil {
			out.Controls[c.Key()] = strings.Join(value, ",")
		}
	}
	return out
}

func signal(receiver devices.TimingsReceiver) string {
	if receiver == nil {
		return ""
	}
	// Timings that are out of range come with an error.
	timings, _ := receiver.DetectTimings()
	for _, preset := range uapi.DVPresets() {
		if preset.Timings == timings {
			return preset.Name
		}
	}
	if timings.BT.Width == 0 {
		return "none"
	}
	return uapi.Area{Width: timings.BT.Width, Height: timings.BT.Height}.String()
}

func pad(p *board.Pad) Pad {
	e, out := p.Entity, Pad{Index: p.Index, Sink: p.IsSink(), Formats: []Format{}}
	if e.Video != nil {
		out.Formats = append(out.Formats, Format{Format: pixelFormat(e.Video.Current)})
		return out
	}
	for at := range e.Active().Streams() {
		if at.Pad != p.Index {
			continue
		}
		rectangle := func(target uapi.SelectionTarget) string {
			if r, err := e.Selection(e.Active(), at, target); err == nil {
				return r.String()
			}
			return ""
		}
		if f, err := e.Format(e.Active(), at); err == nil {
			out.Formats = append(out.Formats, Format{
				Stream: at.ID, Format: devices.Format(f).String(),
				Crop: rectangle(uapi.V4L2_SEL_TGT_CROP), Compose: rectangle(uapi.V4L2_SEL_TGT_COMPOSE),
			})
		}
	}
	slices.SortFunc(out.Formats, func(a, b Format) int { return cmp.Compare(a.Stream, b.Stream) })
	return out
}
