package bench

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

// A Result is what a script left behind.
type Result struct {
	Status  int // the script's, or that of a `vsubdevd run` that failed
	Stdout  string
	Stderr  string
	Log     string // what vsubdevd itself printed, under Run and Serve
	Console string // the guest kernel's warnings and errors
	Dir     string // where the script ran
}

// String gives the end of each output, for the message of a failed test.
func (r Result) String() string {
	const keep = 16 << 10
	var s strings.Builder
	for _, part := range [][2]string{
		{"stdout", r.Stdout}, {"stderr", r.Stderr}, {"log", r.Log}, {"console", r.Console},
	} {
		name, text := part[0], strings.TrimRight(part[1], "\n")
		if len(text) > keep {
			text = "[...]" + text[len(text)-keep:]
		}
		if text != "" {
			fmt.Fprintf(&s, "--- %s\n%s\n", name, text)
		}
	}
	return s.String()
}

// File returns a file that the script has made.
func (r Result) File(t testing.TB, name string) []byte {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(r.Dir, name))
	if err != nil {
		t.Fatalf("%v\n%v", err, r)
	}
	return data
}

// Text is File for text.
func (r Result) Text(t testing.TB, name string) string {
	t.Helper()
	return string(r.File(t, name))
}

// WantOutput fails the test unless the script has printed these lines.
func (r Result) WantOutput(t testing.TB, lines ...string) {
	t.Helper()
	if diff := cmp.Diff(lines, strings.Split(strings.TrimSpace(r.Stdout), "\n")); diff != "" {
		t.Errorf("output (-want +got):\n%s\n%v", diff, r)
	}
}
