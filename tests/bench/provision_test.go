package bench_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/vsubdev/vsubdev/tests/bench"
)

func TestEmptyCacheIsAFailure(t *testing.T) {
	bench.Headers(t) // provision needs bash
	cmd := exec.Command(filepath.Join(bench.Module(t), "scripts", "provision"), "--dir", "tools")
	cmd.Env = append(os.Environ(), "VSUBDEVD_CACHE="+t.TempDir())
	out, err := cmd.CombinedOutput()
	if err == nil {
		t.Error("provision found a stage in an empty cache")
	}
	contains(t, string(out), "make provision")
}
