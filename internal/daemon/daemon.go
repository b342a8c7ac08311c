// Package daemon puts boards on a host: it gives each a media node, and a node
// to each entity that has one.
package daemon

import (
	"cmp"
	"fmt"
	"slices"
	"sync"

	"github.com/vsubdev/vsubdev/cuse/chardev"
	"github.com/vsubdev/vsubdev/internal/host"
	"github.com/vsubdev/vsubdev/internal/inspect/fault"
	"github.com/vsubdev/vsubdev/internal/inspect/trace"
	"github.com/vsubdev/vsubdev/internal/media/board"
	"github.com/vsubdev/vsubdev/internal/v4l2"
	"github.com/vsubdev/vsubdev/internal/v4l2/dmaheap"
	"github.com/vsubdev/vsubdev/internal/v4l2/mediadev"
	"github.com/vsubdev/vsubdev/internal/v4l2/subdev"
	"github.com/vsubdev/vsubdev/internal/v4l2/video"
	"github.com/vsubdev/vsubdev/uapi"
)

// Options applies to every board.
type Options struct {
	// ReadOnly makes every sub-device node read-only.
	ReadOnly bool
	// Unpaced makes a frame whenever a buffer is queued.
	Unpaced bool
	// NoHeap leaves out /dev/dma_heap/system.
	NoHeap bool
}

// Daemon serves boards on one host.
type Daemon struct {
	Boards []*Board
	Faults fault.Set
	Trace  trace.Hub
	// changing is held while nodes come or go.
	changing sync.Mutex

	host    host.Host
	options Options
	stops   []func()
}

// Board is a board and its nodes.
type Board struct {
	*board.Board
	// Name is the profile's, as the user gave it.
	Name string
	// Faults holds the profile's.
	Faults []*fault.Rule
	// Nodes starts with the media node, if the board has one.
	Nodes []*Node
	// Video holds the video nodes and their streams.
	Video *video.Group
	// Hardware is nil for a board of models alone.
	Hardware Hardware

	companions []*Board
	sysfs      *host.Board
	// unplugged changes under the board's lock and Daemon.changing.
	unplugged bool
}

// Node is one device node.
type Node struct {
	host.Slot
	// Entity is nil for a media node.
	Entity *board.Entity

	device *v4l2.Node
	tracer tracer
}

// Start makes the nodes of the boards and their companions appear. They go when
// the host is closed.
func Start(on host.Host, boards []*Board, options Options) (*Daemon, error) {
	boards = WithCompanions(boards)
	d := &Daemon{Boards: boards, host: on, options: options}
	for _, b := range boards {
		if err := cmp.Or(d.place(b), d.addProfileFaults(b)); err != nil {
			return nil, fmt.Errorf("%s: %w", b.Name, err)
		}
	}
	if err := d.addHeap(); err != nil {
		return nil, fmt.Errorf("the dma-heap: %w", err)
	}
	d.startHardware()
	for _, b := range boards {
		if err := b.showPlugged(); err != nil {
			d.Close()
			return nil, fmt.Errorf("%s: %w", b.Name, err)
		}
	}
	return d, nil
}

// place reserves the names and numbers of a board's nodes.
func (d *Daemon) place(b *Board) error {
	media := mediadev.Backend{Board: b.Board}
	if size, limit := media.TopologySize(), d.host.Abilities().MaxTransfer; limit > 0 && size > limit && !b.Info.NoMediaNode {
		return fmt.Errorf("the topology of %d entities takes %d bytes, and CUSE carries %d in one ioctl; `vsubdevd run` has no such limit",
			len(b.Entities), size, limit)
	}
	b.sysfs = &host.Board{Driver: b.Info.Driver, Model: b.Info.Model, BusInfo: b.Info.BusInfo, Identity: b.Info.Sysfs}
	d.connectUSB(b)
	if !b.Info.NoMediaNode {
		if err := d.add(b, nil, media); err != nil {
			return err
		}
	}
	b.Video = video.NewGroup(b.Board, video.Options{Abilities: d.host.Abilities(), Unpaced: d.options.Unpaced, Faults: &d.Faults})
	// Entities that ask for a number go first, lest another take it.
	unnumbered := func(e *board.Entity) bool { return e.NodeNumber == nil }
	numbered := func(e *board.Entity) bool { return e.NodeNumber != nil }
	for _, e := range append(slices.DeleteFunc(slices.Clone(b.Entities), unnumbered), slices.DeleteFunc(slices.Clone(b.Entities), numbered)...) {
		e.ReadOnly = e.ReadOnly || d.options.ReadOnly
		// A video entity without a node still has a format, which links are held against.
		if virtual := b.backend(e); e.HasNode {
			if err := d.add(b, e, virtual); err != nil {
				return fmt.Errorf("entity %q: %w", e.Name, err)
			}
		}
	}
	return nil
}

// backend returns what serves an entity from its model.
func (b *Board) backend(e *board.Entity) v4l2.Backend {
	if isVirtualVideo(e) {
		return b.Video.Add(e)
	}
	return subdev.Subdev{Entity: e}
}

func isVirtualVideo(e *board.Entity) bool { return e.Video != nil }

func (b *Board) describe(e *board.Entity, virtual v4l2.Backend, device chardev.Device) host.Node {
	if e == nil {
		return host.Node{Class: host.Media, Label: b.Info.Model, Alias: b.Info.MediaAlias, Device: device}
	}
	if node, ok := virtual.(*video.Node); ok {
		return node.Describe(device)
	}
	return host.Node{Class: host.Subdev, Label: e.Name, Firmware: e.FirmwareNode, Sensor: e.Model.Function == uapi.MEDIA_ENT_F_CAM_SENSOR, Device: device}
}

// add makes the node of an entity, or with nil the media node.
func (d *Daemon) add(b *Board, e *board.Entity, virtual v4l2.Backend) (err error) {
	backing := d.backing(b, e, virtual)
	if backing.Backend == nil {
		e.Node, err = d.host.Expose(backing.Real.Path, b.sysfs)
		return err
	}
	device := &v4l2.Node{Backend: backing.Backend}
	node := b.describe(e, virtual, device)
	if real := backing.Real; real != nil {
		node.Class, node.Ceiling = real.Class, &real.Permissions
	}
	if node.Board = b.sysfs; e != nil {
		node.Index = e.NodeNumber
	}
	slot, err := d.host.Add(node)
	if err != nil {
		return err
	}
	if e != nil {
		e.Node = slot.Place()
	} else {
		b.Node = slot.Place()
	}
	b.Nodes = append(b.Nodes, d.instrument(b, &Node{Slot: slot, Entity: e, device: device}))
	return nil
}

// addHeap gives clients a source of the only dma-bufs that video nodes can fill.
func (d *Daemon) addHeap() error {
	hasVideo := func(b *Board) bool { return slices.ContainsFunc(b.Entities, isVirtualVideo) }
	if d.options.NoHeap || !d.host.Abilities().Descriptors || !slices.ContainsFunc(d.Boards, hasVideo) {
		return nil
	}
	node := dmaheap.Node()
	for _, b := range d.Boards {
		node.Links = append(node.Links, b.Info.HeapAliases...)
	}
	slot, err := d.host.Add(node)
	if err != nil {
		return err
	}
	return slot.Show()
}
