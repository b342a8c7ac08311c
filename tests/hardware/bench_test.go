package hardware

import (
	"os"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/vsubdev/vsubdev/tests/bench"
)

// library starts every script.
const library = "source ./lib.sh\n"

// newBench has the files of testdata, and a deadline for a loaded machine.
func newBench(t *testing.T) *bench.Bench {
	t.Helper()
	b := bench.New(t, bench.Deadline(20*time.Minute))
	for _, name := range []string{"lib.sh", "client.py", "arrays.yaml"} {
		text, err := os.ReadFile("testdata/" + name)
		if err != nil {
			t.Fatal(err)
		}
		b.WriteFile(name, string(text))
	}
	return b
}

// eachWay runs a script in a guest twice: with $HOW as run, and as serve.
func eachWay(t *testing.T, run func(b *bench.Bench, how bench.Option) bench.Result, check func(*testing.T, bench.Result)) {
	for _, how := range []string{"run", "serve"} {
		t.Run(how, func(t *testing.T) {
			t.Parallel()
			if r := run(newBench(t), bench.Env("HOW="+how)); check != nil {
				check(t, r)
			}
		})
	}
}

// besideVimc has the kernel's vimc as /dev/media0.
func besideVimc(t *testing.T, script string, check func(*testing.T, bench.Result)) {
	eachWay(t, func(b *bench.Bench, how bench.Option) bench.Result {
		return b.Guest(library+script, how, bench.Modules("cuse", "vimc"))
	}, check)
}

// besideDaemon has a second vsubdevd as the real hardware: /dev/media0 has
// routing, /dev/media1 DV timings and /dev/media2 array controls.
func besideDaemon(t *testing.T, script string, check func(*testing.T, bench.Result)) {
	eachWay(t, func(b *bench.Bench, how bench.Option) bench.Result {
		return b.Serve("-p mux -p hdmi -p arrays.yaml --socket /tmp/real --trace trace", library+script, how)
	}, check)
}

var verdict = regexp.MustCompile(`(?m)^\s*(test .*|fail: .*|warn: .*)$|Succeeded: .*`)

// verdicts returns the results in the output of v4l2-compliance.
func verdicts(output string) []string {
	return verdict.FindAllString(regexp.MustCompile(`/dev/[a-z4-]+\d+`).ReplaceAllString(output, "NODE"), -1)
}

func checkCompliant(t *testing.T, output string) {
	t.Helper()
	if _, total, _ := strings.Cut(output, "Grand Total"); !strings.Contains(total, "Failed: 0, Warnings: 0") {
		t.Errorf("v4l2-compliance:%s\n%q", total, regexp.MustCompile(`(fail|warn): .*`).FindAllString(output, -1))
	}
}
