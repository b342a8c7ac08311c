package streaming

import (
	"testing"

	"github.com/vsubdev/vsubdev/tests/bench"
)

// mendAll runs the command of each refusal until the node streams.
const mendAll = shellFunctions + `
mend() {
	for step in 1 2 3 4 5 6; do
		result=$(attempt $1)
		echo $result
		test "$result" != streams || return 0
		eval "$(tail -n1 $DAEMON_LOG | sed 's/ *mend it with: //')"
	done
}
`

const (
	broken  = "Broken pipe"
	invalid = "Invalid argument"
	busy    = "Device or resource busy"
)

func TestTheLoggedCommandsMendAPipeline(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		name, board, script string
		results, logged     []string
	}{
		{
			"formats", "scaler-pipeline", "mend /dev/video0",
			[]string{broken, "streams"},
			[]string{`'Sensor':0 -> 'Frontend':0`, "SGRBG8_1X8/2048x1536", "SGRBG8_1X8/640x480"},
		},
		{
			"a disabled link", "mux", `media-ctl -l '"Sensor A":0 -> "Bridge":0 [0]'; mend /dev/video0`,
			[]string{broken, "streams"}, []string{"'Bridge':0 has no enabled link"},
		},
		{
			"a later stream", "mux", `media-ctl -V '"Receiver":0/1 [fmt:SRGGB8_1X8/640x480]'; mend /dev/video1`,
			[]string{broken, "streams"}, []string{"stream 1: the source sends SRGGB10_1X10"},
		},
		{
			"stream 1 into a video node", "mux",
			`media-ctl -R '"Receiver" [0/0 -> 1/1 [1], 0/1 -> 2/0 [1]]'; mend /dev/video0`,
			[]string{invalid, "streams"}, []string{"expects stream 0, which the source does not send"},
		},
		{
			"a stream that is switched off", "embedded-data", `media-ctl -R '"Sensor" [1/0 -> 0/0 [1]]'; mend /dev/video1`,
			[]string{invalid, "streams"}, []string{"expects stream 1, which the source does not send"},
		},
	} {
		t.Run(c.name, func(t *testing.T) {
			r := bench.New(t).Run("--unpaced -p "+c.board, mendAll+c.script)
			r.WantOutput(t, c.results...)
			wantLog(t, r, c.logged...)
		})
	}
}

func TestAProfileChoosesTheErrors(t *testing.T) {
	t.Parallel()
	r := newSmall(t, `mismatch_errno: EINVAL, pads: [[sink, must-connect]]`).Run("-p board.yaml", shellFunctions+`
		v4l2-ctl -v width=32
		attempt /dev/video0
		media-ctl -l '"Receiver":1 -> "Capture":0 [0]'
		attempt /dev/video0
	`)
	r.WantOutput(t, invalid, "Link has been severed")
}

func TestAStreamHoldsItsPipelineUntilItsClientDies(t *testing.T) {
	t.Parallel()
	newSmall(t, "").BothWays("-p board.yaml", shellFunctions+`
		sensor=$(media-ctl -e Sensor)
		change() {
			refusal media-ctl -V '"Sensor":0 [fmt:YUYV8_1X16/64x48]'
			refusal media-ctl -R '"Receiver" [0/0 -> 1/0 [1]]'
			refusal media-ctl -l '"Sensor":0 -> "Receiver":0 [0], "Sensor":0 -> "Receiver":0 [1]'
			refusal v4l2-ctl -d $sensor -c horizontal_flip=1
			refusal v4l2-ctl -v width=64
			refusal v4l2-ctl --stream-user --stream-count 1
			refusal v4l2-ctl -d $sensor -c exposure=10
		}
		v4l2-ctl -d $sensor -c vertical_blanking=1000
		hold /dev/video0
		change
		kill -KILL $holder
		wait $holder || true
		# The kernel tells the daemon of a close after the process has gone.
		while v4l2-ctl -d $sensor -l | grep -q grabbed; do sleep 0.02; done
		change
		attempt /dev/video0
	`, func(t *testing.T, r bench.Result) {
		const ok = "accepted"
		r.WantOutput(t, busy, busy, busy, busy, busy, busy, ok, ok, ok, ok, ok, ok, ok, ok, "streams")
	})
}

func TestNodesShareAPipelineUnlessItIsExclusive(t *testing.T) {
	t.Parallel()
	r := bench.New(t).Run("-p mux -p vimc", shellFunctions+`
		hold /dev/video0
		attempt /dev/video1
		kill $holder
		media-ctl -d /dev/media1 -V '"Sensor A":0 [fmt:SRGGB8_1X8/640x480]'
		v4l2-ctl -d /dev/video2 -v pixelformat=RGGB
		attempt /dev/video4
		hold /dev/video2
		attempt /dev/video4
	`)
	r.WantOutput(t, "streams", "streams", invalid)
}
