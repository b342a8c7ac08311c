package spec

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/vsubdev/vsubdev/tests/bench"
)

const helpers = `
# says TEXT COMMAND... wants TEXT in what COMMAND prints, with white space squeezed.
says() {
	local want=$1 got
	shift
	got=$("$@" 2>&1 | tr -s ' \t\n' ' ')
	[[ $got == *"$want"* ]] || { printf '%s\n  printed: %s\n  want:    %s\n' "$*" "$got" "$want" >&2; return 1; }
}
# on ENTITY ARGS... runs v4l2-ctl on an entity's node.
on() { v4l2-ctl -d "$(media-ctl -e "$1")" "${@:2}"; }
# pad ENTITY PAD[/STREAM] TEXT... wants each TEXT in media-ctl's account of a pad.
pad() {
	local text
	for text in "${@:3}"; do says "$text" media-ctl --get-v4l2 "'$1':$2"; done
}
# configure ENTITY PAD[/STREAM] PROPERTIES sets a format or a rectangle.
configure() { media-ctl -V "'$1':$2 [$3]"; }
`

func read(t *testing.T, name string) string {
	t.Helper()
	text, err := os.ReadFile(name)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

// A script's first line gives the arguments of vsubdevd.
func TestScripts(t *testing.T) {
	scripts, _ := filepath.Glob("testdata/*.sh")
	if len(scripts) == 0 {
		t.Fatal("there are no scripts")
	}
	for _, file := range scripts {
		t.Run(strings.TrimSuffix(filepath.Base(file), ".sh"), func(t *testing.T) {
			t.Parallel()
			b := bench.New(t)
			b.WriteFile("shapes.yaml", read(t, "../models/testdata/shapes.yaml"))
			b.WriteFile("stock.yaml", read(t, "../../profiles/mux.yaml")+"streams: false\n")
			first, script, _ := strings.Cut(read(t, file), "\n")
			b.BothWays(strings.TrimPrefix(first, "# vsubdevd "), helpers+script, nil)
		})
	}
}
