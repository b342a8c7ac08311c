package structure

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"testing"

	"golang.org/x/exp/apidiff"
	"golang.org/x/tools/go/packages"

	"github.com/vsubdev/vsubdev/tests/bench"
)

// released is the latest release. It was held against the one before it in the same way.
const released = "95914ee"

func output(t *testing.T, dir string, argv ...string) string {
	t.Helper()
	var stderr strings.Builder
	cmd := exec.Command(argv[0], argv[1:]...)
	cmd.Dir, cmd.Env, cmd.Stderr = dir, append(os.Environ(), "CGO_ENABLED=0"), &stderr
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("%v: %v\n%s", argv, err, &stderr)
	}
	return string(out)
}

// TestReleasedProgramsKeepWorking needs the history of the repository.
func TestReleasedProgramsKeepWorking(t *testing.T) {
	b, source := bench.New(t), t.TempDir()
	output(t, bench.Module(t), "bash", "-o", "pipefail", "-c", `git archive "$0" | tar -x -C "$1"`, released, source)
	before, now := b.Path("released"), b.BuildGo("today", module+"/cmd/vsubdevd")
	output(t, source, "go", "build", "-buildvcs=false", "-o", before, "./cmd/vsubdevd")

	t.Run("api", func(t *testing.T) {
		for _, change := range apidiff.ModuleChanges(exported(t, source), exported(t, bench.Module(t))).Changes {
			if !change.Compatible {
				t.Error(change.Message)
			}
		}
	})
	t.Run("commands", func(t *testing.T) { stillThere(t, commandLines(t, before), commandLines(t, now)) })
	t.Run("boards", func(t *testing.T) {
		for line := range strings.Lines(output(t, "", before, "profiles")) {
			if name := strings.Fields(line)[0]; !strings.Contains(name, "/") {
				// The released client asks both daemons.
				status := b.Host(fmt.Sprintf(`./released run -p %[1]s -- ./released status --json >before
					vsubdevd run -p %[1]s -- ./released status --json >now`, name))
				stillThere(t, nodes(t, name, status.File(t, "before")), nodes(t, name, status.File(t, "now")))
			}
		}
	})
}

func stillThere(t *testing.T, before, now []string) {
	t.Helper()
	if len(before) == 0 {
		t.Fatal("nothing was found in the release")
	}
	for _, item := range before {
		if !slices.Contains(now, item) {
			t.Errorf("released, and gone: %s", item)
		}
	}
}

func exported(t *testing.T, dir string) *apidiff.Module {
	t.Helper()
	public := strings.Fields(output(t, dir, "go", "list", "-f", `{{if ne .Name "main"}}{{.ImportPath}}{{end}}`, "./..."))
	public = slices.DeleteFunc(public, func(pkg string) bool {
		return strings.Contains(pkg, "/internal/") || within(pkg, module+"/tests", module+"/examples")
	})
	loaded, err := packages.Load(&packages.Config{
		Dir: dir, Mode: packages.NeedName | packages.NeedTypes, Env: append(os.Environ(), "CGO_ENABLED=0"),
	}, public...)
	if err != nil || len(public) == 0 || packages.PrintErrors(loaded) > 0 {
		t.Fatalf("cannot load %v: %v", public, err)
	}
	m := &apidiff.Module{Path: module}
	for _, pkg := range loaded {
		m.Packages = append(m.Packages, pkg.Types)
	}
	return m
}

var (
	subcommandList = regexp.MustCompile(`(?m)^[\w ]*Commands:\n(?:  .*\n)+`)
	subcommandName = regexp.MustCompile(`(?m)^  ([a-z-]+) `)
	flagNames      = regexp.MustCompile(`(?m)^ +(?:(-\w), )?(--[\w-]+)`)
)

// commandLines lists a command and those below it, alone and with each of their flags.
func commandLines(t *testing.T, program string, words ...string) []string {
	t.Helper()
	command, help := strings.Join(words, " "), output(t, "", slices.Concat([]string{program}, words, []string{"--help"})...)
	lines := []string{command}
	_, flags, _ := strings.Cut(help, "\nFlags:")
	for _, names := range flagNames.FindAllStringSubmatch(flags, -1) {
		lines = append(lines, strings.TrimSpace(command+" "+names[1]), command+" "+names[2])
	}
	subcommands := subcommandName.FindAllStringSubmatch(strings.Join(subcommandList.FindAllString(help, -1), ""), -1)
	if len(words) == 0 && len(subcommands) < 10 {
		t.Fatalf("cannot read the commands in:\n%s", help)
	}
	for _, name := range subcommands {
		lines = append(lines, commandLines(t, program, append(slices.Clip(words), name[1])...)...)
	}
	return lines
}

// nodes lists the entities of a status with their nodes.
func nodes(t *testing.T, profile string, text []byte) (all []string) {
	t.Helper()
	var status struct {
		Boards []struct {
			Node     string
			Entities []struct{ Name, Node string }
		}
	}
	if err := json.Unmarshal(text, &status); err != nil {
		t.Fatal(err)
	}
	for _, b := range status.Boards {
		for _, e := range b.Entities {
			all = append(all, fmt.Sprintf("%s: %q of %s at %s", profile, e.Name, b.Node, e.Node))
		}
	}
	return all
}
