package v4l2test

import (
	"errors"
	"fmt"

	"github.com/vsubdev/vsubdev/cuse/chardev"
	"github.com/vsubdev/vsubdev/internal/host"
	"github.com/vsubdev/vsubdev/internal/transport/feature"
)

// Host collects the nodes of a daemon, for Open.
type Host struct {
	Can   feature.Abilities
	Nodes []host.Node
}

// Abilities implements host.Host.
func (h *Host) Abilities() feature.Abilities { return h.Can }

// Add implements host.Host.
func (h *Host) Add(node host.Node) (host.Slot, error) {
	minor := uint32(len(h.Nodes))
	h.Nodes = append(h.Nodes, node)
	return slot{Path: fmt.Sprint("node", minor), Number: chardev.Number{Major: host.VideoMajor, Minor: minor}}, nil
}

// Expose implements host.Host.
func (*Host) Expose(string, *host.Board) (host.Place, error) {
	return host.Place{}, errors.ErrUnsupported
}

type slot host.Place

func (s slot) Place() host.Place { return host.Place(s) }
func (slot) Show() error         { return nil }
func (slot) Hide() error         { return nil }
