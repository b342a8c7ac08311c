package daemon

import (
	"fmt"
	"path"
	"slices"
	"strconv"
	"strings"

	"github.com/vsubdev/vsubdev/internal/media/board"
	"github.com/vsubdev/vsubdev/internal/text/suggest"
)

// Target is an entity, or without one a whole board.
type Target struct {
	Board  *Board
	Entity *board.Entity
}

// Find reads an ENTITY of the command line: a node, an entity's name or id, or
// either of those after a media node and a colon. A media node is its board.
func (d *Daemon) Find(name string) (Target, error) {
	// Nodes keep their names meanwhile.
	d.changing.Lock()
	defer d.changing.Unlock()
	byNode := map[string]Target{}
	var names []string
	for _, b := range d.Boards {
		if b.Node.Path != "" {
			byNode[b.Node.Path] = Target{Board: b}
		}
		for _, e := range b.Entities {
			if names = append(names, e.Name); e.Node.Path != "" {
				byNode[e.Node.Path] = Target{b, e}
			}
		}
	}
	if t, ok := byNode[name]; ok {
		return t, nil
	}
	found := named(d.Boards, name)
	if t, ok := byNode["/dev/"+name]; ok && len(found) == 0 {
		return t, nil
	}
	if media, rest, ok := strings.Cut(name, ":"); ok && len(found) == 0 {
		if t, ok := byNode["/dev/"+strings.TrimPrefix(media, "/dev/")]; ok && t.Entity == nil {
			found = named([]*Board{t.Board}, rest)
		}
	}
	switch len(found) {
	case 0:
		return Target{}, fmt.Errorf("there is no entity or node %q%s", name, suggest.Hint(name, names))
	case 1:
		return found[0], nil
	}
	choices := make([]string, len(found))
	for i, t := range found {
		if choices[i] = t.Entity.Node.Path; choices[i] == "" {
			choices[i] = fmt.Sprint(path.Base(t.Board.Node.Path), ":", t.Entity.ID)
		}
	}
	return Target{}, fmt.Errorf("%q could be any of %d entities; give one of %s", name, len(found), strings.Join(choices, ", "))
}

// named takes a name for an id only if no entity has that name.
func named(boards []*Board, name string) []Target {
	var byName, byID []Target
	for _, b := range boards {
		for _, e := range b.Entities {
			if e.Name == name {
				byName = append(byName, Target{b, e})
			} else if strconv.Itoa(int(e.ID)) == name {
				byID = append(byID, Target{b, e})
			}
		}
	}
	if len(byName) > 0 {
		return byName
	}
	return byID
}

// findEntity is Find for what a board cannot do.
func (d *Daemon) findEntity(name string) (Target, error) {
	t, err := d.Find(name)
	if err == nil && t.Entity == nil {
		err = fmt.Errorf("%s is a whole board; give one of its entities", t.Board.Node.Path)
	}
	return t, err
}

// checkServed refuses an entity whose real node clients use themselves.
func (t Target) checkServed() error {
	if e := t.Entity; e != nil && e.HasNode && !slices.ContainsFunc(t.Board.Nodes, func(n *Node) bool { return n.Entity == e }) {
		return fmt.Errorf("%s is a real node, whose calls do not pass through the daemon", e.Node.Path)
	}
	return nil
}
