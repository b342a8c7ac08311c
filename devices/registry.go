package devices

import (
	"fmt"
	"maps"
	"slices"
	"sync"
)

// Kind is a registered model.
type Kind struct {
	Name string
	// NewConfig returns a pointer to a zero configuration struct.
	NewConfig func() any
	// Build makes the model from what NewConfig returned.
	Build func(e Entity, config any) (*Model, error)
}

var registry struct {
	sync.Mutex
	kinds map[string]Kind
}

// Register makes a model available to profiles as "kind: name". It is meant to
// be called from an init function, and panics if the name is taken.
//
// C is a struct that receives the entity's own settings. A field is read from
// the key in its `yaml` tag and described by its `doc` tag. It can be a string,
// a boolean, a number, a struct, a slice or pointer of those, a map of those by
// string, or a type with an UnmarshalText method. Unknown keys are refused.
func Register[C any](name string, build func(Entity, *C) (*Model, error)) {
	registry.Lock()
	defer registry.Unlock()
	if _, taken := registry.kinds[name]; taken {
		panic(fmt.Sprintf("devices: kind %q is registered twice", name))
	}
	if registry.kinds == nil {
		registry.kinds = map[string]Kind{}
	}
	registry.kinds[name] = Kind{
		Name:      name,
		NewConfig: func() any { return new(C) },
		Build:     func(e Entity, config any) (*Model, error) { return build(e, config.(*C)) },
	}
}

// Kinds lists the registered models by name.
func Kinds() []Kind {
	registry.Lock()
	defer registry.Unlock()
	kinds := make([]Kind, 0, len(registry.kinds))
	for _, name := range slices.Sorted(maps.Keys(registry.kinds)) {
		kinds = append(kinds, registry.kinds[name])
	}
	return kinds
}
