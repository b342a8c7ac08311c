package spec

import (
	"strings"
	"testing"

	"github.com/vsubdev/vsubdev/internal/profile"
	"github.com/vsubdev/vsubdev/tests/bench"
)

// Video nodes are for package streaming.
func TestSubdevAndMediaNodesComply(t *testing.T) {
	t.Parallel()
	t.Run("run", func(t *testing.T) { checkCompliance(t, (*bench.Bench).Run, profile.Boards()) })
	// Only the way of the calls differs in the guest, and these boards have every kind of call.
	t.Run("serve", func(t *testing.T) {
		checkCompliance(t, (*bench.Bench).Serve, []string{"embedded-data", "hdmi", "imx219", "mux", "selections", "vimc"})
	})
}

func checkCompliance(t *testing.T, way func(*bench.Bench, string, string, ...bench.Option) bench.Result, boards []string) {
	want := map[string]int{}
	for _, name := range boards {
		p, err := profile.Load(name)
		if err != nil {
			t.Fatal(err)
		}
		want["test MEDIA_IOC_G_TOPOLOGY: OK\n"]++
		for _, e := range p.Board.Entities {
			if !e.IsSubdev() || !e.HasNode {
				continue
			}
			want["test VIDIOC_SUDBEV_QUERYCAP: OK\n"]++
			if e.Model.Routing != nil && p.Board.Streams {
				want["test Active VIDIOC_SUBDEV_G_ROUTING/VIDIOC_SUBDEV_S_ROUTING: OK\n"]++
			}
			for range e.Active().Streams() {
				if e.Model.Formats != nil {
					want["test Active VIDIOC_SUBDEV_G/S_FMT: OK\n"]++
				}
			}
		}
	}
	// Package streaming has the video nodes, which would take the guest many minutes.
	script := `
		for media in /dev/media*; do v4l2-compliance -M $media || true; done
		for subdev in /dev/v4l-subdev*; do v4l2-compliance -u $subdev || true; done`
	r := way(bench.New(t), "-p "+strings.Join(boards, " -p "), script)
	for _, report := range strings.Split(r.Stdout, "Compliance test for ") {
		if found := bench.Complaints(report); found != nil {
			title, _, _ := strings.Cut(report, "\n")
			t.Errorf("%s\n%s", title, strings.Join(found, "\n"))
		}
	}
	for line, count := range want {
		if got := strings.Count(r.Stdout, line); got < count {
			t.Errorf("%q came %d times, want %d", line, got, count)
		}
	}
}
