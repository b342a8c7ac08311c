package controls

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/internal/text/suggest"
	"github.com/vsubdev/vsubdev/uapi"
)

// Builder fills a Set from a model's controls and a profile's.
type Builder struct {
	set     *Set
	entries []*entry
	byID    map[uapi.ControlID]*entry
	err     error
}

type entry struct {
	key string
	id  uapi.ControlID
	// config is nil if the profile removes the control.
	config *Config
}

func (e *entry) fail(err error) error { return devices.BadSetting("controls."+e.key, "%v", err) }

// NewBuilder reads a profile's controls, by name.
func NewBuilder(set *Set, configs map[string]*Config) (*Builder, error) {
	b := &Builder{set: set, byID: map[uapi.ControlID]*entry{}}
	var private []*entry
	for _, key := range slices.Sorted(maps.Keys(configs)) {
		e := &entry{key: key, id: standardKeys()[uapi.ControlKey(key)], config: configs[key]}
		b.entries = append(b.entries, e)
		if e.config != nil {
			e.id = cmp.Or(uapi.ControlID(e.config.ID), e.id)
		}
		switch {
		case e.id == 0 && e.config != nil && e.config.Type != 0:
			private = append(private, e)
		case e.id == 0:
			hint := suggest.Hint(uapi.ControlKey(key), slices.Sorted(maps.Keys(standardKeys())))
			return nil, e.fail(fmt.Errorf("%q is no standard control (a private one needs a type or an id)%s", key, hint))
		case b.byID[e.id] != nil:
			return nil, e.fail(fmt.Errorf("%q is the same control as %q", key, b.byID[e.id].key))
		default:
			b.byID[e.id] = e
		}
	}
	id := firstPrivateUser
	for _, e := range private {
		for b.byID[id] != nil {
			id++
		}
		e.id, b.byID[id] = id, e
	}
	return b, nil
}

// AddControl implements that of devices.Entity.
func (b *Builder) AddControl(spec devices.ControlSpec) devices.Control {
	if c := b.set.Find(spec.ID); c != nil {
		return c
	}
	e, configured := b.byID[spec.ID]
	if !configured {
		e = &entry{key: spec.ID.String(), config: &Config{}}
	}
	if e.config == nil {
		return nil
	}
	c, err := e.config.build(e.key, configured, spec)
	if err != nil {
		b.err = cmp.Or(b.err, e.fail(err))
		return nil
	}
	b.set.insert(c)
	return c
}

// Control implements that of devices.Entity.
func (b *Builder) Control(id uapi.ControlID) devices.Control {
	if b.set.Find(id) == nil && b.byID[id] == nil {
		return nil
	}
	return b.AddControl(devices.ControlSpec{ID: id})
}

// Complete adds the controls that only the profile has, and the class headings.
func (b *Builder) Complete() error {
	for _, e := range b.entries {
		if b.Control(e.id); e.config == nil {
			b.set.removed = append(b.set.removed, e.id)
		}
	}
	for _, c := range slices.Clone(b.set.controls) {
		heading := devices.ControlSpec{ID: classID(c.id.Class()), Type: uapi.V4L2_CTRL_TYPE_CTRL_CLASS}
		if _, standard := uapi.StandardControl(heading.ID); !standard {
			heading.Name = "Private Controls"
		}
		b.AddControl(heading)
	}
	return b.err
}

// Start gives the controls the profile's ranges and values, once the model has
// set up its own.
func (b *Builder) Start() error {
	// One value can move the range of another, so values go in twice: first for
	// that effect, and again once the profile's ranges are back in force.
	for _, e := range b.entries {
		if e.config != nil {
			_ = e.config.settle(b.set.Find(e.id))
		}
	}
	for _, e := range b.entries {
		if e.config != nil {
			if err := e.config.start(b.set, b.set.Find(e.id)); err != nil {
				return e.fail(err)
			}
		}
	}
	return nil
}
