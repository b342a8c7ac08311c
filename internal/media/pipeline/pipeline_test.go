package pipeline_test

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/internal/media/board"
	"github.com/vsubdev/vsubdev/internal/media/pipeline"
	"github.com/vsubdev/vsubdev/internal/profile"
)

// chain returns the video node of two sensors, an entity in the middle, and their links.
func chain(t *testing.T, middle, links string) *board.Entity {
	t.Helper()
	p, err := profile.Parse("board.yaml", `version: 1
entities:
  - {name: A, kind: sensor, format: Y8_1X8/64x48}
  - {name: B, kind: sensor, format: Y8_1X8/64x48}
  - {name: Middle, `+middle+`}
  - {name: Capture, kind: capture, format: GREY/64x48}
links: [`+links+`]`)
	if err != nil {
		t.Fatal(err)
	}
	return p.Board.Entities[3]
}

const (
	twoInputs = "kind: plain, pads: [sink, sink, source]"
	onwards   = `, {from: "Middle:2", to: Capture}`
)

func TestThePathFollowsEnabledLinks(t *testing.T) {
	for links, want := range map[string][]string{
		`{from: A, to: "Middle:0"}, {from: B, to: "Middle:1"}`:                 {"A", "B", "Middle"},
		`{from: A, to: "Middle:0", enabled: false}, {from: B, to: "Middle:1"}`: {"B", "Middle"},
		`{from: A, to: "Middle:0", enabled: false}, {from: B, to: "Middle:0"}`: {"B", "Middle"},
	} {
		p, err := pipeline.Plan(chain(t, twoInputs, links+onwards))
		if err != nil {
			t.Fatal(err)
		}
		var got []string
		for _, e := range p.Path {
			got = append(got, e.Name)
		}
		if !slices.Equal(got, want) {
			t.Errorf("%s: got %v, want %v", links, got, want)
		}
	}
}

func TestABrokenPipelineIsExplained(t *testing.T) {
	for _, c := range []struct {
		middle, links string
		errno         unix.Errno
		reason        string
	}{
		{twoInputs, `{from: A, to: "Middle:0", enabled: false}` + onwards, unix.EPIPE, "'Middle':0 has no enabled link"},
		{twoInputs, `{from: "Middle:2", to: "Middle:0"}` + onwards, unix.EPIPE, "form a loop"},
		{"kind: plain, pads: [[sink, must_connect], sink, source]", `{from: B, to: "Middle:1"}` + onwards, unix.ENOLINK, "'Middle':0 has no enabled link"},
		{"kind: sensor, format: Y8_1X8/32x24", `{from: Middle, to: Capture}`, unix.EPIPE, "sends Y8_1X8/32x24"},
	} {
		if _, err := pipeline.Plan(chain(t, c.middle, c.links)); !errors.Is(err, c.errno) || !strings.Contains(err.Error(), c.reason) {
			t.Errorf("%s: got %v, want %v and %q", c.links, err, c.errno, c.reason)
		}
	}
}

func TestAStartedPipelineIsFrozen(t *testing.T) {
	video := chain(t, twoInputs, `{from: A, to: "Middle:0"}`+onwards)
	p, err := pipeline.Plan(video)
	if err != nil {
		t.Fatal(err)
	}
	a, b, link := video.Board.Entities[0], video.Board.Entities[1], video.Board.Links[0]
	if p.Start(); !a.Streaming() || b.Streaming() || !errors.Is(link.Setup(0), unix.EBUSY) {
		t.Error("the pipeline is not frozen along its path alone")
	}
	if p.Stop(); a.Streaming() || link.Setup(0) != nil {
		t.Error("the pipeline stays frozen")
	}
}
