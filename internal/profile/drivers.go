package profile

import (
	"cmp"
	"path"
	"slices"
	"sync"
)

const driverFolder = "drivers"

// Driver is what is known of a kernel driver beyond what a dump of its graph shows.
// profiles/drivers has a file for each, and docs/import.md describes its keys.
type Driver struct {
	// Names and Signs are patterns: of the driver's name, and of entities that only it has.
	Names, Signs []string
	// With names the bundled boards of the media devices that come with this one.
	With   []string
	Device Keys
	// Rules is in the order of precedence.
	Rules []Rule
}

// Rule gives keys to the entities with a name, or with a role.
type Rule struct {
	Name, Role string
	// Revision, unless 0, is the only hardware revision that the rule is for.
	Revision uint32
	// Routed tells an entity that has routes, even where a dump shows none.
	Routed bool
	Keys   Keys
}

type driverFile struct {
	Version int      `yaml:"version"`
	Names   []string `yaml:"names"`
	Signs   []string `yaml:"signs"`
	Board   string   `yaml:"board"`
	Device  *node    `yaml:"device"`
	Anchors *node    `yaml:"anchors"`
	Rules   []struct {
		Name     string `yaml:"name"`
		Role     string `yaml:"role"`
		Revision uint32 `yaml:"revision"`
		Routed   bool   `yaml:"routed"`
		Like     *node  `yaml:"like"`
		Keys     *node  `yaml:"keys"`
	} `yaml:"rules"`
}

// placeKeys say where an entity stands on its board, which a dump tells for itself.
var placeKeys = []string{"name", "id", "flags", "node", "node_number", "ancillary", "state", "quirks"}

// Drivers returns the bundled ones. Treat them as read-only.
var Drivers = sync.OnceValues(func() (all []*Driver, err error) {
	for _, name := range bundled(driverFolder) {
		d, err := readDriver(path.Join(driverFolder, name))
		if err != nil {
			return nil, err
		}
		all = append(all, d)
	}
	return all, nil
})

func decodeBundled[T any](name string) (file T, err error) {
	text, err := Source(name)
	if err != nil {
		return file, err
	}
	root, err := parseVersioned(name, text)
	if err == nil {
		err = decode(root, &file)
	}
	return file, err
}

func readDriver(name string) (*Driver, error) {
	file, err := decodeBundled[driverFile](name)
	if err != nil {
		return nil, err
	}
	var board document
	if file.Board != "" {
		if board, err = decodeBundled[document](file.Board); err != nil {
			return nil, err
		}
	}
	none := &node{kind: mapping}
	d := &Driver{Names: file.Names, Signs: file.Signs, Device: keysOf(cmp.Or(file.Device, none))}
	for _, companion := range board.With {
		d.With = append(d.With, companion.text)
	}
	for _, r := range file.Rules {
		keys := cmp.Or(r.Keys, none)
		if r.Like != nil {
			i := slices.IndexFunc(board.Entities, func(e *node) bool { return e.get("name").text == r.Like.text })
			if i < 0 {
				return nil, r.Like.errorf("the board %q has no entity %q", file.Board, r.Like.text)
			}
			keys = keys.over(board.Entities[i].without(placeKeys...))
		}
		d.Rules = append(d.Rules, Rule{Name: r.Name, Role: r.Role, Revision: r.Revision, Routed: r.Routed, Keys: keysOf(keys)})
	}
	for _, e := range board.Entities {
		// A part is the board's choice, not the driver's.
		if e.get("use") == nil {
			d.Rules = append(d.Rules, Rule{Name: e.get("name").text, Keys: keysOf(e.without(placeKeys...))})
		}
	}
	return d, nil
}
