// Package snapshot writes the profile of real hardware. It learns how formats are
// adjusted and propagated in the TRY states of its own open files, so it is safe
// while the camera streams.
package snapshot

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/vsubdev/vsubdev/internal/hardware"
	"github.com/vsubdev/vsubdev/internal/host"
	"github.com/vsubdev/vsubdev/internal/profile/draft"
	"github.com/vsubdev/vsubdev/uapi"
)

// Snapshot is a profile, with its entities and links in the order of the graph's.
type Snapshot struct {
	draft.Board
	// Warnings name what the profile lacks. They are comments in it too.
	Warnings []string

	graph *hardware.Graph
	// private keeps what identifies this very device.
	private bool
	// controls holds those of the entities that have been read.
	controls map[*hardware.Entity][]hardware.Control
	// cameras holds what lies behind the nodes that drive their source.
	cameras map[*hardware.Entity]*draft.Webcam
}

// Take reads a graph for a profile that can be passed on: it has no serial numbers.
func Take(g *hardware.Graph) (*Snapshot, error) { return take(g, false) }

// TakeWhole is Take for a profile that stays in this process.
func TakeWhole(g *hardware.Graph) (*Snapshot, error) { return take(g, true) }

func take(g *hardware.Graph, private bool) (*Snapshot, error) {
	s := &Snapshot{graph: g, private: private, controls: map[*hardware.Entity][]hardware.Control{}, cameras: map[*hardware.Entity]*draft.Webcam{}}
	if len(g.Entities) == 0 {
		return nil, fmt.Errorf("%s has no entities; its driver may still be waiting for a sensor", g.Media.Path)
	}
	s.describeDevice()
	// Sub-devices first, since a video node can show their controls.
	drafts := map[*hardware.Entity]*draft.Entity{}
	for _, subdevs := range [...]bool{true, false} {
		for _, e := range g.Entities {
			if e.IsSubdev() != subdevs {
				continue
			}
			var err error
			if drafts[e], err = s.entity(e); err != nil {
				return nil, fmt.Errorf("entity %q: %w", e.Name, err)
			}
		}
	}
	for _, e := range g.Entities {
		s.Entities = append(s.Entities, drafts[e])
		if e.NodeOf != nil && drafts[e.NodeOf].Node == nil {
			drafts[e].Node, drafts[e].NodeOf = nil, fmt.Sprint(e.NodeOf.ID)
		}
	}
	for _, l := range g.Links {
		s.Connect(drafts[l.Source], l.SourcePad, drafts[l.Sink], l.SinkPad, l.Flags)
	}
	for _, l := range g.Ancillary {
		drafts[l.Source].Ancillary = append(drafts[l.Source].Ancillary, s.Reference(drafts[l.Sink]))
	}
	if g.Media != nil {
		s.numberNodes()
	}
	for _, e := range g.Entities {
		if _, drafted := drafts[e].Settings.(*draft.Capture); drafted && s.cameras[e] != nil {
			s.addCamera(e, s.cameras[e], drafts)
		}
	}
	return s, nil
}

func (s *Snapshot) describeDevice() {
	info := s.graph.Info
	version := func(v uint32) string { return fmt.Sprintf("%d.%d.%d", uint8(v>>16), uint8(v>>8), uint8(v)) }
	s.Device = draft.Device{
		Driver: s.text(info.Driver), Model: s.text(info.Model), BusInfo: new(s.text(info.BusInfo)),
		HWRevision: info.HWRevision, Kernel: version(info.Version),
	}
	if info.MediaVersion != nil {
		s.Device.MediaVersion = version(*info.MediaVersion)
	}
	if s.private {
		s.Device.Serial = s.text(info.Serial)
	} else if info.Serial != "" {
		s.Device.Notef("The serial number is left out.")
	}
	if s.Description = "A snapshot of " + s.Device.Model; s.graph.Media == nil {
		s.Description = "A snapshot of " + s.text(s.graph.Entities[0].Name)
	}
}

// shortestSerial keeps a serial number such as "1" from being found in every name.
const shortestSerial = 4

// text makes a driver's string fit for a profile, and no longer than it was.
func (s *Snapshot) text(text string) string {
	if serial := s.graph.Info.Serial; !s.private && len(serial) >= shortestSerial {
		text = strings.ReplaceAll(text, serial, strings.Repeat("x", len(serial)))
	}
	return host.OneLine(strings.ToValidUTF8(text, "?"))
}

// numberNodes gives the nodes their real names, unless they would get them anyway.
func (s *Snapshot) numberNodes() {
	counts, inOrder := map[host.Class]uint8{}, true
	for i, e := range s.graph.Entities {
		if e.Node == nil {
			continue
		}
		stem := strings.TrimRight(e.Node.Path, "0123456789")
		if n, err := strconv.ParseUint(e.Node.Path[len(stem):], 10, 8); err == nil {
			s.Entities[i].NodeNumber = new(uint8(n))
			inOrder = inOrder && uint8(n) == counts[e.Node.Class]
		}
		counts[e.Node.Class]++
	}
	for _, d := range s.Entities {
		if inOrder {
			d.NodeNumber = nil
		}
	}
}

// upstream returns the sub-devices that links lead from to e, and their lenses.
func (s *Snapshot) upstream(e *hardware.Entity) []*hardware.Entity {
	found := []*hardware.Entity{e}
	for i := 0; i < len(found); i++ {
		for _, l := range s.graph.Links {
			if l.Sink == found[i] && l.Source.Function != uapi.MEDIA_ENT_F_IO_V4L && !slices.Contains(found, l.Source) {
				found = append(found, l.Source)
			}
		}
	}
	for _, l := range s.graph.Ancillary {
		if slices.Contains(found, l.Source) {
			found = append(found, l.Sink)
		}
	}
	return slices.SortedFunc(slices.Values(found[1:]), func(a, b *hardware.Entity) int { return cmp.Compare(a.ID, b.ID) })
}
