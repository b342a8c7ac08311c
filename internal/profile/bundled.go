package profile

import (
	"fmt"
	"io/fs"
	"path"
	"slices"
	"strings"

	"github.com/vsubdev/vsubdev/internal/text/suggest"
	"github.com/vsubdev/vsubdev/profiles"
)

// The folders of profiles.Files.
const (
	boardFolder = "."
	partFolder  = "parts"
)

// Boards lists the bundled profiles.
func Boards() []string { return bundled(boardFolder) }

// Parts lists the bundled parts.
func Parts() []string { return bundled(partFolder) }

// Names lists what Load takes without a file: the boards and the parts.
func Names() []string {
	return slices.Compact(slices.Sorted(slices.Values(slices.Concat(Boards(), Parts()))))
}

func bundled(folder string) []string {
	names, _ := fs.Glob(profiles.Files, path.Join(folder, "*.yaml")) // the pattern is valid
	for i, name := range names {
		names[i] = strings.TrimSuffix(path.Base(name), ".yaml")
	}
	return names
}

// Bundled lists the names that Source knows: the boards, then the parts.
func Bundled() []string {
	names := Boards()
	for _, part := range Parts() {
		names = append(names, path.Join(partFolder, part))
	}
	return names
}

// Source returns the text of a bundled profile, or of a part as "parts/NAME". By its
// bare name, a part comes on a carrier.
func Source(name string) (string, error) {
	lower := strings.ToLower(name)
	if text, err := fs.ReadFile(profiles.Files, lower+".yaml"); err == nil {
		return string(text), nil
	} else if slices.Contains(Parts(), lower) {
		return carrier(name, lower)
	}
	return "", fmt.Errorf("there is no bundled profile %q%s", name, suggest.Hint(path.Base(name), Names()))
}

// Describe returns the description of what Source returns.
func Describe(name string) (string, error) {
	text, err := Source(name)
	if err != nil {
		return "", err
	}
	root, err := parseVersioned(name, text)
	if err != nil {
		return "", err
	}
	if description := root.get("description"); description != nil {
		return description.text, nil
	}
	return "", nil
}
