package differential

import (
	"testing"

	"github.com/vsubdev/vsubdev/tests/bench"
)

func TestVimc(t *testing.T) {
	b := bench.New(t)
	r := Record(t, b, Plan{Seed: 1, Calls: 10000})
	r.Run(t, "-p vimc").Check(t)
	r.Serve(t, "-p vimc").Check(t)
}
