package v4l2test

import (
	"errors"
	"fmt"

	"github.com/vsubdev/vsubdev/cuse/chardev"
)

// Host collects the nodes of a daemon, for Open.
type Host struct {
	Can   chardev.Abilities
	Nodes []chardev.Node
}

// Abilities implements chardev.Host.
func (h *Host) Abilities() chardev.Abilities { return h.Can }

// Add implements chardev.Host.
func (h *Host) Add(node chardev.Node) (chardev.Slot, error) {
	minor := uint32(len(h.Nodes))
	h.Nodes = append(h.Nodes, node)
	return slot{Path: fmt.Sprint("node", minor), Number: chardev.Number{Major: chardev.VideoMajor, Minor: minor}}, nil
}

// Expose implements chardev.Host.
func (*Host) Expose(string, *chardev.Board) (chardev.Place, error) {
	return chardev.Place{}, errors.ErrUnsupported
}

type slot chardev.Place

func (s slot) Place() chardev.Place { return chardev.Place(s) }
func (slot) Show() error            { return nil }
func (slot) Hide() error            { return nil }
