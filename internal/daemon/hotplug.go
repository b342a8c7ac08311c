package daemon

import (
	"errors"
	"fmt"
	"slices"

	"github.com/vsubdev/vsubdev/internal/host"
)

// Unplug takes an entity or a board away, or with no name every board.
func (d *Daemon) Unplug(name string) error { return d.change(name, Target.unplug) }

// Plug brings back what Unplug took, in the state of its profile.
func (d *Daemon) Plug(name string) error { return d.change(name, Target.plug) }

// PlugRenumbered is Plug for hardware whose video nodes come back under other numbers.
func (d *Daemon) PlugRenumbered(name string) error {
	moved := false
	err := d.change(name, func(t Target) error {
		for _, n := range t.Board.Nodes {
			if n.Entity != nil && isVirtualVideo(n.Entity) && !t.Board.plugged(n) && (t.Entity == nil || t.Entity == n.Entity && !t.Board.unplugged) {
				if err := d.move(n); err != nil {
					return err
				}
				moved = true
			}
		}
		return t.plug()
	})
	if err == nil && !moved {
		return errors.New("no video node was unplugged, so none has another number")
	}
	return err
}

func (d *Daemon) move(n *Node) error {
	mover, ok := n.Slot.(host.Mover)
	if !ok {
		return errors.ErrUnsupported
	}
	slot, err := mover.Move()
	if err != nil {
		return fmt.Errorf("%s: %w", n.Place().Path, err)
	}
	n.Slot, n.Entity.Node = slot, slot.Place()
	n.tracer.Store(d.traceSource(n))
	return nil
}

// pluggable returns the whole board for a part of a USB camera, which has one plug, and
// for a video node that has no media node to stand for its board.
func (t Target) pluggable() Target {
	if info := t.Board.Info; info.USB != nil || info.NoMediaNode && t.Entity != nil && !t.Entity.IsSubdev() {
		t.Entity = nil
	}
	return t
}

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

// change applies a step to what a name stands for, or with none to every board.
func (d *Daemon) change(name string, step func(Target) error) error {
	var targets []Target
	if name != "" {
		t, err := d.Find(name)
		if err != nil {
			return err
		}
		targets = append(targets, t.pluggable())
	} else {
		for _, b := range d.Boards {
			targets = append(targets, Target{Board: b})
		}
	}
	return d.apply(targets, step)
}

// apply takes a step under the board's lock, and then lets the nodes follow.
func (d *Daemon) apply(targets []Target, step func(Target) error) error {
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
	media := 0
	if !b.Info.NoMediaNode {
		media = 1
	}
	for _, n := range slices.Concat(b.Nodes[media:], b.Nodes[:media]) {
		if b.plugged(n) {
			if err := n.Show(); err != nil {
				return errors.Join(all, err)
			}
		}
	}
	return all
}
