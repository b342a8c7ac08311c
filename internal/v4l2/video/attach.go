package video

import (
	"image"
	"slices"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/internal/media/board"
	"github.com/vsubdev/vsubdev/internal/media/pipeline"
	"github.com/vsubdev/vsubdev/internal/v4l2/frames"
	"github.com/vsubdev/vsubdev/uapi"
)

// attachment is where a node's data meets an engine. Without one it is zero.
type attachment struct {
	engine *engine
	pad    uint32
	// way holds the streams from the node back to the engine's pad, for an inline
	// engine's capture node.
	way []*pipeline.Output
}

// neighbour returns the engine that a link ties the node to, and whether that link is enabled.
func (n *Node) neighbour() (a attachment, enabled bool) {
	if n.own.engine != nil {
		return n.own, true
	}
	for _, pad := range n.entity.Pads {
		for _, l := range pad.Links {
			remote := far(l, n.entity)
			if e := n.group.engineOf(remote.Entity); e != nil && !enabled {
				a, enabled = attachment{engine: e, pad: remote.Index}, l.Enabled()
			}
		}
	}
	return a, enabled
}

// attach finds the engine that a stream of the node would work with.
func (n *Node) attach() (attachment, error) {
	if n.video.Captures() && n.own.engine == nil {
		var way []*pipeline.Output
		for out := pipeline.Walk(n.entity).From; out != nil; out = out.Inputs[0].From {
			way = append(way, out)
			if e := n.group.engineOf(out.Entity); e != nil {
				return attachment{engine: e, pad: out.At.Pad, way: way}, nil
			} else if len(out.Inputs) == 0 {
				return attachment{}, nil
			}
		}
	}
	switch a, enabled := n.neighbour(); {
	case enabled:
		return a, nil
	case a.engine != nil && (!a.engine.inline || !n.video.Captures()):
		return a, devices.Refuse(unix.EINVAL, "the link between '%s' and '%s' is not enabled", n.entity.Name, a.engine.entity.Name)
	case !n.video.Captures():
		return attachment{engine: n.group.newEngine(n.entity, &devices.Engine{NewWorker: func() devices.Worker { return display{n} }})}, nil
	}
	return attachment{}, nil
}

// needsClock tells whether a stream of the node starts a source.
func (a attachment) needsClock(v *board.Video) bool {
	return a.engine == nil || a.engine.inline && v.Captures() && (!v.IsMetadata() || a.engine.StartsWithAll)
}

// buffer describes a node's buffers to the engine.
func (a attachment) buffer(n *Node) devices.Buffer {
	v := n.video
	b := devices.Buffer{Role: devices.Input, Pad: a.pad, Layout: v.Current.Layout, Encoding: v.Current.Encoding()}
	switch {
	case v.Captures() && v.IsMetadata():
		b.Role = devices.Statistics
	case v.IsMetadata():
		b.Role = devices.Parameters
	case v.Captures():
		b.Role, b.Crop = devices.Output, a.crop()
		if v.Crops {
			b.Crop = narrow(b.Crop, frames.Rectangle(n.entity.CropBounds()), frames.Rectangle(n.entity.Crop()))
		}
	}
	return b
}

// crop follows the crop rectangles between the engine and the node.
func (a attachment) crop() image.Rectangle {
	if !a.engine.inline {
		return image.Rectangle{}
	}
	var shown image.Rectangle
	for i, out := range slices.Backward(a.way) {
		if i == len(a.way)-1 {
			shown = frameAt(out.Place)
			continue
		}
		sink := out.Inputs[0].Place
		frame := frameAt(sink)
		cropped := selectionAt(sink, uapi.V4L2_SEL_TGT_CROP, frame)
		composed := selectionAt(sink, uapi.V4L2_SEL_TGT_COMPOSE, cropped.Sub(cropped.Min))
		shown = narrow(narrow(shown, frame, cropped), composed, selectionAt(out.Place, uapi.V4L2_SEL_TGT_CROP, composed))
	}
	return shown
}

func formatAt(p pipeline.Place) uapi.MbusFramefmt {
	f, _ := p.Entity.Format(p.Entity.Active(), p.At) // a pad may have none
	return f
}

func frameAt(p pipeline.Place) image.Rectangle {
	f := formatAt(p)
	return image.Rect(0, 0, int(f.Width), int(f.Height))
}

// selectionAt returns otherwise for a pad that lacks the target.
func selectionAt(p pipeline.Place, target uapi.SelectionTarget, otherwise image.Rectangle) image.Rectangle {
	r, err := p.Entity.Selection(p.Entity.Active(), p.At, target)
	if err != nil || r.Width == 0 || r.Height == 0 {
		return otherwise
	}
	return frames.Rectangle(r)
}

// narrow returns the part of shown that lies where part lies in whole.
func narrow(shown, whole, part image.Rectangle) image.Rectangle {
	if part = part.Intersect(whole); part.Empty() {
		return shown
	}
	scale := func(p image.Point) image.Point {
		p = p.Sub(whole.Min)
		return shown.Min.Add(image.Pt(p.X*shown.Dx()/whole.Dx(), p.Y*shown.Dy()/whole.Dy()))
	}
	return image.Rectangle{Min: scale(part.Min), Max: scale(part.Max)}
}

// company returns the nodes that must all stream before this one gets a frame.
func (n *Node) company() []*Node {
	entities := pipeline.Company(n.entity)
	return slices.DeleteFunc(slices.Clone(n.group.nodes), func(other *Node) bool { return !slices.Contains(entities, other.entity) })
}
