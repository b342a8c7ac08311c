package differential

import (
	"flag"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/vsubdev/vsubdev/tests/bench"
)

var (
	seed       = flag.Uint64("seed", 1, "of the calls for run; those for serve have the next")
	calls      = flag.Int("calls", 100_000, "the calls that are replayed under run on the host")
	guestCalls = flag.Int("guest-calls", 10_000, "the calls that are replayed in the guest, under each of run and serve")
)

func TestRun(t *testing.T) {
	t.Parallel()
	b := bench.New(t)
	r := Record(t, b, Plan{Seed: *seed, Calls: *calls, Video: true, Mmap: true})
	t.Run("host", func(t *testing.T) {
		report := r.RunOnHost(t, "-p vimc --unpaced")
		report.Check(t)
		checkCoverage(t, report, 20, everywhere, withMmap, seldom)
		for name := range accepted {
			// These depend on time, on the way in, or on routing.
			if report.Accepted[name] == 0 && !slices.Contains([]string{"early-frame", "lost-frames", "no-mmap", "garbage-route"}, name) {
				t.Errorf("the accepted difference %q never occurs", name)
			}
		}
	})
	t.Run("guest", func(t *testing.T) {
		report := r.First(*guestCalls).Run(t, "-p vimc --strict-mmap")
		report.Check(t)
		checkCoverage(t, report, 1, everywhere, withMmap)
	})
	t.Run("changed-profile", func(t *testing.T) { changedProfiles(t, b, r.First(20_000)) })
}

func TestServe(t *testing.T) {
	t.Parallel()
	report := Record(t, bench.New(t), Plan{Seed: *seed + 1, Calls: *guestCalls, Video: true}).Serve(t, "-p vimc --unpaced")
	report.Check(t)
	checkCoverage(t, report, 1, everywhere)
}

// changedProfiles shows that the comparison can fail, and names the cause.
func changedProfiles(t *testing.T, b *bench.Bench, r *Recording) {
	profile := source(t, "profiles/vimc.yaml")
	for _, c := range []struct{ from, to, call, field string }{
		{"max: 4096x2160, step", "max: 4096x2158, step", "VIDIOC_SUBDEV_ENUM_FRAME_SIZE", "MaxHeight"},
		{"max: 25, step: 2", "max: 25, step: 1", "VIDIOC_S_EXT_CTRLS", "Controls[].Union"},
		{"name: Lens B, kind: lens", "name: Lens B, kind: lens, function: flash", "MEDIA_IOC_G_TOPOLOGY", "Entities[].Function"},
		{"card: vimc", "card: vimc\n    mismatch_errno: EINVAL", "VIDIOC_STREAMON", "errno"},
	} {
		if !strings.Contains(profile, c.from) {
			t.Fatalf("the profile has no %q", c.from)
		}
		b.WriteFile("changed.yaml", strings.Replace(profile, c.from, c.to, 1))
		found := func(d Difference) bool { return d.Call == c.call && slices.Contains(d.Fields, c.field) }
		if !slices.ContainsFunc(r.RunOnHost(t, "-p ./changed.yaml --unpaced").Differences, found) {
			t.Errorf("with %q, %s shows no difference in %s", c.to, c.call, c.field)
		}
	}
}

func TestEveryAcceptedDifferenceHasAReason(t *testing.T) {
	var listed []string
	for _, row := range regexp.MustCompile("(?m)^\\| `([a-z-]+)` \\|").FindAllStringSubmatch(source(t, "docs/parity.md"), -1) {
		listed = append(listed, row[1])
	}
	slices.Sort(listed)
	names := slices.AppendSeq(slices.Collect(maps.Keys(accepted)), maps.Keys(ofSensors))
	if slices.Sort(names); !slices.Equal(listed, names) {
		t.Errorf("docs/parity.md lists %v, and the test accepts %v", listed, names)
	}
}

func source(t *testing.T, name string) string {
	t.Helper()
	text, err := os.ReadFile(filepath.Join(bench.Module(t), name))
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}
