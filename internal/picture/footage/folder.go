package footage

import (
	"cmp"
	"errors"
	"fmt"
	"image"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// decodedAtStart is how many pixels of a folder are decoded to find damage. Beyond
// them, only the headers are checked.
const decodedAtStart = 32 << 20

func openFolder(path string) (*Footage, error) {
	names, err := pictureNames(path)
	if err != nil {
		return nil, err
	}
	var first *image.RGBA
	var decoded int64
	for _, name := range names {
		f, pixels, err := openPhoto(filepath.Join(path, name))
		if err == nil {
			_ = f.Close()
		}
		if err == nil && decoded < decodedAtStart {
			var photo *image.RGBA
			photo, err = readPhoto(filepath.Join(path, name))
			first, decoded = cmp.Or(first, photo), decoded+pixels
		}
		if err != nil {
			return nil, fmt.Errorf("%q: %w", name, err)
		}
	}
	open := func() (reel, error) { return &folder{path: path, rest: names}, nil }
	return looped(loop{path: path, open: open, length: uint64(len(names))}, first), nil
}

// pictureNames sorts as a file manager does: frame9.png comes before Frame10.PNG.
func pictureNames(path string) ([]string, error) {
	entries, err := os.ReadDir(path)
	if err != nil {
		return nil, err
	}
	var names []string
	keys := map[string]string{}
	for _, entry := range entries {
		if name := entry.Name(); pictureName.MatchString(name) && !entry.IsDir() {
			names = append(names, name)
			keys[name] = digits.ReplaceAllStringFunc(strings.ToLower(name), func(number string) string { return fmt.Sprintf("%020s", number) })
		}
	}
	if len(names) == 0 {
		return nil, errors.New("the folder has no PNG or JPEG files")
	}
	slices.SortStableFunc(names, func(a, b string) int { return cmp.Compare(keys[a], keys[b]) })
	return names, nil
}

var (
	pictureName = regexp.MustCompile(`(?i)^[^.].*\.(png|jpe?g)$`)
	digits      = regexp.MustCompile(`\d+`)
)

// folder is a reel.
type folder struct {
	path, current string
	rest          []string
}

func (f *folder) advance() error {
	if len(f.rest) == 0 {
		return io.EOF
	}
	f.current, f.rest = f.rest[0], f.rest[1:]
	return nil
}

func (f *folder) picture(*image.RGBA) (*image.RGBA, error) {
	photo, err := readPhoto(filepath.Join(f.path, f.current))
	if err != nil {
		return nil, fmt.Errorf("%q: %w", f.current, err)
	}
	return photo, nil
}

func (*folder) close() {}
