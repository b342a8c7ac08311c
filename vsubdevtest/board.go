package vsubdevtest

import (
	"os"
	"path"
	"syscall"
	"testing"
	"time"

	"github.com/vsubdev/vsubdev/internal/text/errno"

	"github.com/vsubdev/vsubdev/internal/daemon/api"
	"github.com/vsubdev/vsubdev/internal/inspect/fault"
	"github.com/vsubdev/vsubdev/internal/inspect/status"
	"github.com/vsubdev/vsubdev/uapi"
)

// Board is the hardware's side of all that [Run] serves. A method that is refused
// ends the test. An entity is given by its name or its node or, where boards share
// a name, as "media1:Sensor A". The first board's media node is /dev/media0.
type Board struct {
	t      *testing.T
	client api.Client
	calls  recorder
}

func connect(t *testing.T) *Board {
	t.Helper()
	b := &Board{t: t, client: api.Client{Socket: os.Getenv(api.Variable)}}
	b.record()
	return b
}

func (b *Board) must(err error) {
	b.t.Helper()
	if err != nil {
		b.t.Fatalf("vsubdevtest: %v", err)
	}
}

func (b *Board) status() status.Status {
	b.t.Helper()
	s, err := b.client.Status()
	b.must(err)
	return s
}

func (b *Board) entity(name string) status.Entity {
	b.t.Helper()
	var found []status.Entity
	for _, board := range b.status().Boards {
		for _, e := range board.Entities {
			if name == e.Name || name == e.Node || name == path.Base(board.Node)+":"+e.Name {
				found = append(found, e)
			}
		}
	}
	if len(found) != 1 {
		b.t.Fatalf("vsubdevtest: %d entities answer to %q:\n%s", len(found), name, b.status().Text())
	}
	return found[0]
}

// Node returns the path of an entity's device node.
func (b *Board) Node(entity string) string {
	b.t.Helper()
	node := b.entity(entity).Node
	if node == "" {
		b.t.Fatalf("vsubdevtest: %q has no node", entity)
	}
	return node
}

// Control returns the value of a control, without a call on the node. A menu gives
// its index, and an array its elements joined by commas.
func (b *Board) Control(entity, control string) string {
	b.t.Helper()
	controls := b.entity(entity).Controls
	value, ok := controls[uapi.ControlKey(control)]
	if !ok {
		b.t.Fatalf("vsubdevtest: %q has no readable control %q, but %v", entity, control, controls)
	}
	return value
}

// SetControl changes a control as the hardware would, even a read-only or volatile one.
func (b *Board) SetControl(entity, control, value string) {
	b.t.Helper()
	b.must(b.client.Set(entity, control, value))
}

// Mismatches describes each link that would fail VIDIOC_STREAMON.
func (b *Board) Mismatches() (all []string) {
	b.t.Helper()
	for _, board := range b.status().Boards {
		for _, m := range board.Mismatches {
			all = append(all, m.Message)
		}
	}
	return all
}

// Fault is the arguments of `vsubdevd fault add`. It needs Entity, and Errno,
// Delay or Frames.
type Fault struct {
	Entity string
	// Ioctl, such as "VIDIOC_SUBDEV_S_FMT", limits the fault to those calls. On a
	// sub-device, "VIDIOC_STREAMON" is its stream start.
	Ioctl string
	// Control limits it to the calls that set this control, or that name it in Ioctl.
	Control string
	Errno   syscall.Errno
	Delay   time.Duration
	// Frames is "drop", "corrupt" or "stall", or on a video node "late", by the Delay.
	Frames string
	// After calls or frames pass first. Then Times are hit; 0 is all, and for a stall one.
	After, Times uint64
}

// AddFault puts a fault in force.
func (b *Board) AddFault(f Fault) {
	b.t.Helper()
	spec := fault.Spec{Entity: f.Entity, Ioctl: f.Ioctl, Control: f.Control, Frames: f.Frames, After: f.After, Times: f.Times}
	if f.Errno != 0 {
		spec.Errno = errno.Name(f.Errno)
	}
	if f.Delay != 0 {
		spec.Delay = f.Delay.String()
	}
	_, err := b.client.AddFault(spec)
	b.must(err)
}

// ClearFaults removes every fault.
func (b *Board) ClearFaults() {
	b.t.Helper()
	b.must(b.client.ClearFaults())
}

// Unplug takes an entity away. A media node is its whole board, and "" every board.
func (b *Board) Unplug(entity string) {
	b.t.Helper()
	b.must(b.client.Unplug(entity))
}

// Plug brings back what [Board.Unplug] took, in the state of its profile.
func (b *Board) Plug(entity string) {
	b.t.Helper()
	b.must(b.client.Plug(entity))
}

// Signal puts timings such as "1280x720p60", or "none", on an HDMI input.
func (b *Board) Signal(entity, timings string) {
	b.t.Helper()
	b.must(b.client.Signal(entity, timings))
}

// Reset returns every board to the state and the faults of its profile.
func (b *Board) Reset() {
	b.t.Helper()
	b.must(b.client.Reset())
}
