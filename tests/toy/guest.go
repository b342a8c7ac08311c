package toy

import (
	"os"
	"os/exec"
	"strings"
	"testing"
	"time"

	"github.com/vsubdev/vsubdev/tests/bench"
)

// guestVariable tells a test binary that it runs in the guest.
const guestVariable = "TOY_GUEST"

// InGuest returns true if the test runs in the bench's guest. Otherwise it runs
// the test there, as root and with these kernel modules, and returns false.
func InGuest(t *testing.T, modules ...string) bool {
	t.Helper()
	if os.Getenv(guestVariable) != "" {
		return true
	}
	b := bench.New(t, bench.NoDaemon)
	b.BuildC("client32", bench.Module(t)+"/tests/toy/testdata/client.c", bench.I386...)
	build := exec.Command("go", "test", "-c", "-o", b.Path("tests"))
	build.Env = append(os.Environ(), "CGO_ENABLED=0")
	if output, err := build.CombinedOutput(); err != nil {
		t.Fatalf("build the tests for the guest: %v\n%s", err, output)
	}
	result := b.Guest("./tests -test.v -test.timeout 14m -test.run '^"+t.Name()+"$'",
		bench.Modules(modules...), bench.Env(guestVariable+"=1"), bench.Deadline(15*time.Minute))
	t.Log(result.Stdout)
	Expect(t, "the test ran in the guest", strings.Contains(result.Stdout, "--- PASS: "+t.Name()+" "), true)
	return false
}
