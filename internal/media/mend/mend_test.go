package mend_test

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/internal/daemon"
	"github.com/vsubdev/vsubdev/internal/host/dry"
	"github.com/vsubdev/vsubdev/internal/inspect/status"
	"github.com/vsubdev/vsubdev/internal/media/board"
	"github.com/vsubdev/vsubdev/internal/media/drive"
	"github.com/vsubdev/vsubdev/internal/media/mend"
	"github.com/vsubdev/vsubdev/internal/media/pipeline"
	"github.com/vsubdev/vsubdev/internal/profile"
	"github.com/vsubdev/vsubdev/uapi"
)

func load(t testing.TB, name string) *board.Board {
	b, err := daemon.LoadProfile(name)
	if err != nil {
		t.Fatal(err)
	}
	d, err := daemon.Start(new(dry.Host), []*daemon.Board{b}, daemon.Options{})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(d.Close)
	return b.Board
}

func pick[T any](r *rand.Rand, from ...T) T { return from[r.IntN(len(from))] }

// disturb makes one change that a client could make.
func disturb(r *rand.Rand, b *board.Board) {
	e := pick(r, b.Entities...)
	width, height := pick(r, 1+r.Uint32N(40), r.Uint32N(2000), r.Uint32N(6000), 640), pick(r, 1+r.Uint32N(40), r.Uint32N(2000), 480)
	colours := uapi.Colorspace(r.IntN(13))
	var streams []devices.Stream
	for at := range e.Active().Streams() {
		streams = append(streams, at)
	}
	switch what := r.IntN(8); {
	case what == 0 && len(b.Links) > 0:
		l := pick(r, b.Links...)
		_ = l.Setup(l.Flags ^ uapi.MEDIA_LNK_FL_ENABLED)
	case e.Video != nil && !e.Video.IsMetadata(): // no tool can set the size of metadata
		_ = setVideo(e, devices.VideoFormat{
			Pixel: pick(r, e.Video.Offers...).Pixel, Width: width, Height: height, Field: uapi.Field(r.IntN(5)),
			Colorimetry: devices.Colorimetry{Colorspace: colours},
		})
	case !e.HasNode || e.Video != nil:
	case what < 4 && e.Model.Routing != nil && b.Streams:
		routes := slices.DeleteFunc(slices.Clone(e.Active().Routes()), func(devices.Route) bool { return r.IntN(2) == 0 })
		for range 20 {
			end := func() devices.Stream {
				return devices.Stream{Pad: pick(r, e.Pads...).Index, ID: pick[uint32](r, 0, 0, 1, 2)}
			}
			if more := append(slices.Clip(routes), devices.Route{Sink: end(), Source: end(), Active: r.IntN(5) > 0}); r.IntN(3) == 0 && board.CheckRoutes(e.Model, more) == nil {
				routes = more
			}
		}
		_ = e.SetRoutes(e.Active(), routes)
	case len(streams) == 0:
	case what == 4:
		target := pick(r, uapi.V4L2_SEL_TGT_CROP, uapi.V4L2_SEL_TGT_COMPOSE)
		_, _ = e.SetSelection(e.Active(), pick(r, streams...), target, uapi.Rect{Left: r.Int32N(99), Width: width, Height: height}, 0)
	default:
		at := pick(r, streams...)
		_, _ = e.SetFormat(e.Active(), at, uapi.MbusFramefmt{
			Width: width, Height: height, Code: pick(r, append(e.Codes(e.Active(), at), 0)...), Field: uapi.Field(r.IntN(5)), Colorspace: colours,
		})
	}
}

func setVideo(e *board.Entity, want devices.VideoFormat) error {
	if e.Video.DrivesSource {
		return drive.To(e).Set(want)
	}
	e.Video.Current = e.Video.Try(want)
	return nil
}

// follow takes the steps on the board itself.
func follow(b *board.Board, step mend.Step) (err error) {
	if s := step.Link; s != nil {
		links := b.Entity(s.Source).Pads[s.SourcePad].Links
		return links[slices.IndexFunc(links, func(l *board.Link) bool { return l.Sink == b.Entity(s.Sink).Pads[s.SinkPad] })].Setup(s.Flags)
	}
	e := b.Entities[slices.IndexFunc(b.Entities, func(e *board.Entity) bool { return e.Node.Path == step.Node })]
	switch {
	case step.Pad != nil:
		var f devices.Format
		if err = f.UnmarshalText([]byte(step.Pad.Format)); err == nil {
			_, err = e.SetFormat(e.Active(), devices.Stream{Pad: step.Pad.Pad, ID: step.Pad.Stream}, uapi.MbusFramefmt(f))
		}
		return err
	case step.Video != nil:
		want := devices.VideoFormat{Pixel: step.Video.PixelFormat, Width: step.Video.Width, Height: step.Video.Height, Colorimetry: e.Video.Current.Colorimetry}
		if step.Video.Colorspace != 0 {
			want.Colorimetry = devices.Colorimetry{Colorspace: step.Video.Colorspace}
		}
		return setVideo(e, want)
	}
	routes := make([]devices.Route, len(step.Routes))
	for i, text := range step.Routes {
		if err := routes[i].UnmarshalText([]byte(text)); err != nil {
			return err
		}
	}
	return e.SetRoutes(e.Active(), routes)
}

