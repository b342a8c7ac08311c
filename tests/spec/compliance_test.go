package spec

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/vsubdev/vsubdev/internal/profile"
	"github.com/vsubdev/vsubdev/tests/bench"
)

// Video nodes are for package streaming.
func TestSubdevAndMediaNodesComply(t *testing.T) {
	t.Parallel()
	// A guest to each core.
	all := profile.Boards()
	for boards := range slices.Chunk(all, (len(all)+1)/2) {
		t.Run("from-"+boards[0], func(t *testing.T) {
			t.Parallel()
			checkCompliance(t, boards)
		})
	}
}

func checkCompliance(t *testing.T, boards []string) {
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
	bench.New(t, bench.Deadline(30*time.Minute)).BothWays("-p "+strings.Join(boards, " -p "), script, func(t *testing.T, r bench.Result) {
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
	})
}
