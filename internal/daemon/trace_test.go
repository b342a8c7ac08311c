package daemon

import (
	"bytes"
	"io"
	"math/rand/v2"
	"strings"
	"testing"
	"unicode"

	"github.com/vsubdev/vsubdev/internal/inspect/trace"
	"github.com/vsubdev/vsubdev/internal/v4l2"
	"github.com/vsubdev/vsubdev/internal/v4l2/v4l2test"
	"github.com/vsubdev/vsubdev/uapi"
)

func TestEveryIoctlIsDecodedWhateverItHolds(t *testing.T) {
	d, random := start(t, ""), rand.NewChaCha8([32]byte{})
	reader, err := d.Trace.Open()
	must(t, err)
	calls := 0
	for node := range d.Boards[0].Nodes {
		f := open(t, d, node)
		for _, op := range v4l2.Ops() {
			// Mostly zero, so that some calls succeed; and then not at all.
			for _, mask := range []byte{0, 1, 0xff} {
				arg := make([]byte, op.Request.Size())
				_, _ = random.Read(arg)
				for i := range arg {
					arg[i] &= mask
				}
				f.Call(op.Request, v4l2test.Lend(f, arg))
				calls++
			}
		}
	}
	reader.Close()
	var stored bytes.Buffer
	must(t, reader.Copy(&stored))
	for line, err := range trace.Read(&stored) {
		must(t, err)
		if strings.ContainsFunc(line.String(), unicode.IsControl) {
			t.Errorf("%q would act on a terminal", line)
		}
		if line.Type == "ioctl" {
			calls--
		}
	}
	if calls != 0 {
		t.Errorf("%d calls have no line", calls)
	}
}

func BenchmarkTrace(b *testing.B) {
	for _, state := range []string{"off", "on"} {
		b.Run(state, func(b *testing.B) {
			d := start(b, "")
			if state == "on" {
				reader, err := d.Trace.Open()
				must(b, err)
				defer reader.Close()
				go func() { _ = reader.Copy(io.Discard) }()
			}
			f, format := open(b, d, sensor), uapi.SubdevFormat{}
			b.ReportAllocs()
			for b.Loop() {
				v4l2test.Do(f, uapi.VIDIOC_SUBDEV_G_FMT, &format)
			}
		})
	}
}
