package daemon

import (
	"errors"
	"fmt"
	"slices"
)

// Unplug takes an entity or a board away, or with no name every board.
func (d *Daemon) Unplug(name string) error { return d.change(name, Target.unplug) }

// Plug brings back what Unplug took, in the state of its profile.
func (d *Daemon) Plug(name string) error { return d.change(name, Target.plug) }

// Reset returns every board to the state, the faults and the scenes that it started
// with. Streams fail, since their formats change under them.
func (d *Daemon) Reset() error {
	return d.change("", func(t Target) error {
		if t.Board == d.Boards[0] {
			d.Faults.Clear()
		}
		for _, e := range t.Board.Entities {
			if e.IsSubdev() {
				t.Board.Video.Unplug(e)
			}
		}
		t.Board.Reset()
		t.Board.ResetWorld()
		return errors.Join(t.plug(), d.addProfileFaults(t.Board))
	})
}

// change applies a step under the board's lock, and then lets the nodes follow.
func (d *Daemon) change(name string, step func(Target) error) error {
	var targets []Target
	if name != "" {
		t, err := d.Find(name)
		if err != nil {
			return err
		}
		targets = append(targets, t)
	} else {
		for _, b := range d.Boards {
			targets = append(targets, Target{Board: b})
		}
	}
	d.changing.Lock()
	defer d.changing.Unlock()
	var all error
	for _, t := range targets {
		all = errors.Join(all, t.locked(step))
		// A reset does not reach real hardware, so the board has to follow that again.
		t.Board.refresh()
		all = errors.Join(all, t.Board.showPlugged())
	}
	return all
}

func (t Target) locked(step func(Target) error) error {
	t.Board.Lock()
	defer t.Board.Unlock()
	return step(t)
}

func (t Target) unplug() error {
	b := t.Board
	if err := t.checkServed(); err != nil {
		return err
	}
	if t.Entity == nil {
		b.unplugged = true
	} else {
		t.Entity.SetUnplugged(true)
	}
	for _, n := range b.Nodes {
		if !b.plugged(n) {
			n.device.Unplug()
		}
	}
	b.Video.Unplug(t.Entity)
	return nil
}

func (t Target) plug() error {
	b := t.Board
	if b.unplugged && t.Entity != nil {
		return fmt.Errorf("the whole board of %q is unplugged; plug that", t.Entity.Name)
	} else if b.unplugged {
		b.unplugged = false
		b.Reset()
	}
	for _, e := range b.Entities {
		if e.Unplugged() && (t.Entity == nil || t.Entity == e) {
			e.SetUnplugged(false)
			e.Reset()
		}
	}
	for _, n := range b.Nodes {
		if b.plugged(n) {
			n.device.Plug()
		}
	}
	return nil
}

// plugged needs the board's lock or Daemon.changing.
func (b *Board) plugged(n *Node) bool {
	return !b.unplugged && (n.Entity == nil || !n.Entity.Unplugged())
}

// showPlugged makes the nodes that exist those that are plugged. The media node
// goes first and comes last, so a client that finds it can open all that it lists.
func (b *Board) showPlugged() (all error) {
	for _, n := range b.Nodes {
		if !b.plugged(n) {
			all = errors.Join(all, n.Hide())
		}
	}
	for _, n := range slices.Concat(b.Nodes[1:], b.Nodes[:1]) {
		if b.plugged(n) {
			if err := n.Show(); err != nil {
				return errors.Join(all, err)
			}
		}
	}
	return all
}
