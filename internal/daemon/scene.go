package daemon

import (
	"errors"
	"fmt"
	"path/filepath"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/internal/hardware/forward"
	"github.com/vsubdev/vsubdev/internal/media/board"
	"github.com/vsubdev/vsubdev/internal/picture"
	"github.com/vsubdev/vsubdev/uapi"
)

// SceneChange is the body of POST /v1/scene. What it leaves out stays as it is.
type SceneChange struct {
	// Entity is a source, its lens or its board. Without it, every source is meant.
	Entity string `json:"entity,omitempty"`
	// File is an absolute path.
	File string `json:"file,omitempty"`
	devices.Light
	BestFocus *int64 `json:"best_focus,omitempty"`
}

// Scene is what lies in front of one source.
type Scene struct {
	Entity string `json:"entity"`
	Node   string `json:"node"`
	// File is empty for the chart.
	File       string  `json:"file"`
	Brightness float64 `json:"brightness"`
	Kelvin     float64 `json:"kelvin"`
	// Focus is nil without a lens.
	Focus *Focus `json:"focus,omitempty"`
}

// Focus is the position at which a lens is sharp, and its travel.
type Focus struct {
	Best int64 `json:"best"`
	Min  int64 `json:"min"`
	Max  int64 `json:"max"`
}

// ChangeScene changes the world from the next frame on, or refuses and changes nothing.
// It describes the sources that were meant.
func (d *Daemon) ChangeScene(c SceneChange) ([]Scene, error) {
	sources, err := d.sources(c.Entity)
	if err != nil {
		return nil, err
	}
	if err := errors.Join(c.Check(), checkFocus(sources, c.BestFocus)); err != nil {
		return nil, err
	}
	change := board.World{Light: c.Light, BestFocus: c.BestFocus}
	if c.File != "" {
		if !filepath.IsAbs(c.File) {
			return nil, fmt.Errorf("scene %q: the daemon needs an absolute path", c.File)
		}
		if change.Scene, err = picture.LoadScene(c.File); err != nil {
			return nil, err
		}
	}
	scenes := make([]Scene, len(sources))
	for i, e := range sources {
		e.Board.Lock()
		e.Change(change)
		scenes[i] = describeScene(e)
		e.Board.Unlock()
	}
	return scenes, nil
}

// sources finds those that a name stands for.
func (d *Daemon) sources(name string) (found []*board.Entity, err error) {
	var t Target
	if name != "" {
		if t, err = d.Find(name); err != nil {
			return nil, err
		}
	}
	for _, b := range d.Boards {
		for _, e := range b.Entities {
			meant := t.Board == nil || t.Board == b && (t.Entity == nil || t.Entity == e || t.Entity == e.Lens())
			if meant && e.IsSource() && e.Kind != forward.Kind {
				found = append(found, e)
			}
		}
	}
	if found == nil && t.Entity != nil {
		return nil, fmt.Errorf("entity %q sees no scene; give a virtual sensor or video input", t.Entity.Name)
	} else if found == nil {
		return nil, errors.New("there is no virtual sensor or video input")
	}
	return found, nil
}

func checkFocus(sources []*board.Entity, best *int64) error {
	if best == nil {
		return nil
	}
	err := fmt.Errorf("best_focus: %q has no lens", sources[0].Name)
	for _, e := range sources {
		e.Board.Lock()
		focus := describeScene(e).Focus
		e.Board.Unlock()
		if focus == nil {
			continue
		}
		if err = nil; *best < focus.Min || *best > focus.Max {
			return fmt.Errorf("best_focus: %d is outside the travel of the lens of %q, %d to %d", *best, e.Name, focus.Min, focus.Max)
		}
	}
	return err
}

func describeScene(e *board.Entity) Scene {
	w := e.Changed().Over(e.InitialWorld())
	s := Scene{Entity: e.Name, Node: e.Node.Path, Brightness: *w.Brightness, Kelvin: *w.Kelvin}
	if w.Scene != nil {
		s.File = w.Scene.File
	}
	if lens := e.Lens(); lens != nil {
		travel := lens.Controls.Find(uapi.V4L2_CID_FOCUS_ABSOLUTE).Range()
		s.Focus = &Focus{Best: *w.BestFocus, Min: travel.Min, Max: travel.Max}
	}
	return s
}
