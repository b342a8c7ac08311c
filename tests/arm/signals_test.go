package arm

import (
	"strings"
	"testing"

	"github.com/vsubdev/vsubdev/tests/bench"
)

func TestSignalsFailNoCall(t *testing.T) {
	b := bench.New(t)
	for _, goarch := range []string{"arm64", "arm"} {
		b.BuildGoFor(goarch, "storm-"+goarch, "../ways/testdata/storm")
	}
	console := b.ARM(`for abi in arm64 arm; do su user -c "vsubdevd run -- storm-$abi /dev/video0 100000 400"; done`)
	if strings.Count(console, "no call failed") != 2 {
		t.Error(console)
	}
}
