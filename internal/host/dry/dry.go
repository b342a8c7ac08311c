// Package dry is a host on which nothing appears. It names nodes as package run does, so
// that a board can be described on any machine.
package dry

import (
	"fmt"

	"github.com/vsubdev/vsubdev/internal/host"
	"github.com/vsubdev/vsubdev/internal/transport/feature"
)

// Host is a host.Host. The zero value is ready.
type Host struct{ taken map[string]bool }

var stems = map[host.Class]string{host.Media: "media", host.Subdev: "v4l-subdev", host.Video: "video"}

// Abilities implements host.Host.
func (*Host) Abilities() feature.Abilities { return feature.Abilities{} }

// Add implements host.Host.
func (h *Host) Add(node host.Node) (host.Slot, error) {
	if h.taken == nil {
		h.taken = map[string]bool{}
	}
	name := func(index int) string { return fmt.Sprint("/dev/", stems[node.Class], index) }
	index := 0
	if node.Index != nil && !h.taken[name(int(*node.Index))] {
		index = int(*node.Index)
	}
	for h.taken[name(index)] {
		index++
	}
	h.taken[name(index)] = true
	if node.Alias != nil {
		h.taken[name(int(*node.Alias))] = true
	}
	return slot{Path: name(index)}, nil
}

// Expose implements host.Host.
func (*Host) Expose(path string, _ *host.Board) (host.Place, error) {
	return host.Place{Path: path}, nil
}

type slot host.Place

func (s slot) Place() host.Place { return host.Place(s) }
func (slot) Show() error         { return nil }
func (slot) Hide() error         { return nil }
