package bench_test

import (
	"testing"

	"github.com/vsubdev/vsubdev/tests/bench"
)

func TestBackports(t *testing.T) {
	r := bench.New(t, bench.NoDaemon, bench.Backports).Host(`cam --list 2>&1; media-ctl --version`)
	contains(t, r.Stdout, "libcamera v0.7", "media-ctl 1.30")
}
