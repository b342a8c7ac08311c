// Package quirk changes what single pads of any model answer, for real drivers
// that lack something or report a constant.
package quirk

import (
	"fmt"
	"slices"
	"strings"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/internal/text/suggest"
	"github.com/vsubdev/vsubdev/uapi"
)

// Config is how one stream on one pad departs from its model.
type Config struct {
	Pad           uint32          `yaml:"pad" doc:"The pad's index."`
	Stream        uint32          `yaml:"stream" doc:"The stream's number."`
	Without       []Feature       `yaml:"without" doc:"What the pad lacks: format, interval, timings, or a selection target."`
	Format        *devices.Format `yaml:"format" doc:"A format that never changes."`
	CropBounds    *uapi.Rect      `yaml:"crop_bounds" doc:"Crop bounds that never change."`
	Crop          *uapi.Rect      `yaml:"crop" doc:"A crop rectangle that never changes."`
	ComposeBounds *uapi.Rect      `yaml:"compose_bounds" doc:"Compose bounds that never change."`
	Compose       *uapi.Rect      `yaml:"compose" doc:"A compose rectangle that never changes."`
	Interval      *uapi.Fract     `yaml:"interval" doc:"Gives the pad a frame interval, which starts at this and takes any value."`
}

// Feature is something that a pad can lack: a constant below, or a selection
// target's name.
type Feature string

// The features besides selection targets.
const (
	Format   Feature = "format"
	Interval Feature = "interval"
	Timings  Feature = "timings"
)

// Names lists the features.
func (Feature) Names() []string {
	return append([]string{string(Format), string(Interval), string(Timings)}, uapi.SelectionTarget(0).Names()...)
}

// UnmarshalText reads a feature's name.
func (f *Feature) UnmarshalText(text []byte) error {
	name := strings.ToLower(strings.ReplaceAll(string(text), "-", "_"))
	if !slices.Contains(f.Names(), name) {
		return fmt.Errorf("%q is nothing that a pad can lack%s", text, suggest.Hint(name, f.Names()))
	}
	*f = Feature(name)
	return nil
}

// Rectangle returns the setting for a selection target, or nil if it has none.
func (c *Config) Rectangle(target uapi.SelectionTarget) **uapi.Rect {
	switch target {
	case uapi.V4L2_SEL_TGT_CROP_BOUNDS:
		return &c.CropBounds
	case uapi.V4L2_SEL_TGT_CROP:
		return &c.Crop
	case uapi.V4L2_SEL_TGT_COMPOSE_BOUNDS:
		return &c.ComposeBounds
	case uapi.V4L2_SEL_TGT_COMPOSE:
		return &c.Compose
	}
	return nil
}

func (c Config) lacks(f Feature) bool { return slices.Contains(c.Without, f) }

// Apply puts the quirks between a model and its clients.
func Apply(model *devices.Model, quirks []Config) error {
	if len(quirks) == 0 {
		return nil
	}
	if model.Formats == nil || model.Function == uapi.MEDIA_ENT_F_IO_V4L {
		return devices.BadSetting("quirks", "only a sub-device with pad formats can have quirks")
	}
	w := &wrapper{model: *model, quirks: map[devices.Stream]Config{}}
	for i, q := range quirks {
		at := devices.Stream{Pad: q.Pad, ID: q.Stream}
		if _, twice := w.quirks[at]; twice {
			return devices.BadSetting(fmt.Sprint("quirks.", i), "pad %d, stream %d is listed twice", q.Pad, q.Stream)
		} else if int(q.Pad) >= len(model.Pads) {
			return devices.BadSetting(fmt.Sprint("quirks.", i), "there is no pad %d", q.Pad)
		}
		w.quirks[at] = q
		if q.CropBounds != nil || q.Crop != nil || q.ComposeBounds != nil || q.Compose != nil {
			model.Selections = w
		}
		if q.Interval != nil {
			model.Intervals = w
		}
	}
	model.Formats = w
	if model.Enumeration != nil {
		model.Enumeration = w
	}
	if model.Selections != nil {
		model.Selections = w
	}
	if model.Intervals != nil {
		model.Intervals = w
	}
	if model.Timings != nil {
		model.Timings = receiver{model.Timings, w}
	}
	return nil
}
