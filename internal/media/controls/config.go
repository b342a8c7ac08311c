package controls

import (
	"cmp"
	"fmt"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/uapi"
)

// Config is what a profile says about one control.
type Config struct {
	ID          uint32            `yaml:"id" doc:"The id of a private control; the default is the next free one of the user class."`
	Name        string            `yaml:"name" doc:"The name that clients see; the default is the standard name, or the key."`
	Type        uapi.ControlType  `yaml:"type" doc:"The type of a private control."`
	Min         *int64            `yaml:"min" doc:"The least value, or a string's least length."`
	Max         *int64            `yaml:"max" doc:"The greatest value, a string's greatest length, or a bitmask's bits."`
	Step        *int64            `yaml:"step" doc:"The distance between valid values."`
	Default     *string           `yaml:"default" doc:"A number, a menu item, true or false, an area's size, or a rectangle."`
	Value       []string          `yaml:"value" doc:"The value at start, if it is not the default; a list for an array."`
	Flags       uapi.ControlFlags `yaml:"flags" doc:"Flags besides the standard ones."`
	ClearFlags  uapi.ControlFlags `yaml:"clear_flags" doc:"Flags that the control would have and must not."`
	Grabbed     *bool             `yaml:"grabbed" doc:"Whether a stream keeps clients from setting it; by default it does if the control has the flag modify-layout."`
	Menu        []string          `yaml:"menu" doc:"A menu's items from index 0; an empty one is skipped."`
	IntegerMenu []int64           `yaml:"integer_menu" doc:"An integer menu's items from index 0."`
	Skip        []int64           `yaml:"skip" doc:"Menu indexes that do not exist."`
	Dims        []uint32          `yaml:"dims" doc:"The dimensions of an array."`
	Auto        *AutoConfig       `yaml:"auto" doc:"Makes this control the automatic mode of others."`
}

// AutoConfig describes an auto cluster.
type AutoConfig struct {
	Controls []string `yaml:"controls" doc:"The controls that are inactive in automatic mode."`
	Manual   string   `yaml:"manual" doc:"The value that means manual; the default is 0."`
	Volatile bool     `yaml:"volatile" doc:"In automatic mode those controls show the hardware's choice."`
	Locked   bool     `yaml:"locked" doc:"As with uvcvideo: in automatic mode, setting those controls gives EACCES, and this one lacks the update flag."`
}

const firstPrivateUser = uapi.V4L2_CID_USER_BASE + FirstPrivate

func (f *Config) build(key string, configured bool, spec devices.ControlSpec) (*Control, error) {
	spec.Name, spec.Type = cmp.Or(f.Name, spec.Name), cmp.Or(f.Type, spec.Type)
	if _, standard := uapi.StandardControl(spec.ID); !standard && configured {
		spec.Name = cmp.Or(spec.Name, key)
	}
	spec.Flags |= f.Flags
	if f.Menu != nil || f.IntegerMenu != nil {
		spec.Menu, spec.IntegerMenu, spec.Range.Max = f.Menu, f.IntegerMenu, 0
	}
	if f.Skip != nil {
		spec.Skip = f.Skip
	}
	if f.Dims != nil {
		spec.Dims = f.Dims
	}
	c := describe(spec)
	c.flags &^= f.ClearFlags
	c.grabbable = *cmp.Or(f.Grabbed, new(c.is(uapi.V4L2_CTRL_FLAG_MODIFY_LAYOUT)))
	if err := f.applyRange(c); err != nil {
		return nil, err
	}
	c.value = c.defaults(nil)
	return c, nil
}

// applyRange overrides the limits of c with those that the profile gives.
func (f *Config) applyRange(c *Control) error {
	r := &c.limits
	for to, from := range map[*int64]*int64{&r.Min: f.Min, &r.Max: f.Max, &r.Step: f.Step} {
		if from != nil {
			*to = *from
		}
	}
	var err error
	if f.Default != nil && IsShape(c.kind) {
		c.shape, err = parseShape(c.kind, *f.Default)
	} else if f.Default != nil {
		r.Default, err = c.parse(*f.Default)
	}
	if err != nil {
		return fmt.Errorf("default: %w", err)
	}
	switch {
	case c.kind == uapi.V4L2_CTRL_TYPE_STRING:
		r.Default = 0
	case f.Default == nil:
		r.Default = max(r.Min, min(r.Default, r.Max))
	case f.Max != nil || c.isMenu():
	case r.Min == 0 && r.Max == 0:
		// A default alone describes a constant.
		r.Min, r.Max = r.Default, r.Default
	default:
		// The model's maximum depends on the mode.
		r.Default = min(r.Default, r.Max)
	}
	return c.verify()
}

// settle gives c the profile's range and value.
func (f *Config) settle(c *Control) error {
	trial := *c
	if err := f.applyRange(&trial); err != nil {
		return err
	}
	if trial.limits != c.limits {
		c.SetRange(trial.limits)
		c.Set(trial.limits.Default)
	}
	if f.Value == nil {
		return nil
	}
	return c.SetText(f.Value)
}

func (f *Config) start(set *Set, c *Control) error {
	if err := f.settle(c); err != nil || f.Auto == nil {
		return err
	}
	manual, err := c.parse(cmp.Or(f.Auto.Manual, "0"))
	if err != nil {
		return fmt.Errorf("manual: %w", err)
	}
	if !c.is32Bit() || manual < c.limits.Min || manual > c.limits.Max {
		return fmt.Errorf("manual: %d is not a value of this control", manual)
	}
	k := &cluster{auto: c, manual: manual, volatile: f.Auto.Volatile, locked: f.Auto.Locked}
	for _, name := range f.Auto.Controls {
		m, err := set.Named(name)
		if err != nil {
			return err
		}
		k.members = append(k.members, m)
	}
	for _, m := range append(k.members, c) {
		if m.cluster != nil {
			return fmt.Errorf("%s is in a cluster already", m.Key())
		}
		m.cluster = k
	}
	if !k.locked {
		c.flags |= uapi.V4L2_CTRL_FLAG_UPDATE &^ f.ClearFlags
	}
	k.mark()
	return nil
}
