package structure

import (
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/vsubdev/vsubdev/tests/bench"
)

const module = "github.com/vsubdev/vsubdev"

// layers is the list of docs/architecture.md. A package imports from its own layer
// and from those after it.
var layers = [][]string{
	{"tests", "examples"},
	{"cmd", "cli", "vsubdevtest"},
	{"internal/daemon"},
	{"internal/hardware"},
	{"internal/profile"},
	{"internal/inspect"},
	{"internal/v4l2"},
	{"internal/media"},
	{"internal/picture"},
	{"internal/host"},
	{"ioctlsrv"},
	{"devices"},
	{"cuse", "internal/transport"},
	{"uapi", "profiles"},
	{"internal/text", "internal/procfs"},
}

// forbidden holds imports that point down, and would still mix two jobs.
var forbidden = map[string][]string{
	"devices":            {"cuse", "internal/transport"},
	"internal/transport": {"uapi"},
	"cuse":               {"uapi"},
	"ioctlsrv":           {"devices", "uapi"},
	"internal/media":     {"ioctlsrv"},
}

func within(pkg string, folders ...string) bool {
	return slices.ContainsFunc(folders, func(f string) bool { return strings.HasPrefix(pkg+"/", f+"/") })
}

func layerOf(pkg string) int {
	return slices.IndexFunc(layers, func(folders []string) bool { return within(pkg, folders...) })
}

// sources returns the imports of every Go file of the product.
func sources(t *testing.T) map[string][]string {
	t.Helper()
	root, all := bench.Module(t), map[string][]string{}
	err := fs.WalkDir(os.DirFS(root), ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.Name() == "testdata" || entry.Name() == ".git" && entry.IsDir():
			return fs.SkipDir
		case !strings.HasSuffix(name, ".go") || strings.HasSuffix(name, "_test.go"):
			return nil
		}
		file, err := parser.ParseFile(token.NewFileSet(), path.Join(root, name), nil, parser.ImportsOnly)
		if err != nil {
			return err
		}
		all[name] = nil
		for _, spec := range file.Imports {
			imported, _ := strconv.Unquote(spec.Path.Value)
			all[name] = append(all[name], imported)
		}
		return nil
	})
	if err != nil || len(all) < 100 {
		t.Fatalf("found %d files: %v", len(all), err)
	}
	return all
}

func TestImportsPointDown(t *testing.T) {
	for file, imports := range sources(t) {
		if layerOf(file) < 0 {
			t.Errorf("%s is in no layer", file)
		}
		for _, imported := range imports {
			pkg, ours := strings.CutPrefix(imported, module+"/")
			if ours && layerOf(pkg) < layerOf(file) {
				t.Errorf("%s imports %s, which is above it", file, pkg)
			}
			for folder, others := range forbidden {
				if ours && within(file, folder) && within(pkg, others...) {
					t.Errorf("%s imports %s, which %s must not know", file, pkg, folder)
				}
			}
		}
	}
}

func TestUnsafeIsMarked(t *testing.T) {
	for file, imports := range sources(t) {
		if slices.Contains(imports, "unsafe") && !strings.HasSuffix(file, "unsafe.go") && !within(file, "tests") {
			t.Errorf("%s imports unsafe, and its name does not say so", file)
		}
	}
}
