package differential

import (
	"flag"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/vsubdev/vsubdev/tests/bench"
)

var queueCalls = flag.Int("queue-calls", 1500, "the calls on each queue of vivid and vim2m")

// vivid has only the nodes and the connectors that the board has.
const loadTestDrivers = `
	modprobe vivid node_types=0x101 num_inputs=1 input_types=0 num_outputs=1 output_types=0
	modprobe vim2m
`

// firstDifference shows two transcripts up to the first line in which they differ.
func firstDifference(kernel, ours []string) string {
	for i := range min(len(kernel), len(ours)) {
		if kernel[i] != ours[i] {
			return fmt.Sprintf("after\n%s\nline %d is\n%s\nand the kernel has\n%s", strings.Join(ours[max(0, i-15):i], "\n"), i+1, ours[i], kernel[i])
		}
	}
	if len(kernel) != len(ours) {
		return fmt.Sprintf("%d lines, and the kernel has %d", len(ours), len(kernel))
	}
	return ""
}

func TestQueuesOfVividAndVim2m(t *testing.T) {
	t.Parallel()
	b := bench.New(t)
	b.BuildGo("queues", "./queues")
	script := func(who string) string {
		return fmt.Sprintf(`
			v4l2-ctl -d 0 -L | sed -n '/0x0098f900/,/0x0098f910/p' | grep -v pixel_array >controls.%[1]s
			v4l2-ctl -d 0 --list-formats-ext | sed -n 's/, csc.*)/)/; /\[0\]/,/\[1\]/p' >>controls.%[1]s
			v4l2-ctl -d 2 -l -V -X --list-formats-ext --list-formats-out >>controls.%[1]s
			queues /dev/video0 %[2]d %[3]d >capture.%[1]s
			queues /dev/video1 %[2]d %[3]d >output.%[1]s
			queues /dev/video2 %[2]d %[3]d >pair.%[1]s`, who, *seed, *queueCalls)
	}
	kernel := b.Guest(loadTestDrivers+script("kernel"), bench.ModuleStage("vivid"))
	ours := b.Run("-p vivid -p vim2m --unpaced", script("ours"))

	queued := []string{
		"REQBUFS .*: OK", "REQBUFS .*: EBUSY", "CREATE_BUFS .*: OK", "S_FMT .*: EBUSY", "EXPBUF .*: OK", "PREPARE_BUF .*: OK",
		"QBUF .*: OK", "QBUF .*: EINVAL", "DQBUF .*: OK", "DQBUF .*: EAGAIN", "STREAMON .*: OK", "poll .*: OK 0x8",
	}
	for name, covered := range map[string][]string{
		"controls": {" *u8_2x3x4x5_array", ".*3840x2160", " *transaction_time_msec"},
		"capture":  append(queued, "poll .*: OK 0x1", "QBUF .*other.: EBUSY"),
		"output":   append(queued, "poll .*: OK 0x4", "QBUF .*other.: EBUSY"),
		"pair":     append(queued, "poll .*: OK 0x5", "DQBUF .*content"),
	} {
		lines := strings.Split(kernel.Text(t, name+".kernel"), "\n")
		if difference := firstDifference(lines, strings.Split(ours.Text(t, name+".ours"), "\n")); difference != "" {
			t.Errorf("%s: %s", name, difference)
		}
		for _, pattern := range covered {
			if !slices.ContainsFunc(lines, regexp.MustCompile("^"+pattern).MatchString) {
				t.Errorf("%s: no line is like %q", name, pattern)
			}
		}
	}
}
