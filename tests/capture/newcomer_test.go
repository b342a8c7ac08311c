package capture

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/vsubdev/vsubdev/tests/bench"
)

func TestLibcameraListsTheManualsFirstProfileAndAPart(t *testing.T) {
	b := newBench(t)
	manual, err := os.ReadFile(filepath.Join(bench.Module(t), "docs/profiles.md"))
	if err != nil {
		t.Fatal(err)
	}
	_, rest, _ := strings.Cut(string(manual), "```yaml\n")
	first, _, _ := strings.Cut(rest, "```")
	b.WriteFile("my-board.yaml", first)
	b.Host(`
		for board in my-board.yaml ov5640; do
			vsubdevd run -p $board -- cam -l | grep -c '^1: '
		done
		vsubdevd capture -p my-board.yaml -o out.jpg
		ischart out.jpg
	`).WantOutput(t, "1", "1", "colour")
}

func TestStatusAndGraphShowABoardAsRunStartsIt(t *testing.T) {
	newBench(t).Host(`
		for command in status graph; do
			vsubdevd $command -p vimc -p rpi5 >alone
			vsubdevd run -p vimc -p rpi5 -- vsubdevd $command | diff alone -
			grep -q 'Debayer A' alone
		done
	`)
}
