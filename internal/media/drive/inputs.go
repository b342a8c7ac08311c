package drive

import (
	"slices"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/internal/media/board"
	"github.com/vsubdev/vsubdev/uapi"
)

// Input is a source that a node can be switched to.
type Input struct {
	Source *board.Entity
	// links leads from the node to the source.
	links []*board.Link
}

// Inputs lists the sources that links lead from, enabled or not, in the order of
// pads and links.
func Inputs(node *board.Entity) (inputs []Input) {
	seen := map[*board.Entity]bool{}
	var visit func(e *board.Entity, way []*board.Link)
	visit = func(e *board.Entity, way []*board.Link) {
		links := incoming(e)
		if len(links) == 0 && e != node {
			inputs = append(inputs, Input{e, slices.Clone(way)})
		}
		for _, l := range links {
			from, stuck := l.Source.Entity, l.Flags&uapi.MEDIA_LNK_FL_IMMUTABLE != 0
			enabled := l.Flags&uapi.MEDIA_LNK_FL_ENABLED != 0
			if !from.IsSubdev() || seen[from] || stuck && !enabled {
				continue
			}
			seen[from] = true
			// Without routes, nothing gets past a link that cannot be disabled.
			if visit(from, append(way, l)); stuck && e.Model.Routing == nil {
				return
			}
		}
	}
	visit(node, nil)
	return inputs
}

func incoming(e *board.Entity) (links []*board.Link) {
	for _, pad := range e.Pads {
		if pad.IsSink() {
			links = append(links, pad.Links...)
		}
	}
	return links
}

// Select sets the links and routes that bring the input's frames to the node.
func (in Input) Select() (err error) {
	var stream uint32
	for i, l := range in.links {
		e := l.Sink.Entity
		if e.Model.Routing != nil {
			if stream, err = route(e, l.Sink.Index, devices.Stream{Pad: in.links[i-1].Source.Index, ID: stream}); err != nil {
				return err
			}
		}
		for _, rival := range incoming(e) {
			if rival != l && rival.Flags&uapi.MEDIA_LNK_FL_IMMUTABLE == 0 && (rival.Sink == l.Sink || e.Model.Routing == nil) {
				if err := rival.Setup(rival.Flags &^ uapi.MEDIA_LNK_FL_ENABLED); err != nil {
					return err
				}
			}
		}
		if err := l.Setup(l.Flags | uapi.MEDIA_LNK_FL_ENABLED); err != nil {
			return err
		}
	}
	return nil
}

// route makes a source stream come from a sink pad, and returns its number there.
func route(e *board.Entity, sink uint32, source devices.Stream) (uint32, error) {
	if from, routed := e.Active().SinkOf(source); routed && from.Pad == sink {
		return from.ID, nil
	}
	wanted := devices.Route{Sink: devices.Stream{Pad: sink}, Source: source, Active: true}
	others := slices.DeleteFunc(slices.Clone(e.Active().Routes()), func(r devices.Route) bool {
		return r.Source == wanted.Source || r.Sink == wanted.Sink
	})
	return 0, e.SetRoutes(e.Active(), append(others, wanted))
}
