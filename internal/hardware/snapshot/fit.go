package snapshot

import (
	"cmp"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/vsubdev/vsubdev/internal/hardware"
	"github.com/vsubdev/vsubdev/internal/media/controls"
	"github.com/vsubdev/vsubdev/internal/profile/draft"
	"github.com/vsubdev/vsubdev/internal/profile/importer"
	"github.com/vsubdev/vsubdev/uapi"
)

// A way gives a key one of its values.
type way func(*draft.Behaviour)

// ways lists the values of one key, with the default first.
func ways[T any](key func(*draft.Behaviour) *T, values ...T) (all []way) {
	for _, value := range values {
		all = append(all, func(b *draft.Behaviour) { *key(b) = value })
	}
	return all
}

// exposureRules pairs the limits that move with each default, since a default that
// does not fit holds a limit back. The others follow as they are.
func exposureRules(moving []string, others ...string) (rules []draft.ExposureRule) {
	for _, limit := range moving {
		for _, usual := range []string{"", "constant", "longest", "value", "vblank"} {
			rules = append(rules, draft.ExposureRule{Limit: limit, Default: usual})
		}
	}
	for _, limit := range others {
		rules = append(rules, draft.ExposureRule{Limit: limit})
	}
	return rules
}

// openKeys returns the keys that only the walk can decide. The blanking and the
// exposure come last, since what they seem to do depends on the others.
func openKeys(c *draft.Sensor) [][]way {
	type behaviour = draft.Behaviour
	keys := [][]way{
		ways(func(b *behaviour) *bool { return &b.LastModeWins }, false, true),
		ways(func(b *behaviour) *bool { return &b.RoundUp }, false, true),
		ways(func(b *behaviour) *bool { return &b.KeepRateRange }, false, true),
		ways(func(b *behaviour) *string { return &b.UnknownCode }, "", "first", "current"),
		ways(func(b *behaviour) *string { return &b.Colours }, "", "fixed", "kept", "kept_in_try"),
	}
	if c.BayerFlip == "" {
		keys = append(keys, ways(func(b *behaviour) *string { return &b.BayerFlip }, "", "next_format"))
	}
	if c.FreeCrop != nil {
		keys = append(keys,
			ways(func(b *behaviour) *bool { return &b.FreeCrop.BinsAny }, false, true),
			ways(func(b *behaviour) *uint32 { return &b.FreeCrop.RateStep }, 0, 30, 15))
	}
	onFormat, onVBlank := exposureRules([]string{"", "current_frame"}, "none", "previous_mode"), exposureRules([]string{""}, "none")
	return append(keys,
		ways(func(b *behaviour) *string { return &b.OnFormat.Blanking }, "", "keep", "reset_if_new", "none"),
		ways(func(b *behaviour) *draft.ExposureRule { return &b.OnFormat.ExposureRule }, onFormat...),
		ways(func(b *behaviour) *draft.ExposureRule { return &b.OnVBlank }, onVBlank...))
}

// fit completes the part, and gives each open key in turn the value with which the
// model follows the walk most closely, until no change helps.
func (x *exercise) fit(walk []lesson) error {
	if err := x.complete(x.entity); err != nil {
		return err
	}
	left, err := x.replay(walk)
	if err != nil {
		return err
	}
	keys := openKeys(x.config)
	chosen := make([]int, len(keys))
	for k, settled := 0, 0; settled < len(keys); k = (k + 1) % len(keys) {
		settled++
		for i, try := range keys[k] {
			// Of two values that do as well, the earlier is the plainer.
			if i == chosen[k] || len(left) == 0 && i > chosen[k] {
				continue
			}
			try(&x.config.Behaviour)
			if now, err := x.replay(walk); err == nil && cmp.Or(cmp.Compare(weight(now), weight(left)), i-chosen[k]) < 0 {
				left, chosen[k], settled = now, i, 1
			}
		}
		keys[k][chosen[k]](&x.config.Behaviour)
	}
	slices.Sort(left)
	for _, fact := range slices.Compact(left) {
		x.lose("%s is not always the driver's", fact)
	}
	return x.shorten()
}

// weight makes little of the exposure, which follows from the blanking: it must not
// stand in the way of a better rule for that.
func weight(differences []string) (sum int) {
	for _, fact := range differences {
		if sum++; !strings.HasSuffix(fact, uapi.V4L2_CID_EXPOSURE.String()) {
			sum += 100
		}
	}
	return sum
}

// replay takes a new model through the walk, and names a fact each time that it differs.
func (x *exercise) replay(walk []lesson) (differences []string, err error) {
	built, err := importer.Build(x.entity)
	if err != nil {
		return nil, err
	}
	model := modelSensor{built, x.image.At, built.NewState(hardware.Try)}
	for _, l := range walk {
		l.write(model)
		got := observe(model)
		differences = append(differences, l.after.differences(&got)...)
	}
	return differences, nil
}

// shorten leaves out the limits that follow from the mode. They would also be wrong
// on a board that starts the sensor in another.
func (x *exercise) shorten() error {
	d := x.entity
	bare := *d
	bare.Controls = nil
	built, err := importer.Build(&bare)
	if err != nil {
		return err
	}
	d.Controls = slices.DeleteFunc(d.Controls, func(c draft.Control) bool {
		own := built.Controls.Find(controls.StandardID(c.Key))
		if own == nil || c.Config == nil {
			return false
		}
		return shortenControl(c.Config, own, x.config.LinkFrequencies)
	})
	return nil
}

// shortenControl tells whether nothing is left to say.
func shortenControl(f *controls.Config, own *controls.Control, links []int64) bool {
	r := own.Range()
	same := func(given *int64, has int64) *int64 {
		if given != nil && *given == has {
			return nil
		}
		return given
	}
	f.Min, f.Max = same(f.Min, r.Min), same(f.Max, r.Max)
	if f.Default != nil && *f.Default == strconv.FormatInt(r.Default, 10) && own.ID() != uapi.V4L2_CID_EXPOSURE {
		f.Default = nil
	}
	if own.ID() == uapi.V4L2_CID_LINK_FREQ && (len(f.IntegerMenu) == 1 || slices.Equal(f.IntegerMenu, links)) {
		f.IntegerMenu = nil
	}
	return reflect.DeepEqual(f, &controls.Config{})
}
