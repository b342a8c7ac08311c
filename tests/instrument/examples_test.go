package instrument

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/vsubdev/vsubdev/tests/bench"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func read(t *testing.T, path ...string) string {
	t.Helper()
	text, err := os.ReadFile(filepath.Join(path...))
	must(t, err)
	return string(text)
}

// withExamples returns a bench that has the files of a folder of examples.
func withExamples(t *testing.T, folder string) *bench.Bench {
	t.Helper()
	b := bench.New(t)
	must(t, os.CopyFS(b.Dir, os.DirFS(filepath.Join(bench.Module(t), "examples", folder))))
	return b
}

var usage = regexp.MustCompile(`vsubdevd run (.*) -- \./`)

// Each script checks what the tools say, and is run as its own comment tells.
func TestFieldFailures(t *testing.T) {
	b := withExamples(t, "shell")
	served := "modprobe cuse\n" + startServe
	for _, name := range []string{"lens-nack", "start-timeout", "stall", "bayer-order", "busy-routes", "missing-control", "unplug", "hdmi-change"} {
		args, script := usage.FindStringSubmatch(read(t, b.Dir, name+".sh"))[1], "bash -x "+name+".sh"
		t.Run(name, func(t *testing.T) { withExamples(t, "shell").Run(args, script) })
		if name != "missing-control" { // libcamera does not find the nodes of serve.
			served += fmt.Sprintf("start_serve %s.log %s\n%s\nkill $!\nwait $!\n", name, args, script)
		}
	}
	t.Run("serve", func(t *testing.T) { withExamples(t, "shell").Guest(served, bench.Deadline(15*time.Minute)) })
}

// startServe defines `start_serve LOG ARGS...`, which returns once the daemon $! is ready.
const startServe = `start_serve() {
	vsubdevd serve "${@:2}" 2>"$1" &
	until grep -qsw ready "$1"; do kill -0 $!; sleep 0.1; done
}
`

func TestLibcameraRejectsTheSensorOnlyForItsControl(t *testing.T) {
	b := withExamples(t, "shell")
	b.WriteFile("whole.yaml", strings.Replace(read(t, b.Dir, "no-vblank.yaml"), "vertical_blanking: null", "{}", 1))
	b.Run("-p whole.yaml", `cam --list | grep '^1: '`)
}

func TestPythonExample(t *testing.T) {
	if r := withExamples(t, "python").Run("-p imx219", "python3 -m unittest"); !strings.Contains(r.Stderr, "Ran 3 tests") {
		t.Error(r)
	}
}

func TestGoExampleInAModuleOfItsOwn(t *testing.T) {
	b, root := withExamples(t, "go"), bench.Module(t)
	const name = "github.com/vsubdev/vsubdev"
	b.WriteFile("go.mod", strings.Replace(read(t, root, "go.mod"), name, "example.com/camera", 1)+
		"\nrequire "+name+" v0.0.0\nreplace "+name+" => "+root+"\n")
	b.WriteFile("go.sum", read(t, root, "go.sum"))
	build := exec.Command("go", "test", "-c", "-o", "camera.test")
	build.Dir, build.Env = b.Dir, append(os.Environ(), "CGO_ENABLED=0", "GOFLAGS=-mod=mod", "GOPROXY=off", "GOWORK=off")
	if output, err := build.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	r := b.Host(`
		test "$(id -u)" != 0
		mkdir tmp
		TMPDIR=$PWD/tmp PATH=/usr/bin:/bin ./camera.test -test.v
		rmdir tmp`)
	if strings.Count(r.Stdout, "\n--- PASS") != 2 {
		t.Error(r)
	}
}
