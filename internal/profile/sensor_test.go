package profile

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/vsubdev/vsubdev/internal/media/pipeline"
)

func TestBoardsStreamWithAnotherSensor(t *testing.T) {
	file := filepath.Join(t.TempDir(), "small.yaml")
	const small = "version: 1\nuse: imx477\nformat: SRGGB10_1X10/320x240\nmodes: [{size: 320x240, line_length: 4000, frame_length: 7000}]\nlens: {name: dw9807, best_focus: 7}\n"
	if err := os.WriteFile(file, []byte(small), 0o600); err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct {
		board, part string
		names       []string
	}{
		{"imx219", "ov5647", []string{"ov5647 1-0010", "dw9714 1-000c"}},
		{"rkisp1", "ov5640", []string{"ov5640 1-0010"}},
		{"rkisp1", "imx477", []string{"imx477 1-0010"}},
		{"rkisp1", file, []string{"imx477 1-0010", "dw9807 1-000c"}},
		{"imx8mp", "imx219", []string{"imx219 1-003c"}},
		{"serdes", "imx477", []string{"imx477 5-001a", "imx477 6-001a"}},
	} {
		p, err := LoadWithSensor(c.board, c.part)
		if err != nil {
			t.Errorf("%s on %s: %v", c.part, c.board, err)
			continue
		}
		for _, name := range c.names {
			if got := facts(p.Board); !strings.Contains(got, name) {
				t.Errorf("%s on %s has no %q:\n%s", c.part, c.board, name, got)
			}
		}
		for _, e := range p.Board.Entities {
			if !e.IsSubdev() && !e.Video.IsMetadata() {
				if _, err := pipeline.Plan(e); err != nil {
					t.Errorf("%s on %s: %s cannot start: %v", c.part, c.board, e.Name, err)
				}
			}
		}
	}
	for part, want := range map[string]string{"imx218": "no bundled part", "./missing.yaml": "no such file"} {
		if _, err := LoadWithSensor("rkisp1", part); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", part, err, want)
		}
	}
}
