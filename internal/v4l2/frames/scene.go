package frames

import (
	"fmt"
	"image"
	"math"
	"slices"
	"strings"

	"github.com/vsubdev/vsubdev/internal/media/board"
	"github.com/vsubdev/vsubdev/internal/picture"
)

// SetScenes gives sources the scenes of a command line, in place of their profiles'.
// An argument is a file for every source, or ENTITY=FILE, which wins over that.
func SetScenes(entities []*board.Entity, arguments []string) error {
	sources := slices.DeleteFunc(slices.Clone(entities), func(e *board.Entity) bool { return !e.IsSource() })
	named := map[*board.Entity]bool{}
	for _, argument := range arguments {
		file, chosen := argument, []*board.Entity(nil)
		for _, e := range sources {
			if rest, ok := strings.CutPrefix(argument, e.Name+"="); ok {
				file, named[e], chosen = rest, true, append(chosen, e)
			}
		}
		scene, err := picture.LoadScene(file)
		if name, _, cut := strings.Cut(argument, "="); err != nil && cut && chosen == nil {
			return fmt.Errorf("%w, and %q is none of the sources %q", err, name, names(sources))
		} else if err != nil {
			return err
		}
		for _, e := range sources {
			if slices.Contains(chosen, e) || chosen == nil && !named[e] {
				e.Scene = scene
			}
		}
	}
	return nil
}

// Pose readies a source for a picture that no client will regulate. It shows the chart
// unless it has a scene, even where a test pattern comes first, and a sensor that is at
// its default exposure gets its nominal one.
func Pose(e *board.Entity) {
	if e.Scene == nil {
		e.Scene = picture.Chart(e.Name)
	}
	for at := range e.Active().Streams() {
		if e.Pads[at.Pad].IsSink() {
			continue
		}
		s := newSource(place{e, at}, nil, image.Rectangle{})
		if line := s.lineTime(s.inEffect(0)); line > 0 && s.NominalExposure > 0 && s.exposure.exists() && s.exposure.Value() == s.exposure.Range().Default {
			s.exposure.Set(int64(math.Round(s.NominalExposure.Seconds() / line)))
		}
		return
	}
}

func names(entities []*board.Entity) []string {
	var all []string
	for _, e := range entities {
		all = append(all, e.Name)
	}
	return all
}