func starts(e *board.Entity) bool {
	_, err := pipeline.Plan(e)
	return err == nil
}

func describe(b *board.Board) string {
	return status.Status{Boards: []status.Board{status.Describe(b, nil)}}.Text()
}

func TestFromAnyStateTheAdviceLeadsToAStream(t *testing.T) {
	for _, name := range profile.Boards() {
		t.Run(name, func(t *testing.T) {
			b := load(t, name)
			fed := b.Downstream((*board.Entity).IsCamera)
			// A metadata node has to be mended only if its board can feed it at all.
			nodes := slices.DeleteFunc(slices.Clone(b.Entities), func(e *board.Entity) bool {
				return e.Video == nil || !e.Video.Captures() || !fed[e] || e.Video.IsMetadata() && !starts(e) && mend.Node(e) == nil
			})
			for seed := range uint64(min(len(nodes), 1) * 150) {
				r := rand.New(rand.NewPCG(seed, 0))
				b.Reset()
				for range r.IntN(8 * len(b.Entities)) {
					disturb(r, b)
				}
				node := pick(r, nodes...)
				advice := mend.Node(node)
				for _, step := range advice {
					if err := follow(b, step); err != nil {
						t.Fatalf("seed %d: %s: %v", seed, step.Command, err)
					}
				}
				if _, err := pipeline.Plan(node); err != nil {
					t.Fatalf("seed %d: after %q, %s does not start: %v\n%s", seed, advice, node.Name, err, describe(b))
				}
			}
		})
	}
}

func TestAdviceChangesNothing(t *testing.T) {
	for _, name := range profile.Boards() {
		b, r := load(t, name), rand.New(rand.NewPCG(1, 0))
		for range 5 * len(b.Entities) {
			disturb(r, b)
		}
		state := func() (all []any) {
			for _, e := range b.Entities {
				for _, s := range e.Active().Streams() {
					all = append(all, *s)
				}
				for _, c := range e.Controls.All() {
					all = append(all, c.Range(), c.Text())
				}
				if all = append(all, slices.Clone(e.Active().Routes())); e.Video != nil {
					all = append(all, e.Video.Bus(0))
				}
			}
			for _, l := range b.Links {
				all = append(all, l.Flags)
			}
			return all
		}
		before := state()
		if describe(b); !cmp.Equal(before, state()) {
			t.Errorf("%s: %s", name, cmp.Diff(before, state()))
		}
	}
}

func named(b *board.Board, name string) *board.Entity {
	return b.Entities[slices.IndexFunc(b.Entities, func(e *board.Entity) bool { return e.Name == name })]
}

func TestASinkThatRefusesACodeHasItsSourceChanged(t *testing.T) {
	got := mend.Node(named(load(t, "vimc"), "RGB/YUV Capture")).String()
	if !strings.HasPrefix(got, `media-ctl -d /dev/media0 -V "'Sensor A':0 [fmt:SRGGB8_1X8/640x480`) || strings.Contains(got, " -l ") {
		t.Errorf("the advice is %s", got)
	}
}

func TestAMissingRouteIsAddedBesideTheOthers(t *testing.T) {
	b := load(t, "mux")
	for _, e := range []*board.Entity{named(b, "Bridge"), named(b, "Receiver")} {
		if err := e.SetRoutes(e.Active(), slices.Clone(e.Active().Routes()[:1])); err != nil {
			t.Fatal(err)
		}
	}
	want := `media-ctl -d /dev/media0 -R "'Bridge' [0/0 -> 2/0 [1], 1/0 -> 2/1 [1]]" && ` +
		`media-ctl -d /dev/media0 -R "'Receiver' [0/0 -> 1/0 [1], 0/1 -> 2/0 [1]]"`
	if got := mend.Node(named(b, "DMA 1")).String(); got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

func TestWhatCannotBeChangedIsNotAdvised(t *testing.T) {
	b := load(t, "scaler-pipeline")
	named(b, "Frontend").ReadOnly = true
	if advice := mend.Node(named(b, "Capture")); advice != nil {
		t.Errorf("a read-only frontend takes none of the sensor's sizes, yet the advice is %s", advice)
	}
}
