package instrument

import (
	"html"
	"strings"
	"testing"

	"github.com/vsubdev/vsubdev/tests/bench"
)

// strace, which knows nothing of vsubdevd, says which calls there were.
func TestTheTraceHasEachCallOnce(t *testing.T) {
	bench.New(t).BothWays("-p mux --trace calls.jsonl", says+`
		strace -o strace.log -e trace=ioctl -e signal=none media-ctl -R '"Bridge" [0/0 -> 2/0 [1], 1/0 -> 2/0 [1]]' || true
		seq=$(vsubdevd status --json | jq .trace_seq)
		until grep -q "\"seq\":$seq," calls.jsonl; do sleep 0.1; done
		grep -Ev 'TCGETS|^\+' strace.log | sed -E 's/.*= (-1 )?([A-Z0]+).*/\2/' >want
		jq -r 'select(.type == "ioctl") | .errno // 0' calls.jsonl | diff want -
		jq -e -s 'map(select(.ioctl == "VIDIOC_SUBDEV_S_ROUTING"))[0] |
			.entity == "Bridge" and .pid > 0 and .arg.routes[1].sink_pad == 1 and .errno == "EINVAL"' calls.jsonl
		says 'EINVAL (routes 0/0 -> 2/0 and 1/0 -> 2/0: a source stream can have only one route)' vsubdevd trace calls.jsonl`, nil)
}

func TestAReaderThatHasStoppedHoldsUpNoClient(t *testing.T) {
	b := bench.New(t)
	b.WriteFile("busy.py", `
import fcntl, os
sensor = os.open("/dev/v4l-subdev0", os.O_RDWR)
for _ in range(40000):
    fcntl.ioctl(sensor, 0xC0585604, bytes(88))  # VIDIOC_SUBDEV_G_FMT
`)
	b.Run("-p imx219", `
		vsubdevd trace --json >live.jsonl &
		until [ -s live.jsonl ]; do sleep 0.05; done
		kill -STOP $!
		python3 busy.py
		kill -CONT $!
		until grep -q '"type":"lost"' live.jsonl; do sleep 0.2; done
		sed '/"type":"lost"/q' live.jsonl | jq -es '(length - 2) + .[-1].lost == .[-1].seq and .[1].process == "python3"'`)
}

func TestNamesStayText(t *testing.T) {
	const name = `a"];x[label=<b>&amp; \N \ $(id) {|}`
	b := bench.New(t)
	b.WriteFile("\x1b[2J.yaml", `version: 1
entities:
  - {name: '`+name+`', use: imx219, id: 1}
  - {name: "\u202eCapture", kind: capture, id: 5}
links:
  - {from: "1", to: "5"}
`)
	r := b.Run(`-p ./*.yaml --trace calls.jsonl`, `
		vsubdevd graph --format svg >agreed.svg
		v4l2-ctl -v width=320
		vsubdevd graph --format svg >graph.svg
		vsubdevd fault add 5 --errno EIO
		vsubdevd status
		vsubdevd fault list
		cp "$(command -v head)" $'\e[2J'; ./$'\e[2J' -c0 /dev/v4l-subdev0
		until vsubdevd trace calls.jsonl | grep 'x1b\[2J.*open'; do sleep 0.1; done
		vsubdevd trace calls.jsonl`)
	if strings.ContainsAny(r.Stdout, "\x1b\u202e") {
		t.Errorf("this would act on a terminal: %q", r.Stdout)
	}
	const red = `stroke="#d1242f"`
	graph := r.Text(t, "graph.svg")
	if !strings.Contains(html.UnescapeString(graph), ">"+name+"<") || strings.Count(graph, `class="node"`) != 2 {
		t.Errorf("the name is not shown as it is:\n%s", graph)
	}
	if !strings.Contains(graph, red) || strings.Contains(r.Text(t, "agreed.svg"), red) {
		t.Error("red must be for a mismatch, and only for that")
	}
}
