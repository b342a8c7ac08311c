package webcam

import (
	"encoding/binary"
	"testing"

	"github.com/vsubdev/vsubdev/tests/bench"
)

// streaming waits until a node streams.
const streaming = `
streaming() { until vsubdevd status --json | jq -e --arg node $1 '.boards[].streams[]? | select(.node == $node)' >/dev/null; do sleep 0.05; done; }
`

func TestEachFrameHasItsHeader(t *testing.T) {
	t.Parallel()
	r := bench.New(t).Run("-p webcam", streaming+`
		stamps() { sed -n 's/.*seq: *\([0-9]*\).* ts: \([0-9.]*\).*/\1 \2/p' $1; }
		v4l2-ctl -d 1 --verbose --stream-mmap 8 --stream-count 3 --stream-to headers 2>headers.log >/dev/null &
		streaming /dev/video1
		test ! -s headers
		v4l2-ctl -v width=160,height=120 --verbose --stream-mmap 8 --stream-count 4 2>frames.log >/dev/null
		wait $!
		stamps headers.log | diff - <(stamps frames.log | head -n 3)
		stamps headers.log | cut -d' ' -f1`)
	r.WantOutput(t, "0", "1", "2")

	var headers [3]struct {
		Nanoseconds          uint64
		BusFrame             uint16
		Length, Flags        uint8
		Presentation, Source uint32
		SourceFrame          uint16
	}
	data := r.File(t, "headers")
	if n, err := binary.Decode(data, binary.LittleEndian, &headers); err != nil || n != len(data) {
		t.Fatalf("%d bytes are not three headers: %v", len(data), err)
	}
	for i, h := range headers {
		const ticks = 48_000_000 / 30
		if took := int(h.Source - h.Presentation); h.Length != 12 || h.Flags != 0x8e|uint8(i%2) || took < ticks-100 || took > ticks+100 {
			t.Errorf("header %d is %+v", i, h)
		}
	}
}

// The node needs frames at their pace, so the tool would warn of gaps on a busy machine.
func TestMetadataNodeComplies(t *testing.T) {
	t.Parallel()
	wantCompliance(t, bench.New(t).Run("-p webcam", `
		v4l2-ctl -v width=160,height=120 --stream-mmap 2>/dev/null &
		v4l2-compliance -d /dev/video1 -s2 --no-warnings`, bench.MayFail))
}
