package daemon

import (
	"errors"
	"fmt"
	"slices"
	"sync/atomic"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/internal/hardware/forward"
	"github.com/vsubdev/vsubdev/internal/inspect/fault"
	"github.com/vsubdev/vsubdev/internal/inspect/status"
	"github.com/vsubdev/vsubdev/internal/inspect/trace"
	"github.com/vsubdev/vsubdev/internal/media/board"
	"github.com/vsubdev/vsubdev/internal/v4l2"
	"github.com/vsubdev/vsubdev/uapi"
)

// instrument connects a node that has its place to the faults and the trace.
func (d *Daemon) instrument(b *Board, n *Node) *Node {
	n.tracer.Store(d.traceSource(n))
	n.device.Tracer = &n.tracer
	n.device.Faults = d.Faults.For(fault.Target{Board: b.Board, Entity: n.Entity})
	return n
}

// tracer passes calls to the trace under the name that a node has now.
type tracer struct{ atomic.Pointer[trace.Source] }

func (t *tracer) Tracing() bool        { return t.Load().Tracing() }
func (t *tracer) Trace(r *v4l2.Record) { t.Load().Trace(r) }

func (d *Daemon) traceSource(n *Node) *trace.Source {
	source := &trace.Source{Hub: &d.Trace, Node: n.Place().Path}
	if e := n.Entity; e != nil {
		source.Entity = e.Name
		// Neither the list of controls nor their names and types ever change.
		source.ControlName = func(id uapi.ControlID) (string, uapi.ControlType) {
			if c := e.Controls.Find(id); c != nil {
				return c.Key(), c.Type()
			}
			return "", 0
		}
	}
	return source
}

func (d *Daemon) addProfileFaults(b *Board) error {
	for _, rule := range b.Faults {
		if _, err := d.Faults.Add(rule); err != nil {
			return err
		}
	}
	return nil
}

// AddFault puts a fault in force.
func (d *Daemon) AddFault(spec fault.Spec) (fault.Info, error) {
	t, err := d.Find(spec.Entity)
	if err != nil {
		return fault.Info{}, err
	}
	rule, err := spec.Check(fault.Target{Board: t.Board.Board, Entity: t.Entity})
	if err != nil {
		return fault.Info{}, err
	}
	if err := t.checkServed(); err != nil {
		return fault.Info{}, err
	}
	if rule.NeedsStream() && !slices.ContainsFunc(t.Board.Entities, isVirtualVideo) {
		return fault.Info{}, errors.New("no stream of this board passes through the daemon; --mirror gives real hardware streams that can fail")
	}
	return d.Faults.Add(rule)
}

// onEntity does something from the hardware's side, under the board's lock.
func (d *Daemon) onEntity(name string, step func(*board.Entity) error) error {
	t, err := d.findEntity(name)
	if err != nil {
		return err
	}
	return t.locked(func(t Target) error {
		if t.Board.unplugged || t.Entity.Unplugged() {
			return fmt.Errorf("entity %q: %w", t.Entity.Name, v4l2.ErrUnplugged)
		}
		if t.Entity.Kind == forward.Kind {
			return fmt.Errorf("entity %q is real hardware, whose side is its own", t.Entity.Name)
		}
		if err := step(t.Entity); err != nil {
			return fmt.Errorf("entity %q: %w", t.Entity.Name, err)
		}
		return nil
	})
}

// Signal puts the timings of a name, or "none", on a digital video input.
func (d *Daemon) Signal(entity, name string) error {
	var timings devices.Timings
	if err := timings.UnmarshalText([]byte(name)); err != nil {
		return err
	}
	return d.onEntity(entity, func(e *board.Entity) error {
		if e.Model.Timings == nil {
			return fmt.Errorf("a %s has no digital video input", e.Kind)
		}
		e.Model.Timings.SetSignal(timings.DV())
		return nil
	})
}

// SetControl changes a control as the hardware would, whatever its flags.
func (d *Daemon) SetControl(entity, control, value string) error {
	return d.onEntity(entity, func(e *board.Entity) error {
		c, err := e.Controls.Named(control)
		if err != nil {
			return err
		}
		return c.Force(value)
	})
}

// Status describes every board.
func (d *Daemon) Status() status.Status {
	s := status.Status{Faults: d.Faults.List(), TraceSeq: d.Trace.Seq()}
	for _, b := range d.Boards {
		s.Boards = append(s.Boards, b.status())
	}
	return s
}

func (b *Board) status() status.Board {
	b.refresh()
	b.Lock()
	defer b.Unlock()
	s := status.Describe(b.Board, b.Video.Streams())
	s.Name, s.Unplugged = b.Name, b.unplugged
	return s
}
