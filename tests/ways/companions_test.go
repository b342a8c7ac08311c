package ways

import (
	"testing"

	"github.com/vsubdev/vsubdev/tests/bench"
)

func TestFurtherMediaDevicesComeLast(t *testing.T) {
	t.Parallel()
	b := bench.New(t)
	b.WriteFile("second.yaml", "{version: 1, device: {driver: second}, entities: [{name: B, kind: lens}]}")
	b.WriteFile("first.yaml", `version: 1
device: {driver: first}
entities: [{name: A, kind: lens}]
with:
  - second.yaml
  - {device: {driver: third}, entities: [{name: C, kind: lens}]}
`)
	r := b.Run("-p first.yaml -p vimc", `for media in /dev/media*; do media-ctl -d $media -p | sed -n 's/^driver   *//p'; done`)
	r.WantOutput(t, "first", "vimc", "second", "third")
}
