package bench

import (
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
)

// A job is one run of one script. Its files are in a directory of its own,
// which the shell code of the ways and the launchers knows as $JOB.
type job struct {
	*Bench
	settings
	dir string
}

// prelude has no line of its own, so that line numbers are the test's. The trap
// keeps quiet where the script has switched -e off.
const prelude = `exec >>"$JOB/stdout" 2>>"$JOB/stderr"; set -eu; ` +
	`trap '[[ $- != *e* ]] || echo "line $LINENO: $BASH_COMMAND" >"$JOB/failed"' ERR; `

func (b *Bench) newJob(script string, options []Option) *job {
	b.t.Helper()
	dir, err := os.MkdirTemp(b.base, "job")
	must(b.t, err)
	must(b.t, makeOpenDir(dir))
	j := &job{Bench: b, settings: b.settings(options), dir: dir}
	j.write("script", prelude+script+"\n")
	for _, name := range []string{"stdout", "stderr", "log"} {
		j.write(name, "")
	}
	return j
}

func (j *job) write(name, content string) string {
	j.t.Helper()
	path := filepath.Join(j.dir, name)
	must(j.t, writeOpenFile(path, content))
	return path
}

// read returns nothing for a file that the job did not get as far as making.
func (j *job) read(name string) string {
	j.t.Helper()
	content, err := os.ReadFile(filepath.Join(j.dir, name))
	if !os.IsNotExist(err) {
		must(j.t, err)
	}
	return string(content)
}

// command returns a line of shell that runs the way in the script's environment
// and records its status. The prefix may change the user.
func (j *job) command(w way, prefix string, path ...string) string {
	j.t.Helper()
	words := []string{
		// Under nohup, or as a background job, the tests inherit ignored signals.
		"env", "--default-signal", "-i", "LANG=C.UTF-8",
		"PATH=" + strings.Join(append(path, "/usr/local/bin", "/usr/sbin", "/usr/bin", "/sbin", "/bin"), ":"),
		"HOME=" + filepath.Join(j.base, "home"),
		"JOB=" + j.dir,
	}
	words = append(words, j.env...)
	words = append(words, "bash", j.write("way", string(w)))
	return fmt.Sprintf("cd %s; status=0; %s %s </dev/null >>%s 2>&1 || status=$?; echo $status >%s\n",
		quote(j.Dir), prefix, quote(words...), quote(filepath.Join(j.dir, "log")), quote(filepath.Join(j.dir, "status")))
}

// wrappers returns the directories of tools for PATH, given where the script
// finds the cache.
func (j *job) wrappers(cache string) []string {
	j.t.Helper()
	return append(j.chosenTools(cache), j.inStage(cache, "bin", "current"))
}

// chosenTools returns those that options put before the usual ones.
func (j *job) chosenTools(cache string) (path []string) {
	j.t.Helper()
	if j.oldTools {
		path = append(path, j.inStage(cache, "bin", "old"))
	}
	if j.backports {
		path = append(path, j.inStage(cache, "backports-bin", "bin"))
	}
	return path
}

func (j *job) inStage(cache, name, dir string) string {
	j.t.Helper()
	return filepath.Join(cache, filepath.Base(stage(j.t, name)), dir)
}

// finish gathers the result, and fails the test if the job went wrong. The
// error is that of its launcher.
func (j *job) finish(console string, err error) Result {
	j.t.Helper()
	r := Result{Stdout: j.read("stdout"), Stderr: j.read("stderr"), Log: j.read("log"), Console: console, Dir: j.Dir}
	status, statusErr := strconv.Atoi(strings.TrimSpace(j.read("status")))
	r.Status = status

	switch fault := j.read("fault"); {
	case err != nil:
		j.t.Fatalf("%v\n%v", err, r)
	case statusErr != nil:
		j.t.Fatalf("the script did not run to its end\n%v", r)
	case fault != "":
		j.t.Fatalf("%s%v", fault, r)
	case strings.Contains(r.Log+r.Stderr, "WARNING: DATA RACE"):
		j.t.Fatalf("the race detector found a race\n%v", r)
	case status != 0 && !j.mayFail:
		j.t.Fatalf("the script ended with status %d\n%s%v", status, j.read("failed"), r)
	}
	return r
}

// quote makes shell words that stand for themselves.
func quote(words ...string) string {
	quoted := make([]string, len(words))
	for i, word := range words {
		quoted[i] = "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
	}
	return strings.Join(quoted, " ")
}
