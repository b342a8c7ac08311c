package bench

import (
	"bytes"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"
)

// Headers returns a directory with the uapi headers of Linux 6.12 for amd64 and
// i386. Give it to the host's gcc with -isystem.
func Headers(t T) string {
	t.Helper()
	return stage(t, "headers")
}

// NewestHeaders is [Headers] for the newest kernel of trixie-backports.
func NewestHeaders(t T) string {
	t.Helper()
	return filepath.Join(stage(t, "backports-bin"), "headers")
}

// Module returns the root of the source tree.
func Module(t T) string {
	t.Helper()
	root, err := moduleRoot()
	must(t, err)
	return root
}

var moduleRoot = sync.OnceValues(func() (string, error) {
	out, err := output(nil, "go", "list", "-m", "-f", "{{.Dir}}", "github.com/vsubdev/vsubdev")
	if err != nil {
		return "", err
	}
	root := strings.TrimSpace(out)

	// go test reuses a result until a file that the test itself looked at has
	// changed, and does not see what the compilers that we start read.
	return root, filepath.WalkDir(root, func(path string, entry fs.DirEntry, err error) error {
		if err == nil && path != root && entry.IsDir() && strings.HasPrefix(entry.Name(), ".") {
			return filepath.SkipDir
		}
		return err
	})
})

var stages memo[string]

// stage returns the directory of a stage of scripts/provision. All that needs
// more than Go comes through here.
func stage(t T, name string) string {
	t.Helper()
	if testing.Testing() && testing.Short() {
		t.Skipf("needs more than Go")
	}
	provision := filepath.Join(Module(t), "scripts", "provision")
	dir, err := stages.get(name, func() (string, error) {
		return output(nil, provision, "--dir", name)
	})
	must(t, err)
	return strings.TrimSuffix(dir, "\n")
}

// memo makes each value once, however many tests ask for it at the same time.
type memo[V any] struct {
	mu     sync.Mutex
	values map[string]func() (V, error)
}

func (m *memo[V]) get(key string, create func() (V, error)) (V, error) {
	m.mu.Lock()
	if m.values == nil {
		m.values = map[string]func() (V, error){}
	}
	value, ok := m.values[key]
	if !ok {
		value = sync.OnceValues(create)
		m.values[key] = value
	}
	m.mu.Unlock()
	return value()
}

// output runs a command, with env added to ours, and returns what it prints.
func output(env []string, name string, args ...string) (string, error) {
	var stderr bytes.Buffer
	cmd := exec.Command(name, args...)
	cmd.Env = append(os.Environ(), env...)
	cmd.Stderr = &stderr
	out, err := cmd.Output()
	if err != nil {
		return "", fmt.Errorf("%s: %w\n%s", cmd, err, &stderr)
	}
	return string(out), nil
}
