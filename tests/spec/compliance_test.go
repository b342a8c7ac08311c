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
	want := map[string]int{}
	for _, name := range profile.Boards() {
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
	script := `for media in /dev/media*; do v4l2-compliance -m $media || true; done`
	bench.New(t).BothWays("-p "+strings.Join(profile.Boards(), " -p "), script, func(t *testing.T, r bench.Result) {
		var tested strings.Builder
		for _, report := range strings.Split(r.Stdout, "Compliance test for ") {
			if title, _, _ := strings.Cut(report, "\n"); !strings.Contains(title, "/dev/video") {
				tested.WriteString(report)
				if found := bench.Complaints(report); found != nil {
					t.Errorf("%s\n%s", title, strings.Join(found, "\n"))
				}
			}
		}
		for line, count := range want {
			if got := strings.Count(tested.String(), line); got < count {
				t.Errorf("%q came %d times, want %d", line, got, count)
			}
		}
	})
}
